use crate::{check, check_body};

#[test]
fn a_copy_of_a_collection_cannot_be_changed() {
    check(
        "class C {
             static List<int> make() { [] }
             static unit push(ref List<int> xs) { xs.add(1); }
             static unit a(List<int> xs) { xs[0] = 1; } //~ read-only
             static unit b(Map<int, int> m) { m.remove(1); } //~ read-only
             static unit d(List<int> xs) { push(xs); } //~ read-only
             static unit e() { for (var row : [[1]]) row.add(2); } //~ read-only
             static unit f() { make().add(1); } //~ read-only
             static unit g(List<int> xs) { var own = xs; own.add(1); push(own); }
           }",
    );
}

#[test]
fn elements_are_in_the_state_of_the_type_argument() {
    check_body(
        "var fs = new List<File[Open]>(); fs.add(new File()); //~ wrong-state
                for (File f : fs) f.close();",
    );
    check_body("List<Counter[*{get}]> ks = [new Counter()]; ks[0].inc(); //~ unavailable-method");
    check_body(
        "Counter[*{get}] k = new Counter(); var ks = [new Counter()]; ks[0] = k; //~ wrong-state",
    );
    check_body("List<Counter[*{get}]> ks = new List<Counter>(); //~ type-mismatch");
    check_body("List<Counter[*{get + inc}]> ks = new List<Counter>();");
    check_body("for (Counter[*{get}] k : new List<Counter>()) k.inc(); //~ unavailable-method");
}

#[test]
fn a_list_of_linear_elements_is_linear() {
    check_body("{ var ts = [new Ticket()]; } //~ unfinished-protocol");
    check_body(
        "var ts = new List<Ticket>(); if (c) ts.add(new Ticket()); for (var t : ts) t.use();",
    );
    check_body("var ts = [new Ticket()]; for (var t : ts) t.use(); ts.size(); //~ use-after-move");
    check_body("var ts = [new Ticket()]; ts.removeLast().use(); if (!ts.isEmpty()) fail(\"\");");
    check_body(
        "for (var t : [new Ticket()]) { if (c) continue; t.use(); } //~ unfinished-protocol",
    );
    check_body("for (var t : [new Ticket()]) { t.use(); return; } //~ unfinished-protocol");
    check_body("for (var s : [new Stream()]) break;");
}

#[test]
fn a_linear_list_has_no_operation_that_copies_or_drops() {
    for operation in
        ["ts[0];", "ts.clear();", "ts.insert(0, new Ticket());", "ts.contains(new Ticket());"]
    {
        check_body(&format!("var ts = new List<Ticket>(); {operation} //~ type-mismatch"));
    }
    check_body("List.filled(2, new Stream()); //~ type-mismatch");
    check_body("new Map<int, List<Ticket>>(); //~ type-mismatch");
}

#[test]
fn emptiness_as_a_result_feeds_each_arm() {
    check("class Stack<T> { usage S where S = lin{push; S + isEmpty; <end + lin{pop; S}>}; List<T> items;
             unit push(T x) { items.add(x); } boolean isEmpty() { items.isEmpty() } T pop() { items.removeLast() } }");
}

#[test]
fn an_empty_list_takes_its_type_from_its_context() {
    check_body(
        "var a = if (c) [] else [1]; var b = if (c) a else []; List<List<int>> d = [[], b];",
    );
    check_body("var a = []; //~ type-mismatch");
}

#[test]
fn keys_are_ints_booleans_strings_or_enums() {
    check_body("new Map<double, int>(); //~ type-mismatch");
    check_body("new Map<Counter, int>(); //~ type-mismatch");
    check_body("var m = new Map<boolean, List<int>>(); m[c] = []; m[c].add(1); m[c][0]++;");
}
