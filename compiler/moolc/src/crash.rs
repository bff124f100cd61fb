//! What the user sees when the compiler itself fails: a panic, or no more memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::{self, PanicHookInfo};
use std::sync::Mutex;

use crate::output;

/// The exit status after an internal error.
pub const STATUS: u8 = 101;

static STAGE: Mutex<&str> = Mutex::new("working");

/// Names the stage that begins now, to complete "while ..." in a report.
pub fn stage(name: &'static str) {
    if let Ok(mut stage) = STAGE.lock() {
        *stage = name;
    }
}

pub fn install_reporter() {
    panic::set_hook(Box::new(|panic| output::say(&describe(panic))));
}

fn describe(panic: &PanicHookInfo) -> String {
    let stage = STAGE.lock().map_or("working", |stage| *stage);
    let what = panic.payload_as_str().unwrap_or("unknown");
    let place = panic.location().map_or("an unknown place".into(), ToString::to_string);
    let backtrace = Backtrace::capture();
    let trace = match backtrace.status() {
        BacktraceStatus::Captured => backtrace.to_string(),
        _ => String::new(),
    };
    format!(
        "internal compiler error: {what}\n  at {place}, while {stage}\n\
         This is a bug in moolc {}, not in your program. Please report it, with the program.\n\
         {trace}",
        env!("CARGO_PKG_VERSION")
    )
}

/// The system's allocator, but a refusal ends the process with a message instead of a signal.
struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

// SAFETY: each call goes unchanged to `System`, and so does each block that it gave.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of this method.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        const MESSAGE: &str = "error: moolc ran out of memory\n";
        // SAFETY: the message is valid for its length, and neither call allocates.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(1)
        }
    }
    block
}

#[cfg(test)]
mod tests {
    use std::process::Command;
    use std::{env, process};

    use super::*;
    use crate::failure::Failure;

    /// No input is known to crash the compiler, so the test runs itself again, and panics there.
    #[test]
    fn a_panic_on_a_worker_is_reported_as_a_compiler_bug() {
        if env::var_os("MOOLC_TEST_PANICS").is_some() {
            install_reporter();
            let outcome = crate::stack::run_with_large_stacks(|| {
                stage("optimising");
                rayon::join(|| Ok(process::ExitCode::SUCCESS), || panic!("no such block")).0
            });
            process::exit(if matches!(outcome, Err(Failure::Bug)) { STATUS.into() } else { 0 });
        }
        let child = Command::new(env::current_exe().unwrap())
            .args(["a_panic_on_a_worker_is_reported", "--nocapture"])
            .env("MOOLC_TEST_PANICS", "1")
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&child.stderr);
        assert_eq!(child.status.code(), Some(101), "{said}");
        assert!(said.starts_with("internal compiler error: no such block\n  at "), "{said}");
        for part in ["crash.rs:", "while optimising", "This is a bug in moolc"] {
            assert!(said.contains(part), "{said}");
        }
    }
}
