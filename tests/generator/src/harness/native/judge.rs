//! Compares what a binary did with what the interpreter does.

use moolc_interp::Schedule;
use moolc_interp::explore::{self, Behaviour};

use super::Subject;
use super::process::Execution;
use crate::harness::machine;

/// How far the schedules of a program are searched for what its binary did.
const STATES: usize = 3_000;

pub type Verdict = Result<&'static str, (&'static str, String)>;

pub fn behaviour(subject: &Subject, actual: &Execution) -> Verdict {
    let Subject { analysis, expected, is_ordered, .. } = subject;
    let Some(status) = actual.status.filter(|&status| status != HEAP_CORRUPTED) else {
        return Err(("the program crashes or hangs", format!("{}\n{}", actual.how, actual.errors)));
    };
    let is_same = |behaviour: &Behaviour| {
        let said = actual.errors.lines().next().and_then(|line| line.strip_prefix("error: "));
        // Native code may add details to an error.
        let errs_alike = match (&behaviour.error, said) {
            (Some(what), Some(said)) => said.starts_with(what.as_str()),
            (what, said) => what.is_none() && said.is_none(),
        };
        behaviour.output == actual.output && behaviour.status == Some(status) && errs_alike
    };
    let report = expected.ending.report(&analysis.sources);
    if is_same(&Behaviour::new(&expected.output, &expected.ending)) {
        let place = report.lines().nth(1).filter(|_| expected.threads == 1 || *is_ordered);
        return match place.is_none_or(|place| {
            actual.errors.lines().nth(1).is_some_and(|own| own.starts_with(place))
        }) {
            true => Ok("match the interpreter"),
            false => Err(("an error has the wrong position", format!("{report}{}", actual.errors))),
        };
    }
    if expected.threads > 1 {
        let options = explore::Options { max_states: STATES, ..Default::default() };
        match explore::behaviours(&machine(analysis), options) {
            Some(all) if all.iter().any(is_same) => return Ok("match it under another schedule"),
            None if !is_ordered => return Ok("have too many schedules to tell"),
            _ => {}
        }
    }
    let mut lines = expected
        .output
        .lines()
        .chain(["(end)"])
        .zip(actual.output.lines().chain(["(end)"]))
        .enumerate();
    let difference = lines.find(|(_, (wanted, got))| wanted != got).map(|(at, (wanted, got))| {
        format!("line {} of the output is `{got}`, not `{wanted}`\n", at + 1)
    });
    let detail = format!(
        "{}interpreter: {:?} {report}\nnative: {status} {}",
        difference.unwrap_or_default(),
        expected.ending.status(),
        actual.errors
    );
    Err(("the program behaves differently", detail))
}

/// The exit status with which the runtime's heap check reports a double free or a use after free.
const HEAP_CORRUPTED: u8 = 71;

pub fn heap(Subject { analysis, expected, .. }: &Subject, actual: &Execution) -> Verdict {
    let tally =
        actual.errors.lines().find_map(|line| line.strip_prefix("heap: ")?.strip_suffix(" freed"));
    let may_leave_cycle = || {
        let other =
            |seed| moolc_interp::run(machine(analysis), Schedule::Random(seed), &mut |_, _, _| {});
        expected.leaves_cycle
            || (expected.threads > 1 && (0..20).any(|seed| other(seed).leaves_cycle))
    };
    match tally.and_then(|tally| tally.split_once(" allocated, ")) {
        Some((allocated, freed)) if allocated == freed => Ok("free all that they allocate, once"),
        Some(_) if may_leave_cycle() => Ok("leave a cycle, as the interpreter does"),
        _ => Err(("the program leaks", actual.errors.clone())),
    }
}
