//! Each Java habit gets one error, which shows the Mool way.

use crate::{in_method, one_error_each};

#[test]
fn in_declarations() {
    let shown = one_error_each([
        "package shop.cart;\nclass C {}",
        "import java.util.*;\nclass C {}",
        "import static a.b;",
        "import shop.*;",
        "public final class C {}",
        "abstract class C {}",
        "record Point(int x, int y) {}",
        "class C extends D implements I { int f; }",
        "class C<T extends D> {}",
        "class C { private int f; }",
        "class C { final int f = 1; }",
        "class C { static int f; }",
        "class C { public static final int N = 1; }",
        "class C { static const int N = 1; }",
        "class C { volatile int f; }",
        "class C { static { f = 1; } }",
        "class C { synchronized void m() {} }",
        "class C {\n  @Override\n  public int m() { 1 }\n}",
        "class C { C(int f) { this.f = f; } }",
        "class C { m() {} }",
        "class C { unit m() throws IOException, E {} }",
        "class C { unit m(int... xs) {} }",
        "class C { unit m(final int x) {} }",
        "class C { unit m(List<? extends D> xs) {} }",
        "class C { <T> T m(T x) { x } }",
        "class C { java.util.List<int> f; }",
        "class C { static class D { int f; } }",
        "class C { enum E { A } }",
        "class Main {\n  public static void main(String[] args) {}\n}",
        "interface I { default int m() { 1 } }",
        "enum E { A(1), B(2); int n; }",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn in_code() {
    let shown = one_error_each(
        [
            "int[] xs = new int[5];",
            "String[][] grid;",
            "int xs[] = {1, 2};",
            "var xs = new Foo[3];",
            "var xs = new int[] {1, 2};",
            "List<int> xs = {1, 2};",
            "List<int> xs = new List<>();",
            "int y = x > 0 ? x : -x;",
            "ready ? a : b",
            "println(x?.size());",
            "int i = (int) d;",
            "Foo f = (Foo) x;",
            "try { a(); } catch (Exception e) { b(); } finally { c(); }",
            "try (var r = open()) { a(); }",
            "if (bad) throw new Error(\"no\");",
            "do { i++; } while (i < 3);",
            "synchronized (this) { n++; }",
            "final int n = 1;",
            "const int n = 1;",
            "assert n > 0 : \"small\";",
            "string c = 'a';",
            "if (c == '\"') n++;",
            "switch (n) {\n      case 1: a(); break;\n      case 2: b(); break;\n      default: c();\n    }",
            "x = switch (n) { default -> { yield 1; } };",
            "if (x instanceof Foo f) a();",
            "xs.forEach(x -> println(x));",
            "run(() -> { a(); });",
            "xs.forEach(Foo::bar);",
            "run(new Task() { unit run() {} });",
            "outer: for (;;) { break outer; }",
            "while (true) break outer;",
            "for (x : xs) println(x);",
            "for (var x in xs) println(x);",
            "this(1);",
            "int n = 10L;",
            "double d = 1.5f;",
            "string s = \"\"\"\n      text\n      \"\"\";",
        ]
        .map(in_method)
    );
    insta::assert_snapshot!(shown);
}
