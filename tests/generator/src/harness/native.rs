//! Native code's trial: optimised and `--debug` binaries do what the interpreter does, and free
//! each object once.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use moolc_check::Analysis;
use moolc_interp::explore::{self, Behaviour};
use moolc_interp::{Ending, Run, Schedule};
use wait_timeout::ChildExt;

use super::checker::describe;
use super::{FILE, Family, Finding, Problem, Report, analyse, machine};
use crate::shrink::shrink_text;

const PATIENCE: Duration = Duration::from_secs(30);

/// How far the schedules of a program are searched for what its binary did.
const STATES: usize = 30_000;

/// Builds and runs one program. For every fourth seed that is a mutant, if one is accepted.
pub fn trial(moolc: &Path, seed: u64, report: &mut Report) {
    let mut family = Family::new(seed);
    let is_accepted = |text: &String| analyse(text, None).is_ok_and(|analysis| analysis.accepted());
    let tries = if seed % 4 == 3 { 6 } else { 0 };
    let mutant = (0..tries).map(|_| family.next_mutant()).find(is_accepted);
    let is_ordered = mutant.is_none() && !family.style.unordered;
    let text = mutant.unwrap_or(family.valid.text);
    if let Err(problem) = compare(moolc, &text, is_ordered, &Build::ALL, report) {
        report.find(seed, problem, &text);
    }
}

pub fn shrink(moolc: &Path, finding: &Finding) -> Finding {
    let mut builds = Build::ALL.to_vec();
    builds.retain(|build| finding.problem.kind.starts_with(&format!("{build:?}")));
    let problem = |text: &str| {
        let outcome = compare(moolc, text, false, &builds, &mut Report::default());
        outcome.err().filter(|problem| problem.kind == finding.problem.kind)
    };
    let program = shrink_text(&finding.program, &mut |text| problem(text).is_some());
    Finding { problem: problem(&program).unwrap_or(finding.problem.clone()), program, ..*finding }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Build {
    Optimised,
    Debug,
    /// Optimised, but with the allocator of `--debug`, which can check the heap.
    Checked,
}

impl Build {
    pub const ALL: [Build; 3] = [Build::Optimised, Build::Debug, Build::Checked];

    fn flags(self) -> &'static [&'static str] {
        match self {
            Build::Optimised => &[],
            Build::Debug => &["--debug"],
            Build::Checked => &["--debug", "--optimise"],
        }
    }
}

/// `is_ordered` says that the program is known to behave in one way under every schedule.
pub fn compare(
    moolc: &Path,
    text: &str,
    is_ordered: bool,
    builds: &[Build],
    report: &mut Report,
) -> Result<(), Problem> {
    let analysis = analyse(text, None)?;
    if !analysis.accepted() {
        return Ok(());
    }
    let expected = moolc_interp::run(machine(&analysis), Schedule::Fair, &mut |_, _, _| {});
    // The interpreter's stack is kept far smaller than a real one.
    let overflows =
        matches!(&expected.ending, Ending::Error { what, .. } if what == "stack overflow");
    if expected.ending.status().is_none() || overflows {
        report.add("programs left out", "outrun the interpreter's limits");
        return Ok(());
    }
    let trouble = |error: io::Error| Problem::new("the harness cannot run it", error.to_string());
    let folder = tempfile::tempdir().map_err(trouble)?;
    fs::write(folder.path().join(FILE), text).map_err(trouble)?;
    for &build in builds {
        let problem =
            |(what, detail): (&str, String)| Problem::new(format!("{build:?}: {what}"), detail);
        let mut command = Command::new(moolc);
        command.args(["build", FILE, "-o", "main", "--message-format", "short"]);
        let built = execute(command.args(build.flags()), folder.path()).map_err(trouble)?;
        if built.status != Some(0) {
            let errors: Vec<_> =
                built.errors.lines().filter(|line| !line.contains("warning[")).take(12).collect();
            return Err(problem(("the build fails", errors.join("\n"))));
        }
        let mut command = Command::new(folder.path().join("main"));
        let actual =
            execute(command.env("MOOL_CHECK_HEAP", "1"), folder.path()).map_err(trouble)?;
        let verdict = judge(&analysis, &expected, is_ordered, &actual).map_err(problem)?;
        report.add("runs that", verdict);
        if build != Build::Optimised
            && actual.status == Some(0)
            && expected.ending == Ending::Finished
        {
            let verdict = judge_heap(&analysis, &expected, &actual).map_err(problem)?;
            report.add("finished runs with a checked heap that", verdict);
        }
    }
    report.add("programs built, that", describe(&expected));
    report.add(
        "programs built, with",
        if expected.threads > 1 { "several threads" } else { "one thread" },
    );
    Ok(())
}

type Verdict = Result<&'static str, (&'static str, String)>;

fn judge(analysis: &Analysis, expected: &Run, is_ordered: bool, actual: &Execution) -> Verdict {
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
        let place = report.lines().nth(1).filter(|_| expected.threads == 1 || is_ordered);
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

fn judge_heap(analysis: &Analysis, expected: &Run, actual: &Execution) -> Verdict {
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

struct Execution {
    /// Absent after a signal, or if it ran out of time.
    status: Option<u8>,
    how: String,
    output: String,
    errors: String,
}

fn execute(command: &mut Command, folder: &Path) -> io::Result<Execution> {
    let (output, errors) = (folder.join("output"), folder.join("errors"));
    command.current_dir(folder).stdin(Stdio::null());
    let mut child =
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?).spawn()?;
    let status = child.wait_timeout(PATIENCE)?;
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ok(Execution {
        status: status.and_then(|status| status.code()).map(|code| code as u8),
        how: status.map_or("out of time".to_owned(), |status| status.to_string()),
        output: read(output)?,
        errors: read(errors)?,
    })
}
