//! The code that the compiler emits, access for access as [`mool_abi::lock`] gives it. Where that
//! relies on the order of instructions alone, this has a light fence.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use mool_abi::program::Site;

use crate::host;
use crate::protocol::{Condition, Lock};
use crate::world::{Fault, has, me, world};

pub fn lock(lock: &Lock) {
    let slot = &me().held[0];
    if slot.load(Relaxed) == 0 {
        let early = has(Fault::BiasTestedFirst).then(|| lock.state.load(Relaxed));
        slot.store(lock.address(), Relaxed);
        program_order();
        if early.unwrap_or_else(|| lock.state.load(Relaxed)) == me().bias {
            return;
        }
        slot.store(0, Release);
    }
    if lock.state.compare_exchange(0, me().holding, Acquire, Relaxed).is_err() {
        lock.lock(me(), 0, Site::NONE);
    }
}

pub fn unlock(lock: &Lock) {
    let slot = &me().held[0];
    if slot.load(Relaxed) == lock.address() {
        slot.store(0, Release);
    } else {
        me().countdown.set(me().countdown.get() - 1);
        if me().countdown.get() == 0 || lock.attention.load(Relaxed) != 0 {
            return lock.unlock(me(), 0);
        }
        lock.state.store(0, Release);
    }
    program_order();
    if !has(Fault::AttentionIgnored) && lock.attention.load(Relaxed) != 0 {
        lock.unlock(me(), 0);
    }
}

/// `await value == wanted`, on the record with this number.
pub fn await_value(record: usize, wanted: usize) {
    let (condition, record) =
        (Condition { test: wanted, argument: record, words: 0 }, &world().records[record]);
    if record.value.get() != wanted {
        record.lock.wait_until(me(), 0, condition, Site::NONE);
    }
    assert_eq!(record.value.get(), wanted, "await ended with its condition false");
}

/// Without `membarrier`, the order of instructions is worth nothing.
fn program_order() {
    if host::can_bias() {
        host::light_fence();
    }
}
