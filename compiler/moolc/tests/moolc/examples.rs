//! Each folder of examples/ builds without a warning, runs, and leaks nothing.

use crate::support::{Case, Mode, assert_all_pass, entries, repository};

fn examples() -> Vec<Case> {
    let folders = entries(&repository("examples")).into_iter().filter(|path| path.is_dir());
    folders.map(|folder| Case::at(&folder).with_free_output()).collect()
}

#[test]
fn build_without_warnings_and_run() {
    assert_all_pass(&examples(), Mode { flags: &["--deny-warnings"], ..Mode::OPTIMISED });
}

#[test]
#[ignore = "needs valgrind"]
fn are_clean_under_valgrind() {
    assert_all_pass(&examples(), Mode::VALGRIND);
}

#[test]
#[ignore = "needs the aarch64 toolchain and qemu"]
fn run_on_aarch64() {
    assert_all_pass(&examples(), Mode::AARCH64);
}
