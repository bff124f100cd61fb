//! Puts off an interruption until the temporary files are gone.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};

use libc::c_int;

const SIGNALS: [c_int; 5] =
    [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGXFSZ];

/// The signal that was put off, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);
/// The process group that an interruption must end, or 0.
static CHILDREN: AtomicI32 = AtomicI32::new(0);

/// While this lives, a signal that would end the process waits. Declare it before the temporary
/// files, so that it is dropped after them.
pub struct Deferral {
    previous: [libc::sighandler_t; SIGNALS.len()],
}

impl Deferral {
    pub fn begin() -> Deferral {
        let previous = SIGNALS.map(|signal| {
            // SAFETY: `note` does only what a signal handler may.
            let previous = unsafe { libc::signal(signal, note as extern "C" fn(c_int) as usize) };
            if previous == libc::SIG_IGN {
                // SAFETY: ignoring a signal runs no code. `nohup` asked for it.
                unsafe { libc::signal(signal, libc::SIG_IGN) };
            }
            previous
        });
        Deferral { previous }
    }

    pub fn is_interrupted(&self) -> bool {
        PENDING.load(SeqCst) != 0
    }

    /// Runs `command` to its end, or until an interruption, which ends all that it started.
    pub fn run(&self, command: &mut Command) -> io::Result<ExitStatus> {
        let mut child = command.process_group(0).spawn()?;
        CHILDREN.store(child.id() as i32, SeqCst);
        if self.is_interrupted() {
            end_children();
        }
        let status = child.wait();
        CHILDREN.store(0, SeqCst);
        status
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        for (signal, previous) in SIGNALS.into_iter().zip(self.previous) {
            // SAFETY: this restores the handler that was there.
            unsafe { libc::signal(signal, previous) };
        }
        match PENDING.swap(0, SeqCst) {
            // A write past `ulimit -f` also fails, and that error says more than the signal.
            0 | libc::SIGXFSZ => {}
            // SAFETY: raising a signal has no preconditions.
            signal => _ = unsafe { libc::raise(signal) },
        }
    }
}

extern "C" fn note(signal: c_int) {
    PENDING.store(signal, SeqCst);
    end_children();
}

fn end_children() {
    let group = CHILDREN.load(SeqCst);
    if group != 0 {
        // SAFETY: `kill` is safe in a signal handler, and the group is one that `run` made.
        unsafe { libc::kill(-group, libc::SIGKILL) };
    }
}
