//! Runs a compiler or a program to its end, or to a deadline.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

/// Only a hang should reach it, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Execution {
    /// Absent after a signal, or if it ran out of time.
    pub status: Option<u8>,
    pub how: String,
    pub output: String,
    pub errors: String,
}

pub fn execute(command: &mut Command, folder: &Path) -> io::Result<Execution> {
    let (output, errors) = (folder.join("output"), folder.join("errors"));
    command.current_dir(folder).stdin(Stdio::null());
    let mut child =
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?).spawn()?;
    let status = child.wait_timeout(PATIENCE)?;
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ok(Execution {
        status: status.and_then(|status| status.code()).map(|code| code as u8),
        how: status.map_or("out of time".to_owned(), |status| status.to_string()),
        output: read(output)?,
        errors: read(errors)?,
    })
}
