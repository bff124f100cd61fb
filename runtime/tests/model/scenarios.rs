//! Small programs over the world's two records.

use crate::inline::{await_value, lock, unlock};
use crate::world::{Ending, run, world};

pub fn two_threads_count() {
    warm_up(0);
    finishes(&[|| increment(0), || (0..2).for_each(|_| increment(0))], 3);
}

/// The bias goes from one thread to the other, while a late store of the first may be on its way.
pub fn a_bias_moves() {
    warm_up(0);
    finishes(&[|| increment(0), || (0..3).for_each(|_| increment(0))], 4);
}

pub fn three_threads_count() {
    warm_up(0);
    finishes(&[|| increment(0), || increment(0), || increment(0)], 3);
}

pub fn locks_that_share_a_slot_and_a_queue_nest() {
    (0..2).for_each(warm_up);
    finishes(&[|| sync(1, || increment(0)), || (0..2).for_each(increment)], 2);
}

pub fn a_buffer_of_one_carries_two_items() {
    finishes(&[|| (0..2).for_each(|_| step(0, 1)), || (0..2).for_each(|_| step(1, 0))], 0);
}

pub fn the_owner_of_a_bias_awaits() {
    warm_up(0);
    finishes(&[|| step(1, 2), || increment(0)], 2);
}

/// The two share a condition, and the first to pass must wake the second.
pub fn a_gate_opens_for_two() {
    finishes(&[|| increment(0), || step(1, 1), || step(1, 1)], 1);
}

pub fn awaiters_take_turns() {
    finishes(&[|| step(2, 3), || step(1, 2), || increment(0)], 3);
}

pub fn a_condition_that_stays_false_is_a_deadlock() {
    assert_eq!(run(&[|| step(2, 0), || increment(0)]), Ending::Deadlock);
}

pub fn locks_taken_in_both_orders_finish_or_are_a_deadlock() {
    let ending = run(&[|| sync(0, || increment(1)), || sync(1, || increment(0))]);
    let values = world().records.each_ref().map(|record| record.value.get());
    assert_eq!(values, if ending == Ending::Deadlock { [0, 0] } else { [1, 1] });
}

pub fn taking_a_held_lock_again_is_a_deadlock() {
    warm_up(0);
    assert_eq!(run(&[|| sync(0, || increment(0)), || increment(0)]), Ending::Deadlock);
}

fn finishes(threads: &[fn()], value: usize) {
    assert_eq!(run(threads), Ending::Finished, "lost wake-up");
    assert_eq!(world().records[0].value.get(), value);
}

/// Where the policy allows, leaves the first thread able to take this lock inline.
fn warm_up(record: usize) {
    (0..2).for_each(|_| sync(record, || {}));
}

fn sync(record: usize, body: impl FnOnce()) {
    lock(&world().records[record].lock);
    body();
    unlock(&world().records[record].lock);
}

fn increment(record: usize) {
    let value = &world().records[record].value;
    sync(record, || {
        let old = value.get();
        // Lets another thread run here, so that a lapse in exclusion would also lose a count.
        world().records[record].lock.state();
        value.set(old + 1);
    });
}

/// Waits for the first record to have one value, and gives it another.
fn step(from: usize, to: usize) {
    sync(0, || {
        await_value(0, from);
        world().records[0].value.set(to);
    });
}
