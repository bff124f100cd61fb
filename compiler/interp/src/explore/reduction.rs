//! Decides at which points a thread must let the others go first.
//!
//! A step that commutes with all that other threads can do needs no switch before it. Releasing a
//! lock and spawning never do. Whether a field access does is learned: the search assumes that the
//! kinds of access it has not seen do not happen, and starts again when it sees one that conflicts.
//! That is sound, because any schedule can be reordered into a searched one up to its first
//! conflict of an unknown kind, and each side of that conflict is then met. It needs no static
//! analysis, and switches less than one would.

use std::rc::Rc;

use moolc_hir::FieldId;
use rustc_hash::FxHashMap;

use super::search::Goal;
use crate::{Access, Event, Observer, Point, ThreadId};

/// The kinds of access that each field has had, as bits.
#[derive(Default)]
pub struct Accesses {
    seen: FxHashMap<FieldId, u8>,
    /// An access that was taken to need no switch has turned out to need one.
    pub is_outdated: bool,
}

const KINDS: [Access; 4] = [
    Access { writes: false, locked: false },
    Access { writes: false, locked: true },
    Access { writes: true, locked: false },
    Access { writes: true, locked: true },
];

fn bit(access: Access) -> u8 {
    1 << (2 * u8::from(access.writes) + u8::from(access.locked))
}

fn conflicts(access: Access, seen: u8) -> bool {
    KINDS
        .iter()
        .filter(|&&other| seen & bit(other) != 0)
        .any(|other| (access.writes || other.writes) && !(access.locked && other.locked))
}

impl Accesses {
    /// Records `access`, and tells whether it needs a switch before it.
    fn record(&mut self, field: FieldId, access: Access) -> bool {
        let seen = self.seen.entry(field).or_default();
        let before = *seen;
        *seen |= bit(access);
        if *seen != before {
            let mut earlier = KINDS.iter().filter(|&&kind| before & bit(kind) != 0);
            self.is_outdated |=
                earlier.any(|&kind| conflicts(kind, *seen) && !conflicts(kind, before));
        }
        conflicts(access, *seen)
    }
}

const RETEST_FUEL: u64 = 1 << 26;

/// Lets a thread through one point that others can observe, and pauses it at the next.
pub struct OneStep<'s> {
    pub accesses: &'s mut Accesses,
    pub goal: Goal,
    pub reduce: bool,
    /// The points left before the thread is paused anyway, since it may never reach another.
    pub fuel: u64,
    pub points: u64,
    pub has_stepped: bool,
    pub output: Rc<String>,
}

impl Observer for OneStep<'_> {
    fn permit(&mut self, point: Point, alone: bool) -> bool {
        let is_visible = match point {
            Point::Progress => false,
            Point::Private => !self.reduce,
            // It is recorded even when alone, since in another schedule it may not be.
            Point::Field(field, access) => !self.reduce || self.accesses.record(field, access),
            Point::Lock | Point::World | Point::Exit => true,
            Point::Print | Point::Failure => self.goal == Goal::Behaviours,
        } && !alone;
        // Pausing only at a loop or a call makes an endless loop come back to a known state.
        if (is_visible && self.has_stepped) || (self.fuel == 0 && point == Point::Progress) {
            return false;
        }
        self.has_stepped |= is_visible;
        self.fuel = self.fuel.saturating_sub(1);
        self.points += 1;
        true
    }

    fn notice(&mut self, _: ThreadId, _: moolc_syntax::Span, event: Event<'_>) {
        match event {
            // These let other threads run, which must get their chance before the next visible point.
            Event::Spawn(_) | Event::Unlock(_) => self.has_stepped = true,
            // A test that fails must take one turn, to be seen to change nothing.
            Event::Retest(_) => self.fuel += RETEST_FUEL,
            Event::Wake(_) => self.fuel = self.fuel.saturating_sub(RETEST_FUEL),
            Event::Print(text) if self.goal == Goal::Behaviours => {
                Rc::make_mut(&mut self.output).push_str(text)
            }
            _ => {}
        }
    }
}
