//! A fixed [`crate::world::Policy`], in place of `src/sync/patience.rs`.

use crate::protocol::{Lock, Locker};
use crate::world::{me, world};

#[derive(Default)]
pub struct Habits;

pub struct Patience;

pub fn earns_bias(_: &Locker, _: u16) -> bool {
    world().policy.bias
}

pub fn spin_until(_: &Locker, done: impl Fn() -> bool) -> bool {
    world().policy.spin && done()
}

pub fn let_work_gather(_: &Locker) {}

impl Patience {
    pub fn new(_: &Locker) -> Patience {
        Patience
    }

    pub fn spin(&mut self, _: &Lock, take: impl Fn() -> bool) -> bool {
        world().policy.spin && take()
    }

    pub fn revoking(&self, _: &Locker) {}

    pub fn queued(&mut self) {}

    pub fn yield_to_busy_owner(&mut self, _: &Lock, _: usize) {
        if world().policy.spin {
            me().nap(1);
        }
    }

    pub fn is_starving(&self) -> bool {
        world().policy.starving
    }

    /// The real one also tests at least once.
    pub fn spin_briefly(done: impl Fn() -> bool) -> bool {
        done()
    }
}
