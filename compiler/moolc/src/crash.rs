//! What the user sees when the compiler itself fails: a panic, a full stack, or no memory.

use std::alloc::{GlobalAlloc, Layout};
use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::{self, PanicHookInfo};
use std::sync::Mutex;

use mimalloc::MiMalloc;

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
    // SAFETY: `aborted` does only what a signal handler may.
    unsafe { libc::signal(libc::SIGABRT, aborted as extern "C" fn(libc::c_int) as usize) };
}

/// Rust aborts when a stack overflows, once it has said so.
extern "C" fn aborted(_: libc::c_int) {
    let stage = STAGE.try_lock().map_or("working", |stage| *stage);
    let blame =
        "\nThis is a bug in moolc, unless `ulimit -v` or `-d` left its stack too little room.\n";
    exit_at_once(STATUS, &["internal compiler error: aborted while ", stage, blame])
}

/// Allocates nothing, and takes no lock.
fn exit_at_once(status: u8, message: &[&str]) -> ! {
    for part in message {
        // SAFETY: the text is valid for its length.
        unsafe { libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len()) };
    }
    // SAFETY: ending the process has no preconditions.
    unsafe { libc::_exit(status.into()) }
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

/// mimalloc, which builds a third faster than `malloc`; a refusal ends the process with a message.
struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

// SAFETY: each call goes unchanged to `MiMalloc`, and so does each block that it gave.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        or_exit(unsafe { MiMalloc.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        or_exit(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        or_exit(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of this method.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        exit_at_once(1, &["error: moolc ran out of memory\n"]);
    }
    block
}

#[cfg(test)]
mod tests {
    use std::process::Command;
    use std::{env, process};

    use super::*;
    use crate::failure::Failure;

    /// No input is known to crash the compiler, so `test` runs again in a child, and crashes there.
    fn report_of(test: &str, crash: fn()) -> String {
        if env::var_os("MOOLC_TEST_CRASHES").is_some() {
            install_reporter();
            let outcome = crate::stack::run_with_large_stacks(|| {
                stage("optimising");
                rayon::join(|| Ok(process::ExitCode::SUCCESS), crash).0
            });
            process::exit(if matches!(outcome, Err(Failure::Bug)) { STATUS.into() } else { 0 });
        }
        let child = Command::new("sh")
            .args(["-c", "ulimit -v 400000; exec \"$0\" --nocapture $1"])
            .args([env::current_exe().unwrap(), test.into()])
            .env("MOOLC_TEST_CRASHES", "1")
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&child.stderr).into_owned();
        assert_eq!(child.status.code(), Some(101), "{said}");
        assert!(said.contains("while optimising\nThis is a bug in moolc"), "{said}");
        said
    }

    #[test]
    fn a_panic_is_reported_as_a_compiler_bug() {
        let said = report_of("a_panic_is_reported", || panic!("no such block"));
        assert!(said.starts_with("internal compiler error: no such block\n  at "), "{said}");
        assert!(said.contains("crash.rs:"), "{said}");
    }

    #[test]
    fn a_stack_overflow_is_reported_as_a_compiler_bug() {
        fn descend(depth: u64) -> u64 {
            if depth == u64::MAX { 0 } else { std::hint::black_box(descend(depth + 1)) }
        }
        let said = report_of("a_stack_overflow_is_reported", || _ = descend(0));
        assert!(said.contains("overflowed its stack"), "{said}");
    }
}
