//! Splitting a file, or standard input, into lines of UTF-8.

use alloc::vec::Vec;
use core::fmt;

use super::output;
use crate::mutex::Mutex;
use crate::os::{self, Errno, Fd};
use crate::values::Str;

/// The buffer doubles up to this size while reads fill it, and beyond it for a long line.
const BUFFER_BYTES: usize = 64 << 10;
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

pub struct Lines {
    source: Fd,
    buffer: Vec<u8>,
    /// The unread bytes of the buffer.
    start: usize,
    end: usize,
    ended: bool,
    lines_read: u64,
}

pub enum ReadError {
    System(Errno),
    NotUtf8 { line: u64 },
    Utf16,
}

static STANDARD_INPUT: Mutex<Lines> = Mutex::new(Lines::new(Fd::INPUT));

/// Flushes the output before it waits, so that a prompt shows.
pub fn standard_line() -> Result<Option<Str>, ReadError> {
    STANDARD_INPUT.with(|lines| lines.next(output::flush))
}

pub fn free_buffer() {
    STANDARD_INPUT.with(|lines| lines.buffer = Vec::new());
}

impl Lines {
    pub const fn new(source: Fd) -> Lines {
        Lines { source, buffer: Vec::new(), start: 0, end: 0, ended: false, lines_read: 0 }
    }

    pub fn source(&self) -> Fd {
        self.source
    }

    /// The next line, without its LF or CRLF.
    pub fn next(&mut self, before_reading: fn()) -> Result<Option<Str>, ReadError> {
        let mut searched = 0;
        let length = loop {
            match os::find_byte(&self.buffer[self.start + searched..self.end], b'\n') {
                Some(at) => break searched + at + 1,
                None if self.ended => break self.end - self.start,
                None => searched = self.end - self.start,
            }
            before_reading();
            self.read_more().map_err(ReadError::System)?;
        };
        let mut line = &self.buffer[self.start..self.start + length];
        self.start += length;
        if self.lines_read == 0 {
            if matches!(line, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
                return Err(ReadError::Utf16);
            }
            line = line.strip_prefix(UTF8_MARK).unwrap_or(line);
        }
        if line.is_empty() {
            return Ok(None);
        }
        self.lines_read += 1;
        if let [text @ .., b'\r', b'\n'] | [text @ .., b'\n'] = line {
            line = text;
        }
        match str::from_utf8(line) {
            Ok(text) => Ok(Some(Str::new(text))),
            Err(_) => Err(ReadError::NotUtf8 { line: self.lines_read }),
        }
    }

    fn read_more(&mut self) -> Result<(), Errno> {
        let size = self.buffer.len();
        if self.end == size && (size < BUFFER_BYTES || self.start == 0) {
            self.buffer.resize((2 * size).max(4096), 0);
        }
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let count = self.source.read(&mut self.buffer[self.end..])?;
        self.end += count;
        self.ended = count == 0;
        Ok(())
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            ReadError::System(cause) => cause.fmt(out),
            ReadError::NotUtf8 { line } => write!(out, "line {line} is not valid UTF-8"),
            ReadError::Utf16 => out.write_str("the text is UTF-16, not UTF-8"),
        }
    }
}
