//! Exact deadlock detection: the program is stuck when Mool threads are left and all are parked.
//!
//! A thread that sleeps, reads, spins or waits to be started counts as able to run.

use core::sync::atomic::Ordering::{AcqRel, Relaxed};

use super::host::{self, AtomicU64};

/// The threads that have not ended, in the high half; those that can run, in the low half.
#[derive(Default)]
pub struct Census(pub AtomicU64);

const ALIVE: u64 = 1 << 32;
const RUNNING: u64 = 1;

impl Census {
    /// Called by the parent.
    pub fn begin(&self) {
        self.0.fetch_add(ALIVE + RUNNING, Relaxed);
    }

    /// Whether this was the last thread.
    pub fn end(&self) -> bool {
        self.subtract(ALIVE + RUNNING) == 0
    }

    pub fn block(&self) {
        self.subtract(RUNNING);
    }

    /// Called by the waker.
    pub(super) fn unblock(&self) {
        self.0.fetch_add(RUNNING, Relaxed);
    }

    fn subtract(&self, amount: u64) -> u64 {
        let left = self.0.fetch_sub(amount, AcqRel) - amount;
        if left != 0 && left.is_multiple_of(ALIVE) {
            host::deadlock();
        }
        left
    }
}
