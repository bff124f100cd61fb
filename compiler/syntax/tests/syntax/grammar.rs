//! Where the grammar could be read in two ways, it is read in the right one.

use moolc_syntax::ast::{Alt, Class, Expr, ExprKind, Item, Member, Usage, UsageKind};
use moolc_syntax::{FileId, parse};

use crate::{accept, in_method};

fn class(items: Vec<Item>) -> Class {
    match items.into_iter().next() {
        Some(Item::Class(class)) => *class,
        other => panic!("{other:?}"),
    }
}

fn statements(items: Vec<Item>) -> Vec<Expr> {
    let Member::Method(method) = class(items).members.remove(0) else { panic!() };
    let ExprKind::Block(statements) = method.body.unwrap().kind else { panic!() };
    statements
}

/// The text of `expr`, with ⟦ ⟧ around each node that has parts, and ◇ on each declaration.
fn outline(text: &str, expr: &Expr) -> String {
    let (mut inside, mut at) = (String::new(), expr.span.start as usize);
    for child in expr.children() {
        inside += &text[at..child.span.start as usize];
        inside += &outline(text, child);
        at = child.span.end as usize;
    }
    inside += &text[at..expr.span.end as usize];
    match expr.kind {
        ExprKind::Local { .. } => format!("◇⟦{inside}⟧"),
        _ if expr.children().is_empty() => inside,
        _ => format!("⟦{inside}⟧"),
    }
}

#[track_caller]
fn check(body: &str, expected: &[&str]) {
    let text = in_method(body);
    let found: Vec<_> = statements(accept(&text).items).iter().map(|s| outline(&text, s)).collect();
    assert_eq!(found, expected);
}

#[test]
fn operators_have_javas_precedence() {
    check(
        "a || b && c | d ^ e & f == g < h << i + j * -k",
        &["⟦a || ⟦b && ⟦c | ⟦d ^ ⟦e & ⟦f == ⟦g < ⟦h << ⟦i + ⟦j * ⟦-k⟧⟧⟧⟧⟧⟧⟧⟧⟧⟧⟧"],
    );
    check("a - b - c; a = b += c", &["⟦⟦a - b⟧ - c⟧", "⟦a = ⟦b += c⟧⟧"]);
    check("a >>> b >= c >> d; a >>>= b <= c", &["⟦⟦a >>> b⟧ >= ⟦c >> d⟧⟧", "⟦a >>>= ⟦b <= c⟧⟧"]);
    check("-a.m()[0]; 2.toDouble()", &["⟦-⟦⟦a.m()⟧[0]⟧⟧", "⟦2.toDouble()⟧"]);
}

#[test]
fn plus_plus_joins_only_before_an_operand() {
    check("a ++ b + c; a++; ++a; s ++ -1", &["⟦⟦a ++ b⟧ + c⟧", "⟦a++⟧", "⟦++a⟧", "⟦s ++ ⟦-1⟧⟧"]);
    check("if (c) a++ else b--", &["⟦if (c) ⟦a++⟧ else ⟦b--⟧⟧"]);
}

#[test]
fn declarations_differ_from_expressions() {
    check("a < b; a < b >> c; xs[i] = 1", &["⟦a < b⟧", "⟦a < ⟦b >> c⟧⟧", "⟦⟦xs[i]⟧ = 1⟧"]);
    check("f(\na < b, c > d)", &["⟦f(\n⟦a < b⟧, ⟦c > d⟧)⟧"]);
    check("List<List<int>>x=[]; C[S] c; T? t", &["◇⟦List<List<int>>x=[]⟧", "◇⟦C[S] c⟧", "◇⟦T? t⟧"]);
    check("B<F[lin a; <end + S>]?>[Full]? b", &["◇⟦B<F[lin a; <end + S>]?>[Full]? b⟧"]);
    check("int a = 1, b; Box<int>.of(1)", &["◇⟦int a = 1⟧", "◇⟦b⟧", "⟦Box<int>.of(1)⟧"]);
    check("unit u = unit; void v; unit", &["◇⟦unit u = unit⟧", "◇⟦void v⟧", "unit"]);
    check("for (T? x : xs) x; for (;;) {}", &["⟦for (T? x : xs) x⟧", "⟦for (;;) {}⟧"]);
}

#[test]
fn a_statement_that_begins_with_a_block_form_ends_at_its_brace() {
    check("if (c) { a } -1", &["⟦if (c) ⟦{ a }⟧⟧", "⟦-1⟧"]);
    check("spawn { a } [1]; {} (b)", &["⟦spawn ⟦{ a }⟧⟧", "⟦[1]⟧", "{}", "⟦(b)⟧"]);
    check("x = { a } - 1", &["⟦x = ⟦⟦{ a }⟧ - 1⟧⟧"]);
    check("if (c) 1 else 2 + 3", &["⟦if (c) 1 else ⟦2 + 3⟧⟧"]);
    check("if (a) if (b) x; else y;", &["⟦if (a) ⟦if (b) x; else y⟧⟧"]);
    check("x = switch (s) { default -> 1 } y", &["⟦x = ⟦switch (s) { default -> 1 }⟧⟧", "y"]);
}

#[test]
fn special_words_are_names_elsewhere() {
    for word in "var ref un lin mu end where usage sync final do try public throw record".split(' ')
    {
        let body =
            format!("int {word} = 1; {word} += {word}; {word}({word}); this.{word}++; {word}");
        accept(&format!("class C {{ int {word}; unit {word}(int {word}, ref T t) {{ {body} }} }}"));
    }
}

fn literal(text: &str) -> ExprKind {
    statements(accept(&in_method(text)).items).remove(0).kind
}

#[test]
fn literals_are_javas() {
    let ints =
        [("0xFF", 255), ("0b1_01", 5), ("017", 15), ("1__000", 1000), ("0", 0), ("0x1e", 30)];
    for (text, value) in ints.into_iter().chain([("0xFFFFFFFFFFFFFFFF", -1)]) {
        assert_eq!(literal(text), ExprKind::Int(value));
    }
    for (text, value) in [("1.", 1.0), (".5", 0.5), ("1e-3", 1e-3), ("1.E2", 100.0), ("09d", 9.0)] {
        assert_eq!(literal(text), ExprKind::Double(value));
    }
    let ExprKind::Unary(_, least) = literal("-9223372036854775808") else { panic!() };
    assert_eq!(least.kind, ExprKind::Int(i64::MIN));
    assert_eq!(
        literal(r#""\n\t\r\b\f\s\"\'\\\0\101\477\u00e9\uD83D\uDE00""#),
        ExprKind::Str("\n\t\r\u{8}\u{c} \"'\\\0A'7é😀".into())
    );
}

fn usage_outline(usage: &Usage) -> String {
    let alt = |alt: &Alt| match alt {
        Alt::Method(name, next) => format!("{}:{}", name.name, usage_outline(next)),
        Alt::End(_) => "end".to_owned(),
    };
    match &usage.kind {
        UsageKind::Choice { alts, .. } => {
            format!("{{{}}}", alts.iter().map(alt).collect::<Vec<_>>().join(" "))
        }
        UsageKind::Variant(arms) => {
            let arms: Vec<_> = arms.iter().map(|arm| usage_outline(&arm.usage)).collect();
            format!("<{}>", arms.join(" "))
        }
        UsageKind::Mu(name, body) => format!("μ{}{}", name.name, usage_outline(body)),
        UsageKind::State(name) => name.name.to_string(),
        UsageKind::End => "end".to_owned(),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn check_usage(members: &str, expected: &str, fields: usize) {
    let class = class(accept(&format!("class C {{ {members} }}")).items);
    let usage = class.usage.unwrap();
    let states =
        usage.states.iter().map(|s| format!(" {}={}", s.name.name, usage_outline(&s.usage)));
    assert_eq!(usage_outline(&usage.start) + &states.collect::<String>(), expected);
    assert_eq!(class.members.len(), fields);
}

#[test]
fn semicolon_binds_tighter_than_plus() {
    check_usage("usage lin a; b; end + lin c; end + end;", "{a:{b:end} c:end end}", 0);
    check_usage("usage a; <b; end + c; end> + d; end", "{a:<{b:end} {c:end}> d:end}", 0);
    check_usage("usage a; «OK: end + NO: mu X.{b.X, end}»", "{a:<end μX{b:X end}>}", 0);
    check_usage("usage end + a; <<end + end> + end>", "{end a:<<end end> end>}", 0);
}

#[test]
fn a_capitalised_name_is_a_method_only_before_a_usage() {
    check_usage("usage C; S where S = a; S; F f;", "{C:S} S={a:S}", 1);
    check_usage("usage C; a; end F<int> f; F? g;", "{C:{a:end}}", 2);
    check_usage("usage a; C where C = b; C; T = C F[S] f;", "{a:C} C={b:C} T=C", 1);
    check_usage("usage S where S = a; T; T = b; S; sync F m() {}", "S S={a:T} T={b:S}", 1);
    check_usage("usage S where S = a; S\n F where;", "S S={a:S}", 1);
    check_usage("usage 开; 开着 where 开着 = 关; end;", "{开:开着} 开着={关:end}", 0);
}

#[test]
fn semicolons_that_may_be_left_out_change_nothing() {
    assert_eq!(
        accept("class C { usage *{m}; int f; unit m() { if (a) b; else { c; }; ; d; }; };").shape(),
        accept("class C { usage *{m} int f; unit m() { if (a) b else { c } d } }").shape(),
    );
}

#[test]
fn documentation_belongs_to_the_next_declaration() {
    let class = class(accept("/// One.\n///\n/// Two.\nclass C {\n// No.\n/// F.\nint f; }").items);
    assert_eq!(class.doc, "One.\n\nTwo.");
    assert!(matches!(&class.members[0], Member::Field(field) if field.doc == "F."));
}

#[test]
fn a_half_written_call_keeps_its_receiver() {
    for (half, first) in [("x.", "⟦x.⟧"), ("x.m(", "⟦x.m(⟧"), ("y = x.", "⟦y = ⟦x.⟧⟧")]
    {
        let text = in_method(&format!("{half}\n    File f = g;"));
        let (file, errors) = parse(FileId(0), &text);
        let found: Vec<_> = statements(file.items).iter().map(|s| outline(&text, s)).collect();
        assert_eq!(found, [first, "◇⟦File f = g⟧"]);
        assert_eq!(errors.len(), 1);
    }
}
