use moolc_hir::SpawnMode;

use crate::{analyse, check, check_body};

#[test]
fn a_spawn_moves_what_is_linear_and_copies_the_rest() {
    check_body(
        "var t = new Ticket(); var k = new Counter(); spawn { spawn t.use(); k.inc(); } k.inc();",
    );
    check_body("var f = new File(); spawn f.open(); //~ unfinished-protocol");
    check_body("var t = new Ticket(); while (c) spawn t.use(); //~ inconsistent-state");
    check_body("int x; spawn println(x); x = 1; //~ uninitialized");
    check_body("var t = new Ticket(); spawn { int own = n; own++; } t.use();");
}

#[test]
fn an_error_at_the_end_of_a_spawn_points_at_a_whole_character() {
    let analysis = analyse("class C { unit f(Ticket t, boolean é) { spawn t == null || é } }");
    assert_eq!(analysis.sources.text(analysis.diagnostics[0].primary.span), "é");
}

#[test]
fn a_spawn_changes_nothing_outside_it() {
    check_body("spawn n++; //~ read-only");
    check_body("var xs = [1]; spawn xs.add(2); //~ read-only");
    check_body("spawn { int x = 1; spawn x = 2; } //~ read-only");
    check_body("spawn return; //~ syntax");
    check_body("spawn while (c) break;");
}

#[test]
fn from_a_linear_state_fields_are_captured_as_locals_are() {
    let head = "class C { usage lin a; lin b; end; int n; Ticket t; unit b() { n = 2; }";
    check(&format!(
        "{head} unit a() {{ t = new Ticket(); spawn {{ t.use(); println(n); }} t = new Ticket(); t.use(); }} }}"
    ));
    check(&format!("{head} unit a() {{ spawn n = 1; }} }} //~ read-only"));
    check(&format!(
        "{head} unit a() {{ while (true) {{ n++; spawn println(n); }} }} }} //~ read-only"
    ));
    check(&format!("{head} unit a() {{ spawn b(); }} }} //~ linear-this"));
    check(&format!(
        "{head} unit a() {{ t = new Ticket(); spawn t == null; }} }} //~ unfinished-protocol"
    ));
    check(
        "class C { usage lin a; end; int n;
             unit a() { start(); bump(); } unit start() { spawn println(n); }
             unit bump() { n++; } //~ read-only
           }",
    );
}

#[test]
fn a_spawn_reached_from_both_kinds_of_state_needs_the_state_only_if_they_differ() {
    let mode = |method: &str| {
        let text = format!(
            "class C {{ int n; unit C() {{ show(); }} unit show() {{ spawn println(n); }} {method} }}"
        );
        analyse(&text).facts.spawns.into_values().collect::<Vec<_>>()
    };
    assert_eq!(mode(""), [SpawnMode::Fields]);
    assert_eq!(mode("unit set() { n = 1; }"), [SpawnMode::ByState]);
}

#[test]
fn a_racy_field_is_seen_in_every_state_that_is_stored() {
    check(
        "class C { Counter k; unit set() { k = new Counter(); k.inc(); spawn k.inc(); } } //~ data-race",
    );
    check(
        "class C { Counter k; unit set() { k = new Counter(); } unit get() { k.inc(); } } //~ uninitialized",
    );
    check(
        "class C { Counter k = new Counter(); unit set(Counter[*{get}] view) { k = view; }
             unit f() { k = new Counter(); k.get(); k.inc(); } //~ unavailable-method
           }",
    );
    check("class C { List<Ticket> ts; unit f() { ts.add(new Ticket()); } } //~ linear-in-shared");
}

#[test]
fn a_guarded_field_is_tracked_only_while_the_lock_is_held() {
    check("class C { Ticket t; sync unit f() { t = new Ticket(); } } //~ linear-in-shared");
    check(
        "class C { Counter? k; sync unit clear() { k = null; }
             sync unit f() { k = new Counter(); k.inc(); }
             sync unit g(boolean c) { k = new Counter(); await c; k.inc(); } //~ maybe-null
             sync unit h() { await k != null; k.inc(); } }",
    );
    check(
        "class C { usage *{f}; Counter k; sync unit set() { k = new Counter(); }
             sync unit use() { k.inc(); } //~ uninitialized
             unit f() { set(); use(); } }",
    );
}

#[test]
fn a_guarded_field_that_one_call_moves_is_gone_for_the_next() {
    check(
        "class C { Ticket t; unit C() { t = new Ticket(); t.use(); }
             sync Ticket give() { t = new Ticket(); t }
             sync Ticket[end] look() { t } //~ use-after-move
           }",
    );
}

#[test]
fn await_needs_the_lock() {
    check("class C { boolean b; unit f() { await b; } } //~ bad-await");
    check("class C { boolean b; sync unit f() { spawn await b; } } //~ bad-await");
    check("class C { usage *{f}; boolean b; sync unit f() { g(); } unit g() { await b; } }");
    check("class C { static unit f(boolean b) { await b; } } //~ bad-await");
}

#[test]
fn an_await_condition_has_no_effects() {
    for (condition, code) in [
        ("xs.size() > n && !xs.contains(1) && xs[0] == 2", ""),
        ("C.even(n)", ""),
        ("C.loud(n)", "//~ bad-await"),
        ("ready()", "//~ bad-await"),
        ("k.get() > 0", "//~ bad-await"),
        ("xs.removeLast() > 0", "//~ bad-await"),
        ("{ n++; true }", "//~ bad-await"),
        ("{ println(n); true }", "//~ bad-await"),
    ] {
        check(&format!(
            "class C {{ sync unit f(Counter k) {{ await {condition}; }} {code}
               int n; List<int> xs; sync boolean ready() {{ true }}
               static boolean even(int n) {{ n == 0 || !even(n - 1) }}
               static boolean loud(int n) {{ println(n); true }} }}"
        ));
    }
}

#[test]
fn a_field_that_is_only_read_without_the_lock_may_be_awaited() {
    check(
        "class C { int n; sync unit set() { n = 1; } int get() { n } sync unit f() { await n > 0; } }",
    );
}

#[test]
fn a_race_is_warned_of_if_a_spawn_can_reach_the_class() {
    let racy = |code: &str, rest: &str| {
        check(&format!("class Racy implements Task {{ int n; unit run() {{ n++; }} }} {code}
                        interface Task {{ unit run(); }}
                        class Holder<un T> {{ T item; unit Holder(T item) {{ this.item = item; }} T get() {{ item }} }}
                        {rest}"));
    };
    racy(
        "",
        "class C { static unit f(Racy r, Holder<Racy> a, Holder<int> b) { spawn b.get(); r.run(); } }",
    );
    racy("//~ data-race", "class C { static unit f(List<Racy?> all) { spawn all.size(); } }");
    racy("//~ data-race", "class C { static unit f(Holder<Racy> h) { spawn h.get(); } }");
    racy("//~ data-race", "class C { static unit f(Task t) { spawn t.run(); } }");
    racy("//~ data-race", "class C { Racy r = new Racy(); unit f() { spawn g(); } unit g() { } }");
    racy(
        "//~ data-race",
        "class C<un T> { unit f(T x) { spawn x; } } class D { static unit g(C<Racy> c) { } }",
    );
}
