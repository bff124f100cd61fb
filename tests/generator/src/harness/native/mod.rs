//! Native code's trial: optimised and `--debug` binaries do what the interpreter does, and free
//! each object once.
//!
//! Linking costs more than all the rest, so most programs are built together, as modules of one.

mod judge;
mod process;

use std::fs;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::process::Command;

use moolc_check::Analysis;
use moolc_interp::{Ending, Run, Schedule};
use tempfile::TempDir;

use self::process::execute;
use super::checker::describe;
use super::{FILE, Family, Finding, Problem, Report, analyse, machine};
use crate::shrink::shrink_text;

/// How many seeds are worth giving to one `trial`.
pub const BATCH: u64 = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Build {
    Optimised,
    Debug,
    /// Optimised, but with the allocator of `--debug`, which can check the heap.
    Checked,
}

const BUILDS: [Build; 3] = [Build::Optimised, Build::Debug, Build::Checked];

/// An accepted program, and what it must do.
struct Subject {
    text: String,
    analysis: Analysis,
    expected: Run,
    /// Whether it is known to behave in one way under every schedule.
    is_ordered: bool,
}

/// Builds and runs one program for each seed. For every fourth that is a mutant.
pub fn trial(moolc: &Path, seeds: Range<u64>, report: &mut Report) {
    let mut groups: [Vec<(u64, Subject)>; 3] = Default::default();
    for seed in seeds {
        let subject = Subject::of_seed(seed);
        // One is built alone. Those with no `spawn` stay apart, as that changes the code for all.
        let group =
            if groups[0].is_empty() { 0 } else { 1 + usize::from(subject.text.contains("spawn")) };
        groups[group].push((seed, subject));
    }
    for group in groups.iter().filter(|group| !group.is_empty()) {
        let subjects: Vec<_> = group.iter().map(|(_, subject)| subject).collect();
        let mut counts = Report::default();
        let Err(problem) = compare(moolc, &subjects, &BUILDS, &mut counts) else {
            report.absorb(counts);
            continue;
        };
        let known = report.findings.len();
        for (seed, subject) in group {
            if let Err(problem) = compare(moolc, &[subject], &BUILDS, report) {
                report.find(*seed, problem, &subject.text);
            }
        }
        if report.findings.len() == known {
            let kind = format!("in a batch, and not alone: {}", problem.kind);
            report.find(group[0].0, Problem { kind, ..problem }, "");
        }
    }
}

/// Puts any program on trial. One that is rejected, or runs for too long, passes.
pub fn try_program(moolc: &Path, text: &str) -> Result<(), Problem> {
    try_builds(moolc, text, &BUILDS)
}

pub fn shrink(moolc: &Path, finding: &Finding) -> Finding {
    let mut builds = BUILDS.to_vec();
    builds.retain(|build| finding.problem.kind.starts_with(&format!("{build:?}")));
    let problem = |text: &str| {
        try_builds(moolc, text, &builds).err().filter(|it| it.kind == finding.problem.kind)
    };
    let program = shrink_text(&finding.program, &mut |text| problem(text).is_some());
    Finding { problem: problem(&program).unwrap_or(finding.problem.clone()), program, ..*finding }
}

fn try_builds(moolc: &Path, text: &str, builds: &[Build]) -> Result<(), Problem> {
    let subject = Subject::new(text.to_owned(), false);
    subject.map_or(Ok(()), |subject| compare(moolc, &[&subject], builds, &mut Report::default()))
}

impl Subject {
    fn of_seed(seed: u64) -> Subject {
        // If nothing of a seed's own will do, a distant seed stands in.
        let families = (0..).map(|attempt: u64| Family::new(seed.wrapping_add(attempt << 48)));
        let mut subjects = families.filter_map(|mut family| {
            let tries = if seed % 4 == 3 { 6 } else { 0 };
            let mutant = (0..tries).find_map(|_| Subject::new(family.next_mutant(), false));
            mutant.or_else(|| Subject::new(family.valid.text, !family.style.unordered))
        });
        subjects.next().expect("the seeds have no end")
    }

    fn new(text: String, is_ordered: bool) -> Option<Subject> {
        let analysis = analyse(&text, None).ok().filter(Analysis::accepted)?;
        let expected = moolc_interp::run(machine(&analysis), Schedule::Fair, &mut |_, _, _| {});
        // The interpreter's stack is kept far smaller than a real one.
        let overflows =
            matches!(&expected.ending, Ending::Error { what, .. } if what == "stack overflow");
        (expected.ending.status().is_some() && !overflows).then_some(Subject {
            text,
            analysis,
            expected,
            is_ordered,
        })
    }

    /// The same program as a module, in which nothing has moved.
    fn as_module(&self, number: usize) -> String {
        let program = &self.analysis.program;
        let main = program.classes.values().find(|class| class.name == "Main");
        let is_linear = main.is_some_and(|main| program.states[main.start].is_linear());
        let usage = if is_linear { "class Main { usage lin main; end;" } else { "class Main {" };
        let text = self.text.replace("class Main {", usage);
        format!("{text}class Run{number} {{ static unit run() {{ new Main().main(); }} }}\n")
    }
}

fn compare(
    moolc: &Path,
    subjects: &[&Subject],
    builds: &[Build],
    report: &mut Report,
) -> Result<(), Problem> {
    let trouble = |error: io::Error| Problem::new("the harness cannot run it", error.to_string());
    let folder = write_sources(subjects).map_err(trouble)?;
    for &build in builds {
        let flags: &[&str] = match build {
            Build::Optimised => &[],
            Build::Debug => &["--debug"],
            Build::Checked => &["--debug", "--optimise"],
        };
        let problem =
            |(what, detail): (&str, String)| Problem::new(format!("{build:?}: {what}"), detail);
        let mut command = Command::new(moolc);
        command.args(["build", FILE, "-o", "main", "--message-format", "short"]).args(flags);
        let built = execute(&mut command, folder.path()).map_err(trouble)?;
        if built.status != Some(0) {
            let errors: Vec<_> =
                built.errors.lines().filter(|line| !line.contains("warning[")).take(12).collect();
            return Err(problem(("the build fails", errors.join("\n"))));
        }
        for (number, subject) in subjects.iter().enumerate() {
            let mut command = Command::new(folder.path().join("main"));
            command.arg(number.to_string()).env("MOOL_CHECK_HEAP", "1");
            let mut actual = execute(&mut command, folder.path()).map_err(trouble)?;
            actual.errors = actual.errors.replace(&format!("p{number}/"), "");
            let problem = |(what, detail)| {
                problem((what, format!("{detail}\n(program {number} of {})", subjects.len())))
            };
            report.add("runs that", judge::behaviour(subject, &actual).map_err(problem)?);
            if build != Build::Optimised
                && actual.status == Some(0)
                && subject.expected.ending == Ending::Finished
            {
                report.add(
                    "finished runs with a checked heap that",
                    judge::heap(subject, &actual).map_err(problem)?,
                );
            }
        }
    }
    for Subject { expected, .. } in subjects {
        report.add("programs built, that", describe(expected));
        report.add(
            "programs built, with",
            if expected.threads > 1 { "several threads" } else { "one thread" },
        );
    }
    Ok(())
}

/// A program that runs the subject whose number is its argument.
fn write_sources(subjects: &[&Subject]) -> io::Result<TempDir> {
    let folder = tempfile::tempdir()?;
    if let [only] = subjects {
        fs::write(folder.path().join(FILE), &only.text)?;
        return Ok(folder);
    }
    let (mut imports, mut cases) = ("import std.os;\n".to_owned(), String::new());
    for (number, subject) in subjects.iter().enumerate() {
        let module = folder.path().join(format!("p{number}"));
        fs::create_dir(&module)?;
        fs::write(module.join(FILE), subject.as_module(number))?;
        imports += &format!("import p{number};\n");
        cases += &format!("case \"{number}\" -> Run{number}.run();\n");
    }
    let switch = format!("switch (Os.args()[0]) {{\n{cases}default -> exit(2);\n}}");
    fs::write(
        folder.path().join(FILE),
        format!("{imports}class Main {{ unit main() {{ {switch} }} }}\n"),
    )?;
    Ok(folder)
}
