//! The start and end of a program, and what it can ask about its process.
//!
//! `Main` runs on a thread of the pool, whose stack the runtime sizes. The process's first thread
//! stays behind to flush output that has waited long enough.

use alloc::ffi::CString;
use core::ffi::{CStr, c_char};
use core::ptr::null;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicIsize, AtomicU32};
use core::time::Duration;

use mool_abi::program::{Program, Site};

use crate::io::output;
use crate::mutex::Startup;
use crate::values::{Str, table};
use crate::{error, heap_check, io, os, pool, sync, thread};

/// How long printed text may stay in the buffer.
const FLUSH_DELAY_NANOS: u64 = 20_000_000;

pub struct Process {
    pub program: Program,
    /// Without the program's name.
    arguments: &'static [*const c_char],
    pub cpus: usize,
    pub memory_limit: Option<usize>,
}

static PROCESS: Startup<Process> = Startup::new(Process {
    program: Program {
        main: null(),
        debug: 0,
        shapes: null(),
        files: null(),
        functions: null(),
        function_count: 0,
    },
    arguments: &[],
    cpus: 1,
    memory_limit: None,
});

/// What the first thread has been asked to do.
static CHORES: AtomicU32 = AtomicU32::new(0);
const FLUSH: u32 = 1;
const CLEAN_UP: u32 = 2;

static OPEN_RECEIVERS: AtomicIsize = AtomicIsize::new(0);

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_start(argc: i32, argv: *const *const c_char, program: &Program) -> ! {
    // SAFETY: these are C's arguments to `main`, and there is no other thread yet.
    unsafe {
        PROCESS.set(Process {
            program: core::ptr::read(program),
            arguments: core::slice::from_raw_parts(argv.add(1), (argc - 1).max(0) as usize),
            cpus: os::cpu_count(),
            memory_limit: os::memory_limit(),
        });
        table::seed();
        sync::choose_fences();
        heap_check::configure();
    }
    if get().memory_limit.is_some() {
        os::use_one_malloc_arena();
    }
    os::handle_signals();
    output::open();
    pool::mool_spawn(program.main as usize, 0, Site::NONE);
    flush_until_the_end();

    pool::stop();
    thread::join_all();
    io::input::free_buffer();
    heap_check::report();
    os::exit(0)
}

fn flush_until_the_end() {
    loop {
        match CHORES.load(Acquire) {
            0 => os::futex_wait(&CHORES, 0, None),
            FLUSH => {
                os::futex_wait(&CHORES, FLUSH, Some(FLUSH_DELAY_NANOS));
                CHORES.fetch_and(!FLUSH, Relaxed);
                output::flush_when_due();
            }
            _ => return,
        }
    }
}

pub fn flush_soon() {
    ask_for(FLUSH);
}

fn ask_for(chore: u32) {
    CHORES.fetch_or(chore, Release);
    os::futex_wake(&CHORES);
}

/// Called by the last thread to end. Only a `--debug` program tidies up, for leak checkers.
pub fn finish() {
    if OPEN_RECEIVERS.load(Relaxed) > 0 {
        error::message_never_received();
    }
    if !is_debug() {
        mool_exit(0);
    }
    output::flush();
    ask_for(CLEAN_UP);
}

#[inline(always)]
pub fn get() -> &'static Process {
    PROCESS.get()
}

#[inline(always)]
pub fn is_debug() -> bool {
    get().program.debug != 0
}

#[unsafe(no_mangle)]
extern "C" fn mool_exit(status: i64) -> ! {
    match output::close() {
        Err(cause) if cause != os::Errno::CLOSED_PIPE => error::output_failed(cause),
        _ => os::exit(status),
    }
}

#[unsafe(no_mangle)]
extern "C" fn mool_sleep(millis: i64) {
    if millis > 0 {
        output::flush();
        os::sleep(Duration::from_millis(millis as u64));
    }
}

#[unsafe(no_mangle)]
extern "C" fn mool_arg_count() -> usize {
    get().arguments.len()
}

#[unsafe(no_mangle)]
extern "C" fn mool_arg_at(index: usize) -> Str {
    let arguments = get().arguments;
    let Some(&argument) = arguments.get(index) else {
        error::out_of_bounds(index as i64, arguments.len(), Site::NONE)
    };
    // SAFETY: each of C's arguments ends in a zero.
    Str::lossy(unsafe { CStr::from_ptr(argument) }.to_bytes())
}

fn variable(name: Str) -> Option<&'static [u8]> {
    os::environment(&CString::new(name.bytes()).ok()?)
}

#[unsafe(no_mangle)]
extern "C" fn mool_has_env(name: Str) -> usize {
    variable(name).is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn mool_env(name: Str) -> Str {
    Str::lossy(variable(name).unwrap_or_default())
}

#[unsafe(no_mangle)]
extern "C" fn mool_nano_time() -> u64 {
    os::now()
}

#[unsafe(no_mangle)]
extern "C" fn mool_cpu_count() -> usize {
    get().cpus
}

#[unsafe(no_mangle)]
extern "C" fn mool_receiver_begun() {
    OPEN_RECEIVERS.fetch_add(1, Relaxed);
}

#[unsafe(no_mangle)]
extern "C" fn mool_receiver_ended() {
    OPEN_RECEIVERS.fetch_sub(1, Relaxed);
}
