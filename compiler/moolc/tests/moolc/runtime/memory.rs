//! A `--debug` program frees everything, and can show that it did.

use super::{built, built_from_body};

const BUSY: &str = "var done = new Latch(20);
    for (int t = 0; t < 20; t++) spawn {
        var words = new Map<string, List<string>>();
        for (int i = 0; i < 50; i++) words[\"word \" + i] = (\"a b \" + i).split(\" \");
        words.remove(\"word 1\");
        if (words.size() == 49) done.countDown();
        done.wait();
    }
    var out = new FileWriter(\"out\");
    if (!out.open()) fail(out.error());
    out.write(\"one\\ntwo\\n\");
    if (!out.close()) fail(out.error());
    var back = new FileReader(\"out\");
    if (!back.open()) fail(back.error());
    if (back.hasLine()) print(\"more\");
    if (!back.close()) fail(back.error());
    var input = new StdIn();
    if (input.hasLine()) print(input.line());
    if (!input.close()) fail(input.error());";

/// How many blocks were allocated, and how many freed.
fn counts(report: &str) -> (usize, usize) {
    let numbers: Vec<usize> = report.split(' ').filter_map(|word| word.parse().ok()).collect();
    (numbers[0], numbers[1])
}

#[test]
fn the_heap_check_counts_every_block() {
    let ran = built_from_body(BUSY, "--debug").shell("MOOL_CHECK_HEAP=1 ./main");
    let (allocated, freed) = counts(&ran.stderr);
    assert!(allocated > 2000 && allocated == freed, "{}", ran.stderr);
}

#[test]
fn the_heap_check_shows_a_cycle_as_a_leak() {
    let text = "class Ring { Ring? next; unit close() { next = this; } }
        class Main { unit main() { new Ring().close(); } }";
    let (allocated, freed) =
        counts(&built(text, "--debug").shell("MOOL_CHECK_HEAP=1 ./main").stderr);
    assert_eq!(allocated - freed, 1);
}

#[test]
#[ignore = "needs valgrind"]
fn threads_and_files_leave_no_leak_of_any_kind() {
    let line = "echo typed | valgrind -q --error-exitcode=99 --leak-check=full \
        --errors-for-leak-kinds=all ./main";
    assert_eq!(built_from_body(BUSY, "--debug").shell(line).ok(), "moretyped");
}

#[test]
#[ignore = "needs valgrind"]
fn leaving_early_loses_nothing() {
    let body = "var started = new Latch(1); spawn { started.countDown(); sleep(60000); }
        started.wait(); exit(3);";
    let line = "valgrind -q --error-exitcode=99 --leak-check=full ./main";
    built_from_body(body, "--debug").shell(line).fails(3, &[]);
}
