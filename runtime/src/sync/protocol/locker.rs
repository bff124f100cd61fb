//! A thread, as locks see it, and putting it to sleep.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use mool_abi::program::Site;

use super::awaiters::Awaiter;
use super::host::{self, AtomicBool, AtomicU32, AtomicUsize, Cell, SLOTS};
use super::lock::sample_period;
use super::patience::Habits;
use super::{State, queue};

/// From 1.
pub type ThreadId = u16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    Lock,
    OwnLock,
    Condition,
}

const AWAKE: u32 = 0;
/// The next `park` or `nap` returns at once.
const NOTIFIED: u32 = 1;
const PARKED: u32 = 2;
const NAPPING: u32 = 3;

/// The first four fields are those of [`mool_abi::context::Context`].
#[repr(C)]
pub struct Locker {
    pub held: [AtomicUsize; SLOTS],
    pub bias: u32,
    pub holding: u32,
    pub countdown: Cell<u32>,
    pub id: ThreadId,
    pub habits: Habits,
    waiting: Cell<Option<(Wait, Site)>>,
    pub(super) place: queue::Place,
    /// Keeps what other threads write, below, off the cache lines of what this one does.
    gap: [u8; 64],
    sleep: AtomicU32,
    /// Set when it becomes first in a lock's queue, or when its condition holds.
    pub(super) called: AtomicBool,
    pub(super) awaiter: Awaiter,
    end_gap: [u8; 64],
}

impl Locker {
    pub fn new(id: ThreadId) -> Locker {
        Locker {
            held: Default::default(),
            bias: State::Biased(id).bits(),
            holding: State::Held(id).bits(),
            countdown: Cell::new(sample_period()),
            id,
            habits: Default::default(),
            waiting: Cell::new(None),
            place: Default::default(),
            gap: [0; 64],
            sleep: AtomicU32::new(AWAKE),
            called: AtomicBool::new(false),
            awaiter: Default::default(),
            end_gap: [0; 64],
        }
    }

    /// Replaces what a slot holds, if that is `from`.
    #[inline(always)]
    pub(super) fn change_slot(&self, slot: usize, from: usize, to: usize) -> bool {
        let slot = &self.held[slot];
        let matches = slot.load(Relaxed) == from;
        if matches {
            // A revoker may read this instead of the store that left its lock.
            slot.store(to, Release);
        }
        matches
    }

    /// Sleeps until [`Self::unpark`], which may have come already, and for an earlier reason.
    pub(super) fn park(&self, wait: Wait, site: Site) {
        self.note_wait(wait, site);
        if self.sleep.compare_exchange(AWAKE, PARKED, Release, Relaxed).is_ok() {
            host::census().block();
            while self.sleep.load(Relaxed) == PARKED {
                host::futex_wait(&self.sleep, PARKED, None);
            }
        }
        self.sleep.swap(AWAKE, Acquire);
        self.waiting.set(None);
    }

    /// As [`Self::park`], but it ends by itself, so the thread does not count as blocked.
    pub fn nap(&self, nanos: u64) {
        if self.sleep.compare_exchange(AWAKE, NAPPING, Relaxed, Relaxed).is_ok() {
            host::futex_wait(&self.sleep, NAPPING, Some(nanos));
        }
        self.sleep.swap(AWAKE, Acquire);
    }

    pub(super) fn unpark(&self) {
        let mut seen = AWAKE;
        loop {
            // It is counted before it can run, or it might block again and see nobody left.
            if seen == PARKED {
                host::census().unblock();
            }
            match self.sleep.compare_exchange(seen, NOTIFIED, Release, Relaxed) {
                Ok(PARKED | NAPPING) => return host::futex_wake(&self.sleep),
                Ok(_) => return,
                Err(_) if seen == PARKED => {
                    host::census().block();
                    seen = AWAKE;
                }
                Err(now) => seen = now,
            }
        }
    }

    pub(super) fn note_wait(&self, wait: Wait, site: Site) {
        self.waiting.set(Some((wait, site)));
    }

    /// What it is blocked on, for the report of a deadlock.
    pub fn waiting(&self) -> Option<(Wait, Site)> {
        self.waiting.get()
    }
}
