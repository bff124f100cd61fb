//! The lock around the runtime's own short sections. Waiting for it never counts as deadlock.

use core::cell::UnsafeCell;
use core::hint::spin_loop;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{Acquire, Relaxed, SeqCst};

use crate::os;

const FREE: u32 = 0;
const HELD: u32 = 1;
const CONTENDED: u32 = 2;

pub struct Mutex<T> {
    state: AtomicU32,
    value: UnsafeCell<T>,
}

// SAFETY: only the holder reaches the value, and no value that the runtime locks is tied to a thread.
unsafe impl<T> Sync for Mutex<T> {}

impl<T> Mutex<T> {
    pub const fn new(value: T) -> Self {
        Mutex { state: AtomicU32::new(FREE), value: UnsafeCell::new(value) }
    }

    #[inline(always)]
    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        self.lock();
        // SAFETY: the lock is held, until the `unlock`.
        unsafe {
            let result = action(self.value());
            self.unlock();
            result
        }
    }

    #[inline(always)]
    pub fn lock(&self) {
        if !self.try_lock() {
            lock_contended(&self.state);
        }
    }

    #[inline(always)]
    pub fn try_lock(&self) -> bool {
        self.state.compare_exchange(FREE, HELD, SeqCst, Relaxed).is_ok()
    }

    /// # Safety
    /// This thread holds the lock.
    #[inline(always)]
    pub unsafe fn unlock(&self) {
        if self.state.swap(FREE, SeqCst) == CONTENDED {
            os::futex_wake(&self.state);
        }
    }

    /// # Safety
    /// This thread holds the lock, and uses no other reference to the value.
    #[allow(clippy::mut_from_ref)]
    pub unsafe fn value(&self) -> &mut T {
        // SAFETY: as the caller promises.
        unsafe { &mut *self.value.get() }
    }
}

#[cold]
fn lock_contended(state: &AtomicU32) {
    for round in 1..7 {
        (0..1 << round).for_each(|_| spin_loop());
        if state.load(Relaxed) == FREE
            && state.compare_exchange(FREE, HELD, SeqCst, Relaxed).is_ok()
        {
            return;
        }
    }
    while state.swap(CONTENDED, Acquire) != FREE {
        os::futex_wait(state, CONTENDED, None);
    }
}

/// A value that is set while the process has one thread, and only read afterwards.
pub struct Startup<T>(UnsafeCell<T>);

// SAFETY: it is not written once other threads exist.
unsafe impl<T> Sync for Startup<T> {}

impl<T> Startup<T> {
    pub const fn new(value: T) -> Self {
        Startup(UnsafeCell::new(value))
    }

    /// # Safety
    /// There is no other thread yet, and no reference from [`Self::get`].
    pub unsafe fn set(&self, value: T) {
        // SAFETY: as the caller promises.
        unsafe { *self.0.get() = value }
    }

    #[inline(always)]
    pub fn get(&self) -> &T {
        // SAFETY: `set` is never called while this reference lives.
        unsafe { &*self.0.get() }
    }
}
