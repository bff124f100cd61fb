//! The search's trial: with and without reduction, it finds the same behaviours.

use std::ops::Range;

use moolc_interp::Schedule;
use moolc_interp::explore::{self, Options, Verdict};

use super::{Family, Finding, Problem, Report, analyse, machine};
use crate::Style;
use crate::shrink::shrink_text;

const STATES: usize = 5_000;
const RANDOM_SCHEDULES: u64 = 10;

pub fn trial(seeds: Range<u64>, report: &mut Report) {
    seeds.for_each(|seed| try_seed(seed, report));
}

fn try_seed(seed: u64, report: &mut Report) {
    let mut family = Family::in_style(seed, Style { unordered: true, tiny: true, slip: None });
    for text in [family.valid.text.clone(), family.next_mutant()] {
        if let Err(problem) = compare(&text, report) {
            report.find(seed, problem, &text);
        }
    }
}

pub fn shrink(finding: &Finding) -> Finding {
    let fails = &mut |text: &str| compare(text, &mut Report::default()).is_err();
    Finding { program: shrink_text(&finding.program, fails), ..finding.clone() }
}

fn compare(text: &str, report: &mut Report) -> Result<(), Problem> {
    let analysis = analyse(text, None)?;
    if !analysis.accepted() {
        return Ok(());
    }
    let machine = machine(&analysis);
    let run = moolc_interp::run(machine.clone(), Schedule::Fair, &mut |_, _, _| {});
    if run.threads == 1 || run.ending.status().is_none() {
        return Ok(());
    }
    let reduced = Options { max_states: STATES, ..Options::default() };
    let Some(all) = explore::behaviours(&machine, Options { reduce: false, ..reduced }) else {
        report.add("programs with threads", "too large for the full search");
        return Ok(());
    };
    // Random schedules share no code with either search.
    for seed in 0..RANDOM_SCHEDULES {
        let run = moolc_interp::run(machine.clone(), Schedule::Random(seed), &mut |_, _, _| {});
        let behaviour = explore::Behaviour::new(&run.output, &run.ending);
        if behaviour.status.is_some() && !all.contains(&behaviour) {
            return Err(Problem::new("the search misses a behaviour", format!("{behaviour:?}")));
        }
    }
    let found = explore::behaviours(&machine, reduced).unwrap_or_default();
    if found != all {
        return Err(Problem::new(
            "reduction changes the behaviours",
            format!("{all:?}\n{found:?}"),
        ));
    }
    report.add(
        "programs with threads",
        if all.len() > 1 {
            "compared, with several behaviours"
        } else {
            "compared, with one behaviour"
        },
    );

    let errors: Vec<_> = all.into_iter().filter_map(|behaviour| behaviour.error).collect();
    match explore::search(&machine, reduced, &mut |_| true).0 {
        Verdict::Complete if errors.is_empty() => Ok(()),
        Verdict::Failure(turns) => {
            let ending = explore::replay(machine, &turns, &mut |_, _, _| {});
            let error = ending.ok().and_then(|ending| explore::Behaviour::new("", &ending).error);
            report.add("failures", "found, and replayed");
            let is_real = error.is_some_and(|error| errors.contains(&error));
            is_real
                .then_some(())
                .ok_or(Problem::new("a schedule does not replay", turns.to_string()))
        }
        verdict => {
            Err(Problem::new("the search misses a failure", format!("{verdict:?} {errors:?}")))
        }
    }
}
