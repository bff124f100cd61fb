use crate::{check, check_body};

#[test]
fn a_call_needs_its_method_and_advances_the_state() {
    check_body("File f = new File(); f.open(); while (f.more()) f.read(); f.close();");
    check_body("File f = new File(); f.close(); //~ unavailable-method");
    check_body("Ticket t = new Ticket(); t.use(); t.use(); //~ unavailable-method");
}

#[test]
fn a_moved_place_may_be_assigned_again() {
    check_body("var a = new Ticket(); var b = a; a = new Ticket(); a.use(); b.use();");
    check_body("var a = new Ticket(); a = a; a.use();");
    check_body("var a = new Ticket(); var b = a; b.use(); a.use(); //~ use-after-move");
    check_body(
        "var a = new Ticket(); if (c) { var b = a; b.use(); } else a.use(); var d = a; //~ use-after-move",
    );
}

#[test]
fn a_receiver_is_read_after_the_arguments() {
    check(
        "class C { usage lin eat; end; unit eat(C other) { other.eat(new C()); }
             static unit f(C c) { c.eat(c); } //~ use-after-move
             static unit g(C c) { c.eat({ var old = c; c = new C(); old }); }
           }",
    );
}

#[test]
fn nothing_unfinished_is_dropped() {
    check_body("new Ticket(); //~ unfinished-protocol");
    check_body("new File().open(); //~ unfinished-protocol");
    check_body("if (c) new Ticket() else 1; //~ unfinished-protocol");
    check_body("{ Ticket t = new Ticket(); } //~ unfinished-protocol");
    check_body("Ticket t = new Ticket(); if (c) return; t.use(); //~ unfinished-protocol");
    check_body(
        "while (c) { Ticket t = new Ticket(); if (n > 0) break; t.use(); } //~ unfinished-protocol",
    );
    check_body(
        "while (c) { { Ticket t = new Ticket(); continue; } int x = 1; } //~ unfinished-protocol",
    );
    check("class C { static unit f() { new Ticket() } } //~ unfinished-protocol");
}

#[test]
fn a_jump_leaves_no_evaluated_operand_behind() {
    check("class C { usage lin go; end; unit go(int n) { }
             static unit take(Ticket t, int n) { t.use(); }
             static unit a(boolean c) { new C().go({ if (c) return; 1 }); } //~ unfinished-protocol
             static unit b(boolean c) { while (c) take(new Ticket(), { break; }); } //~ unfinished-protocol
             static unit d(boolean c) { take(new Ticket(), { while (c) break; 1 }); }
             static unit e() { for (var t : [new Ticket(), { return; }]) t.use(); } //~ unfinished-protocol
           }");
}

#[test]
fn a_path_that_never_ends_owes_nothing() {
    check_body("Ticket t = new Ticket(); for (;;) { }");
    check_body("Ticket t = new Ticket(); if (c) exit(1); else t.use();");
    check_body(
        "{ Ticket t = new Ticket(); while (true) { if (c) break; } } //~ unfinished-protocol",
    );
    check_body("Ticket t = new Ticket(); while (true) { if (c) { t.use(); break; } }");
    check("class C { unit spin() { spin(); } unit f() { Ticket t = new Ticket(); spin(); } }");
}

#[test]
fn only_a_loop_trusts_a_literal_condition() {
    check_body("Ticket t = new Ticket(); if (true) t.use(); //~ inconsistent-state");
    check_body("int x; while (true) { x = 1; break; } println(x);");
}

#[test]
fn unreachable_code_is_checked_for_names_and_types_only() {
    check_body("return; Ticket t = new Ticket(); t.use(); t.use();");
    check_body("return; int x = \"one\"; //~ type-mismatch");
    check("class C { int f() { return 1; println(2); } }");
}

#[test]
fn a_variant_must_be_tested() {
    for test in [
        "f.more();",
        "var b = f.more();",
        "var b = !f.more() && c;",
        "if (f.more() == true) { }",
        "assert(f.more());",
    ] {
        check_body(&format!("File f = new File(); f.open(); {test} //~ untested-result"));
    }
    check_body("File f = new File(); f.open(); for (; c && f.more(); ) f.read(); f.close();");
    check_body(
        "File f = new File(); f.open(); if (!f.more() || { f.read(); c }) f.close(); else f.close();",
    );
}

#[test]
fn a_set_of_states_offers_what_each_member_does() {
    check_body("File f = new File(); if (c) f.open(); f.close(); //~ unavailable-method");
    check("class C { usage lin{a; A + b; B} where A = lin{go; end}, B = lin{go; A};
             unit a() { } unit b() { } unit go() { }
             static unit f(C x, boolean c) { if (c) x.a(); else x.b(); x.go(); } //~ inconsistent-state
           }");
}

#[test]
fn the_value_of_a_branch_is_joined_too() {
    check_body("var t = if (c) new Ticket() else new Ticket(); t.use();");
    check_body(
        "var t = if (c) new Ticket() else { var u = new Ticket(); u.use(); u }; //~ inconsistent-state",
    );
}

#[test]
fn unset_joins_only_with_what_is_finished() {
    check_body("Ticket t; if (c) { t = new Ticket(); t.use(); }");
    check_body("Ticket t; if (c) t = new Ticket(); //~ inconsistent-state");
    check_body("Counter k; if (c) k = new Counter(); k.inc(); //~ uninitialized");
    check_body("int x; x += 1; //~ uninitialized");
    check_body("int x = x + 1; //~ uninitialized");
    check_body("while (c) { int x; if (n > 0) println(x); x = 1; } //~ uninitialized");
}

#[test]
fn a_move_in_a_loop_condition_or_step_is_seen_by_the_next_turn() {
    check_body(
        "var t = new Ticket(); while ({ var u = t; u.use(); c }) { } //~ inconsistent-state",
    );
    check_body(
        "var t = new Ticket(); for (; c; { t.use(); if (n > 0) continue; t = new Ticket(); }) { } t.use(); //~ inconsistent-state",
    );
    check_body(
        "var t = new Ticket(); for (; c; t = new Ticket()) { t.use(); if (n > 0) continue; } t.use();",
    );
}

#[test]
fn a_droppable_object_may_be_let_go_but_not_aliased() {
    check_body("var s = new Stream(); s = new Stream(); new Stream().next(); if (c) s.stop();");
    check_body("var s = new Stream(); var t = s; s.next(); //~ use-after-move");
    check_body("var s = new Stream(); if (c) s.stop(); s.next(); //~ inconsistent-state");
}

#[test]
fn only_shared_objects_are_compared() {
    check_body("println(new Counter() == new Counter());");
    check_body("var t = new Ticket(); println(t == null); t.use();");
    check_body(
        "var s = new Stream(); var t = new Stream(); t.stop(); println(s == t); //~ type-mismatch",
    );
}

#[test]
fn switch_takes_an_enum_variant_apart() {
    let door = "enum E { A, B, C } class Door { usage lin knock; <A: In + B: In + C: end> where In = lin enter; end;
                E knock() { E.A } unit enter() { } static unit f(Door d)";
    check(&format!(
        "{door} {{ switch (d.knock()) {{ case C -> unit; default -> d.enter(); }} }} }}"
    ));
    check(&format!(
        "{door} {{ switch (d.knock()) {{ case A, C -> unit; case B -> d.enter(); }} }} }} //~ inconsistent-state"
    ));
    check(&format!("{door} {{ println(d.knock()); }} }} //~ untested-result"));
}

#[test]
fn independent_errors_come_together() {
    check_body(
        "File f = new File(); f.read(); f.read(); //~ unavailable-method
         int x = \"one\"; //~ type-mismatch
         var t = new Ticket(); t.use(); t.use(); //~ unavailable-method
         new Ticket(); //~ unfinished-protocol",
    );
}

#[test]
fn a_misspelling_causes_no_protocol_errors() {
    check_body("File f = new File(); f.opne(); f.close(); //~ unknown-name");
    check_body("File file = new File(); fiel.open(); file.close(); //~ unknown-name");
    check_body("var t = new Ticket(); consume(t); //~ unknown-name");
    check_body("var t = new Ticket(); t.use(1); //~ type-mismatch");
}
