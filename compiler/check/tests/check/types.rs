use crate::{analyse, check, check_body, rendered};

#[test]
fn operators_take_operands_of_one_type() {
    for wrong in [
        "1 + 1.0",
        "c + 1",
        "1.0 << 1.0",
        "c < c",
        "n == \"1\"",
        "n == null",
        "[1] == [1]",
        "!n",
        "-c",
        "\"\" + [1]",
        "\"\" + new Counter()",
    ] {
        check_body(&format!("var x = {wrong}; //~ type-mismatch"));
    }
    check_body(
        "var x = c ^ c & \"a\" < \"b\"; string s = 1 ++ 2; s += 1.5; double d = -1.0 % 2.0; d++;",
    );
}

#[test]
fn a_value_is_wanted_on_every_path() {
    check("class C { int f(boolean c) { if (c) return 1; } } //~ type-mismatch");
    check("class C { int f() { return; } } //~ type-mismatch");
    check("class C { unit f() { return 1; } } //~ type-mismatch");
    check(
        "class C { int f(boolean c) { while (true) if (c) return 1; } int g() { fail(\"no\") } }",
    );
}

#[test]
fn unit_stands_for_no_argument() {
    check(
        "class C { unit C(unit u) { } unit none() { one(); none(unit); new C().none(one()); } unit one(unit u) { } }",
    );
    check("class C { unit none() { none(1); } } //~ type-mismatch");
}

#[test]
fn names_are_declared_once() {
    check_body("int x = 1; { int x = 2; } //~ duplicate-name");
    check_body("{ int x = 1; } int x = 2; for (int i = 0; ; ) break; int i = 1;");
    check("class C { int a; string a; } //~ duplicate-name");
    check("class C { unit f(int a, int a) { } } //~ duplicate-name");
    check("class C { } enum C { A } //~ duplicate-name");
    check("enum E { A, A } //~ duplicate-name");
    check("class C { int a; int a(int a) { this.a + a } }");
}

#[test]
fn fields_are_private_to_their_object() {
    check("class C { int a; int f(C other) { other.a } } //~ unknown-name");
    check("class C { int a; static int f() { a } } //~ unknown-name");
}

#[test]
fn a_declaration_hides_a_built_in() {
    check(
        "class List { unit size() { } } class C { int print(int a, int b) { new List().size(); print(a, b) } }",
    );
}

#[test]
fn constants_are_worked_out_when_compiling() {
    check(
        "class C { const int A = B * 2 + D.N; const int B = 3; const string S = \"a\" + A;
             int f(int n) { switch (n) { case A -> 1; case -B -> 2; default -> 3; } } }
           class D { const int N = 1 << 4; }",
    );
    check("class C { const int A = A + 1; } //~ uninitialized");
    check("class C { const int A = 1 / 0; } //~ type-mismatch");
    check("class C { const int A = f(); static int f() { 1 } } //~ type-mismatch");
    check("class C { const int A = 1; unit f() { A = 2; } } //~ read-only");
}

#[test]
fn a_switch_is_exhaustive_and_has_no_break() {
    check_body("switch (n) { case 1 -> 1; } //~ non-exhaustive");
    check_body("switch (n) { case 1, 1 -> 1; default -> 2; } //~ duplicate-name");
    check_body("switch (n) { case \"one\" -> 1; default -> 2; } //~ type-mismatch");
    check_body("switch (n) { default -> { break; } } //~ syntax");
    check_body("switch (c) { default -> 1; } //~ type-mismatch");
}

#[test]
fn a_slip_that_does_nothing_is_warned_of() {
    check(
        "class C { int x;
             unit C(int x) { x = x; } //~ no-effect
             boolean a(int n) { if (n > 0) { true } false } //~ no-effect
             unit b(string s) { s.trim(); } //~ no-effect
             unit d(int n) { n == 2; } //~ no-effect
             unit e(Map<int, List<int>> m) { var l = m[1]; l.add(1); } //~ no-effect
             int f(Map<int, List<int>> m) { var l = m[1]; l.add(1); if (x > 0) 1 else l.size() }
             int g(List<int> xs) { var l = xs; l.sort(); if (x > 0) a(1); l.removeLast() }
           }",
    );
}

#[test]
fn a_java_name_gets_the_mool_way() {
    for (java, help) in [
        ("String s = \"\";", "write `string`"),
        ("long big = 1;", "write `int`"),
        ("System.out.println(1);", "write `println(x)`"),
        ("Math.abs(1);", "`x.abs()`"),
        ("new ArrayList<int>();", "write `List`"),
        ("Thread.sleep(1);", "`sleep(millis)`"),
        ("\"a\".equals(\"b\");", "write `==`"),
        ("[1].get(0);", "`xs[i]`"),
        ("[1].length;", "`.size()`"),
        ("assertEquals(1, 2);", "`assert(a == b)`"),
        ("var t = spawn f(); t.join();", "`Latch`"),
        ("notifyAll();", "`await condition;`"),
        ("new Latch(1);", "`import std.thread;`"),
        ("Os.args();", "`import std.os;`"),
    ] {
        let analysis = analyse(&format!("class C {{ unit f() {{ {java} }} }}"));
        let shown = rendered(&analysis);
        assert!(analysis.diagnostics.len() == 1 && shown.contains(help), "{java}\n{shown}");
    }
}
