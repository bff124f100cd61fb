//! The machine as loom models it, in place of `src/sync/host.rs`.

use std::panic::resume_unwind;
use std::sync::atomic::Ordering::{self, AcqRel, Relaxed, SeqCst};

pub use loom::cell::Cell;
use loom::sync::atomic::{self, fence};
pub use loom::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicU64};
use loom::sync::{Condvar, Mutex};

use crate::protocol::{Census, Condition, Locker, Queue, ThreadId};
use crate::world::{Fault, Stopped, has, me, policy, world};

pub const SLOTS: usize = 1;

pub fn can_bias() -> bool {
    policy().membarrier
}

/// `membarrier` makes each thread execute a full fence at some point of its program. So a light
/// fence falls before or after each heavy one, and orders nothing against another light one. Here
/// both update a word of the light thread's, which gives just that.
pub fn light_fence() {
    if has(Fault::NoLightFence) {
    } else if can_bias() {
        world().fences[usize::from(me().id) - 1].fetch_add(1, AcqRel);
    } else {
        fence(SeqCst);
    }
}

pub fn heavy_fence() {
    // A thread makes a request before it sleeps, but not before it revokes.
    let is_revoking = || world().records[0].lock.attention.load(Relaxed) == 0;
    if has(Fault::NoHeavyFence) || has(Fault::NoFenceOnRevoking) && is_revoking() {
    } else if can_bias() {
        for (_, word) in (1..).zip(&world().fences).filter(|&(id, _)| id != me().id) {
            word.fetch_add(1, AcqRel);
        }
    } else {
        fence(SeqCst);
    }
}

pub fn futex_wait(word: &AtomicU32, expected: u32, nanos: Option<u64>) {
    // A timed wait may always time out.
    if nanos.is_some() {
        return;
    }
    let (mutex, condition) = futex(word);
    let mut guard = mutex.lock().unwrap();
    // The kernel compares with the newest value.
    if !world().deadlocked.get() && word.0.fetch_add(0, Relaxed) == expected {
        guard = condition.wait(guard).unwrap();
    }
    drop(guard);
    if world().deadlocked.get() {
        resume_unwind(Box::new(Stopped));
    }
}

pub fn futex_wake(word: &AtomicU32) {
    wake(futex(word));
}

fn wake((mutex, condition): &(Mutex<()>, Condvar)) {
    let _guard = mutex.lock().unwrap();
    condition.notify_one();
}

fn futex(word: &AtomicU32) -> &'static (Mutex<()>, Condvar) {
    let (address, mut words) = (word as *const _ as usize, world().futex_words.borrow_mut());
    let index = words.iter().position(|&known| known == address).unwrap_or_else(|| {
        words.push(address);
        words.len() - 1
    });
    &world().futexes[index]
}

pub fn census() -> &'static Census {
    &world().census
}

pub fn locker(id: ThreadId) -> &'static Locker {
    &world().lockers[usize::from(id) - 1]
}

pub fn with_queue<R>(_: usize, action: impl FnOnce(&mut Queue) -> R) -> R {
    action(&mut world().queue.lock().unwrap())
}

/// A condition is that the record numbered `argument` has the value `test`.
pub fn holds(condition: Condition) -> bool {
    let blind = has(Fault::OwnConditionsOnly) && me().id == 1;
    !blind && world().records[condition.argument].value.get() == condition.test
}

pub fn are_same(first: Condition, second: Condition) -> bool {
    first.test == second.test
}

pub fn deadlock() -> ! {
    world().deadlocked.set(true);
    world().futexes.iter().for_each(wake);
    resume_unwind(Box::new(Stopped))
}

pub fn deadlock_soon() -> ! {
    deadlock()
}

fn unless(fault: Fault, order: Ordering) -> Ordering {
    if has(fault) { Relaxed } else { order }
}

/// The type of a lock's state, whose orderings a fault can weaken.
#[derive(Default)]
pub struct AtomicU32(atomic::AtomicU32);

impl AtomicU32 {
    pub fn new(value: u32) -> Self {
        AtomicU32(atomic::AtomicU32::new(value))
    }

    pub fn load(&self, order: Ordering) -> u32 {
        self.0.load(order)
    }

    pub fn store(&self, value: u32, order: Ordering) {
        self.0.store(value, unless(Fault::RelaxedStateStore, order))
    }

    pub fn swap(&self, value: u32, order: Ordering) -> u32 {
        self.0.swap(value, order)
    }

    pub fn compare_exchange(
        &self,
        old: u32,
        new: u32,
        success: Ordering,
        failure: Ordering,
    ) -> Result<u32, u32> {
        self.0.compare_exchange(old, new, unless(Fault::RelaxedStateExchange, success), failure)
    }
}

/// Likewise for a slot.
#[derive(Default)]
pub struct AtomicUsize(atomic::AtomicUsize);

impl AtomicUsize {
    pub fn load(&self, order: Ordering) -> usize {
        self.0.load(unless(Fault::RelaxedSlotLoad, order))
    }

    pub fn store(&self, value: usize, order: Ordering) {
        self.0.store(value, unless(Fault::RelaxedSlotStore, order))
    }
}
