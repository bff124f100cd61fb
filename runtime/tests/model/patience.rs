//! A fixed [`crate::world::Policy`], in place of `src/sync/patience.rs`.

use crate::protocol::{Lock, Locker};
use crate::world::{me, policy};

#[derive(Default)]
pub struct Habits;

pub struct Patience;

pub fn sample_period() -> u32 {
    policy().sample_period
}

pub fn earns_bias(_: &Locker, _: &Lock, _: u32, _: u16) -> bool {
    policy().bias
}

pub fn spin_until(_: &Locker, done: impl Fn() -> bool) -> bool {
    policy().spin && done()
}

impl Patience {
    pub fn new(_: &Locker, _: &Lock) -> Patience {
        Patience
    }

    pub fn spin(&mut self, _: &Lock, take: impl Fn() -> bool) -> bool {
        policy().spin && take()
    }

    pub fn revoking(&self, _: &Locker) {}

    pub fn queued(&mut self) {}

    pub fn yield_to_busy_owner(&mut self, _: &Lock, _: usize) {
        if policy().spin {
            me().nap(1);
        }
    }

    pub fn is_starving(&self) -> bool {
        policy().starving
    }

    /// The real one also tests at least once.
    pub fn spin_briefly(done: impl Fn() -> bool) -> bool {
        done()
    }
}
