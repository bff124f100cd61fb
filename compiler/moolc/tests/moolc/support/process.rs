//! Runs a command to its end, or to a deadline.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

/// Only a hang should reach it, even under valgrind on a busy machine.
const DEADLINE: Duration = Duration::from_secs(180);

#[derive(Debug)]
pub struct Finished {
    /// The exit status, or minus the signal that ended it.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
    /// The peak resident memory, as last seen while it ran. `wait4` would report the larger of
    /// the child's and this process's.
    pub peak_mb: u64,
}

pub fn finish(command: &mut Command) -> Finished {
    let [mut stdout, mut stderr] = [(); 2].map(|()| tempfile::tempfile().unwrap());
    command.stdin(Stdio::null());
    command.stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
    let mut child = command.spawn().unwrap_or_else(|e| panic!("cannot run {command:?}: {e}"));
    let (start, mut peak_mb, mut note) = (Instant::now(), 0, "");
    let status = loop {
        peak_mb = peak_of(child.id()).unwrap_or(peak_mb);
        if let Some(status) = child.try_wait().unwrap() {
            break status;
        }
        if start.elapsed() > DEADLINE {
            note = "(killed by the test: it did not finish)";
            child.kill().unwrap();
        }
        thread::sleep((start.elapsed() / 16).min(Duration::from_millis(10)));
    };
    let status = status.code().unwrap_or_else(|| -status.signal().unwrap());
    Finished { status, stdout: text(&mut stdout), stderr: text(&mut stderr) + note, peak_mb }
}

impl Finished {
    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Asserts the status, and that standard error has each of `parts`.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> Finished {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr);
        }
        self
    }
}

fn peak_of(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kilobytes.parse::<u64>().ok()? / 1024)
}

fn text(file: &mut File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}
