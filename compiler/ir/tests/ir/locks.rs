//! Coarsening locks, and marking the loops that poll.

use mool_abi::Symbol;
use moolc_ir::{Module, Op};

use crate::method;

const COUNTER: &str = "class Counter {
    int count;
    sync unit add(int amount) { count += amount; }
    sync int get() { count }
}";

fn run(body: &str) -> Module {
    let arguments = "new Counter(), new Counter(), n";
    method(COUNTER, "", "Counter a, Counter b, int n", &format!("spawn a.get(); {body}"), arguments)
}

/// Whether a `Lock` has been moved out of the usual turn of its loop.
fn is_coarsened(module: &Module) -> bool {
    let blocks = module.functions.values().flat_map(|function| function.blocks.values());
    let mut locking =
        blocks.filter(|it| it.insts.iter().any(|inst| matches!(inst.op, Op::Lock(_))));
    locking.any(|block| block.is_rare)
}

#[test]
fn a_short_loop_keeps_its_lock_and_its_field() {
    let module = run("for (int i = 0; i < n; i++) a.add(i);");
    assert!(is_coarsened(&module));
    let blocks = module.functions.values().flat_map(|function| function.blocks.values());
    let usual = blocks.filter(|block| !block.is_rare).flat_map(|block| &block.insts);
    assert_eq!(usual.filter(|inst| matches!(inst.op, Op::Load(_) | Op::Lock(_))).count(), 0);
}

#[test]
fn a_loop_that_could_wait_or_starve_others_does_not() {
    for body in [
        "a.add(i); b.add(i);",
        "a.add(i); sleep(1);",
        "a.add(i); println(i);",
        "if (i == 7) a.add(i);",
        "a.add(i); for (int j = 0; j < i; j++) n ^= j;",
        "if (a.get() > 5) break;",
    ] {
        assert!(
            !is_coarsened(&run(&format!("for (int i = 0; i < n; i++) {{ {body} }}"))),
            "{body}"
        );
    }
}

#[test]
fn only_a_loop_that_does_nothing_but_wait_pauses() {
    let pauses = |body| count!(run(body), Op::Runtime(Symbol::Pause));
    assert!(pauses("while (a.get() < n) {}") > 0);
    assert_eq!(pauses("for (int i = 0; i < n; i++) n += a.get();"), 0);
    assert_eq!(pauses("while (a.get() < n) b.add(1);"), 0);
}

#[test]
fn a_shared_object_in_a_constant_field_is_called_without_counting() {
    let module = |more: &str| {
        let worker = format!(
            "{COUNTER} class Worker {{
                usage lin Worker; lin run; lin rest; end;
                Counter a;
                unit Worker(Counter a) {{ this.a = a; }}
                unit run(int n) {{ for (int i = 0; i < n; i++) {{ a.add(i); println(i); }} }}
                unit rest() {{ println(a.get()); {more} }}
            }}"
        );
        crate::optimised(
            &worker,
            "var w = new Worker(new Counter()); spawn { w.run(n); w.rest(); }",
        )
    };
    assert_eq!(count!(module(""), in loops: Op::Retain), 0);
    assert!(count!(module("Worker(new Counter());"), in loops: Op::Retain) > 0);
}
