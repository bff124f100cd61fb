//! `moolc explore`, as a user meets it.

use crate::support::{Finished, Project, repository};

/// The program that docs/explore.md shows, or what it says that a search prints.
fn documented(language: &str) -> String {
    let page = std::fs::read_to_string(repository("docs/explore.md")).unwrap();
    let block = page.split(&format!("```{language}\n")).nth(1).unwrap();
    block.split("```").next().unwrap().to_owned()
}

/// Two threads that each add one to a counter, so many times.
fn counter(qualifier: &str, rounds: usize) -> String {
    format!(
        "class Counter {{
  int count; int done;
  {qualifier} unit add() {{ count++; }}
  sync unit leave() {{ done++; }}
  sync int total() {{ await done == 2; count }}
}}
class Main {{
  unit main() {{
    Counter counter = new Counter();
    for (int t = 0; t < 2; t++) spawn {{
      for (int i = 0; i < {rounds}; i++) counter.add();
      counter.leave();
    }}
    assert(counter.total() == 2 * {rounds}, \"an update is lost\");
  }}
}}
"
    )
}

#[track_caller]
fn assert_says(ran: &Finished, status: i32, parts: &[&str]) {
    assert_eq!(ran.status, status, "{}{}", ran.stdout, ran.stderr);
    parts
        .iter()
        .for_each(|part| assert!(ran.stdout.contains(part), "no {part:?} in:\n{}", ran.stdout));
}

/// Runs the command that a report ends with.
fn replay(project: &Project, found: &Finished) -> Finished {
    project.shell(found.stdout.rsplit_once("again: ").unwrap().1)
}

#[test]
fn finds_a_lock_order_inversion() {
    let bank = documented("mool");
    let project = Project::new(&[("bank.mool", &bank), ("my bank's.mool", &bank)]);
    assert_says(&project.moolc(&["explore", "bank.mool"]), 1, &[&documented("text")]);
    let found = project.moolc(&["explore", "my bank's.mool"]);
    let (report, _) = found.stdout.split_once("\nTo see").unwrap();
    assert_says(&replay(&project, &found), 1, &["error: deadlock\n", report]);
}

#[test]
fn finds_a_lost_update_and_tells_it_briefly() {
    for rounds in [1, 300] {
        let project = Project::of(&counter("", rounds));
        let found = project.moolc(&["explore"]);
        let failure = ["error: assertion failed: an update is lost\n  at main.mool:14:5"];
        assert_says(&found, 1, &[failure[0], "reads Counter#1.count", "writes Counter#1.count"]);
        assert!(found.stdout.lines().count() < 60, "{}", found.stdout);
        let replayed = replay(&project, &found);
        assert_says(&replayed, 1, &failure);
        assert!(replayed.stdout.lines().count() > 4 * rounds);
    }
}

#[test]
fn completes_on_a_correct_program() {
    let ran = Project::of(&counter("sync", 5)).moolc(&["explore"]);
    assert_says(&ran, 0, &["No schedule fails. The search is complete", "3 threads"]);
}

#[test]
fn completes_on_the_auctions() {
    for path in ["tests/cases/core/auction.mool", "examples/auction"] {
        let path = repository(path);
        let ran =
            Project::new(&[]).moolc(&["explore", path.to_str().unwrap(), "--max-time", "170"]);
        assert_says(&ran, 0, &["The search is complete"]);
    }
}

#[test]
fn names_the_bound_that_cuts_a_search() {
    let project = Project::of(&counter("sync", 1_000_000));
    for bound in ["--max-states 50", "--max-memory 0", "--max-time 0"] {
        let ran = project.shell(&format!("moolc explore {bound}"));
        assert_says(&ran, 0, &[&format!("the search is incomplete: {bound} cut it")]);
    }
}

#[test]
fn shows_progress_on_a_long_search() {
    let ran = Project::of(&counter("sync", 1_000_000)).moolc(&["explore", "--max-time", "1"]);
    ran.fails(0, &["searching: ", " states, "]);
}

#[test]
fn says_when_no_schedule_ends() {
    let ran = Project::of("class Main { unit main() { while (true) { } } }").moolc(&["explore"]);
    assert_says(
        &ran,
        0,
        &["complete", "No schedule that was searched brings the program to an end"],
    );
}

#[test]
fn shows_a_wait_in_the_library_at_the_programs_own_call() {
    let program = "import std.thread;
class Main { unit main() { var latch = new Latch(2); spawn latch.countDown(); latch.wait(); } }";
    let ran = Project::of(program).moolc(&["explore"]);
    assert_says(
        &ran,
        1,
        &["main waits at main.mool:2:79 in `Latch.wait`", "calls `Latch.countDown`"],
    );
    assert!(!ran.stdout.contains("std/"), "{}", ran.stdout);
}

#[test]
fn reads_real_files_and_changes_none() {
    let program = r#"import std.io; import std.os;
class Main {
  string first(string path) {
    var file = new FileReader(path);
    if (!file.open()) return file.error();
    string line = if (file.hasLine()) { var text = file.line(); if (!file.close()) file.error(); text }
      else { if (!file.close()) file.error(); "" };
    line
  }
  unit write(string path) {
    var file = new FileWriter(path);
    if (file.open()) { file.write("new"); if (!file.close()) file.error(); } else println(file.error());
  }
  unit main() {
    var input = new StdIn();
    while (input.hasLine()) println(input.line());
    if (!input.close()) input.error();
    string path = Os.args()[0];
    string old = first(path);
    write(path); write("other.txt"); write("absent/file.txt");
    fail(old + " " + first(path));
  }
}"#;
    let project = Project::new(&[("main.mool", program), ("data.txt", "old\r\n")]);
    let ran = project.shell("echo typed | moolc explore -- data.txt");
    assert_says(
        &ran,
        1,
        &["error: old new", "prints \"typed\"", "cannot create absent/file.txt", "-- data.txt"],
    );
    assert_eq!(project.read("data.txt"), b"old\r\n");
    assert_eq!(project.listing(), ["data.txt", "main.mool"]);
}

#[test]
fn a_schedule_that_no_longer_fails_says_so() {
    let ran = Project::of(&documented("mool")).moolc(&["explore", "--replay", "0:1"]);
    assert_says(&ran, 0, &["This schedule does not fail."]);
}

#[test]
fn refuses_a_wrong_schedule_or_program() {
    let project = Project::of(&documented("mool"));
    project.moolc(&["explore", "--replay", "first"]).fails(2, &["THREAD:STEPS"]);
    project.moolc(&["explore", "--replay", "7:1"]).fails(2, &["thread 7 cannot run"]);
    project.moolc(&["explore", "--replay", "0:999"]).fails(2, &["does not fit this program"]);
    Project::of("class Main { unit main() { int n; println(n); } }")
        .moolc(&["explore"])
        .fails(1, &["error[uninitialized]"]);
    Project::of("class Other { }").moolc(&["explore"]).fails(1, &["error[missing-main]"]);
}
