//! Holds the reference interpreter to the annotated cases, and native code to the interpreter.

use std::fs;
use std::path::Path;

use moolc_generator::harness::{Report, native};
use moolc_interp::{Ending, Limits, Machine, NoHost, Run, Schedule};
use moolc_syntax::Sources;

use crate::support::{Case, Finished, MOOLC, repository};

/// A case that needs more is there to test memory or time, which the interpreter does not model.
const LIMITS: Limits = Limits { depth: 20_000, size: 1 << 20, points: 300_000 };

/// The cases that are one file.
fn cases() -> Vec<Case> {
    let mut cases = Case::all_below(&repository("tests/cases"));
    cases.retain(|case| Path::new(&case.name).is_file());
    cases
}

fn interpret(path: &Path) -> Option<(Run, Sources)> {
    let (file, _) = moolc_syntax::decode("main.mool", &fs::read(path).unwrap());
    let analysis = moolc_check::check_text(&file.text);
    let entry = analysis.program.entry.filter(|_| analysis.well_typed)?;
    let machine = Machine::new(&analysis.program, entry, &NoHost, LIMITS);
    Some((moolc_interp::run(machine, Schedule::Fair, &mut |_, _, _| {}), analysis.sources))
}

#[test]
fn agrees_with_every_case_that_runs() {
    let mut cases = cases();
    cases.retain(|case| !case.expectation.is_rejected());
    let (mut too_long, mut faults) = (0, Vec::new());
    for case in &cases {
        let (run, sources) = interpret(Path::new(&case.name)).expect(&case.name);
        if matches!(run.ending, Ending::Cut(_)) {
            too_long += 1;
            continue;
        }
        let ran = Finished {
            status: run.ending.status().map_or(-1, i32::from),
            stderr: run.error_output + &run.ending.report(&sources),
            stdout: run.output,
            peak_mb: 0,
        };
        let verdict = case.expectation.judge_ending(&ran).and(case.expectation.judge_output(&ran));
        faults.extend(verdict.err().map(|why| format!("{}: {why}", case.name)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(too_long * 5 < cases.len(), "{too_long} of {} cases are too long", cases.len());
}

/// Such a case is rejected by a rule that guards more than this one run shows.
const HARMLESS: &[&str] = &[];

#[test]
fn stops_at_each_rejected_case_that_breaks_the_promise() {
    let mut wrong = Vec::new();
    for folder in ["core", "everyday", "promise"] {
        for case in cases().iter().filter(|case| case.expectation.is_rejected()) {
            let path = Path::new(&case.name);
            if !path.parent().unwrap().ends_with(folder) {
                continue;
            }
            let Some((run, _)) = interpret(path) else { continue };
            let name = path.file_stem().unwrap().to_str().unwrap();
            if matches!(run.ending, Ending::Broken { .. }) == HARMLESS.contains(&name) {
                wrong.push(format!("{name}: {:?}", run.ending));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn generated_programs_run_natively_as_they_are_interpreted() {
    let report =
        Report::gather(0..12, |seed, report| native::trial(Path::new(MOOLC), seed, report));
    assert!(report.findings.is_empty(), "{}", report.findings[0]);
    assert!(report.count("runs that", "match the interpreter") >= 12, "{report}");
    assert!(report.count("finished `--debug` runs that", "free all that they allocate, once") > 0);
}
