use crate::{check, check_body};

#[test]
fn a_test_or_an_assignment_narrows() {
    check_body("int? x = \"1\".toInt(); if (x == null || x < 0) return; x += 1; println(x);");
    check_body("int? x = null; x = 1; println(x + 1);");
    check_body(
        "int? x = \"1\".toInt(); boolean big = x != null && x > 9; println(x); //~ maybe-null",
    );
    check_body("int? x = 1; while (c) { println(x); x = null; } //~ maybe-null");
    check_body("println(\"1\".toInt() + 1); //~ maybe-null");
    check_body("List<int>? xs = null; xs.add(1); //~ maybe-null");
    check_body("List<int>? xs = [1]; xs[0] += { xs = null; 1 }; //~ maybe-null");
    check_body("string s = null; //~ type-mismatch");
}

#[test]
fn an_assertion_narrows_unless_its_text_may_do_something() {
    check_body("int? x = \"1\".toInt(); assert(x != null, \"no number\"); println(x);");
    check_body(
        "int? x = \"1\".toInt(); assert(x != null, { x = null; \"\" }); println(x); //~ maybe-null",
    );
    check_body("int? x = \"1\".toInt(); assert(x != null || c); println(x); //~ maybe-null");
}

#[test]
fn testing_what_is_known_loses_nothing() {
    check_body("Ticket? t = new Ticket(); println(t == null); t.use();");
    check_body("Ticket? t = new Ticket(); if (t != null) t.use();");
    check_body("Ticket? t = null; if (t != null) { t.use(); t.use(); }");
}

#[test]
fn an_optional_linear_object_is_still_owed() {
    check("class C {
             static Ticket? find() { null }
             static unit a(Ticket? t) { } //~ unfinished-protocol
             static unit b() { if (find() == null) { } } //~ unfinished-protocol
             static unit d(Ticket? t) { t = null; } //~ unfinished-protocol
             static unit e(Ticket? t) { var u = t; if (u != null) u.use(); println(t == null); } //~ use-after-move
           }");
}

#[test]
fn a_self_call_may_undo_a_test_of_a_field() {
    check(
        "class C { usage lin f; end; string? s = \"\";
             unit clear() { s = null; }
             unit f() { if (s != null) s.contains({ clear(); \"\" }); } //~ maybe-null
           }",
    );
}

#[test]
fn a_null_test_as_a_result_feeds_each_arm() {
    check(
        "class C { usage lin C; S where S = lin{has; <lin{take; S} + end>}; Ticket? t;
             unit C(Ticket? first) { t = first; }
             boolean has() { t != null }
             Ticket take() { Ticket own = t; t = null; own } }",
    );
}

#[test]
fn a_racy_field_is_never_known_to_be_null() {
    check(
        "class C { Counter? k; unit set() { k = new Counter(); }
             unit f() { if (k == null) { if (k != null) new Ticket(); } } //~ unfinished-protocol
           }",
    );
}

#[test]
fn enum_fields_start_unset() {
    check("enum E { A } class C { E e; E f() { e } } //~ uninitialized");
}
