//! Taking a lock that is not free: spinning, queueing, revoking a bias, and sleeping.
//!
//! Only the first thread in a lock's queue competes with newcomers, so only it writes requests to
//! `attention`. It keeps its place until the lock is its own.

use core::sync::atomic::Ordering::{Acquire, Relaxed};

use mool_abi::program::Site;

use super::lock::{AWAITED, BYPASSED, DRAINING, STARVING, WAKE};
use super::patience::Patience;
use super::{Lock, Locker, State, Wait, host, queue};

impl Lock {
    #[inline(never)]
    pub(super) fn contend(&self, me: &Locker, slot: usize, site: Site) {
        let state = self.state();
        if state == State::Held(me.id) || me.held[slot].load(Relaxed) == self.address() {
            me.note_wait(Wait::OwnLock, site);
            host::deadlock_soon();
        }
        if state == State::Biased(me.id) && self.take(me, state) {
            return self.reclaim(me, slot);
        }
        // The inline path named this lock for a moment, which a revoker may have seen.
        host::light_fence();
        self.wake_first(DRAINING);

        let mut patience = Patience::new(me, self);
        if patience.spin(self, || self.try_lock(me)) {
            return;
        }
        if queue::join(self, me, site) {
            patience.queued();
        }
        self.compete(me, slot, site, &mut patience);
        self.attention.fetch_and(AWAITED, Relaxed);
        queue::leave(self, me);
    }

    /// The inline path could not use this thread's own bias.
    fn reclaim(&self, me: &Locker, slot: usize) {
        if me.change_slot(slot, BYPASSED, 0) {
            // The coming unlock will restore it.
            me.countdown.set(1);
        } else {
            // The slot names another record, and is likely to next time too.
            self.history.store(0, Relaxed);
        }
    }

    fn compete(&self, me: &Locker, slot: usize, site: Site, patience: &mut Patience) {
        loop {
            patience.yield_to_busy_owner(self, slot);
            let state = self.state();
            if let State::Biased(owner) = state {
                patience.revoking(host::locker(owner));
            }
            match state {
                State::Held(_) if patience.spin(self, || self.try_lock(me)) => return,
                State::Held(_) => {
                    let request = if patience.is_starving() { WAKE | STARVING } else { WAKE };
                    self.sleep_while(me, request, site, || matches!(self.state(), State::Held(_)));
                }
                _ if !self.take(me, state) => {}
                State::Biased(owner) => return self.drain(me, host::locker(owner), slot, site),
                State::Free | State::Reserved => return,
            }
        }
    }

    /// Waits for the thread whose bias `me` has just taken to leave the lock.
    fn drain(&self, me: &Locker, owner: &Locker, slot: usize, site: Site) {
        self.history.store(0, Relaxed);
        // After this, either the owner's slot is visible, or it will see that its bias is gone.
        host::heavy_fence();
        let inside = || owner.held[slot].load(Acquire) == self.address();
        while !Patience::spin_briefly(|| !inside()) {
            self.sleep_while(me, DRAINING, site, inside);
        }
    }

    /// Sleeps once, unless `blocked` is false when every unlocker is sure to see the request.
    fn sleep_while(&self, me: &Locker, request: u8, site: Site, blocked: impl Fn() -> bool) {
        self.attention.fetch_or(request, Relaxed);
        host::heavy_fence();
        if blocked() {
            me.park(Wait::Lock, site);
        }
    }
}
