//! Standard output and standard error. One lock covers both, so prints stay whole and in order.

use core::fmt::Write;

use mool_abi::Part;

use super::file;
use crate::mutex::Mutex;
use crate::os::{Errno, Fd};
use crate::values::Str;
use crate::values::text::{Buffer, Parts};
use crate::{error, process, thread};

struct Output {
    buffer: Buffer<{ 64 << 10 }>,
    is_terminal: bool,
    flush_is_due: bool,
}

static OUTPUT: Mutex<Output> =
    Mutex::new(Output { buffer: Buffer::new(), is_terminal: false, flush_is_due: false });

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_print(parts: *const Part, count: usize, newline: usize) {
    // SAFETY: compiled code passes `count` parts.
    let parts = unsafe { Parts::new(parts, count) };
    with_output(|output| {
        parts.for_each(|text| output.push(text));
        if newline != 0 {
            output.push("\n");
        }
        if output.is_terminal && newline != 0 {
            output.flush();
        } else if !output.flush_is_due {
            output.flush_is_due = true;
            process::flush_soon();
        }
    });
}

#[unsafe(no_mangle)]
extern "C" fn mool_print_error(text: Str) {
    with_output(|output| {
        output.flush();
        // Any other failure has nowhere to be reported.
        if Fd::ERROR.write_all(text.bytes()) == Err(Errno::CLOSED_PIPE) {
            give_up(Errno::CLOSED_PIPE);
        }
    });
}

pub fn open() {
    with_output(|output| output.is_terminal = Fd::OUTPUT.is_terminal());
}

pub fn flush() {
    with_output(Output::flush);
}

pub fn flush_when_due() {
    with_output(|output| {
        output.flush_is_due = false;
        output.flush();
    });
}

/// Flushes the output and the open files, as the process ends. It keeps the lock, so nothing more
/// is printed, and if several threads end the process only the first goes on.
pub fn close() -> Result<(), Errno> {
    // A stack may overflow in the middle of a print.
    if !thread::try_current().is_some_and(|me| me.printing.get()) {
        OUTPUT.lock();
        note_printing(true);
    }
    file::flush_all();
    // SAFETY: this thread holds the lock, and never returns to a print that it was in.
    unsafe { OUTPUT.value() }.try_flush()
}

#[inline(always)]
fn with_output(action: impl FnOnce(&mut Output)) {
    OUTPUT.with(|output| {
        note_printing(true);
        action(output);
        note_printing(false);
    });
}

#[inline(always)]
fn note_printing(printing: bool) {
    if let Some(me) = thread::try_current() {
        me.printing.set(printing);
    }
    // The signal handler reads the flag.
    core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::SeqCst);
}

fn give_up(cause: Errno) -> ! {
    file::flush_all();
    error::output_failed(cause)
}

impl Output {
    #[inline(always)]
    fn push(&mut self, text: &str) {
        if self.buffer.write_str(text).is_err() {
            self.flush_and_push(text);
        }
    }

    #[cold]
    fn flush_and_push(&mut self, text: &str) {
        self.flush();
        if self.buffer.write_str(text).is_err() {
            Fd::OUTPUT.write_all(text.as_bytes()).unwrap_or_else(|cause| give_up(cause));
        }
    }

    fn flush(&mut self) {
        self.try_flush().unwrap_or_else(|cause| give_up(cause));
    }

    fn try_flush(&mut self) -> Result<(), Errno> {
        let result = Fd::OUTPUT.write_all(self.buffer.as_str().as_bytes());
        self.buffer.clear();
        result
    }
}
