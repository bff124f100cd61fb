//! Scalar replacement, and the locks that are not needed.

use moolc_ir::{Module, Op};

use crate::{method, optimised};

const CURSOR: &str = "class Cursor {
  usage lin Cursor; Next where Next = lin{hasNext; <lin{next; Next} + end>};
  List<int> items; int at;
  unit Cursor(List<int> items) { this.items = items; }
  boolean hasNext() { at < items.size() }
  int next() { int item = items[at]; at++; item }
}";

const ROOM: &str = "class Room {
  int visits;
  sync int visit() { visits++; visits }
  sync int enter(Room other) { other.visit() }
}";

#[test]
fn a_loop_through_an_iterator_is_the_bare_loop() {
    let sum = |statements: &str| {
        let body = format!("int sum = 0; {statements} println(sum);");
        method(CURSOR, "", "List<int> xs", &body, "[n]")
    };
    let work = |module: &Module| -> Vec<Op> {
        let insts = module.functions.values().flat_map(|function| function.insts());
        insts.map(|inst| inst.op).filter(|op| !matches!(op, Op::Const(_))).collect()
    };
    let iterator = sum("Cursor c = new Cursor(xs); while (c.hasNext()) sum += c.next();");
    let bare = sum("int at = 0; while (at < xs.size()) { int x = xs[at]; at++; sum += x; }");
    assert_eq!(work(&iterator), work(&bare));
    assert_eq!(count!(iterator, Op::New(_) | Op::Check(_) | Op::Retain | Op::Release), 0);
}

#[test]
fn a_record_that_stays_in_one_function_needs_no_lock() {
    let module = optimised(ROOM, "Room a = new Room(); println(a.enter(new Room()) + a.visit());");
    assert_eq!(count!(module, Op::New(_) | Op::Lock(_) | Op::Unlock(_)), 0);
}

#[test]
fn a_lock_that_is_taken_twice_stays_to_report_the_deadlock() {
    let module = optimised(ROOM, "Room a = new Room(); println(a.enter(a));");
    assert_eq!(count!(module, Op::Lock(_)), 2);
}

#[test]
fn a_record_that_escapes_is_allocated_with_its_final_values() {
    let class =
        "class P { int x; string s; unit P(int x) { if (x > 0) this.x = x; s = \"\" + x; } }";
    let module = optimised(class, "println([new P(n)].size());");
    assert_eq!(count!(module, Op::New(_)), 1);
    assert_eq!(count!(module, Op::Store(_) | Op::Take(_) | Op::Load(_)), 0);
}

#[test]
fn a_class_that_stays_on_one_thread_needs_no_lock_unless_its_calls_nest() {
    let locks = |body| count!(method(ROOM, "", "Room a", body, "new Room()"), Op::Lock(_));
    assert_eq!(locks("a.visit(); spawn println(1);"), 0);
    assert_eq!(locks("a.visit(); spawn a.visit();"), 1);
    assert_eq!(locks("a.enter(a);"), 2);
}

#[test]
fn a_record_that_is_replaced_in_each_turn_needs_no_heap_unless_its_identity_is_used() {
    let class = "class Sum { int v; unit Sum(int v) { this.v = v; }
                             int get() { v } Sum plus(int x) { new Sum(v + x) } }";
    let allocations = |last: &str| {
        let steps =
            "Sum first = new Sum(0); Sum s = first; for (int i = 0; i < n; i++) s = s.plus(i);";
        count!(optimised(class, &format!("{steps} println({last});")), Op::New(_))
    };
    assert_eq!(allocations("s.get() + first.get()"), 0);
    assert_eq!(allocations("s == first"), 2);
}
