//! Files, standard input and the clock, as part of the machine's state.
//!
//! Real files are only read. What a program writes stays here, where its own readers find it.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use moolc_hir::Native;

use crate::Host;
use crate::ending::Step;
use crate::operations::collections::position;
use crate::value::Value;

#[derive(Clone, Debug, Default, Hash)]
pub struct World {
    written: BTreeMap<PathBuf, Rc<Vec<u8>>>,
    handles: Vec<Option<Handle>>,
    /// Shared by every handle to standard input.
    input: Cursor,
    /// In nanoseconds. It stands at 0 until it is first read, so that sleeping adds no states.
    pub clock: i64,
    /// Channel receivers that have begun and not ended.
    pub receivers: i64,
}

#[derive(Clone, Debug, Hash)]
struct Handle {
    /// Absent for standard input.
    path: Option<String>,
    cursor: Cursor,
    line: String,
    error: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, Hash)]
struct Cursor {
    offset: usize,
    lines: usize,
}

const TICK: i64 = 1_000;

impl World {
    /// Whether the order in which threads call `native` can matter.
    pub fn is_shared(native: Native) -> bool {
        use Native::*;
        // Handles are opaque and have one owner, so their numbers do not matter.
        matches!(native, OpenReader | OpenWriter | FileHasLine | FileWrite | NanoTime)
    }

    pub fn sleep(&mut self, millis: u64) {
        if self.clock > 0 {
            self.clock = self.clock.saturating_add_unsigned(millis.saturating_mul(1_000_000));
        }
    }

    pub fn call(&mut self, native: Native, args: &[Value], host: &dyn Host) -> Step<Value> {
        match native {
            Native::OpenReader => {
                let path = args[0].str()?;
                let refusal = match self.written.contains_key(&key(path)) {
                    true => None,
                    false => host.read_file(path).err(),
                };
                return Ok(self.open(Some(path), "open", refusal));
            }
            Native::OpenWriter => {
                let path = args[0].str()?;
                let refusal = host.check_writable(path).err();
                if refusal.is_none() {
                    self.written.insert(key(path), Rc::default());
                }
                return Ok(self.open(Some(path), "create", refusal));
            }
            Native::OpenInput => return Ok(self.open(None, "open", None)),
            Native::FileOk => return Ok(Value::Bool(self.handle(&args[0])?.error.is_none())),
            Native::FileHasLine => return self.read_line(&args[0], host).map(Value::Bool),
            Native::FileLine => {
                return Ok(Value::text(std::mem::take(&mut self.handle(&args[0])?.line)));
            }
            Native::FileWrite => {
                let handle = self.handle(&args[0])?;
                let path = handle.path.clone().filter(|_| handle.error.is_none());
                if let Some(bytes) = path.and_then(|path| self.written.get_mut(&key(&path))) {
                    Rc::make_mut(bytes).extend(args[1].str()?.bytes());
                }
            }
            Native::FileError => {
                return Ok(Value::text(self.handle(&args[0])?.error.clone().unwrap_or_default()));
            }
            Native::FileFree => {
                let at = position(&args[0], self.handles.len())?;
                self.handles[at] = None;
                while self.handles.pop_if(|last| last.is_none()).is_some() {}
            }
            Native::FileClose | Native::PrintError => {}
            Native::ArgCount => return Ok(Value::Int(host.args().len() as i64)),
            Native::ArgAt => {
                return Ok(Value::text(&host.args()[position(&args[0], host.args().len())?]));
            }
            Native::HasEnv => return Ok(Value::Bool(host.env(args[0].str()?).is_some())),
            Native::Env => return Ok(Value::text(host.env(args[0].str()?).unwrap_or_default())),
            Native::NanoTime => {
                self.clock = self.clock.saturating_add(TICK);
                return Ok(Value::Int(self.clock));
            }
            Native::CpuCount => return Ok(Value::Int(host.cpu_count() as i64)),
            Native::FromCodePoint => {
                let character = u32::try_from(args[0].int()?).ok().and_then(char::from_u32);
                return Ok(Value::text(character.map(String::from).unwrap_or_default()));
            }
            Native::ReceiverBegun => self.receivers += 1,
            Native::ReceiverEnded => self.receivers -= 1,
        }
        Ok(Value::Unit)
    }

    fn open(&mut self, path: Option<&str>, verb: &str, refusal: Option<io::Error>) -> Value {
        let mut handle = Handle {
            path: path.map(str::to_owned),
            cursor: Cursor::default(),
            line: String::new(),
            error: None,
        };
        if let Some(refusal) = refusal {
            let cause = refusal.to_string();
            handle.fail(verb, cause.split(" (os error").next().unwrap_or_default());
        }
        self.handles.push(Some(handle));
        Value::Int(self.handles.len() as i64 - 1)
    }

    fn handle(&mut self, number: &Value) -> Step<&mut Handle> {
        let at = position(number, self.handles.len())?;
        self.handles[at].as_mut().ok_or_else(|| number.unusable())
    }

    fn read_line(&mut self, number: &Value, host: &dyn Host) -> Step<bool> {
        let mut handle = self.handle(number)?.clone();
        if handle.error.is_some() {
            return Ok(false);
        }
        let line = match &handle.path {
            None => self.input.next_line(&host.standard_input()),
            Some(path) => match self.written.get(&key(path)) {
                Some(bytes) => handle.cursor.next_line(bytes),
                None => handle.cursor.next_line(&host.read_file(path).unwrap_or_default()),
            },
        };
        let found = matches!(line, Ok(Some(_)));
        match line {
            Ok(line) => handle.line = line.unwrap_or_default(),
            Err(cause) => handle.fail("read", &cause),
        }
        *self.handle(number)? = handle;
        Ok(found)
    }
}

/// The same for `a.txt` and `./a.txt`.
fn key(path: &str) -> PathBuf {
    Path::new(".").join(path).components().collect()
}

impl Handle {
    fn fail(&mut self, verb: &str, cause: &str) {
        let path = self.path.as_deref().unwrap_or("standard input");
        self.error = Some(format!("cannot {verb} {path}: {cause}"));
    }
}

impl Cursor {
    fn next_line(&mut self, bytes: &[u8]) -> Result<Option<String>, String> {
        const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
        if matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            return Err("the text is UTF-16, not UTF-8".to_owned());
        }
        if self.offset == 0 && bytes.starts_with(BYTE_ORDER_MARK) {
            self.offset = BYTE_ORDER_MARK.len();
        }
        let rest = bytes.get(self.offset..).unwrap_or_default();
        let Some(line) = rest.split_inclusive(|&byte| byte == b'\n').next() else {
            return Ok(None);
        };
        self.offset += line.len();
        self.lines += 1;
        let line = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
        let text = String::from_utf8(line.to_vec());
        text.map(Some).map_err(|_| format!("line {} is not valid UTF-8", self.lines))
    }
}
