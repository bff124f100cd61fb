//! Source positions and call chains, found by following frame pointers.

use core::{fmt, iter, slice};

use mool_abi::program::{Function, Site};

use crate::arch::Registers;
use crate::error::note;
use crate::values::Str;
use crate::{process, thread};

/// A long chain is shown as its first and its last calls.
const FIRST_CALLS: usize = 20;
const LAST_CALLS: usize = 5;

/// Prints where an error happened. With no `site`, that is the innermost Mool function.
pub fn report(site: Site, registers: Registers) {
    let innermost = || frames(registers).next().map(|(_, site)| site);
    if let Some(site) = Some(site).filter(|&site| site != Site::NONE).or_else(innermost) {
        note(format_args!("  at {}\n", Position(site)));
    }
    report_calls(site, registers);
}

/// Prints the call chain, in a `--debug` program.
pub fn report_calls(site: Site, registers: Registers) {
    if !process::is_debug() {
        return;
    }
    let count = frames(registers).count();
    for (depth, (function, call)) in frames(registers).enumerate() {
        if depth < FIRST_CALLS || depth + LAST_CALLS >= count {
            let site = if depth == 0 && site != Site::NONE { site } else { call };
            // SAFETY: a function's name is a static string.
            let name = unsafe { Str::from_address(function.name as usize) };
            note(format_args!("  in {} at {}\n", name.as_str(), Position(site)));
        } else if depth == FIRST_CALLS {
            note(format_args!("  ... {} more calls\n", count - FIRST_CALLS - LAST_CALLS));
        }
    }
    let spawned_at = thread::try_current().map_or(Site::NONE, |thread| thread.spawned_at.get());
    if count > 0 && spawned_at != Site::NONE {
        note(format_args!("  in the thread spawned at {}\n", Position(spawned_at)));
    }
}

/// The running Mool functions, innermost first, each with where it has got to.
fn frames(registers: Registers) -> impl Iterator<Item = (&'static Function, Site)> {
    let program = &process::get().program;
    // SAFETY: the compiler emits the table with its length.
    let functions = unsafe { table(program.functions, program.function_count) };
    // Runaway recursion has millions of frames, in a few functions.
    let mut recent = [(0, None); 61];
    iter::once(registers.code).chain(return_addresses(registers)).filter_map(move |address| {
        let entry = &mut recent[address % 61];
        if entry.0 != address {
            *entry = (address, locate(functions, address));
        }
        entry.1
    })
}

fn locate(functions: &'static [Function], address: usize) -> Option<(&'static Function, Site)> {
    let offset = |function: &Function| address.wrapping_sub(function.code as usize);
    let holds = |function: &&Function| offset(function) < function.code_bytes;
    let function = functions.iter().find(holds).filter(|function| function.site != Site::NONE)?;
    // SAFETY: the compiler emits the table with its length.
    let calls = unsafe { table(function.calls, function.call_count) };
    let call = calls.iter().find(|call| call.offset == offset(function) && call.site != Site::NONE);
    Some((function, call.map_or(function.site, |call| call.site)))
}

/// Stops at a frame pointer that leaves the stack, as one that the C library has reused may.
fn return_addresses(registers: Registers) -> impl Iterator<Item = usize> {
    let top = thread::try_current().map_or(0, |thread| thread.stack_top.get());
    let (mut frame, mut floor) = (registers.frame, registers.stack.max(1));
    iter::from_fn(move || {
        if frame < floor || frame > top || frame % 8 != 0 {
            return None;
        }
        // SAFETY: the two words lie in the used part of this thread's stack.
        let [caller, address] = unsafe { *(frame as *const [usize; 2]) };
        (floor, frame) = (frame + 16, caller);
        Some(address)
    })
}

/// # Safety
/// `start` points to `count` static entries, unless `count` is 0.
unsafe fn table<T>(start: *const T, count: usize) -> &'static [T] {
    // SAFETY: as the caller promises.
    if count == 0 { &[] } else { unsafe { slice::from_raw_parts(start, count) } }
}

/// Displays as `file:line:column`.
pub struct Position(pub Site);

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let site = self.0;
        if site == Site::NONE {
            return out.write_str("an unknown place");
        }
        let files = process::get().program.files;
        // SAFETY: a site's file is in the program's table of static strings.
        let path = unsafe { Str::from_address(*files.add(site.file()) as usize) };
        write!(out, "{}:{}:{}", path.as_str(), site.line(), site.column())
    }
}
