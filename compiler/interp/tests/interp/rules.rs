//! One test for each reduction rule of the paper, and for what the language adds to them.

use moolc_interp::{Ending, Fault};

use crate::{program, run};

#[track_caller]
fn prints(classes: &str, main: &str, output: &str) {
    let run = run(&program(classes, main));
    assert_eq!((run.output.as_str(), run.ending), (output, Ending::Finished));
}

const SAY: &str = "class S { static int say(int n) { print(n); n } }";

#[test]
fn contexts_go_left_to_right() {
    prints(SAY, "print(S.say(1) + S.say(2) * S.say(3));", "1237");
    prints("", r#"string s = "a"; print(s.contains({ s = "b"; "b" }));"#, "true");
}

#[test]
fn spawn_starts_a_thread_with_copies_and_moves() {
    let main = "var t = new Ticket(1); int n = 2; spawn { t.use(); print(n); } n = 3; print(n);";
    prints("", main, "3seat1 2");
}

#[test]
fn reading_a_linear_field_clears_it() {
    let class =
        "class B { usage lin take; lin take; end; Ticket t = new Ticket(1); Ticket take() { t } }";
    let run = run(&program(class, "var b = new B(); b.take().use(); b.take().use();"));
    assert_eq!(run.output, "seat1 ");
    assert!(matches!(run.ending, Ending::Broken { fault: Fault::MovedRead, .. }));
}

#[test]
fn reading_a_shared_field_copies_it() {
    let classes = "class A { } class B { A a = new A(); A get() { a } }";
    prints(classes, "var b = new B(); print(b.get() == b.get());", "true");
}

#[test]
fn a_sequence_has_its_last_value() {
    prints(SAY, "print({ S.say(1); S.say(2) });", "122");
}

#[test]
fn assignment_writes_the_field() {
    let class = "class C { int n; unit set(int m) { n = m } int get() { n } }";
    prints(class, "var c = new C(); c.set(4); print(c.get());", "4");
}

#[test]
fn new_gives_fields_their_initial_values() {
    let class = r#"class C { boolean b; int n; string s; int? o; int k = 7;
      unit show() { print(b + " " + n + " [" + s + "] " + (o == null) + " " + k) } }"#;
    prints(class, "new C().show();", "false 0 [] true 7");
}

#[test]
fn a_self_call_does_not_advance_the_usage() {
    let class = "class C { usage lin a; lin b; end; unit a() { b(); b() } unit b() { print(1) } }";
    prints(class, "var c = new C(); c.a(); c.b();", "111");
}

#[test]
fn a_call_advances_the_usage_by_its_result() {
    let main =
        "var t = new Ticket(1); if (t.check()) t.use(); t = new Ticket(0); if (t.check()) t.use();";
    prints("", main, "seat1 ");
}

const ROOM: &str =
    "class Room { sync unit enter(Room other) { other.peek() } sync unit peek() { print(1) } }";

#[test]
fn a_sync_call_waits_for_the_lock() {
    let run = run(&program(ROOM, "var room = new Room(); room.enter(room);"));
    let Ending::Deadlock(waits) = run.ending else { panic!("{run:?}") };
    assert_eq!(waits[0].holder, Some(waits[0].thread));
}

#[test]
fn a_return_releases_the_lock() {
    prints(ROOM, "var room = new Room(); room.peek(); room.peek();", "11");
}

#[test]
fn if_takes_one_branch() {
    prints(SAY, "if (1 < 2) S.say(1) else S.say(2); if (2 < 1) S.say(3) else S.say(4);", "14");
}

#[test]
fn while_unrolls() {
    let main = "for (int i = 0; i < 9; i++) { if (i == 1) continue; if (i == 4) break; print(i); }";
    prints("", main, "023");
}

#[test]
fn garbage_is_collected_and_cycles_are_noticed() {
    let class = "class N { N? next; unit link(N other) { next = other; } }";
    let chain = "var a = new N(); for (int i = 0; i < 2000; i++) { var b = new N(); b.link(a); if (i % 9 == 0) a = b; }";
    assert!(!run(&program(class, chain)).leaves_cycle);
    let ring = format!("{{ var ring = new N(); ring.link(ring); }} {chain}");
    assert!(run(&program(class, &ring)).leaves_cycle);
}
