//! Inlining, folding, and the removal of what is redundant or dead.

use moolc_ir::{Binary, Const, Op};

use crate::{method, names, optimised};

#[test]
fn small_methods_are_inlined_and_their_constants_folded() {
    let class = "class A { static int square(int x) { x * x } }";
    let module =
        optimised(class, "if (A.square(6) > 30) println(A.square(7) / 2); else println(n);");
    assert_eq!(names(&module), ["Main.main"]);
    assert_eq!(module.functions[module.entry].blocks.len(), 1);
    assert_eq!(count!(module, Op::Const(Const::Int(24))), 1);
    assert_eq!(count!(module, Op::Binary(_) | Op::Check(_)), 0);
}

#[test]
fn a_division_by_zero_is_not_folded_away() {
    assert_eq!(count!(optimised("", "int unused = 1 / 0;"), Op::Check(_)), 1);
}

#[test]
fn recursion_is_unrolled_but_stays_a_call() {
    let module = optimised(
        "class A { static int f(int x) { if (x < 1) 0 else f(x - 1) } }",
        "println(A.f(n));",
    );
    let f = module.functions.values().find(|function| function.name == "A.f").unwrap();
    assert_eq!(f.insts().filter(|inst| matches!(inst.op, Op::Compare(_))).count(), 2);
    assert_eq!(f.insts().filter(|inst| matches!(inst.op, Op::Call(_))).count(), 1);
}

#[test]
fn a_call_through_an_interface_to_a_known_class_is_direct() {
    let classes = "interface I { int m(); } class A implements I { int m() { 1 } }
                   class B implements I { int m() { 2 } }";
    let module = optimised(classes, "I a = new A(); I b = new B(); println(a.m() + b.m());");
    assert_eq!(count!(module, Op::ShapeOf | Op::New(_)), 0);
    assert_eq!(count!(module, Op::Const(Const::Int(3))), 1);
}

#[test]
fn a_branch_on_an_inlined_result_goes_straight_to_its_target() {
    let class = "class A { static boolean within(int x) { x > 2 && x < 9 } }";
    let module = optimised(class, "if (A.within(n)) println(n);");
    assert_eq!(count!(module, Op::Const(Const::Bool(_))), 0);
}

#[test]
fn a_field_is_loaded_again_only_after_something_may_have_written_it() {
    let cell = "class Cell { int v; unit set(int x) { v = x; } int get() { v } }";
    let loads = |between: &str| {
        let body = format!("println(a.get()); {between} println(a.get());");
        count!(
            method(cell, "int own;", "Cell a, Cell b", &body, "new Cell(), new Cell()"),
            Op::Load(_)
        )
    };
    assert_eq!(loads("own = 1;"), 1);
    assert_eq!(loads("a.set(1);"), 1);
    assert_eq!(loads("b.set(1);"), 2);
    assert_eq!(loads("if (b == a) b.set(1);"), 2);
}

#[test]
fn a_frozen_field_outlasts_a_lock_and_a_guarded_one_does_not() {
    let class = "class C { int frozen = 1; int guarded;
                           int a() { frozen } sync int b() { guarded++; guarded } }";
    let body = "spawn c.b(); println(c.a()); c.b(); println(c.a()); c.b();";
    let module = method(class, "", "C c", body, "new C()");
    let loads = |name: &str| {
        crate::count(
            &module,
            Default::default(),
            |op| matches!(op, Op::Load(id) if module.data[id].name == name),
        )
    };
    assert_eq!((loads("frozen"), loads("guarded")), (1, 2));
}

#[test]
fn a_map_is_searched_once_for_a_test_a_read_and_a_write() {
    let body = "if (m.containsKey(k)) m[k] += 1;";
    let module = method("", "Map<int, int> m;", "int k", body, "n");
    assert_eq!(count!(module, Op::Runtime(_)), 1);
    assert_eq!(count!(module, Op::Check(_)), 0);
    let run = module.functions.values().next().unwrap();
    let address = run.insts().find(|inst| matches!(inst.op, Op::Runtime(_))).unwrap().results[0];
    assert_eq!(run.insts().find(|inst| matches!(inst.op, Op::Entry(_))).unwrap().args[2], address);
}

#[test]
fn division_loses_its_sign_only_where_that_cannot_matter() {
    let signed =
        |statements| count!(optimised("", statements), Op::Binary(Binary::Div | Binary::Rem));
    assert_eq!(signed("for (int i = 0; i < n; i++) println(i % 10 + i / 3);"), 0);
    assert_eq!(signed("println(n % 8 == 0);"), 0);
    assert_eq!(signed("println(n % 8 == 1);"), 1);
    assert_eq!(signed("println(n % 6 == 0);"), 1);
}
