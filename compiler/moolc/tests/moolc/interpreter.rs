//! Holds the reference interpreter to the annotated cases, and native code to the interpreter.

use std::fs;
use std::path::Path;

use moolc_check::{NoModules, Options};
use moolc_generator::harness::{Report, native};
use moolc_interp::{Ending, Fault, Limits, Machine, NoHost, Run, Schedule};
use moolc_syntax::Sources;

use crate::support::{Case, Finished, MOOLC, Project, repository};

/// A case that needs more is there to test memory or time, which the interpreter does not model.
const LIMITS: Limits = Limits { depth: 20_000, size: 1 << 20, points: 300_000 };

/// The cases that are one file.
fn cases() -> Vec<Case> {
    let mut cases = Case::all_below(&repository("tests/cases"));
    cases.retain(|case| Path::new(&case.name).is_file());
    cases
}

fn interpret(path: &Path) -> Option<(Run, Sources)> {
    let (file, _) = moolc_syntax::decode(path.to_str().unwrap(), &fs::read(path).unwrap());
    let options = Options { needs_main: true, ..Options::default() };
    let analysis = moolc_check::check(vec![file.into()], &mut NoModules, &options);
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
        // The two say in different words where each thread waits.
        let ending = match run.ending {
            Ending::Deadlock(_)
                if fs::read_to_string(&case.name).unwrap().contains("// exit: 70") =>
            {
                Ok(())
            }
            _ => case.expectation.judge_ending(&ran),
        };
        let verdict = ending.and(case.expectation.judge_output(&ran));
        faults.extend(verdict.err().map(|why| format!("{}: {why}", case.name)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(too_long * 5 < cases.len(), "{too_long} of {} cases are too long", cases.len());
}

/// The other rejected cases are not well typed, or do not take the faulty path when they run.
#[test]
fn stops_at_the_rejected_cases_that_break_the_promise() {
    use Fault::*;
    let broken = [
        (Abandoned, "core/spawn-discards-linear-value"),
        (Abandoned, "core/linear-local-overwritten"),
        (Abandoned, "core/linear-parameter-left-unfinished"),
        (Abandoned, "everyday/sender-must-be-closed"),
        (Duplicated, "core/racy-field-takes-linear-value"),
        (Duplicated, "core/this-leaks-before-it-is-shared"),
        (Duplicated, "core/linear-field-on-entering-shared-state"),
        (MovedRead, "core/spawn-moves-linear-local"),
        (MovedRead, "core/linear-local-moved-in-a-loop"),
        (MovedRead, "core/linear-field-used-after-move"),
        (MovedRead, "core/linear-local-used-after-move"),
        (MovedRead, "everyday/linear-object-lent-twice"),
        (UnavailableCall, "core/argument-in-wrong-state"),
        (UnavailableCall, "core/call-out-of-order"),
        (UnavailableCall, "core/method-outside-usage-is-private"),
        (UnavailableCall, "core/variant-arms-swapped-in-supertype"),
        (UnavailableCall, "everyday/interface-needs-a-matching-state"),
        (UnavailableCall, "everyday/lent-object-given-back-in-wrong-state"),
    ];
    for (expected, name) in broken {
        let (run, _) = interpret(&repository(&format!("tests/cases/{name}.mool"))).unwrap();
        let ending = run.ending;
        assert!(
            matches!(ending, Ending::Broken { fault, .. } if fault == expected),
            "{name}: {ending:?}"
        );
    }
}

#[test]
fn generated_programs_run_natively_as_they_are_interpreted() {
    let report =
        Report::gather(0..16, 8, |seeds, report| native::trial(Path::new(MOOLC), seeds, report));
    assert!(report.findings.is_empty(), "{}", report.findings[0]);
    assert!(report.count("runs that", "match the interpreter") >= 30, "{report}");
    assert!(
        report.count("finished runs with a checked heap that", "free all that they allocate, once")
            > 0
    );
}

#[test]
fn the_native_trial_catches_a_faulty_compiler() {
    let program = "class Node { Node? next; unit link(Node other) { next = other; } }
class Main { unit main() { var node = new Node(); println(1 + 1); println(1 / \"\".length()); } }";
    let finishing = program.replace("1 / ", "");
    let faults = [
        (program, "s/1 + 1/1 + 2/", "behaves differently"),
        (program, "s/println(1 . \"/ &/", "wrong position"),
        (&finishing, "s/new Node();/& node.link(node);/", "leaks"),
    ];
    for (text, edit, kind) in faults {
        let script = format!("#!/bin/sh\nsed -i '{edit}' main.mool\nexec '{MOOLC}' \"$@\"\n");
        let project = Project::new(&[("script", &script)]);
        // A file that this process wrote could still be open in a child of another test.
        project.shell("install script faulty").ok();
        let problem = native::try_program(&project.path("faulty"), text).unwrap_err();
        assert!(problem.kind.contains(kind), "{problem:?}");
    }
}

#[test]
fn built_in_operations_agree_at_their_edges() {
    let program = include_str!("edges.mool");
    assert!(moolc_check::check_text(program).accepted());
    assert_eq!(native::try_program(Path::new(MOOLC), program), Ok(()));
}
