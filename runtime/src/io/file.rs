//! The handles beneath `std.io`. Each keeps its first error, and does no more I/O after it.

use alloc::boxed::Box;
use alloc::ffi::CString;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::CStr;
use core::fmt::Display;
use core::time::Duration;

use super::input::{self, Lines};
use crate::mutex::Mutex;
use crate::os::{self, Errno, Fd};
use crate::values::Str;

const WRITE_BUFFER_BYTES: usize = 64 << 10;

/// The object that holds a handle is linear, so one thread at a time uses it.
struct Handle {
    path: String,
    stream: Stream,
    line: Option<Str>,
    error: Option<String>,
}

enum Stream {
    Closed,
    StandardInput,
    Reader(Lines),
    /// Locked, since a thread that ends the process flushes it.
    Writer(Box<Mutex<Writer>>),
}

struct Writer {
    file: Fd,
    pending: Vec<u8>,
}

static OPEN_WRITERS: Mutex<Vec<*const Mutex<Writer>>> = Mutex::new(Vec::new());

#[unsafe(no_mangle)]
extern "C" fn mool_open_reader(path: Str) -> Box<Handle> {
    Handle::open(path, "open", |path| Ok(Stream::Reader(Lines::new(Fd::open(path)?))))
}

#[unsafe(no_mangle)]
extern "C" fn mool_open_writer(path: Str) -> Box<Handle> {
    Handle::open(path, "create", |path| {
        let writer = Box::new(Mutex::new(Writer { file: Fd::create(path)?, pending: Vec::new() }));
        OPEN_WRITERS.with(|open| open.push(&*writer));
        Ok(Stream::Writer(writer))
    })
}

#[unsafe(no_mangle)]
extern "C" fn mool_open_input() -> Box<Handle> {
    Handle::new("standard input", Stream::StandardInput)
}

#[unsafe(no_mangle)]
extern "C" fn mool_file_ok(handle: &Handle) -> usize {
    handle.error.is_none().into()
}

#[unsafe(no_mangle)]
extern "C" fn mool_file_has_line(handle: &mut Handle) -> usize {
    if handle.line.is_none() && handle.error.is_none() {
        let line = match &mut handle.stream {
            Stream::StandardInput => input::standard_line(),
            Stream::Reader(lines) => lines.next(|| {}),
            Stream::Closed | Stream::Writer(_) => Ok(None),
        };
        handle.line = handle.check("read", line).flatten();
    }
    handle.line.is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn mool_file_line(handle: &mut Handle) -> Str {
    handle.line.take().unwrap_or(Str::empty())
}

#[unsafe(no_mangle)]
extern "C" fn mool_file_write(handle: &mut Handle, text: Str) {
    if let (Stream::Writer(writer), None) = (&handle.stream, &handle.error) {
        let result = writer.with(|writer| writer.write(text.bytes()));
        handle.check("write", result);
    }
}

#[unsafe(no_mangle)]
extern "C" fn mool_file_close(handle: &mut Handle) {
    if let Some(line) = handle.line.take() {
        // SAFETY: the handle owned it.
        unsafe { line.release() };
    }
    match core::mem::replace(&mut handle.stream, Stream::Closed) {
        Stream::Closed | Stream::StandardInput => {}
        Stream::Reader(lines) => _ = handle.check("close", lines.source().close()),
        Stream::Writer(writer) => {
            let result = writer.with(|writer| writer.flush().and(writer.file.close()));
            handle.check("write", result);
            OPEN_WRITERS.with(|open| {
                open.retain(|&other| !core::ptr::eq(other, &*writer));
                open.shrink_to(2 * open.len());
            });
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn mool_file_error(handle: &Handle) -> Str {
    Str::new(handle.error.as_deref().unwrap_or_default())
}

#[unsafe(no_mangle)]
extern "C" fn mool_file_free(mut handle: Box<Handle>) {
    mool_file_close(&mut handle);
}

/// Saves what was written to files that are still open, as the process ends. It keeps the locks.
pub fn flush_all() {
    if seize(&OPEN_WRITERS) {
        // SAFETY: the locks are held, and a writer is listed for as long as it lives.
        unsafe {
            for &writer in OPEN_WRITERS.value().iter().filter(|&&writer| seize(&*writer)) {
                let _ = (*writer).value().flush();
            }
        }
    }
}

/// Gives up in time, since the holder may be this thread, or one that has failed too.
fn seize<T>(mutex: &Mutex<T>) -> bool {
    for _ in 0..200 {
        if mutex.try_lock() {
            return true;
        }
        os::sleep(Duration::from_millis(1));
    }
    false
}

impl Handle {
    fn new(path: &str, stream: Stream) -> Box<Handle> {
        Box::new(Handle { path: path.into(), stream, line: None, error: None })
    }

    fn open(path: Str, verb: &str, open: fn(&CStr) -> Result<Stream, Errno>) -> Box<Handle> {
        let mut handle = Handle::new(path.as_str(), Stream::Closed);
        let path = CString::new(path.bytes()).map_err(|_| "the path holds a zero byte");
        let stream = handle.check(verb, path).and_then(|path| handle.check(verb, open(&path)));
        handle.stream = stream.unwrap_or(Stream::Closed);
        handle
    }

    fn check<T>(&mut self, verb: &str, result: Result<T, impl Display>) -> Option<T> {
        if let (Err(cause), None) = (&result, &self.error) {
            self.error = Some(format!("cannot {verb} {}: {cause}", self.path));
        }
        result.ok()
    }
}

impl Writer {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Errno> {
        if self.pending.len() + bytes.len() > WRITE_BUFFER_BYTES {
            self.flush()?;
            if bytes.len() > WRITE_BUFFER_BYTES {
                return self.file.write_all(bytes);
            }
        }
        self.pending.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Errno> {
        let result = self.file.write_all(&self.pending);
        self.pending.clear();
        result
    }
}
