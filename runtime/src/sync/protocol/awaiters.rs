//! `await`. Whoever releases a lock tests its awaiters' conditions, and wakes the first that holds.
//!
//! The woken thread takes the lock like any other and tests again. Its own release then serves the
//! rest, so one wake-up per release loses none.
//!
//! The awaiters form a ring, guarded by the lock itself. Neighbours with the same condition form a
//! run, for which one test answers.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use mool_abi::program::Site;

use super::host::{self, Cell};
use super::lock::AWAITED;
use super::{Lock, Locker, State, ThreadId, Wait, patience, queue};

#[derive(Clone, Copy, Default)]
pub struct Condition {
    pub test: usize,
    pub argument: usize,
    /// How many words `argument` points to, if it is not the record.
    pub words: usize,
}

#[derive(Default)]
pub(super) struct Awaiter {
    condition: Cell<Condition>,
    next: Cell<ThreadId>,
    /// In the first thread of a run, its last; in the last, its first.
    other_end: Cell<ThreadId>,
}

impl Lock {
    /// Called with the lock held and the condition false.
    pub fn wait_until(&self, me: &Locker, slot: usize, condition: Condition, site: Site) {
        if me.held[slot].load(Relaxed) == self.address() && !self.give_up_bias(me, slot) {
            self.lock(me, slot, site);
            if host::holds(condition) {
                return;
            }
        }
        loop {
            let ready = self.take_ready();
            me.called.store(false, Relaxed);
            self.add_awaiter(me, condition);
            self.release_and_call(ready);

            let called = || me.called.load(Acquire);
            if !patience::spin_until(me, called) {
                while !called() {
                    me.park(Wait::Condition, site);
                }
            }
            self.lock(me, slot, site);
            if host::holds(condition) {
                return;
            }
        }
    }

    /// Whether `me` still holds the lock. If not, a revoker has it now.
    #[cold]
    fn give_up_bias(&self, me: &Locker, slot: usize) -> bool {
        let kept = self.take(me, State::Biased(me.id));
        me.held[slot].store(0, Release);
        // That is the revoker, or a thread that naps because the lock was busy.
        queue::wake_first(self);
        kept
    }

    #[inline(never)]
    pub(super) fn unlock_awaited(&self) {
        self.release_and_call(self.take_ready());
    }

    #[inline(always)]
    fn release_and_call(&self, ready: Option<&Locker>) {
        self.release(State::Free);
        if let Some(ready) = ready {
            ready.called.store(true, Release);
            ready.unpark();
        }
    }

    fn last_awaiter(&self) -> Option<&'static Locker> {
        self.is_awaited().then(|| host::locker(self.history.load(Relaxed)))
    }

    fn add_awaiter(&self, me: &Locker, condition: Condition) {
        me.awaiter.condition.set(condition);
        let (mut first, mut run_start) = (me.id, me);
        if let Some(last) = self.last_awaiter() {
            first = last.awaiter.next.replace(me.id);
            if host::are_same(last.awaiter.condition.get(), condition) {
                run_start = host::locker(last.awaiter.other_end.get());
            }
        } else {
            self.attention.fetch_or(AWAITED, Relaxed);
        }
        me.awaiter.next.set(first);
        join_ends(run_start, me);
        self.history.store(me.id, Relaxed);
    }

    /// Removes the first awaiter whose condition holds.
    fn take_ready(&self) -> Option<&'static Locker> {
        let last = self.last_awaiter()?;
        let mut before = last;
        loop {
            let run_start = host::locker(before.awaiter.next.get());
            let run_end = host::locker(run_start.awaiter.other_end.get());
            if host::holds(run_start.awaiter.condition.get()) {
                let next = run_start.awaiter.next.get();
                if before.id == run_start.id {
                    self.attention.fetch_and(!AWAITED, Relaxed);
                    self.history.store(0, Relaxed);
                    return Some(run_start);
                }
                before.awaiter.next.set(next);
                if run_start.id != run_end.id {
                    join_ends(host::locker(next), run_end);
                } else if run_start.id == last.id {
                    self.history.store(before.id, Relaxed);
                }
                return Some(run_start);
            }
            if run_end.id == last.id {
                return None;
            }
            before = run_end;
        }
    }
}

fn join_ends(start: &Locker, end: &Locker) {
    start.awaiter.other_end.set(end.id);
    end.awaiter.other_end.set(start.id);
}
