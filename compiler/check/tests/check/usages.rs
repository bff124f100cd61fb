use crate::{check, check_body};

fn with_usage(usage: &str, code: &str) {
    check(&format!(
        "class C {{ usage {usage}; {code}
           static unit s() {{ }}
           unit a() {{ b(); }} boolean b() {{ a(); true }}
         }}"
    ));
}

#[test]
fn malformed_usages_are_rejected() {
    for usage in [
        "lin x; end",
        "lin s; end",
        "lin a; Missing",
        "lin{a; end + a; end}",
        "*{a + a}",
        "S where S = lin a; end, S = lin b; end",
        "mu X. X",
        "lin a; mu X. mu Y. X",
        "<end + end>",
        "V where V = <end + end>",
        "lin b; <<end + end> + end>",
        "lin b; V where V = <V + end>",
        "lin a; <end + end>",
        "lin b; <end + end + end>",
        "lin b; <A: end + B: end>",
        "lin a; lin{}",
        "lin a; end + un b; end",
        "un{a; end}",
        "S where S = un{b; <S + end>}",
        "S where S = un{a; T}, T = un{a; T + b; T}",
    ] {
        with_usage(usage, "//~ bad-usage");
    }
}

#[test]
fn every_notation_is_accepted() {
    for usage in [
        "a; b; end",
        "lin{a; end, b; end}",
        "lin b; «end + end» where Unused = lin a; end",
        "mu X. un{a.X, b.X}",
        "S where S = un{b; <S + S>}",
        "S where S = un{a; T}, T = un{a; S}",
        "lin b; Closed where Closed = <end + Failed>, Failed = lin a; end",
        "lin b; mu X. <lin{b; X} + end>",
        "lin{a; {} + end}",
    ] {
        with_usage(usage, "");
    }
}

#[test]
fn a_constructor_is_the_only_first_step() {
    check(
        "class C { usage lin a; end; //~ bad-usage
           unit C() { } unit a() { } }",
    );
    check(
        "class C { usage lin{C; end + a; end}; //~ bad-usage
           unit C() { } unit a() { } }",
    );
    check("class C { usage lin{C; end + end}; unit C() { } } //~ bad-usage");
    check("class C { usage S where S = lin C; lin a; S; unit C() { } unit a() { } } //~ bad-usage");
    check("class C { int C() { 1 } } //~ bad-usage");
    check("class C { unit C() { } static unit f() { new C().C(); } } //~ unavailable-method");
}

#[test]
fn a_state_with_no_qualifier_is_shared_only_if_it_names_itself() {
    check(
        "class A { usage S where S = go; S; unit go() { } }
           class B { usage S where S = go; T, T = go; S; unit go() { } }
           class T {
             static unit f() { new A().go(); }
             static unit g() { new B().go(); } //~ unfinished-protocol
           }",
    );
}

#[test]
fn a_bare_class_in_a_signature_is_the_state_after_init() {
    check(
        "class C { usage lin init; lin go; end; unit init() { } unit go() { }
             static unit ready(C c) { c.go(); }
             static unit fresh(C[new] c) { c.init(); ready(c); }
             static unit early() { ready(new C()); } //~ wrong-state
           }",
    );
}

#[test]
fn a_subtype_keeps_its_qualifier_and_may_offer_more() {
    check_body("Counter[*{get}] view = new Counter(); Counter[end] hidden = view;");
    check_body("File[lin{open; lin{close; end}}] f = new File(); f.open(); f.close();");
    check_body("Counter[lin{get; end}] once = new Counter(); //~ wrong-state");
    check_body("Ticket[end] t = new Ticket(); //~ wrong-state");
    check_body("File[lin{open; end}] f = new File(); //~ wrong-state");
    check_body("File[lin{open; lin{more; Drained}}] f = new File(); //~ wrong-state");
    check_body("Ticket t = new File(); //~ type-mismatch");
    check_body("File[Gone] f = new File(); //~ bad-usage");
}

#[test]
fn only_a_droppable_state_is_a_subtype_of_a_droppable_one() {
    check_body("Stream[lin{stop; end}] s = new Stream(); s.stop();");
    check_body("{ Stream[lin{stop; end}] s = new Stream(); } //~ unfinished-protocol");
    check_body("Ticket[lin{use; end + end}] t = new Ticket(); //~ wrong-state");
}

#[test]
fn an_enum_variant_names_each_case_once() {
    for (variant, code) in [
        ("<B: end + A: end>", ""),
        ("<A: end>", "//~ bad-usage"),
        ("<A: end + B: end + A: end>", "//~ bad-usage"),
        ("<A: end + C: end>", "//~ bad-usage"),
        ("<end + end>", "//~ bad-usage"),
    ] {
        check(&format!(
            "enum E {{ A, B }} class C {{ usage lin m; {variant}; E m() {{ E.A }} }} {code}"
        ));
    }
}

#[test]
fn a_broken_usage_causes_no_errors_in_its_clients() {
    check(
        "class C { usage lin opne; Open where Open = lin close; end; //~ bad-usage
             unit open() { } unit close() { }
             static unit f(C[Open] c) { c.close(); new C().close(); }
           }",
    );
}
