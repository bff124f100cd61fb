//! Finds data races in one run, by vector clocks: only `spawn` and locks order accesses.

use moolc_hir::FieldId;
use moolc_interp::{Event, ObjectName, ThreadId};
use moolc_syntax::Span;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Races {
    threads: FxHashMap<ThreadId, Clock>,
    locks: FxHashMap<ObjectName, Clock>,

    accesses: FxHashMap<(ObjectName, FieldId), Accesses>,
    pub first: Option<[Span; 2]>,
}

/// When and where each thread last read a field, and last wrote it.
type Accesses = FxHashMap<(ThreadId, bool), (u32, Span)>;

/// How many of each thread's releases and spawns are known to have happened.
type Clock = FxHashMap<ThreadId, u32>;

impl Races {
    pub fn notice(&mut self, thread: ThreadId, at: Span, event: Event<'_>) {
        let clock = self.threads.entry(thread).or_default();
        match event {
            Event::Spawn(child) => {
                *clock.entry(thread).or_default() += 1;
                let inherited = clock.clone();
                self.threads.insert(child, inherited);
            }
            Event::Unlock(object) | Event::Await(object) => {
                *clock.entry(thread).or_default() += 1;
                self.locks.insert(object, clock.clone());
            }
            Event::Lock(object, _) | Event::Retest(object) => {
                for (&other, &time) in self.locks.get(&object).into_iter().flatten() {
                    let known = clock.entry(other).or_default();
                    *known = time.max(*known);
                }
            }
            Event::Field(object, field, access, _) => {
                let known = |other| clock.get(&other).copied().unwrap_or(0);
                let earlier = self.accesses.entry((object, field)).or_default();
                let racing = earlier.iter().find(|&(&(other, wrote), &(time, _))| {
                    other != thread && (wrote || access.writes) && known(other) <= time
                });
                self.first = self.first.or(racing.map(|(_, &(_, before))| [before, at]));
                earlier.insert((thread, access.writes), (known(thread), at));
            }
            _ => {}
        }
    }
}
