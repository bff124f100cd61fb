//! `spawn`: gives each task a thread of its own, and reuses threads whose tasks have ended.
//!
//! Invariant: while a task is queued, some thread is *searching*: it runs no task, and will look
//! at the queue. A searcher that takes a task and would break this first recruits another. So no
//! task waits for one that is running, yet a burst of short tasks needs few wake-ups.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::time::Duration;

use mool_abi::program::Site;

use crate::mutex::Mutex;
use crate::sync::{self, patience};
use crate::thread::{self, Thread};
use crate::{error, os, process};

/// With more tasks queued than this, spawning pauses, so that the queue stays small.
const BACKLOG: usize = 4096;
/// How many milliseconds to hope for a thread to come free, when the system gives no more.
const GRACE_MILLIS: u32 = 100;

struct Task {
    entry: usize,
    argument: usize,
    site: Site,
}

struct Pool {
    tasks: VecDeque<Task>,
    idle: Vec<&'static Thread>,
    searching: usize,
}

static POOL: Mutex<Pool> =
    Mutex::new(Pool { tasks: VecDeque::new(), idle: Vec::new(), searching: 0 });
/// A hint for the searcher that spins.
static HAS_TASKS: AtomicBool = AtomicBool::new(false);
static STOPPED: AtomicBool = AtomicBool::new(false);

#[must_use]
enum Recruit {
    Nobody,
    Idle(&'static Thread),
    New(Site),
}

#[unsafe(no_mangle)]
pub extern "C" fn mool_spawn(entry: usize, argument: usize, site: Site) {
    sync::census().begin();
    let (recruit, queued) = POOL.with(|pool| {
        pool.tasks.push_back(Task { entry, argument, site });
        (pool.keep_invariant(), pool.tasks.len())
    });
    recruit.start();
    if queued > BACKLOG {
        os::sleep(Duration::from_micros(50));
    }
}

/// The life of a thread, which starts as a searcher.
pub fn work(me: &'static Thread) {
    let mut found = search(me);
    while let Some((task, recruit)) = found {
        recruit.start();
        me.spawned_at.set(task.site);
        // SAFETY: compiled code passed the entry and its argument to `mool_spawn`.
        unsafe { me.call(task.entry, task.argument) };
        if sync::census().end() {
            POOL.with(|pool| pool.searching += 1);
            process::finish();
            found = search(me);
        } else {
            let next = POOL.with(|pool| {
                pool.searching += 1;
                pool.take()
            });
            found = next.or_else(|| search(me));
        }
    }
}

/// Gives `None` once the pool has stopped.
fn search(me: &'static Thread) -> Option<(Task, Recruit)> {
    loop {
        patience::spin_until(&me.locker, || HAS_TASKS.load(Relaxed));
        let found = POOL.with(|pool| {
            pool.take().or_else(|| {
                pool.searching -= 1;
                pool.idle.push(me);
                None
            })
        });
        if found.is_some() {
            return found;
        }
        while me.recruited.swap(0, Acquire) == 0 {
            os::futex_wait(&me.recruited, 0, None);
        }
        if STOPPED.load(Relaxed) {
            return None;
        }
    }
}

/// Ends the threads, once every task has ended.
pub fn stop() {
    while POOL.with(|pool| pool.idle.len() < thread::all().count()) {
        os::sleep(Duration::from_micros(100));
    }
    STOPPED.store(true, Relaxed);
    POOL.with(|pool| {
        pool.tasks = VecDeque::new();
        core::mem::take(&mut pool.idle).into_iter().for_each(wake);
    });
}

impl Pool {
    /// Called by a searcher, which stops being one if there is a task.
    fn take(&mut self) -> Option<(Task, Recruit)> {
        let task = self.tasks.pop_front()?;
        self.searching -= 1;
        Some((task, self.keep_invariant()))
    }

    /// A recruit counts as searching from now, so only one thread at a time starts another.
    fn keep_invariant(&mut self) -> Recruit {
        if HAS_TASKS.load(Relaxed) == self.tasks.is_empty() {
            HAS_TASKS.store(!self.tasks.is_empty(), Relaxed);
        }
        match self.tasks.front() {
            Some(task) if self.searching == 0 => {
                self.searching = 1;
                self.idle.pop().map_or(Recruit::New(task.site), Recruit::Idle)
            }
            _ => Recruit::Nobody,
        }
    }
}

impl Recruit {
    fn start(mut self) {
        let mut waited = 0;
        loop {
            match self {
                Recruit::Nobody => return,
                Recruit::Idle(thread) => return wake(thread),
                Recruit::New(_) if thread::start() => return,
                Recruit::New(site) if waited == GRACE_MILLIS => error::no_more_threads(site),
                Recruit::New(_) => {}
            }
            os::sleep(Duration::from_millis(1));
            waited += 1;
            self = POOL.with(|pool| {
                pool.searching -= 1;
                pool.keep_invariant()
            });
        }
    }
}

fn wake(thread: &Thread) {
    thread.recruited.store(1, Release);
    os::futex_wake(&thread.recruited);
}
