//! A schedule as text, and running a program under it.

use std::fmt;
use std::str::FromStr;

use moolc_syntax::Span;

use crate::machine::Outcome;
use crate::{Ending, Event, Machine, Observer, Point, Schedule, ThreadId};

/// Written as `0:5,2:3`: thread 0 goes through five points, then thread 2 through three.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Turns(Vec<Turn>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub thread: ThreadId,
    pub points: u64,
}

/// How far a program is followed past its schedule, since it may never end.
const POINTS_AFTERWARDS: u64 = 1_000_000;

/// Runs `turns`, and then a fair schedule if the program has not ended. An error says where the
/// turns do not fit the program.
pub fn replay(
    mut machine: Machine<'_>,
    turns: &Turns,
    watch: &mut dyn FnMut(ThreadId, Span, Event<'_>),
) -> Result<Ending, String> {
    for (number, turn) in (1..).zip(&turns.0) {
        let misfit = |why: &str| format!("in turn {number}, thread {} {why}", turn.thread.0);
        if !machine.enabled().any(|thread| thread == turn.thread) {
            return Err(misfit("cannot run"));
        }
        let mut counter = Counter { left: turn.points, watch };
        match machine.turn(turn.thread, &mut counter) {
            Outcome::Ended(ending) => return Ok(ending),
            _ if counter.left > 0 => return Err(misfit("stops too early")),
            _ => {}
        }
    }
    machine.limits.points = machine.limits.points.min(POINTS_AFTERWARDS);
    Ok(crate::run(machine, Schedule::Fair, watch).ending)
}

struct Counter<'w> {
    left: u64,
    watch: &'w mut dyn FnMut(ThreadId, Span, Event<'_>),
}

impl Observer for Counter<'_> {
    fn permit(&mut self, _: Point, _: bool) -> bool {
        self.left.checked_sub(1).inspect(|&left| self.left = left).is_some()
    }

    fn notice(&mut self, thread: ThreadId, at: Span, event: Event<'_>) {
        (self.watch)(thread, at, event);
    }
}

impl FromIterator<Turn> for Turns {
    /// Joins the turns that a thread takes in a row.
    fn from_iter<I: IntoIterator<Item = Turn>>(all: I) -> Self {
        let mut turns: Vec<Turn> = Vec::new();
        for turn in all {
            match turns.last_mut() {
                Some(last) if last.thread == turn.thread => {
                    last.points = last.points.saturating_add(turn.points)
                }
                _ => turns.push(turn),
            }
        }
        Turns(turns)
    }
}

impl fmt::Display for Turns {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let turns: Vec<_> = self.0.iter().map(|t| format!("{}:{}", t.thread.0, t.points)).collect();
        out.write_str(&turns.join(","))
    }
}

impl FromStr for Turns {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let turn = |part: &str| {
            let (thread, points) = part.trim().split_once(':')?;
            Some(Turn { thread: ThreadId(thread.parse().ok()?), points: points.parse().ok()? })
        };
        let wrong = |part| format!("`{part}` is not THREAD:STEPS; a schedule looks like `0:5,2:3`");
        text.split(',').map(|part| turn(part).ok_or_else(|| wrong(part))).collect()
    }
}
