//! The lock word, and taking and releasing it when the inline paths do not apply.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use mool_abi::program::Site;

use super::host::{self, AtomicU8, AtomicU16, AtomicU32};
use super::{Locker, ThreadId, patience, queue};

/// A record that has a lock.
#[repr(C)]
#[derive(Default)]
pub struct Lock {
    header: core::sync::atomic::AtomicI64,
    pub state: AtomicU32,
    /// The flags below.
    pub attention: AtomicU8,
    /// The low byte of a thread's id, which is enough for a hint. The holder writes this and the next.
    last_user: AtomicU8,
    /// If awaited, the last awaiter. Else about how many times in a row `last_user` has unlocked.
    pub(super) history: AtomicU16,
}

/// The first thread in the queue asks to be woken when the lock is released.
pub(super) const WAKE: u8 = 1;
/// It has taken the bias away, and asks to be woken when the former owner leaves.
pub(super) const DRAINING: u8 = 2;
/// It has waited too long, and asks that the lock be kept for it.
pub(super) const STARVING: u8 = 4;
/// Threads wait in `await`. Only the holder changes this flag.
pub(super) const AWAITED: u8 = 8;

/// In a slot that names no record, while its locks go from thread to thread. It keeps the inline
/// path from loading their state, which would fetch the cache line twice: to read, then to write.
pub(super) const BYPASSED: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Free,
    Held(ThreadId),
    /// That thread holds it exactly while one of its slots names it. Only that thread sets this
    /// state, and never while the lock is awaited.
    Biased(ThreadId),
    /// Free, but only for the first thread in the queue.
    Reserved,
}

impl State {
    #[inline(always)]
    pub fn bits(self) -> u32 {
        match self {
            State::Free => 0,
            State::Held(thread) => 1 << 16 | u32::from(thread),
            State::Biased(thread) => 2 << 16 | u32::from(thread),
            State::Reserved => 3 << 16,
        }
    }

    #[inline(always)]
    fn from_bits(bits: u32) -> State {
        match bits >> 16 {
            0 => State::Free,
            1 => State::Held(bits as ThreadId),
            2 => State::Biased(bits as ThreadId),
            _ => State::Reserved,
        }
    }
}

impl Lock {
    #[inline(always)]
    pub fn lock(&self, me: &Locker, slot: usize, site: Site) {
        if !self.take(me, State::Free) {
            self.contend(me, slot, site);
        }
    }

    pub(super) fn try_lock(&self, me: &Locker) -> bool {
        self.state() == State::Free && self.take(me, State::Free)
    }

    /// Changes the state from `seen` to held by `me`.
    #[inline(always)]
    pub(super) fn take(&self, me: &Locker, seen: State) -> bool {
        self.state.compare_exchange(seen.bits(), me.holding, Acquire, Relaxed).is_ok()
    }

    #[inline(always)]
    pub fn unlock(&self, me: &Locker, slot: usize) {
        if self.state.load(Relaxed) != me.holding {
            // The inline path has released it, and seen that attention is wanted.
            return self.wake_first(WAKE | DRAINING);
        }
        let is_sampled = me.countdown.get() == 0;
        if is_sampled {
            me.countdown.set(sample_period());
        }
        if self.is_awaited() {
            self.unlock_awaited();
        } else if is_sampled && self.earns_bias(me, slot) {
            me.change_slot(slot, BYPASSED, 0);
            self.release(State::Biased(me.id));
        } else {
            self.release(State::Free);
        }
    }

    /// Counts this unlock as standing for all since the thread's last sample.
    fn earns_bias(&self, me: &Locker, slot: usize) -> bool {
        let mut streak = self.history.load(Relaxed);
        if self.last_user.load(Relaxed) != me.id as u8 {
            self.last_user.store(me.id as u8, Relaxed);
            me.change_slot(slot, 0, BYPASSED);
            streak = 0;
        }
        streak = streak.saturating_add(sample_period() as u16);
        self.history.store(streak, Relaxed);
        patience::earns_bias(me, self, sample_period(), streak) && host::can_bias()
    }

    pub(super) fn is_awaited(&self) -> bool {
        self.attention.load(Relaxed) & AWAITED != 0
    }

    /// A plain store. A thread that goes to sleep pays for the fence between it and the load.
    #[inline(always)]
    pub(super) fn release(&self, next: State) {
        // The starving thread clears its flag while it holds the lock, so this is never stale.
        let starving = self.attention.load(Relaxed) & STARVING != 0;
        self.state.store(if starving { State::Reserved } else { next }.bits(), Release);
        host::light_fence();
        self.wake_first(WAKE);
    }

    /// Wakes the first thread in the queue if it has made one of these requests.
    #[inline(always)]
    pub(super) fn wake_first(&self, requests: u8) {
        if self.attention.load(Relaxed) & requests != 0 {
            self.answer(requests);
        }
    }

    #[cold]
    fn answer(&self, requests: u8) {
        if self.attention.fetch_and(!requests, Relaxed) & requests != 0 {
            queue::wake_first(self);
        }
    }

    #[inline(always)]
    pub fn state(&self) -> State {
        State::from_bits(self.state.load(Relaxed))
    }

    /// How many times in a row one thread has unlocked it. Only a hint, unless it is held.
    pub fn streak(&self) -> u16 {
        if self.is_awaited() { 0 } else { self.history.load(Relaxed) }
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self as *const Lock as usize
    }
}

/// One unlock in this many leaves the inline path. Without `membarrier`, each must, for its fence.
pub(super) fn sample_period() -> u32 {
    if host::can_bias() { patience::sample_period() } else { 1 }
}
