//! Bounds checks, hoisting, peeling, uniqueness, and the shape of loops.

use moolc_ir::{ExitKind, Heat, Home, Module, Op};

use crate::method;

fn with_list(body: &str) -> Module {
    method("", "int scale;", "List<int> given, int n", &format!("var xs = given; {body}"), "[n], n")
}

#[test]
fn a_bounds_check_goes_only_if_both_bounds_are_proved() {
    let checks =
        |head: &str| count!(with_list(&format!("for ({head}) println(xs[i]);")), Op::Check(_));
    assert_eq!(checks("int i = 0; i < xs.size(); i++"), 0);
    assert_ne!(checks("int i = 0; i <= xs.size(); i++"), 0);
    assert_ne!(checks("int i = n; i < xs.size(); i++"), 0);
    assert_ne!(checks("int i = 0; i < xs.size(); i += n"), 0);
}

#[test]
fn changing_an_element_leaves_the_length_known() {
    let module =
        with_list("xs = List.filled(n, 0); for (int i = 0; i < n; i++) xs[i] = i; println(xs[0]);");
    assert_eq!(count!(module, in loops: Op::Check(_) | Op::Length | Op::Unique(_)), 0);
}

#[test]
fn a_load_leaves_a_loop_that_does_not_write_its_field() {
    let loads = |body| count!(with_list(body), in loops: Op::Load(_));
    assert_eq!(loads("for (int x : xs) println(x * scale);"), 0);
    assert_ne!(loads("for (int x : xs) { println(scale); if (x > 0) scale = x; }"), 0);
}

#[test]
fn a_check_that_the_loop_does_not_affect_runs_once() {
    let module = with_list("for (int i = 0; i < 100; i++) println(xs[n]);");
    assert_eq!(count!(module, Op::Check(_)), 1);
    assert_eq!(count!(module, in loops: Op::Check(_) | Op::Element(_)), 0);
}

#[test]
fn a_list_is_tested_for_uniqueness_once_unless_the_loop_shares_it() {
    let tests = |rest: &str| {
        let body = format!(
            "List<List<int>> all = []; for (int i = 0; i < n; i++) {{ xs[i] = i; {rest} }}"
        );
        count!(with_list(&body), in loops: Op::Unique(_))
    };
    assert_eq!(tests(""), 0);
    assert_eq!(tests("all.add(xs);"), 1);
}

#[test]
fn a_nested_list_is_changed_where_it_lies() {
    let module = method("", "List<List<int>> grid;", "int n", "grid[n][n] = n;", "n");
    assert_eq!(count!(module, Op::Unique(Home::Field(_))), 1);
    assert_eq!(count!(module, Op::Unique(Home::Element)), 1);
    assert_eq!(count!(module, Op::Take(_) | Op::Store(_) | Op::Retain | Op::Release), 0);
}

#[test]
fn a_lent_field_is_changed_where_it_lies_once_the_callee_is_inlined() {
    let members = "List<int> xs; static unit zero(ref List<int> ys, int i) { ys[i] = 0; }";
    let module = method("", members, "int n", "zero(xs, n);", "n");
    assert_eq!(count!(module, Op::Unique(Home::Field(_))), 1);
    assert_eq!(count!(module, Op::Take(_) | Op::Store(_) | Op::Retain | Op::Release), 0);
}

#[test]
fn an_inner_loop_is_one_block_with_its_test_at_the_bottom_and_its_own_values() {
    let module = with_list("int sum = 0; for (int x : xs) sum += x; println(sum);");
    let run = module.functions.values().next().unwrap();
    let (id, body) = run.blocks.iter().find(|(_, block)| block.heat == Heat::TightLoop).unwrap();
    assert_eq!(body.exit.kind, ExitKind::Branch);
    assert!(body.exit.edges.iter().any(|edge| edge.target == id));
    let list = body.insts.iter().find(|inst| inst.op == Op::Element(0)).unwrap().args[0];
    assert!(run.insts().any(|inst| inst.op == Op::Copy && inst.results[0] == list));
}
