//! Shows a searched program the real files, input and environment, and changes none of them.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ffi::CString;
use std::fs;
use std::io::{self, IsTerminal, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::rc::Rc;

use moolc_interp::Host;

use crate::{files, output};

/// Each file, and standard input, is read once, so that every schedule sees the same.
pub struct ReadOnlyHost {
    args: Vec<String>,
    files: RefCell<HashMap<String, Contents>>,
    input: OnceCell<Rc<[u8]>>,
}

/// The bytes of a file, or why it cannot be read.
type Contents = Result<Rc<[u8]>, String>;

impl ReadOnlyHost {
    pub fn new(args: Vec<String>) -> ReadOnlyHost {
        ReadOnlyHost { args, files: RefCell::default(), input: OnceCell::new() }
    }
}

impl Host for ReadOnlyHost {
    fn read_file(&self, path: &str) -> io::Result<Rc<[u8]>> {
        let mut files = self.files.borrow_mut();
        let contents =
            files.entry(path.to_owned()).or_insert_with(|| read(path).map_err(|e| e.to_string()));
        contents.clone().map_err(io::Error::other)
    }

    fn check_writable(&self, path: &str) -> io::Result<()> {
        let path = Path::new(path);
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::Error::from_raw_os_error(libc::EISDIR)),
            Ok(_) => may_write(path),
            Err(error) if error.kind() == io::ErrorKind::NotFound && path.file_name().is_some() => {
                may_write(files::folder_of(path))
            }
            Err(error) => Err(error),
        }
    }

    fn standard_input(&self) -> Rc<[u8]> {
        let read_all = || {
            if io::stdin().is_terminal() {
                output::say("The program reads standard input. Type all of it, then Ctrl-D.\n");
            }
            let mut bytes = Vec::new();
            // After an error, the program gets what came before it.
            _ = io::stdin().read_to_end(&mut bytes);
            bytes.into()
        };
        self.input.get_or_init(read_all).clone()
    }

    fn args(&self) -> &[String] {
        &self.args
    }

    fn env(&self, name: &str) -> Option<String> {
        std::env::var_os(name).map(|value| value.to_string_lossy().into_owned())
    }

    fn cpu_count(&self) -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }
}

fn read(path: &str) -> io::Result<Rc<[u8]>> {
    let found = fs::metadata(path)?;
    // Reading a pipe would empty it, and a device may never end.
    if !found.is_file() && !found.is_dir() && path != "/dev/null" {
        return Err(io::Error::other("`moolc explore` reads only regular files"));
    }
    fs::read(path).map(Rc::from)
}

fn may_write(path: &Path) -> io::Result<()> {
    let path = CString::new(path.as_os_str().as_bytes())?;
    // SAFETY: `path` ends in a zero byte, and outlives the call.
    match unsafe { libc::access(path.as_ptr(), libc::W_OK) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
