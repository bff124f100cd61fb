//! Run-time errors: each flushes the output, says what happened and where, and ends the process.
//!
//! Nothing here allocates, since it also runs when memory or the stack is exhausted.

use core::fmt::{Arguments, Write};

use mool_abi::program::Site;
use mool_abi::{Failure, Part, PartKind};

use crate::arch::Registers;
use crate::io::output;
use crate::os::{self, Errno, Fd};
use crate::sync::Wait;
use crate::thread::{self, Thread};
use crate::trace::{self, Position};
use crate::values::Str;
use crate::values::text::{Buffer, Printed};

const ERROR_STATUS: i64 = 70;
/// A fault of the compiler or the runtime, not of the program.
const BUG_STATUS: i64 = 71;
/// A deadlock's report lists this many different places.
const MOST_WAITS: usize = 100;

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_fail(failure: Failure, first: u64, second: u64, site: Site) -> ! {
    let text = |bits| Printed(Part { kind: PartKind::String, bits });
    match failure {
        Failure::DivisionByZero => fail(format_args!("division by zero"), site),
        Failure::IndexOutOfBounds => out_of_bounds(first as i64, second as usize, site),
        Failure::MissingKey => {
            // SAFETY: for this failure the first detail is a `PartKind`.
            let kind = unsafe { core::mem::transmute::<u64, PartKind>(first) };
            fail(format_args!("missing key: {}", Printed(Part { kind, bits: second })), site)
        }
        Failure::Assertion if first == 0 => fail(format_args!("assertion failed"), site),
        Failure::Assertion => fail(format_args!("assertion failed: {}", text(first)), site),
        Failure::Custom => fail(format_args!("{}", text(first)), site),
    }
}

#[cold]
pub fn fail(what: Arguments, site: Site) -> ! {
    fail_in(what, site, Registers::here())
}

fn fail_in(what: Arguments, site: Site, registers: Registers) -> ! {
    let _ = output::close();
    note(format_args!("error: {what}\n"));
    trace::report(site, registers);
    os::exit(ERROR_STATUS)
}

#[cold]
pub fn out_of_bounds(index: i64, size: usize, site: Site) -> ! {
    fail(format_args!("index out of bounds: the index is {index} and the size is {size}"), site)
}

#[cold]
pub fn bad_cut(string: Str, from: i64, to: i64, site: Site) -> ! {
    let length = string.bytes().len();
    if 0 <= from && from <= to && to as usize <= length {
        fail(format_args!("string cut inside a character: from byte {from} to {to}"), site)
    }
    fail(format_args!("index out of bounds: from {from} to {to}, and the length is {length}"), site)
}

#[inline(always)]
pub fn expect_memory(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

#[cold]
pub fn out_of_memory() -> ! {
    fail(format_args!("out of memory"), Site::NONE)
}

pub fn no_more_threads(site: Site) -> ! {
    let count = thread::all().count();
    if count == 0 {
        fail(format_args!("no more threads: the system gives none to run `main` on"), site)
    }
    // The thread that notices need not be the one that spawned, so its calls would mislead.
    let nowhere = Registers { code: 0, frame: 0, stack: 0 };
    fail_in(format_args!("no more threads: the system gives only {count}"), site, nowhere)
}

pub fn message_never_received() -> ! {
    let why = "every thread has ended, and a channel's receiver is still inside a queued message";
    fail(format_args!("message never received: {why}"), Site::NONE)
}

/// Called with the output closed.
pub fn output_failed(cause: Errno) -> ! {
    if cause == Errno::CLOSED_PIPE {
        os::exit(0);
    }
    note(format_args!("error: cannot write to standard output: {cause}\n"));
    os::exit(ERROR_STATUS)
}

/// Says where each thread waits. Threads that differ in nothing share a line.
pub fn deadlock() -> ! {
    let _ = output::close();
    note(format_args!("error: deadlock\n"));
    let describe = |thread: &Thread| Some((thread.locker.waiting()?, thread.spawned_at.get()));
    let mut groups = [None; MOST_WAITS];
    let mut others = 0;
    for place in thread::all().filter_map(describe) {
        match groups.iter_mut().find(|group| group.is_none_or(|(known, _)| known == place)) {
            Some(group) => group.get_or_insert((place, 0)).1 += 1,
            None => others += 1,
        }
    }
    for (((wait, site), spawned_at), count) in groups.into_iter().flatten() {
        let (site, origin) = (Position(site), Position(spawned_at));
        match (spawned_at, count) {
            (Site::NONE, _) => note(format_args!("  at {site}: the main thread waits")),
            (_, 1) => note(format_args!("  at {site}: the thread spawned at {origin} waits")),
            _ => note(format_args!("  at {site}: {count} threads spawned at {origin} each wait")),
        }
        let reason = match wait {
            Wait::Lock => "for a lock that another thread holds",
            Wait::OwnLock => "for a lock that it already holds",
            Wait::Condition => "for this condition",
        };
        note(format_args!(" {reason}\n"));
    }
    if others > 0 {
        note(format_args!("  and {others} more threads\n"));
    }
    trace::report_calls(Site::NONE, Registers::here());
    os::exit(ERROR_STATUS)
}

/// Handles a bad memory access, on the signal stack.
pub fn fault(address: usize, registers: Registers) -> ! {
    let in_guard = |thread: &Thread| {
        let depth = thread.stack_top.get().wrapping_sub(address);
        depth <= thread.stack_bytes + 2 * os::GUARD_BYTES
    };
    if thread::try_current().is_some_and(in_guard) {
        fail_in(format_args!("stack overflow"), Site::NONE, registers)
    }
    bug_in(format_args!("internal error: a fault at address {address:#x}"), registers)
}

pub fn heap_corrupted(how: &str) -> ! {
    bug_in(format_args!("heap corrupted: {how}"), Registers::here())
}

#[cfg(feature = "standalone")]
pub fn bug(what: Arguments) -> ! {
    bug_in(format_args!("internal error: {what}"), Registers::here())
}

fn bug_in(what: Arguments, registers: Registers) -> ! {
    let _ = output::close();
    note(format_args!("error: {what}; this is a bug in moolc\n"));
    trace::report(Site::NONE, registers);
    os::exit(BUG_STATUS)
}

/// Writes to standard error, in one piece if it is short.
pub fn note(text: Arguments) {
    struct Unbuffered;
    impl Write for Unbuffered {
        fn write_str(&mut self, text: &str) -> core::fmt::Result {
            Fd::ERROR.write_all(text.as_bytes()).map_err(|_| core::fmt::Error)
        }
    }
    let mut short = Buffer::<512>::new();
    let _ = match short.write_fmt(text) {
        Ok(()) => Unbuffered.write_str(short.as_str()),
        Err(_) => Unbuffered.write_fmt(text),
    };
}
