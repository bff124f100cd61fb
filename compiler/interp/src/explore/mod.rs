//! The model checker: runs a program under every schedule.
//!
//! Threads are switched only where they can affect each other (`reduction`), and a state that has
//! been seen is not searched again (`fingerprint`). Schedules that interrupt a running thread the
//! fewest times come first, so failures are found early and their schedules are short.

mod fingerprint;
mod reduction;
mod search;
mod story;
mod table;
mod turns;

use std::collections::BTreeSet;

pub use story::tell;
pub use table::Detail;
pub use turns::{Turns, replay};

use self::search::{Goal, Searcher};
use crate::{Ending, Machine};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub max_states: usize,
    /// A bound on the estimated size of the states that wait to be searched.
    pub max_bytes: usize,
    /// Without it, threads are switched at every access to a shared object. That is for testing.
    pub reduce: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options { max_states: 5_000_000, max_bytes: 4 << 30, reduce: true }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub states: usize,
    /// States that are found but not yet searched.
    pub waiting: usize,
    /// The most threads that one run starts, `main` included.
    pub threads: usize,
    pub some_run_ends: bool,
    /// The search uses a made-up clock, so it does not cover every time that could be read.
    pub reads_clock: bool,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// No schedule fails.
    Complete,
    Failure(Turns),
    Cut(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    States,
    Memory,
    /// A string or list outgrew [`Limits::size`](crate::Limits::size).
    Size,
    /// The caller said to stop.
    Caller,
}

/// Looks for a schedule that fails. `go_on` is asked often, and may end the search.
pub fn search(
    machine: &Machine<'_>,
    options: Options,
    go_on: &mut dyn FnMut(&Progress) -> bool,
) -> (Verdict, Progress) {
    let mut searcher = Searcher::new(Goal::Failure, options, go_on);
    (searcher.search(machine), searcher.progress)
}

/// What a user can see of one run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Behaviour {
    pub output: String,
    /// Absent if the safety promise is broken.
    pub status: Option<u8>,
    /// The text of its run-time error.
    pub error: Option<String>,
}

impl Behaviour {
    pub fn new(output: &str, ending: &Ending) -> Behaviour {
        let error = match ending {
            Ending::Error { what, .. } => Some(what.clone()),
            Ending::Deadlock(_) => Some("deadlock".to_owned()),
            _ => None,
        };
        Behaviour { output: output.to_owned(), status: ending.status(), error }
    }
}

/// Every way in which the program can behave, unless there are too many states to tell.
pub fn behaviours(machine: &Machine<'_>, options: Options) -> Option<BTreeSet<Behaviour>> {
    let mut always = |_: &Progress| true;
    let mut searcher = Searcher::new(Goal::Behaviours, options, &mut always);
    matches!(searcher.search(machine), Verdict::Complete).then_some(searcher.behaviours)
}
