//! A quick, seeded slice of each trial that needs no compiler binary, and tests of the harness.

use moolc_check::Rule;
use moolc_generator::harness::{Family, Report, checker, reduction, waivers};
use moolc_generator::shrink::{shrink_choices, shrink_text};
use moolc_generator::{Feature, Slip};

#[track_caller]
fn assert_clean(report: &Report) {
    assert!(report.findings.is_empty(), "{}\n{report}", report.findings[0]);
}

#[test]
fn the_checker_is_sound_and_complete() {
    let report = Report::gather(0..60, 10, checker::trial);
    assert_clean(&report);
    assert_eq!(report.count("programs", "valid, and accepted"), 60);
    assert!(report.count("programs", "mutants accepted") > 20, "{report}");
    assert!(report.count("programs", "mutants rejected by typestate rules") > 20, "{report}");
    // The race detector can fire.
    let racy =
        report.count("accepted programs with threads that", "have the warning, and show a race");
    assert!(racy > 0, "{report}");
}

#[test]
fn reduction_loses_no_behaviour() {
    let report = Report::gather(0..40, 10, reduction::trial);
    assert_clean(&report);
    assert!(
        report.count("programs with threads", "compared, with several behaviours") > 3,
        "{report}"
    );
}

#[test]
fn waiving_any_rule_is_caught() {
    let uncaught: Vec<_> =
        Rule::ALL.iter().filter(|&&rule| waivers::witness(rule, 3_000).is_none()).collect();
    assert!(uncaught.is_empty(), "{uncaught:?}");
}

#[test]
fn every_feature_and_slip_occurs() {
    let programs: Vec<_> = (0..200).map(|seed| Family::new(seed).valid).collect();
    for feature in Feature::ALL {
        assert!(programs.iter().any(|program| program.features.contains(feature)), "{feature:?}");
    }
    for slip in Slip::ALL {
        assert!(programs.iter().any(|program| program.chances.contains_key(slip)), "{slip:?}");
    }
}

#[test]
fn a_seed_always_gives_the_same_programs() {
    let (mut first, mut second) = (Family::new(7), Family::new(7));
    assert_eq!(first.valid.text, second.valid.text);
    assert_eq!(first.next_mutant(), second.next_mutant());
    assert_ne!(first.valid.text, Family::new(8).valid.text);
}

#[test]
fn a_finding_shrinks_to_a_few_lines() {
    let rule = Rule::Unset;
    let witness = waivers::witness(rule, 3_000).unwrap();
    let shrunk = shrink_text(&witness, &mut |text| checker::catches_waiver(text, rule));
    assert!(checker::catches_waiver(&shrunk, rule));
    assert!(shrunk.lines().count() < 40 && shrunk.len() * 2 < witness.len(), "{shrunk}");
}

#[test]
fn shrinking_the_choices_keeps_a_program_valid() {
    let has_loop = |text: &str| text.contains("while (");
    let family = (0..).map(Family::new).find(|family| has_loop(&family.valid.text)).unwrap();
    let shrunk = shrink_choices(&family.valid.choices, family.style, &mut |text| has_loop(text));
    assert!(has_loop(&shrunk) && shrunk.len() * 2 < family.valid.text.len(), "{shrunk}");
    assert!(moolc_check::check_text(&shrunk).accepted(), "{shrunk}");
}
