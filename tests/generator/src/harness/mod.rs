//! The trials, and what they count and find.

pub mod checker;
pub mod native;
mod races;
pub mod reduction;
pub mod waivers;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use moolc_check::{Analysis, NoModules, Options, Rule};
use moolc_interp::{Limits, Machine, NoHost};
use moolc_syntax::SourceFile;
use rayon::prelude::*;

use crate::mutate::mutate;
use crate::{Choices, Generated, Slip, Style, generate};

/// The name under which every program is checked and built.
pub const FILE: &str = "main.mool";

#[derive(Debug, Default)]
pub struct Report {
    counts: BTreeMap<(&'static str, String), u64>,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub seed: u64,
    pub problem: Problem,
    pub program: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// What shrinking keeps the same.
    pub kind: String,
    pub detail: String,
}

impl Problem {
    fn new(kind: impl Into<String>, detail: impl Into<String>) -> Problem {
        Problem { kind: kind.into(), detail: detail.into() }
    }
}

impl Report {
    /// Runs `trial` on the seeds, so many at a time, in parallel.
    pub fn gather(
        seeds: Range<u64>,
        batch: u64,
        trial: impl Fn(Range<u64>, &mut Report) + Sync,
    ) -> Report {
        let pool = rayon::ThreadPoolBuilder::new().stack_size(moolc_syntax::limits::STACK_BYTES);
        let starts: Vec<_> = seeds.clone().step_by(batch as usize).collect();
        let run = |start: u64| {
            let mut report = Report::default();
            trial(start..seeds.end.min(start.saturating_add(batch)), &mut report);
            report
        };
        let reports: Vec<_> = pool
            .build()
            .expect("threads can be started")
            .install(|| starts.into_par_iter().map(run).collect());
        let mut all = Report::default();
        reports.into_iter().for_each(|report| all.absorb(report));
        all
    }

    pub fn absorb(&mut self, other: Report) {
        other
            .counts
            .into_iter()
            .for_each(|(key, count)| *self.counts.entry(key).or_default() += count);
        self.findings.extend(other.findings);
    }

    pub fn count(&self, heading: &'static str, what: &str) -> u64 {
        self.counts.get(&(heading, what.to_owned())).copied().unwrap_or(0)
    }

    fn add(&mut self, heading: &'static str, what: impl Into<String>) {
        *self.counts.entry((heading, what.into())).or_default() += 1;
    }

    fn find(&mut self, seed: u64, problem: Problem, program: &str) {
        self.add("findings", problem.kind.clone());
        self.findings.push(Finding { seed, problem, program: program.to_owned() });
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut last = "";
        for ((heading, what), count) in &self.counts {
            if std::mem::replace(&mut last, heading) != *heading {
                writeln!(out, "{heading}")?;
            }
            writeln!(out, "{count:>9}  {what}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The notes come last, so that the positions in them are right.
        writeln!(out, "{}// seed {}: {}", self.program, self.seed, self.problem.kind)?;
        self.problem.detail.lines().try_for_each(|line| writeln!(out, "// {line}"))
    }
}

/// The valid program of a seed, and its mutants.
pub struct Family {
    pub style: Style,
    pub valid: Generated,
    /// What the next edit starts from.
    parent: String,
    choices: Choices,
}

impl Family {
    pub fn new(seed: u64) -> Family {
        Family::in_style(seed, Style { unordered: seed % 3 == 2, ..Style::default() })
    }

    pub fn in_style(seed: u64, style: Style) -> Family {
        let valid = generate(Choices::seeded(seed), style);
        Family { style, parent: valid.text.clone(), valid, choices: Choices::seeded(!seed) }
    }

    pub fn next_mutant(&mut self) -> String {
        let possible = Slip::ALL.iter().filter(|slip| self.valid.chances.contains_key(slip));
        let slip = self.choices.among(possible).filter(|_| self.choices.one_in(2));
        slip.and_then(|&slip| self.with_slip(slip))
            .unwrap_or_else(|| mutate(&self.parent, &mut self.choices))
    }

    /// Lets edits pile up, so that they reach programs far from any that the generator writes.
    pub fn adopt(&mut self, accepted_mutant: String) {
        self.parent = accepted_mutant;
    }

    /// The valid program up to one of its chances for `slip`, if it has any.
    pub fn with_slip(&mut self, slip: Slip) -> Option<String> {
        let chance = self.choices.below(*self.valid.chances.get(&slip)?);
        let style = Style { slip: Some((slip, chance)), ..self.style };
        Some(generate(self.valid.choices.rewound(), style).text)
    }
}

/// Checks a program. A panic in the checker is a problem like any other.
fn analyse(text: &str, waived: Option<Rule>) -> Result<Analysis, Problem> {
    let options = Options { needs_main: true, waived, ..Options::default() };
    let files = vec![SourceFile::new(FILE, text).into()];
    unless_panic("the checker", || moolc_check::check(files, &mut NoModules, &options))
}

fn unless_panic<T>(who: &str, work: impl FnOnce() -> T) -> Result<T, Problem> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Problem::new(format!("{who} panics"), message.unwrap_or_default())
    })
}

/// A machine whose limits end the few programs that grow or run for too long.
fn machine(analysis: &Analysis) -> Machine<'_> {
    let entry = analysis.program.entry.expect("a well-typed program has a `Main`");
    Machine::new(
        &analysis.program,
        entry,
        &NoHost,
        Limits { depth: 300, size: 1 << 14, points: 15_000 },
    )
}
