//! The threads that wait for a lock, in order of arrival. Locks share queues by address, so that a
//! lock needs no room for one.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use mool_abi::program::Site;

use super::host::{self, Cell};
use super::{Lock, Locker, ThreadId, Wait};

/// Linked through [`Place::next`]; 0 is nobody.
pub struct Queue {
    first: ThreadId,
    last: ThreadId,
}

/// A thread's place in a queue, guarded by that queue's mutex.
#[derive(Default)]
pub(super) struct Place {
    lock: Cell<usize>,
    next: Cell<ThreadId>,
}

/// Returns when `me` is first for this lock, and tells whether it had to wait for that.
pub(super) fn join(lock: &Lock, me: &Locker, site: Site) -> bool {
    me.called.store(false, Relaxed);
    let behind = host::with_queue(lock.address(), |queue| {
        let behind = queue.first_for(lock).is_some();
        queue.push(lock, me);
        behind
    });
    while behind && !me.called.load(Acquire) {
        me.park(Wait::Lock, site);
    }
    behind
}

/// Makes the next thread first.
pub(super) fn leave(lock: &Lock, me: &Locker) {
    let next = host::with_queue(lock.address(), |queue| {
        queue.remove(me);
        let next = queue.first_for(lock)?;
        next.called.store(true, Release);
        Some(next)
    });
    if let Some(next) = next {
        next.unpark();
    }
}

pub(super) fn wake_first(lock: &Lock) {
    if let Some(first) = host::with_queue(lock.address(), |queue| queue.first_for(lock)) {
        first.unpark();
    }
}

impl Queue {
    pub const EMPTY: Queue = Queue { first: 0, last: 0 };

    fn threads(&self) -> impl Iterator<Item = &'static Locker> {
        let thread = |id| (id != 0).then(|| host::locker(id));
        core::iter::successors(thread(self.first), move |ahead| thread(ahead.place.next.get()))
    }

    fn first_for(&self, lock: &Lock) -> Option<&'static Locker> {
        self.threads().find(|thread| thread.place.lock.get() == lock.address())
    }

    fn push(&mut self, lock: &Lock, me: &Locker) {
        me.place.lock.set(lock.address());
        me.place.next.set(0);
        match core::mem::replace(&mut self.last, me.id) {
            0 => self.first = me.id,
            last => host::locker(last).place.next.set(me.id),
        }
    }

    fn remove(&mut self, me: &Locker) {
        let ahead = self.threads().take_while(|thread| thread.id != me.id).last();
        match ahead {
            Some(ahead) => ahead.place.next.set(me.place.next.get()),
            None => self.first = me.place.next.get(),
        }
        if self.last == me.id {
            self.last = ahead.map_or(0, |ahead| ahead.id);
        }
    }
}
