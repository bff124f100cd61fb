//! Lowering, and the text form.

use moolc_ir::Op;

use crate::{names, plain};

#[test]
fn the_text_form_shows_values_counts_and_positions() {
    let module = plain("class A { static string f(string s) { s + 1 + s } }", r#"A.f("x");"#);
    let expected = "\
function A.f(v0: string) -> (string)  ; main.mool
b0:
  v2: int = const 1                                      ; 2:43
  retain v0                                              ; 2:39
  v4: string = append v0, v2, v0                         ; 2:39
  release v0                                             ; 2:39
  return v4                                              ; 2:49
";
    assert!(module.to_string().contains(expected), "{module}");
}

#[test]
fn only_reachable_methods_are_lowered_once_for_each_type() {
    let class = "class Box<un T> { T? item; unit put(T x) { item = x; } unit unused() { } }";
    let module =
        plain(class, r#"new Box<int>().put(1); new Box<int>().put(2); new Box<string>().put("");"#);
    let boxes: Vec<&str> =
        names(&module).into_iter().filter(|name| name.starts_with("Box")).collect();
    assert_eq!(boxes, ["Box<int>.put", "Box<string>.put"]);
}

#[test]
fn a_self_call_takes_the_lock_only_if_it_is_not_held() {
    let class = "class C { sync unit inner() { } unit middle() { inner(); } sync unit outer() { middle(); } }";
    let module = plain(class, "C c = new C(); c.middle(); c.outer();");
    let locks = |name| {
        let function = module.functions.values().find(|function| function.name == name).unwrap();
        function.insts().filter(|inst| matches!(inst.op, Op::Lock(_))).count()
    };
    assert_eq!((locks("C.middle"), locks("C.middle.locked"), locks("C.outer")), (1, 0, 0));
}

#[test]
fn a_linear_receiver_takes_no_lock() {
    let module = plain("class C { usage lin m; end; sync unit m() { } }", "new C().m();");
    assert_eq!(count!(module, Op::Lock(_)), 0);
}

#[test]
fn counts_are_atomic_only_for_what_a_spawn_reaches() {
    let classes = "class Far { List<int> xs; unit m() { } } class Near { List<double> xs; string s; unit m() { } }";
    let module = plain(classes, "Far far = new Far(); spawn far.m(); new Near().m();");
    let atomic = module.data.shapes.values().filter(|shape| shape.atomic).map(|shape| &shape.name);
    assert_eq!(atomic.collect::<Vec<_>>(), ["Far", "List<int>", "Main.main.spawn"]);
}

#[test]
fn racy_fields_are_atomic_only_if_their_class_crosses_threads() {
    let class = "class C { int i; int? o; unit m() { i++; o = i; } }";
    let shared = plain(class, "C c = new C(); spawn c.m();");
    assert_eq!(count!(shared, Op::AtomicStore(_)), 1);
    assert_eq!(count!(shared, Op::RacyBegin(_)), 1);
    let local = plain(class, "new C().m(); spawn println(n);");
    assert_eq!(count!(local, Op::AtomicLoad(_) | Op::AtomicStore(_) | Op::RacyBegin(_)), 0);
}

#[test]
fn many_live_locals_are_not_each_released_at_each_return() {
    let each = |line: fn(usize) -> String| (0..1000).map(line).collect::<String>();
    let declare = each(|i| format!("string s{i} = \"\" + n; if (n == {i}) return;"));
    let module = plain("", &(declare + &each(|i| format!("println(s{i});"))));
    assert!(count!(module, Op::Release) < 20 * 1000);
}
