//! One mistake gets one error, and the parser goes on to find the next.

use moolc_syntax::{FileId, parse};

use crate::{in_method, one_error_each};

#[test]
fn in_words() {
    let shown = one_error_each(
        [
            "x = 9223372036854775808;",
            "x = 1 - 9223372036854775808;",
            "x = 0x1_0000_0000_0000_0000;",
            "x = 09;",
            "x = 1_;",
            "x = 0b2;",
            "x = 3rd;",
            "x = 1e999;",
            "x = 1e-999;",
            r#"x = "C:\dir";"#,
            r#"x = "\u12";"#,
            r#"x = "\uD83D";"#,
            "if (a) { println(\"open); }\n    b();",
            "println(“hello”);",
            "println(‘hello’);",
            "x = a – b;",
            "x = 1；",
            "x = \u{202E}1;",
            "# a comment",
            "/* never closed",
        ]
        .map(in_method),
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn in_code() {
    let shown = one_error_each(
        [
            "int x = 1\n    int y = 2;",
            "f(a;\n    g(b);",
            "f(a b);",
            "f(a));",
            "f(a,);",
            "x = [1, 2;",
            "x = ;",
            "x = 1 +* 2;",
            "int class = 1;",
            "Foo new = 1;",
            "var x;",
            "if x > 0 { a(); } else { b(); }",
            "if (x > 0 { a(); } else { b(); }",
            "if (x) a(); b(); else { c(); }",
            "if (x) int y = 1;",
            "for (int i = 0, i < 3, i++) { a(); }",
            "switch (x) { case A -> a(); b(); case B -> c(); }",
            "Foo f = new Foo;",
            "unit inner() { a(); }",
            "spawn;",
        ]
        .map(in_method),
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn in_declarations() {
    let shown = one_error_each([
        "class C {\n  unit a() {\n    if (x) {\n      b();\n  }\n  unit b() {}\n}\nclass D {}",
        "class C {\n  unit a() {}\n\nclass D {\n}",
        "class C {\n  unit a() { b(); } }\n  unit b() {}\n  unit c() {}\n}",
        "class C {\n  unit a() {\n    b();\n",
        "class C {}\n}",
        "class C {\n  unit a()\n    b();\n  }\n  unit b() {}\n}",
        "unit main() { println(1); }",
        "println(1);",
        "class {\n  int f;\n}",
        "class C\n  int f;\n}",
        "class C {\n  int f\n  int g;\n}",
        "class C {\n  println(\"hi\");\n  int g;\n}",
        "class C {\n  f = 1;\n  int g;\n}",
        "class C { var f = 1; }",
        "class C { const int N; }",
        "class C { sync int f; }",
        "class C { unit m(x, y) {} }",
        "class C { unit m(); }",
        "class C { unit spawn() {} }",
        "interface I { int f; }",
        "interface I { int m() { 1 } }",
        "enum E { A B }",
        "enum E {}",
        "import a.b\nclass C {}",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn in_usages() {
    let usages = [
        "usage lin open; close;",
        "usage lin open;",
        "usage lin{open; end + close};",
        "usage lin{open; end close; end};",
        "usage lin{open; lin{close; end};",
        "usage lin open; <end + end;",
        "usage lin open; un <end + end>;",
        "usage lin open; Open\n    Open = lin close; end;",
        "usage lin open; opened where opened = lin close; end;",
        "usage Open where open = lin close; end;",
        "usage lin{a; end} + lin{b; end};",
        "usage *{a; end};",
        "usage lin open(); end;",
        "lin open; lin close; end;",
        "usage end; usage end;",
        "int e; usage end;",
    ];
    let class = |usage| format!("class C {{\n  {usage}\n  int f;\n  unit open() {{}}\n}}\n");
    let shown = one_error_each(usages.map(class));
    insta::assert_snapshot!(shown);
}

#[test]
fn labels_hold_whole_characters() {
    // A class that is cut short at `é`, with no `}`; and a usage that lacks its keyword.
    for text in ["class é\nimport a;\nint f;", "class C { lin é; end; usage end; }"] {
        let (_, errors) = parse(FileId(0), text);
        assert_eq!(errors.len(), 2);
        for label in errors.iter().flat_map(|error| &error.related) {
            assert!(text.get(label.span.range()).is_some(), "{label:?}");
        }
    }
}

#[test]
fn independent_mistakes_are_all_found() {
    let text = "class A {\n usage lin;\n int f\n unit m() {\n  x = ;\n  f(;\n }\n}\nenum E { 1 }";
    let (file, errors) = parse(FileId(0), text);
    let line = |offset: u32| text[..offset as usize].lines().count();
    let lines: Vec<_> = errors.iter().map(|error| line(error.primary.span.start)).collect();
    assert_eq!(lines, [2, 3, 5, 6, 9]);
    assert_eq!(file.items.len(), 2);
}
