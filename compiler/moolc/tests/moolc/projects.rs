//! `moolc new` and `moolc test`.

use crate::support::{HELLO, Project};

const TESTS: &str = "import lib;
class Sums {
  static unit testAdds() { println(\"unseen\"); assert(1 + 1 == 2); }
  static unit testFails() {
    println(\"so far so good\");
    assert(Lib.two() == 3, \"two is three\");
  }
  static unit testExits() { exit(3); }
  static unit testOnAThread() { spawn fail(\"late\"); }
  static unit testLast() {}
  static unit testWith(int n) {}
  static unit helper() { fail(\"no test\"); }
  unit testInstance() { fail(\"no test\"); }
}";
const LIB: &str =
    "class Lib { static int two() { 2 } static unit testTwo() { assert(two() == 2); } }";

#[test]
fn a_new_project_runs_and_passes_its_test() {
    let project = Project::new(&[]);
    project.moolc(&["new", "my shop"]).ok();
    let inside = |line| project.shell(&format!("cd 'my shop' && {line}")).ok();
    assert_eq!(inside("moolc run --deny-warnings"), "Welcome to seat 12\n");
    inside("moolc fmt --check");
    assert!(inside("moolc test").ends_with("... ok\n\n1 passed, 0 failed\n"));
    assert_eq!(inside("moolc build && cat .gitignore && test -x 'my shop'"), "/my shop\n");
}

#[test]
fn new_overwrites_nothing() {
    let files = [("shop/main.mool", "mine"), ("file", "mine"), ("fresh/.gitignore", "mine")];
    let project = Project::new(&files);
    project.moolc(&["new", "shop"]).fails(1, &["already exists"]);
    project.moolc(&["new", "file"]).fails(1, &["already exists"]);
    project.moolc(&["new", "file/shop"]).fails(1, &["cannot create"]);
    project.moolc(&["new", ""]).fails(2, &[]);
    project.moolc(&["new", "fresh"]).ok();
    files.iter().for_each(|(path, _)| assert_eq!(project.read(path), b"mine"));
}

#[test]
fn each_test_has_its_own_process_and_failures_show_their_lines() {
    let project = Project::new(&[("sums.mool", TESTS), ("lib/lib.mool", LIB)]);
    let ran =
        project.moolc(&["test"]).fails(1, &["`Sums.testWith` is not run", "it is not `static`"]);
    insta::assert_snapshot!("report", ran.stdout);
    assert_eq!(project.listing(), ["lib", "sums.mool"]);
}

#[test]
fn a_test_folder_goes_with_its_program() {
    let project = Project::new(&[
        ("main.mool", "class Own { const int N = 2; }"),
        ("lib/lib.mool", "class Lib { const int N = 2; }"),
        (
            "tests/t.mool",
            "import lib; class T { static unit testIt() { assert(Own.N == Lib.N); } }",
        ),
    ]);
    for line in ["moolc test", "moolc test tests/", "cd .. && moolc test project"] {
        assert_eq!(project.shell(line).ok(), "test T.testIt ... ok\n\n1 passed, 0 failed\n");
    }
    project.moolc(&["check", "tests"]).fails(1, &["`moolc check . tests`"]);
}

#[test]
fn a_filter_chooses_tests() {
    let project = Project::new(&[("sums.mool", TESTS), ("lib/lib.mool", LIB)]);
    let report = project.moolc(&["test", "--debug", "--filter", "Lib."]).ok();
    assert_eq!(report, "test lib.Lib.testTwo ... ok\n\n1 passed, 0 failed\n");
    project.moolc(&["test", "--filter", "nothing"]).fails(1, &["no test has `nothing`"]);
}

#[test]
fn a_test_that_prints_without_end_is_stopped() {
    let project = Project::of("class T { static unit testSlow() { while (true) println(1); } }");
    let report = project.moolc(&["test", "--timeout", "1"]).fails(1, &[]).stdout;
    assert!(report.contains("T.testSlow (main.mool:1:23) was stopped after 1 s\n..."), "{report}");
    assert!(report.len() < 20_000);
}

#[test]
fn no_tests_or_a_rejected_program_is_a_failure() {
    Project::of(HELLO).moolc(&["test"]).fails(1, &["there are no tests"]);
    let rejected = Project::of("class T { static unit testIt() { missing(); } }");
    rejected.moolc(&["test"]).fails(1, &["[unknown-name]"]);
}
