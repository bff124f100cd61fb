//! The real machine, as the lock protocol sees it.

pub use core::cell::Cell;
use core::mem::offset_of;
use core::sync::atomic::Ordering::SeqCst;
pub use core::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicU32, AtomicU64, AtomicUsize};
use core::sync::atomic::{compiler_fence, fence};
use core::time::Duration;

use mool_abi::lock::{OFFSET, Word};

use super::protocol::{Census, Condition, Lock, Locker, Queue, ThreadId};
pub use crate::error::deadlock;
use crate::mutex::{Mutex, Startup};
pub use crate::os::{futex_wait, futex_wake};
use crate::{error, os, thread};

pub const SLOTS: usize = mool_abi::lock::SLOTS;

const _: () = {
    assert!(offset_of!(Lock, state) == OFFSET + offset_of!(Word, state));
    assert!(offset_of!(Lock, attention) == OFFSET + offset_of!(Word, attention));
    assert!(size_of::<Lock>() == OFFSET + size_of::<Word>());
};

#[repr(align(64))]
struct OwnLine<T>(T);

static HAS_MEMBARRIER: Startup<bool> = Startup::new(false);
static CENSUS: OwnLine<Census> = OwnLine(Census(AtomicU64::new(0)));
static QUEUES: [Mutex<Queue>; 251] = [const { Mutex::new(Queue::EMPTY) }; 251];

/// # Safety
/// There is no other thread yet.
pub unsafe fn choose_fences() {
    let allowed = os::environment(c"MOOL_MEMBARRIER") != Some(b"0");
    // SAFETY: as the caller promises.
    unsafe { HAS_MEMBARRIER.set(allowed && os::register_membarrier()) }
}

/// Whether a light fence is free, as the inline paths assume.
#[inline(always)]
pub fn can_bias() -> bool {
    *HAS_MEMBARRIER.get()
}

/// Orders as a full fence does, but only against a [`heavy_fence`].
#[inline(always)]
pub fn light_fence() {
    if can_bias() { compiler_fence(SeqCst) } else { fence(SeqCst) }
}

pub fn heavy_fence() {
    fence(SeqCst);
    // Once registered, it fails only while the kernel is short of memory.
    let mut tries = 0;
    while can_bias() && !os::membarrier() {
        tries += 1;
        if tries == 1000 {
            error::out_of_memory();
        }
        os::sleep(Duration::from_millis(1));
    }
}

pub fn census() -> &'static Census {
    &CENSUS.0
}

#[inline(always)]
pub fn locker(id: ThreadId) -> &'static Locker {
    &thread::with_id(id).locker
}

pub fn with_queue<R>(address: usize, action: impl FnOnce(&mut Queue) -> R) -> R {
    QUEUES[address / 8 % QUEUES.len()].with(action)
}

#[inline(always)]
pub fn holds(condition: Condition) -> bool {
    // SAFETY: compiled code passed both to `mool_await`, and that call has not returned.
    unsafe { thread::current().call(condition.test, condition.argument) as u8 != 0 }
}

/// Whether two conditions on one record are sure to agree.
pub fn are_same(first: Condition, second: Condition) -> bool {
    // SAFETY: as in `holds`; a waiting thread does not change its words.
    let word = |of: Condition, at| unsafe { *(of.argument as *const usize).add(at) };
    first.test == second.test && (0..first.words).all(|at| word(first, at) == word(second, at))
}

/// Ends the program because this thread waits for itself. The others get a second to finish or to
/// block, which reports the deadlock sooner; one that never stops must not hide it.
pub fn deadlock_soon() -> ! {
    census().block();
    os::sleep(Duration::from_secs(1));
    deadlock()
}
