//! One execution of a scenario: its threads, its two records, and what the runtime keeps globally.

use std::cell::{Cell, RefCell};
use std::panic::{catch_unwind, resume_unwind};

use loom::sync::atomic::AtomicU32;
use loom::sync::{Condvar, Mutex};

use crate::protocol::{Census, Lock, Locker, Queue, ThreadId};

const THREADS: usize = 3;

/// The choices that the real runtime makes by the clock.
#[derive(Clone, Copy)]
pub struct Policy {
    pub membarrier: bool,
    /// One unlock in this many leaves the inline path.
    pub sample_period: u32,
    /// Every such unlock earns the bias.
    pub bias: bool,
    /// Every spin tries once, and the first in a queue naps.
    pub spin: bool,
    /// Every sleeper has the lock reserved.
    pub starving: bool,
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    NoHeavyFence,
    NoFenceOnRevoking,
    NoLightFence,
    RelaxedStateStore,
    RelaxedStateExchange,
    RelaxedSlotStore,
    RelaxedSlotLoad,
    BiasTestedFirst,
    AttentionIgnored,
    OwnConditionsOnly,
}

#[derive(Default)]
pub struct Record {
    pub lock: Lock,
    pub value: loom::cell::Cell<usize>,
}

pub struct World {
    pub records: [Record; 2],
    pub lockers: [Locker; THREADS],
    pub census: Census,
    /// One for all locks, as if their addresses collided.
    pub queue: Mutex<Queue>,
    /// Where each thread's light fences meet the heavy ones.
    pub fences: [AtomicU32; THREADS],
    pub futexes: [(Mutex<()>, Condvar); THREADS],
    /// The address that each futex stands for.
    pub futex_words: RefCell<Vec<usize>>,
    pub deadlocked: Cell<bool>,
}

/// Unwinds a thread once a deadlock has been reported.
pub struct Stopped;

#[derive(Debug, PartialEq)]
pub enum Ending {
    Finished,
    Deadlock,
}

thread_local! {
    // All of loom's threads run on the thread of the test.
    static WORLD: Cell<*const World> = const { Cell::new(std::ptr::null()) };
    static POLICY: Cell<Option<Policy>> = const { Cell::new(None) };
}

loom::thread_local! {
    static CURRENT: Cell<ThreadId> = Cell::new(1);
}

pub fn check(policy: Policy, preemptions: usize, scenario: fn()) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = model.preemption_bound.max(Some(preemptions));
    model.max_branches = 10_000;
    POLICY.set(Some(policy));
    model.check(move || {
        let world = Box::into_raw(Box::new(World {
            records: Default::default(),
            lockers: [1, 2, 3].map(Locker::new),
            census: Census::default(),
            queue: Mutex::new(Queue::EMPTY),
            fences: Default::default(),
            futexes: Default::default(),
            futex_words: RefCell::default(),
            deadlocked: Cell::new(false),
        }));
        WORLD.set(world);
        scenario();
        // SAFETY: the scenario has joined its threads.
        drop(unsafe { Box::from_raw(world) });
    });
}

/// Runs each body on a thread of its own, with ids from 1, until all end or a deadlock is reported.
pub fn run(bodies: &[fn()]) -> Ending {
    let live = |id: usize, body: fn()| {
        CURRENT.with(|current| current.set(id as ThreadId));
        let ended = catch_unwind(|| {
            body();
            world().census.end();
        });
        match ended {
            Err(panic) if !panic.is::<Stopped>() => resume_unwind(panic),
            _ => {}
        }
    };
    bodies.iter().for_each(|_| world().census.begin());
    let others = bodies.iter().enumerate().skip(1);
    let threads: Vec<_> =
        others.map(|(at, &body)| loom::thread::spawn(move || live(at + 1, body))).collect();
    live(1, bodies[0]);
    threads.into_iter().for_each(|thread| thread.join().unwrap());
    if world().deadlocked.get() { Ending::Deadlock } else { Ending::Finished }
}

pub fn world() -> &'static World {
    // SAFETY: `check` keeps the world alive while the scenario runs.
    unsafe { &*WORLD.get() }
}

pub fn policy() -> Policy {
    POLICY.get().unwrap()
}

pub fn me() -> &'static Locker {
    crate::host::locker(CURRENT.with(Cell::get))
}

pub fn has(fault: Fault) -> bool {
    policy().fault == Some(fault)
}
