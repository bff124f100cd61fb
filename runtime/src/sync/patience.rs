//! How long to spin, nap and defer. These choices affect speed and fairness, never correctness.
//!
//! A lock that is used faster than a cache line can move between cores gains nothing from being
//! shared. So a heavy user leaves such a *busy* lock alone for up to a [`TURN`], in which its owner
//! earns the bias and runs at full speed. A thread that used the lock little waits little.

use core::cell::Cell;
use core::hint::spin_loop;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU8};

use super::host;
use super::protocol::{Lock, Locker, State};
use crate::{os, process};

/// Unlocks in a row that earn the bias.
const BIAS_STREAK: u16 = 2048;
/// That doubles, this many times at most, when an object that a thread has handed on needs a
/// revocation. In the end revoking takes a small part of the time that earning did.
const MOST_DOUBLINGS: u8 = 4;

// Times are in nanoseconds.
const TURN: u64 = 500_000;
/// A lock is busy if it is taken more often than this.
const BUSY_PERIOD: u64 = 100;
const FIRST_PAUSE: u64 = 200;
const LOCK_SPIN: u64 = 30_000;
const STARVATION: u64 = 1_000_000;
/// The most that a thread spins for a condition or a task: about what waking it would take.
const EVENT_SPIN: u64 = 50_000;
const YIELDS: u32 = 8;
const SLOW_YIELD: u64 = 500_000;
/// A thread whose spins fail still tries a full one this often.
const RETRY_EVERY: u32 = 64;

/// What a thread has learnt from its recent waits.
#[derive(Default)]
pub struct Habits {
    /// A few recent locks by address, each with its unlocks since this thread last waited for it.
    recent: [Cell<(usize, u64)>; 8],
    /// Each time this wraps, it lets another thread run.
    polls: Cell<u8>,
    /// Set by a thread that has waited out this one's turn.
    turn_is_over: AtomicBool,
    /// How many spins for an event have failed in a row.
    failed_spins: Cell<u32>,
    no_yield_until: Cell<u64>,
    /// Of [`BIAS_STREAK`]. Revokers write it.
    doublings: AtomicU8,
}

/// One thread's wait for one lock.
pub struct Patience<'a> {
    me: &'a Locker,
    start: u64,
    /// For how long it will defer to a busy owner.
    allowance: u64,
    /// Whether it has seen another thread at work on the lock.
    saw_rival: bool,
    napped: bool,
}

/// A prime, so that it falls on each lock of a repeating pattern.
#[inline(always)]
pub fn sample_period() -> u32 {
    61
}

#[inline(always)]
pub fn earns_bias(me: &Locker, lock: &Lock, unlocks: u32, streak: u16) -> bool {
    me.habits.note_uses(lock, me.habits.uses(lock) + u64::from(unlocks));
    streak >= BIAS_STREAK << me.habits.doublings.load(Relaxed)
}

/// Called in each turn of a loop that only waits for another thread to change something.
pub fn pause(me: &Locker) {
    // Polling is no use of the lock that should earn a turn.
    me.habits.recent.iter().for_each(|entry| entry.set((0, 0)));
    let polls = me.habits.polls.get().wrapping_add(1);
    me.habits.polls.set(polls);
    if polls == 0 || process::get().cpus == 1 {
        os::yield_processor();
    }
    (0..2).for_each(|_| spin_loop());
}

/// Spins for an event, for less time each time that has failed. Gives whether it came.
pub fn spin_until(me: &Locker, done: impl Fn() -> bool) -> bool {
    let failed = me.habits.failed_spins.get();
    let came = spin_for(EVENT_SPIN >> (failed % RETRY_EVERY).min(16), &done);
    me.habits.failed_spins.set(if came { 0 } else { failed.wrapping_add(1) });
    came || yield_until(me, done)
}

/// The awaited thread may need this core, and yielding to it is far cheaper than a sleep and a
/// wake-up. But a yield to unrelated work loses a whole time slice, so then it stops for a while.
fn yield_until(me: &Locker, done: impl Fn() -> bool) -> bool {
    let mut before = os::now();
    if before < me.habits.no_yield_until.get() {
        return false;
    }
    for _ in 0..YIELDS {
        os::yield_processor();
        let after = os::now();
        let is_slow = after - before > SLOW_YIELD;
        if is_slow {
            me.habits.no_yield_until.set(after + 16 * (after - before));
        }
        if done() || is_slow {
            break;
        }
        before = after;
    }
    done()
}

fn spin_for(nanos: u64, done: impl Fn() -> bool) -> bool {
    if nanos < FIRST_PAUSE || process::get().cpus == 1 {
        return done();
    }
    let mut deadline = None;
    loop {
        for _ in 0..16 {
            if done() {
                return true;
            }
            spin_loop();
        }
        let now = os::now();
        if now > *deadline.get_or_insert(now + nanos) {
            return false;
        }
    }
}

impl Habits {
    fn uses(&self, lock: &Lock) -> u64 {
        let (address, uses) = self.entry(lock).get();
        if address == lock.address() { uses } else { 0 }
    }

    fn note_uses(&self, lock: &Lock, uses: u64) {
        self.entry(lock).set((lock.address(), uses));
    }

    /// Records that were allocated one after another get different entries.
    fn entry(&self, lock: &Lock) -> &Cell<(usize, u64)> {
        let address = lock.address();
        &self.recent[(address >> 4 ^ address >> 7) % self.recent.len()]
    }
}

impl<'a> Patience<'a> {
    pub fn new(me: &'a Locker, lock: &Lock) -> Self {
        let allowance = match me.habits.uses(lock) {
            unlocks if unlocks >= BIAS_STREAK.into() => TURN,
            unlocks => unlocks * BUSY_PERIOD,
        };
        me.habits.note_uses(lock, 0);
        Patience { me, start: os::now(), allowance, saw_rival: false, napped: false }
    }

    /// Backs off and calls `take`, for a while. Gives whether that succeeded.
    pub fn spin(&mut self, lock: &Lock, take: impl Fn() -> bool) -> bool {
        if self.me.habits.turn_is_over.load(Relaxed) {
            self.me.habits.turn_is_over.store(false, Relaxed);
            if self.allowance == TURN {
                self.me.nap(TURN);
                self.napped = true;
                return false;
            }
        }
        if process::get().cpus == 1 {
            return false;
        }
        let began = os::now();
        let (mut now, mut pause, mut streak) = (began, FIRST_PAUSE, lock.streak());
        while now - began < LOCK_SPIN && !matches!(lock.state(), State::Biased(_)) {
            self.saw_rival = true;
            let until = now + pause;
            while now < until {
                spin_loop();
                now = os::now();
            }
            let before = core::mem::replace(&mut streak, lock.streak());
            let uses = if streak < before { streak } else { streak - before };
            let busy = u64::from(uses) * BUSY_PERIOD >= pause;
            if !(busy && now - self.start < self.allowance) && take() {
                return true;
            }
            pause = (2 * pause).min(LOCK_SPIN / 4);
        }
        false
    }

    /// The thread ahead in the queue has just taken the lock, so its turn begins now.
    pub fn queued(&mut self) {
        self.saw_rival = true;
        if self.allowance == TURN {
            self.nap(TURN);
        }
    }

    /// Naps for the rest of a turn, if this is a heavy user and the lock's owner is at work.
    pub fn yield_to_busy_owner(&mut self, lock: &Lock, slot: usize) {
        let waited = os::now() - self.start;
        if self.allowance < TURN || waited >= TURN {
            return;
        }
        let busy = match lock.state() {
            State::Biased(owner) => {
                let slot = &host::locker(owner).held[slot];
                let inside = |_: &u32| {
                    spin_loop();
                    slot.load(Relaxed) == lock.address()
                };
                self.saw_rival || (0..16).filter(inside).count() >= 4
            }
            // Without `membarrier` nothing is biased, yet turns still pay.
            _ => self.saw_rival && lock.streak() >= BIAS_STREAK,
        };
        if busy {
            self.nap(TURN - waited);
        }
    }

    /// Taking turns needs a bias that is quick to earn; handing objects on, one that is slow.
    pub fn revoking(&self, owner: &Locker) {
        if self.napped {
            owner.habits.turn_is_over.store(true, Relaxed);
            self.me.habits.doublings.store(0, Relaxed);
        } else {
            let doublings = &owner.habits.doublings;
            doublings.store((doublings.load(Relaxed) + 1).min(MOST_DOUBLINGS), Relaxed);
        }
    }

    fn nap(&mut self, nanos: u64) {
        self.me.nap(nanos);
        (self.allowance, self.napped) = (0, true);
    }

    pub fn is_starving(&self) -> bool {
        os::now() - self.start > STARVATION
    }

    pub fn spin_briefly(done: impl Fn() -> bool) -> bool {
        spin_for(LOCK_SPIN / 4, done)
    }
}
