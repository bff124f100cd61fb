//! What a program may learn of the real machine. Nothing here can change it.

use std::io;
use std::rc::Rc;

/// Each answer must stay the same for as long as the host is used, so that runs can be repeated.
pub trait Host {
    fn read_file(&self, _path: &str) -> io::Result<Rc<[u8]>> {
        Err(io::Error::from_raw_os_error(NO_SUCH_FILE))
    }

    /// Whether the file could be created or emptied, without doing so.
    fn check_writable(&self, _path: &str) -> io::Result<()> {
        Ok(())
    }

    fn standard_input(&self) -> Rc<[u8]> {
        Rc::default()
    }

    fn args(&self) -> &[String] {
        &[]
    }

    fn env(&self, _name: &str) -> Option<String> {
        None
    }

    fn cpu_count(&self) -> usize {
        2
    }
}

const NO_SUCH_FILE: i32 = 2;

/// A machine with no files, input, arguments or environment.
pub struct NoHost;

impl Host for NoHost {}
