//! Running out of stack, memory or threads gives a message and status 70, with the output flushed.

use super::{built, built_from_body};
use crate::support::Project;

const MODES: [&str; 2] = ["", "--debug"];

fn assert_exhausts(project: &Project, limit: &str, parts: &[&str]) {
    let ran = project.shell(&format!("ulimit {limit}; exec ./main")).fails(70, parts);
    assert_eq!(ran.stdout, "before\n");
}

#[test]
fn the_stack_overflows_under_any_limit() {
    let text = "class Main {
        static int dive(int n) { int below = dive(n + 1); print(\"\"); below + n }
        unit main() { println(\"before\"); println(Main.dive(0)); }
    }";
    for flags in MODES {
        let project = built(text, flags);
        for limit in ["-v 30000", "-v 500000", "-d 100000"] {
            assert_exhausts(&project, limit, &["error: stack overflow\n  at main.mool:2:"]);
        }
    }
}

#[test]
fn recursion_a_million_deep_ignores_the_shells_stack_limit() {
    let text = "class Main {
        static int dive(int n) { if (n == 0) 0 else { int d = dive(n - 1); print(\"\"); d + 1 } }
        unit main() { println(Main.dive(1000000)); spawn println(Main.dive(100000)); }
    }";
    assert_eq!(built(text, "--debug").shell("ulimit -s 256; ./main").ok(), "1000000\n100000\n");
}

#[test]
fn memory_runs_out_in_each_kind_of_value() {
    let growths = [
        "string s = \"x\"; while (true) { s += s; if (s == \"\") println(s); }",
        "List<string> all = []; while (true) all.add(\"number \" + all.size());",
        "var map = new Map<int, int>(); while (true) map[map.size()] = 1;",
        "for (int t = 0; t < 4; t++) spawn { List<List<int>> a = []; while (true) a.add([a.size()]); }",
    ];
    for growth in growths {
        for flags in MODES {
            let project = built_from_body(&format!("println(\"before\"); {growth}"), flags);
            assert_exhausts(&project, "-v 60000", &["error: out of memory\n  at main.mool:"]);
        }
    }
}

#[test]
fn threads_run_out() {
    let body = "println(\"before\"); var never = new Latch(1);\nwhile (true) spawn never.wait();";
    let parts = ["error: no more threads", "  at main.mool:4:14"];
    assert_exhausts(&built_from_body(body, ""), "-v 200000", &parts);
}

#[test]
fn short_spawns_reuse_the_few_threads_that_fit() {
    let body = "var done = new Latch(200000);
        for (int i = 0; i < 200000; i++) spawn done.countDown();
        done.wait(); println(\"done\");";
    assert_eq!(built_from_body(body, "").shell("ulimit -v 30000; ./main").ok(), "done\n");
}

#[test]
fn ten_thousand_threads_block_at_once() {
    let body = "var all = new Latch(10000); var done = new Latch(10000);
        for (int i = 0; i < 10000; i++) spawn { all.countDown(); all.wait(); done.countDown(); }
        done.wait(); println(\"done\");";
    assert_eq!(built_from_body(body, "").shell("ulimit -v 8000000; ./main").ok(), "done\n");
}
