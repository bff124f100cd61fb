//! Every program in tests/cases does what its comments say.

use crate::support::{Case, Mode, assert_all_pass, repository};

/// All of them, or those whose path holds the text in `CASE`.
fn cases() -> Vec<Case> {
    let wanted = std::env::var("CASE").unwrap_or_default();
    let all = Case::all_below(&repository("tests/cases"));
    all.into_iter().filter(|case| case.name.contains(&wanted)).collect()
}

fn runnable() -> Vec<Case> {
    cases().into_iter().filter(|case| !case.expectation.is_rejected()).collect()
}

#[test]
fn optimised() {
    assert_all_pass(&cases(), Mode::OPTIMISED);
}

#[test]
fn debug() {
    assert_all_pass(&runnable(), Mode::DEBUG);
}

#[test]
#[ignore = "needs the aarch64 toolchain and qemu"]
fn optimised_on_aarch64() {
    assert_all_pass(&runnable(), Mode::AARCH64);
}

#[test]
#[ignore = "needs the aarch64 toolchain and qemu"]
fn debug_on_aarch64() {
    assert_all_pass(&runnable(), Mode::AARCH64_DEBUG);
}

#[test]
fn the_runner_notices_each_unmet_annotation() {
    let prints = "class Main { unit main() { println(1); } }";
    let mistyped = "class Main { unit main() {\n int x = true;\n } }";
    let grows = "class Main { unit main() { var xs = List.filled(4000000, 1); sleep(300); assert(xs[7] == 1); } }";
    for (program, notes, complaint) in [
        (prints, "", "output line 1"),
        (prints, "\n// out: 2", "output line 1"),
        (prints, "\n// out: 1\n// out: 1", "output line 2"),
        (prints, "\n// out: 1\n// exit: 70", "exit status 0"),
        (prints, "\n// out: 1\n// stderr: oops", "lacks \"oops\""),
        (prints, "\n// out: 1\n// warning: data-race", "wanted warning data-race"),
        (prints, "\n// error: syntax", "wanted syntax"),
        (mistyped, "", "did not build"),
        (mistyped, "\n// error: syntax|limit", "wanted syntax|limit"),
        (mistyped, " // error: type-mismatch", "at line 3"),
        (grows, "\n// max-mb: 8", "used "),
    ] {
        let case = Case::from_text("", format!("{program}{notes}"));
        let why = case.run(Mode::DEBUG).expect_err(complaint);
        assert!(why.contains(complaint), "{notes}: {why}");
    }
}
