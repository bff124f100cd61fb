//! The operating system's threads and their state, which lasts until the program ends.

use core::cell::Cell;
use core::ffi::c_void;
use core::mem::offset_of;
use core::ptr::null_mut;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicPtr, AtomicU32, AtomicUsize};

use mool_abi::context::Context;
use mool_abi::program::Site;

use crate::heap::Heap;
use crate::sync::{Locker, ThreadId};
use crate::{arch, os, pool, process};

const MAIN_STACK_BYTES: usize = 256 << 20;
const SPAWNED_STACK_BYTES: usize = 32 << 20;
const LEAST_STACK_BYTES: usize = 128 << 10;
const SIGNAL_STACK_BYTES: usize = 32 << 10;

/// Begins with the [`Context`] that Mool code sees.
#[repr(C)]
pub struct Thread {
    pub heap: Heap,
    pub locker: Locker,
    /// Set to wake this thread when it is idle.
    pub recruited: AtomicU32,
    /// The `spawn` whose body this thread is running.
    pub spawned_at: Cell<Site>,
    /// Whether it holds the lock on the output.
    pub printing: Cell<bool>,
    /// How much fresh memory it takes at a time.
    pub batch_bytes: Cell<usize>,
    pub stack_top: Cell<usize>,
    pub stack_bytes: usize,
    handle: Cell<os::ThreadHandle>,
    /// Only for leak checkers to find.
    storage_table: Cell<usize>,
}

const _: () = {
    assert!(offset_of!(Thread, heap.credit) == offset_of!(Context, credit));
    assert!(offset_of!(Thread, heap.free) == offset_of!(Context, free));
    assert!(offset_of!(Thread, locker.held) == offset_of!(Context, held));
    assert!(offset_of!(Thread, locker.bias) == offset_of!(Context, bias));
    assert!(offset_of!(Thread, locker.holding) == offset_of!(Context, holding));
    assert!(offset_of!(Thread, locker.countdown) == offset_of!(Context, countdown));
};

/// By id, from 1.
static THREADS: [AtomicPtr<Thread>; 1 << ThreadId::BITS] =
    [const { AtomicPtr::new(null_mut()) }; 1 << ThreadId::BITS];
static COUNT: AtomicUsize = AtomicUsize::new(0);

/// The thread that is running Mool code.
#[inline(always)]
pub fn current() -> &'static Thread {
    // SAFETY: `run` sets the word before any Mool code runs, and only that reaches the callers.
    unsafe { &*(*arch::thread_word() as *const Thread) }
}

/// `None` on the process's first thread.
#[inline(always)]
pub fn try_current() -> Option<&'static Thread> {
    // SAFETY: the word is 0, or was set by `run`.
    unsafe { (*arch::thread_word() as *const Thread).as_ref() }
}

#[inline(always)]
pub fn with_id(id: ThreadId) -> &'static Thread {
    // SAFETY: an id is only known once its thread is in the table.
    unsafe { &*THREADS[usize::from(id)].load(Acquire) }
}

pub fn all() -> impl Iterator<Item = &'static Thread> {
    (1..=COUNT.load(Acquire)).map(|id| with_id(id as ThreadId))
}

/// Starts a thread that works for the pool, if the system allows. Calls must not overlap.
pub fn start() -> bool {
    let Ok(id) = ThreadId::try_from(COUNT.load(Acquire) + 1) else { return false };
    let block = os::malloc(size_of::<Thread>() + SIGNAL_STACK_BYTES).cast::<Thread>();
    if block.is_null() {
        return false;
    }
    THREADS[usize::from(id)].store(block, Release);
    let mut stack_bytes = stack_bytes(id);
    while stack_bytes >= LEAST_STACK_BYTES {
        // SAFETY: the block is large enough, and no thread uses it yet.
        unsafe { block.write(Thread::new(id, stack_bytes)) };
        // The new thread may start the next one before this call returns.
        COUNT.store(id.into(), Release);
        if os::start_thread(run, block as usize, stack_bytes) {
            return true;
        }
        stack_bytes /= 4;
    }
    COUNT.store(usize::from(id) - 1, Relaxed);
    // SAFETY: no thread was started, and only a deadlock, which cannot be now, reads the table.
    unsafe { os::free(block.cast()) };
    false
}

/// Under a memory limit each further stack is smaller, so that all take about half of it.
fn stack_bytes(id: ThreadId) -> usize {
    let (wanted, share) = match id {
        1 => (MAIN_STACK_BYTES, 8),
        _ => (SPAWNED_STACK_BYTES, 32 * usize::from(id)),
    };
    let allowed = process::get().memory_limit.map_or(wanted, |limit| limit / share);
    allowed.clamp(LEAST_STACK_BYTES, wanted) & !(os::GUARD_BYTES - 1)
}

extern "C" fn run(block: *mut c_void) -> *mut c_void {
    let block = block.cast::<Thread>();
    // SAFETY: `start` passes this thread's state, which is followed by its signal stack.
    let thread = unsafe {
        os::set_signal_stack(block.add(1).cast(), SIGNAL_STACK_BYTES);
        *arch::thread_word() = block as usize;
        &*block
    };
    thread.handle.set(os::this_thread());
    thread.storage_table.set(arch::storage_table());
    thread.stack_top.set(arch::Registers::here().stack);
    pool::work(thread);
    null_mut()
}

/// Waits for the threads of a stopped pool, and frees their state.
pub fn join_all() {
    // SAFETY: each thread noted its handle before the pool stopped, and is joined once.
    all().for_each(|thread| unsafe { os::join_thread(thread.handle.get()) });
    for entry in &THREADS[1..=COUNT.swap(0, Relaxed)] {
        // SAFETY: every thread has ended.
        unsafe { os::free(entry.load(Relaxed).cast()) };
    }
}

impl Thread {
    fn new(id: ThreadId, stack_bytes: usize) -> Thread {
        Thread {
            heap: Heap::new(),
            locker: Locker::new(id),
            recruited: AtomicU32::new(0),
            spawned_at: Cell::new(Site::NONE),
            printing: Cell::new(false),
            batch_bytes: Cell::new(0),
            stack_top: Cell::new(0),
            stack_bytes,
            handle: Cell::new(0),
            storage_table: Cell::new(0),
        }
    }

    /// # Safety
    /// This is the running thread, and `code` is a Mool function that takes `argument` or nothing.
    #[inline(always)]
    pub unsafe fn call(&self, code: usize, argument: usize) -> usize {
        // SAFETY: as the caller promises.
        unsafe { arch::call_mool(code, argument, self as *const Thread as usize) }
    }
}
