//! The checker's trial: valid programs are accepted, and whatever is accepted keeps the promise.

use std::ops::Range;

use moolc_check::{Analysis, Rule};
use moolc_interp::{Ending, Run, Schedule};
use moolc_syntax::{Code, render};

use super::races::Races;
use super::{Family, Finding, Problem, Report, analyse, machine, unless_panic};
use crate::shrink::{shrink_choices, shrink_text};

/// The programs of one seed: a valid one, and its mutants.
pub const FAMILY: u64 = 5;

const RANDOM_SCHEDULES: u64 = 3;
const BROKEN: &str = "an accepted program breaks the promise";
const REJECTED: &str = "a valid program is rejected";

pub fn trial(seeds: Range<u64>, report: &mut Report) {
    seeds.for_each(|seed| try_seed(seed, report));
}

fn try_seed(seed: u64, report: &mut Report) {
    let mut family = Family::new(seed);
    family
        .valid
        .features
        .iter()
        .for_each(|feature| report.add("valid programs that use", format!("{feature:?}")));
    let text = family.valid.text.clone();
    if let Err(problem) = try_valid(&text, report) {
        report.find(seed, problem, &text);
    }
    for _ in 1..FAMILY {
        let text = family.next_mutant();
        match try_mutant(&text, report) {
            Ok(true) => family.adopt(text),
            Ok(false) => {}
            Err(problem) => report.find(seed, problem, &text),
        }
    }
}

pub fn shrink(finding: &Finding) -> Finding {
    let is_rejected = finding.problem.kind.starts_with(REJECTED);
    let attempt = |text: &str, report: &mut Report| match is_rejected {
        true => try_valid(text, report),
        false => try_mutant(text, report).map(drop),
    };
    let problem = |text: &str| {
        attempt(text, &mut Report::default()).err().filter(|p| p.kind == finding.problem.kind)
    };
    let mut still_fails = |text: &str| problem(text).is_some();
    let program = if is_rejected {
        let family = Family::new(finding.seed);
        shrink_choices(&family.valid.choices, family.style, &mut still_fails)
    } else {
        shrink_text(&finding.program, &mut still_fails)
    };
    Finding { problem: problem(&program).unwrap_or(finding.problem.clone()), program, ..*finding }
}

/// What the checker and the interpreter make of any program.
pub fn verdict(text: &str) -> Result<String, Problem> {
    try_mutant(text, &mut Report::default())?;
    let analysis = analyse(text, None)?;
    let mut verdict = match analysis.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        Some(error) => format!("rejected ({}: {})", error.code.name(), error.message),
        None => "accepted".to_owned(),
    };
    if analysis.well_typed {
        let run = moolc_interp::run(machine(&analysis), Schedule::Fair, &mut |_, _, _| {});
        verdict += &format!("; it would {}", describe(&run));
    }
    Ok(verdict)
}

fn try_valid(text: &str, report: &mut Report) -> Result<(), Problem> {
    let analysis = analyse(text, None)?;
    if let Some(error) = analysis.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        let kind = format!("{REJECTED}: {}", error.code.name());
        return Err(Problem::new(kind, render::human(error, &analysis.sources, false)));
    }
    report.add("programs", "valid, and accepted");
    keeps_promise(&analysis, report)
}

/// Gives whether it is accepted.
fn try_mutant(text: &str, report: &mut Report) -> Result<bool, Problem> {
    let analysis = analyse(text, None)?;
    if analysis.accepted() {
        report.add("programs", "mutants accepted");
        return keeps_promise(&analysis, report).map(|()| true);
    }
    if !analysis.well_typed {
        report.add("programs", "mutants rejected for syntax, names or types");
        return Ok(false);
    }
    report.add("programs", "mutants rejected by typestate rules");
    for &rule in &analysis.broken_rules {
        report.add("mutants that break", format!("{rule:?}"));
    }
    // Waiving a rule changes the verdict only on a program that breaks no other.
    if let [rule] = analysis.broken_rules[..]
        && catches_waiver(text, rule)
    {
        report.add("mutants that catch the waiver of", format!("{rule:?}"));
    }
    Ok(false)
}

/// Whether a checker without `rule` accepts the program, and it then trips the interpreter.
pub fn catches_waiver(text: &str, rule: Rule) -> bool {
    analyse(text, Some(rule)).is_ok_and(|analysis| {
        let trips = |problem: Problem| problem.kind.starts_with(BROKEN);
        analysis.accepted() && keeps_promise(&analysis, &mut Report::default()).is_err_and(trips)
    })
}

fn keeps_promise(analysis: &Analysis, report: &mut Report) -> Result<(), Problem> {
    let is_warned = analysis.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::DataRace);
    let mut races_seen = false;
    for schedule in
        std::iter::once(Schedule::Fair).chain((0..RANDOM_SCHEDULES).map(Schedule::Random))
    {
        let mut races = Races::default();
        let mut watch =
            |thread, at, event: moolc_interp::Event<'_>| races.notice(thread, at, event);
        let run = unless_panic("the interpreter", || {
            moolc_interp::run(machine(analysis), schedule, &mut watch)
        })?;
        if let Ending::Broken { fault, .. } = run.ending {
            let kind = format!("{BROKEN}: {fault:?}");
            return Err(Problem::new(kind, run.ending.report(&analysis.sources)));
        }
        if let (Some(race), false) = (races.first, is_warned) {
            let places = race.map(|at| analysis.sources.location(at));
            return Err(Problem::new("a data race draws no warning", places.join(" and ")));
        }
        races_seen |= races.first.is_some();
        if schedule == Schedule::Fair {
            report.add("accepted programs that", describe(&run));
        }
        if run.threads == 1 || matches!(run.ending, Ending::Cut(_)) {
            return Ok(());
        }
    }
    let what = match (is_warned, races_seen) {
        (false, _) => "have no data-race warning, and show no race",
        (true, false) => "have the warning, and show no race",
        (true, true) => "have the warning, and show a race",
    };
    report.add("accepted programs with threads that", what);
    Ok(())
}

pub(super) fn describe(run: &Run) -> &'static str {
    match run.ending {
        Ending::Finished => "finish",
        Ending::Exit(_) => "exit",
        Ending::Error { .. } => "end in a run-time error",
        Ending::Deadlock(_) => "deadlock",
        Ending::Broken { .. } => "break the promise",
        Ending::Cut(_) => "outrun the interpreter's limits",
    }
}
