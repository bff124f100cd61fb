//! Each way of breaking the promise stops the interpreter, and is rejected by the checker.

use moolc_interp::Ending;
use moolc_interp::Fault::{self, *};

use crate::{program, run};

#[track_caller]
fn breaks(expected: Fault, classes: &str, main: &str) {
    let analysis = program(classes, main);
    let ending = run(&analysis).ending;
    assert!(matches!(ending, Ending::Broken { fault, .. } if fault == expected), "{ending:?}");
    assert!(!analysis.accepted());
}

#[test]
fn an_unavailable_call() {
    breaks(UnavailableCall, "", "var t = new Ticket(1); t.use(); t.use();");
    breaks(UnavailableCall, "", "var t = new Ticket(0); t.check(); t.use();");
    breaks(
        UnavailableCall,
        "class C { usage *{a}; unit a() { b() } unit b() { } }",
        "new C().b();",
    );
}

#[test]
fn an_unreadable_variable() {
    breaks(UnsetRead, "", "int n; print(n);");
    breaks(UnsetRead, "class C { C c; unit a() { c.a() } }", "new C().a();");
    breaks(MovedRead, "", "var t = new Ticket(1); var u = t; u.use(); t.use();");
    breaks(MovedRead, "", "var t = new Ticket(1); spawn t.use(); t.use();");
    breaks(NullRead, "", "int? n = \"x\".toInt(); print(n + 1);");
}

#[test]
fn an_abandoned_object() {
    breaks(Abandoned, "", "new Ticket(1);");
    breaks(Abandoned, "", "var t = new Ticket(1);");
    breaks(Abandoned, "", "var t = new Ticket(1); t = new Ticket(2); t.use();");
    breaks(Abandoned, "", "Ticket? t = new Ticket(1);");
    breaks(Abandoned, "", "var all = [new Ticket(1)];");
    breaks(Abandoned, "", "var t = new Ticket(1); spawn if (t.check()) { }");
}

#[test]
fn an_object_abandoned_by_a_jump() {
    let class = "class U { static unit both(Ticket t, int n) { t.use(); } }";
    breaks(Abandoned, class, "U.both(new Ticket(1), { if (1 < 2) return; 0 });");
    breaks(Abandoned, "", "for (Ticket t : [new Ticket(1), new Ticket(2)]) { t.use(); break; }");
}

#[test]
fn a_field_abandoned_with_its_object() {
    let class =
        |usage| format!("class C {{ usage {usage}; Ticket t = new Ticket(1); unit a() {{ }} }}");
    breaks(Abandoned, &class("lin a; end"), "new C().a();");
    breaks(Abandoned, &class("lin{a; end + end}"), "new C();");
}

#[test]
fn an_object_with_a_second_owner() {
    let shared =
        "class C { usage lin a; *{b}; Ticket t; unit a() { t = new Ticket(1) } unit b() { } }";
    breaks(Duplicated, shared, "new C().a();");
    let guarded = "class C { Ticket t; sync unit a() { t = new Ticket(1) } }";
    breaks(Duplicated, guarded, "new C().a();");
    let racy = "class C { Ticket t; unit a() { t = new Ticket(1); t.use() } }";
    breaks(Duplicated, racy, "new C().a();");
}

#[test]
fn this_leaving_a_linear_state() {
    breaks(Duplicated, "class C { usage lin a; end; unit a() { var me = this; } }", "new C().a();");
    breaks(
        Duplicated,
        "class C { usage lin a; end; unit a() { spawn b(); } unit b() { } }",
        "new C().a();",
    );
}

#[test]
fn a_write_that_the_object_never_sees() {
    breaks(
        LostWrite,
        "class C { usage lin a; end; int n; unit a() { spawn n++; } }",
        "new C().a();",
    );
}

#[test]
fn an_await_that_cannot_work() {
    breaks(BadAwait, "class C { unit a() { await 1 < 2; } }", "new C().a();");
    let class =
        "class C { boolean open; unit set() { open = true; } sync unit pass() { await open; } }";
    breaks(BadAwait, class, "var c = new C(); spawn c.set(); c.pass();");
}

#[test]
fn a_linear_message_is_delivered_or_reported() {
    let channel = "var c = new Channel<Ticket>(1); var tx = c.sender(); var rx = c.receiver();
        tx.send(new Ticket(1)); tx.close();";
    breaks(Abandoned, "import std.thread;", &format!("{channel} while (rx.hasNext()) rx.next();"));
}

#[test]
fn a_rejected_program_that_keeps_the_promise_runs() {
    let analysis = program("", "var t = new Ticket(1); if (1 < 2) t.use();");
    assert!(!analysis.accepted());
    assert_eq!(run(&analysis).ending, Ending::Finished);
}
