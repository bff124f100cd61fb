use crate::check;

#[test]
fn fields_are_tracked_along_the_usage() {
    check(
        "class C { usage lin a; lin b; lin c; end; File f;
             unit a() { f = new File(); } unit b() { f.open(); } unit c() { f.close(); } }",
    );
    check(
        "class C { usage lin a; lin{b; end + c; end}; File f;
             unit a() { f = new File(); } unit b() { f.open(); f.close(); }
             unit c() { f.close(); } //~ unavailable-method
           }",
    );
}

#[test]
fn arrivals_are_grouped_by_which_fields_are_linear() {
    check(
        "class C { usage lin{fill; S + skip; S} where S = lin{drain; end}; Ticket? t;
             unit fill() { t = new Ticket(); } unit skip() { }
             unit drain() { if (t != null) t.use(); } }",
    );
    check(
        "class C { usage lin{a; S + b; S} where S = lin{go; end}; Ticket? x; Ticket? y;
             unit a() { x = new Ticket(); } unit b() { y = new Ticket(); }
             unit go() { if (x != null) x.use(); if (y != null) y.use(); } }",
    );
    check(
        "class C { usage lin{a; S + b; S} where S = lin{go; end}; Stream s; Ticket t;
             unit a() { s = new Stream(); t = new Ticket(); } unit b() { }
             unit go() { exit(0); } }",
    );
}

#[test]
fn a_loop_in_the_usage_reaches_a_fixed_point() {
    check(
        "class C { usage S where S = lin{give; S + stop; end}; Stream s = new Stream();
             Stream give() { s } //~ use-after-move
             unit stop() { } }",
    );
}

#[test]
fn fields_are_finished_at_the_end_and_in_a_droppable_state() {
    check(
        "class C { usage lin a; end; Ticket t = new Ticket(); unit a() { } } //~ unfinished-protocol",
    );
    check("class C { usage end; Ticket t = new Ticket(); } //~ unfinished-protocol");
    check(
        "class C { usage lin{a; end + end}; Ticket t = new Ticket(); unit a() { t.use(); } } //~ unfinished-protocol",
    );
    check("class C { usage lin a; end; Stream s = new Stream(); unit a() { } }");
}

#[test]
fn no_field_is_linear_in_a_shared_state() {
    check("class C { Ticket t = new Ticket(); unit a() { } } //~ linear-in-shared");
    check("class C { Stream s = new Stream(); unit a() { } } //~ linear-in-shared");
}

#[test]
fn each_result_has_its_own_field_states() {
    let head =
        "class C { usage lin t; <lin{redeem; end} + end>; Ticket x; unit redeem() { x.use(); }";
    check(&format!("{head} boolean t(boolean c) {{ c && {{ x = new Ticket(); true }} }} }}"));
    check(&format!(
        "{head} boolean t(boolean c) {{ if (c) return false; x = new Ticket(); !false }} }}"
    ));
    check(&format!(
        "{head} boolean t(int n) {{ switch (n) {{ case 1 -> {{ x = new Ticket(); true }} default -> false; }} }} }}"
    ));
    check(&format!(
        "{head} boolean t(boolean c) {{ x = new Ticket(); c }} }} //~ unfinished-protocol"
    ));
}

#[test]
fn results_are_joined_where_nothing_takes_them_apart() {
    check("class C { usage lin t; end; Ticket x;
             boolean t(boolean c) { if (c) { x = new Ticket(); true } else false } //~ inconsistent-state
           }");
    check(
        "class C { usage lin go; end; Ticket x;
             boolean t(boolean c) { if (c) { x = new Ticket(); true } else false }
             unit go() { t(true); } //~ inconsistent-state
           }",
    );
}

#[test]
fn an_enum_result_has_field_states_for_each_case() {
    check(
        "enum E { FULL, EMPTY }
           class C { usage lin go; <FULL: lin{take; end} + EMPTY: end>; Ticket x;
             E inner(boolean c) { if (c) { x = new Ticket(); E.FULL } else E.EMPTY }
             E go() { inner(true) } unit take() { x.use(); } }",
    );
}

#[test]
fn recursion_sees_the_fields_at_the_call() {
    check(
        "class C { usage lin go; end; Ticket t = new Ticket();
             unit go(int n) { if (n > 0) go(n - 1); else t.use(); } }",
    );
    check(
        "class C { usage lin go; end; Ticket t = new Ticket();
             unit go(int n) { if (n > 0) back(n); t.use(); } //~ inconsistent-state
             unit back(int n) { go(n - 1); } }",
    );
    check("class C { usage lin go; end; Counter? k = new Counter();
             unit go(int n) { if (n > 0) { other(n); k.inc(); } else if (n < 0) k = null; } //~ maybe-null
             unit other(int n) { third(n); } unit third(int n) { go(n - 1); } }");
}

#[test]
fn this_is_a_value_only_in_a_shared_state() {
    check("class C { C me() { this } }");
    check("class C { unit C() { helper(); } unit helper() { var me = this; } } //~ linear-this");
    check("class C { int a = 1; int b = a; } //~ linear-this");
    check("class C { int b = f(); int f() { 1 } } //~ linear-this");
}

#[test]
fn a_written_state_binds_each_assignment() {
    check(
        "class C { usage lin a; end; File[Open] f; unit a() { f = new File(); } } //~ wrong-state",
    );
    check(
        "class C { static unit f(File[Open] f) { f.close(); f = new File(); f.open(); f.close(); } }",
    );
    check("class C { static File[Open] f() { new File() } } //~ wrong-state");
}

#[test]
fn a_method_that_nothing_reaches_is_only_warned_of() {
    check(
        "class C { usage lin a; end; unit a() { }
             unit b() { new Ticket(); c(); } //~ unused-method
             unit c() { } //~ unused-method
             static unit s() { } }",
    );
}

#[test]
fn main_is_linear_unless_it_cannot_be() {
    check("class Main { Ticket t = new Ticket(); unit Main() { } unit main() { t.use(); } }");
    check("class Main { int n; unit main() { spawn println(n); n = 1; } } //~ data-race");
    check(
        "class Main { unit main() { Other.see(this); } } class Other { static unit see(Main m) { } }",
    );
    check(
        "class Main { Ticket t = new Ticket(); //~ linear-in-shared
             unit main() { spawn work(); } unit work() { } }",
    );
    check(
        "class Main { usage lin main; lin more; end;
             unit main() { } //~ unfinished-protocol
             unit more() { } }",
    );
    check("class Main { unit main(int n) { } } //~ type-mismatch");
}
