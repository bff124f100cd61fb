//! Runs a program straight from memory, so that no file outlives it, however it ends.

use std::ffi::CString;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::failure::{Failure, cause};

pub struct Program {
    image: File,
    name: String,
}

impl Program {
    pub fn load(name: &str, bytes: &[u8]) -> Result<Program, Failure> {
        let load = || {
            let mut file = memory_file(name)?;
            file.write_all(bytes)?;
            // Opened again to read only: a file that is open for writing may refuse to run.
            File::open(path_of(&file))
        };
        Ok(Program { image: load().map_err(cannot_run)?, name: name.to_owned() })
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(path_of(&self.image));
        command.arg0(&self.name);
        command
    }
}

pub fn cannot_run(error: io::Error) -> Failure {
    Failure::Failed(format!(
        "cannot run the program: {}\n  help: `moolc build` writes it to a file",
        cause(&error)
    ))
}

/// A file with no path, which is gone when it is closed.
fn memory_file(name: &str) -> io::Result<File> {
    const LONGEST_NAME: usize = 200;
    let name = CString::new(&name[..name.floor_char_boundary(LONGEST_NAME)])?;
    // SAFETY: `name` is a C string.
    match unsafe { libc::memfd_create(name.as_ptr(), libc::MFD_CLOEXEC) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the descriptor is new, so nothing else owns it.
        descriptor => Ok(unsafe { File::from_raw_fd(descriptor) }),
    }
}

fn path_of(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}
