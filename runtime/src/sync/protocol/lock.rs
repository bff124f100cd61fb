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
    /// What the first thread in the queue asks of an unlocker.
    pub attention: AtomicU8,
    /// Not zero if threads wait in `await`. The holder writes it, as it does `history`.
    pub(super) awaited: AtomicU8,
    /// If `awaited`, the last awaiter. Else how many times in a row one thread has unlocked.
    pub(super) history: AtomicU16,
}

/// Wake it when the lock is released.
pub(super) const WAKE: u8 = 1;
/// It has taken the bias away: wake it when the former owner leaves.
pub(super) const DRAINING: u8 = 2;
/// It has waited too long: keep the lock for it.
pub(super) const STARVING: u8 = 4;

/// In a slot that names no record, while its locks go from thread to thread. It keeps the inline
/// path from loading their state.
const BYPASSED: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// With the thread that held it last, or 0.
    Free(ThreadId),
    Held(ThreadId),
    /// That thread holds it exactly while one of its slots names it. Only that thread sets this
    /// state, and never while the lock is `awaited`.
    Biased(ThreadId),
    /// Free, but only for the first thread in the queue.
    Reserved,
}

impl State {
    #[inline(always)]
    pub fn bits(self) -> u32 {
        match self {
            State::Free(thread) => u32::from(thread),
            State::Held(thread) => 1 << 16 | u32::from(thread),
            State::Biased(thread) => 2 << 16 | u32::from(thread),
            State::Reserved => 3 << 16,
        }
    }

    #[inline(always)]
    fn from_bits(bits: u32) -> State {
        match bits >> 16 {
            0 => State::Free(bits as ThreadId),
            1 => State::Held(bits as ThreadId),
            2 => State::Biased(bits as ThreadId),
            _ => State::Reserved,
        }
    }
}

impl Lock {
    #[inline(always)]
    pub fn lock(&self, me: &Locker, slot: usize, site: Site) {
        // Loading the state first would fetch its cache line twice: to read, then to write.
        let (free, held) = (State::Free(me.id).bits(), State::Held(me.id).bits());
        if let Err(seen) = self.state.compare_exchange(free, held, Acquire, Relaxed) {
            self.lock_after_another(me, State::from_bits(seen), slot, site);
        }
    }

    #[inline(never)]
    fn lock_after_another(&self, me: &Locker, seen: State, slot: usize, site: Site) {
        let (from, to) = match seen {
            State::Biased(owner) if owner == me.id => (BYPASSED, 0),
            _ => (0, BYPASSED),
        };
        if me.held[slot].load(Relaxed) == from {
            me.held[slot].store(to, Release);
        }
        if !(matches!(seen, State::Free(_)) && self.take(me, seen)) {
            self.contend(me, slot, site);
        }
    }

    #[inline(always)]
    pub fn try_lock(&self, me: &Locker) -> bool {
        let state = self.state();
        matches!(state, State::Free(_)) && self.take(me, state)
    }

    /// Changes the state from `seen` to held by `me`.
    #[inline(always)]
    pub(super) fn take(&self, me: &Locker, seen: State) -> bool {
        let held = State::Held(me.id).bits();
        if self.state.compare_exchange(seen.bits(), held, Acquire, Relaxed).is_err() {
            return false;
        }
        let again = seen.bits() as ThreadId == me.id;
        if !again && self.awaited.load(Relaxed) == 0 {
            self.history.store(0, Relaxed);
        }
        true
    }

    #[inline(always)]
    pub fn unlock(&self, me: &Locker) {
        if self.state.load(Relaxed) != State::Held(me.id).bits() {
            // The inline path has left a biased lock, and seen that attention is wanted.
            return self.wake_first(DRAINING);
        }
        if self.awaited.load(Relaxed) != 0 {
            return self.unlock_awaited(me);
        }
        let streak = self.history.load(Relaxed).saturating_add(1);
        self.history.store(streak, Relaxed);
        let earned = patience::earns_bias(me, streak) && host::can_bias();
        self.release(if earned { State::Biased(me.id) } else { State::Free(me.id) });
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

    /// Wakes the first thread in the queue if it has made this request.
    #[inline(always)]
    pub(super) fn wake_first(&self, request: u8) {
        if self.attention.load(Relaxed) & request != 0 {
            self.answer(request);
        }
    }

    #[cold]
    fn answer(&self, request: u8) {
        if self.attention.fetch_and(!request, Relaxed) & request != 0 {
            queue::wake_first(self);
        }
    }

    #[inline(always)]
    pub fn state(&self) -> State {
        State::from_bits(self.state.load(Relaxed))
    }

    /// How many times in a row one thread has unlocked it. Only a hint, unless it is held.
    pub fn streak(&self) -> u16 {
        if self.awaited.load(Relaxed) == 0 { self.history.load(Relaxed) } else { 0 }
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self as *const Lock as usize
    }
}
