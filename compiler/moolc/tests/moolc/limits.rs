//! Large programs compile, and those past a limit get `[limit]`. Neither overflows or blows up.

use std::fs;

use crate::support::{Case, HELLO, Mode, Project, assert_all_pass, repository};

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn main_with(body: &str) -> String {
    format!(
        "import std.os;\nclass Main {{ unit main() {{ int one = Os.args().size() + 1;\n{body}\n}} }}\n"
    )
}

fn sum(terms: usize) -> String {
    main_with(&format!("println(one{});", " + one".repeat(terms - 1)))
}

fn else_if(arms: usize) -> String {
    let chain = each(arms, |n| format!("if (n == {n}) println({n} * 2);\nelse "));
    main_with(&format!("int n = {arms} - one;\n{chain}println(-1);"))
}

fn long_usage(states: usize) -> String {
    let steps = each(states, |n| format!("S{n} = lin{{step; S{} + stop; end}}\n", n + 1));
    let class = format!(
        "class Walk {{ usage S0 where\n{steps} S{states} = lin{{stop; end}};
         int n; unit step() {{ n++; }} int stop() {{ n }} }}\n"
    );
    main_with(&format!("Walk w = new Walk();\n{}println(w.stop());", "w.step();\n".repeat(states)))
        + &class
}

/// An object whose fields of type `ty` are set in any order, any number of times.
fn fields_in_any_order(count: usize, ty: &str, set: &str, finish: &str) -> String {
    let with = |text: &str| each(count, |n| text.replace('#', &n.to_string()));
    let class = format!(
        "class Part {{ usage {} unit use() {{ print(\"u\"); }} }}
         class Form {{ usage S where S = lin{{{}done; end}};\n{}{} unit done() {{ {} println(\"done\"); }} }}\n",
        if set.contains("use") { "lin use; end;" } else { "*{use};" },
        with("set#; S + "),
        with(&format!("{ty} f#;\n")),
        with(&format!("unit set#() {{ {set} }}\n")),
        with(finish),
    );
    main_with(&format!("Form f = new Form(); f.set{}(); f.set0(); f.done();", count - 1)) + &class
}

fn nested_loops(depth: usize) -> String {
    let heads = each(depth, |n| format!("for (int i{n} = 0; i{n} < one; i{n}++) {{ t.flip();\n"));
    let class =
        "class Toggle { usage A where A = lin{flip; B + stop; end} B = lin{flip; A + stop; end};
                 int n; unit flip() { n++; } int stop() { n } }\n";
    main_with(&format!("Toggle t = new Toggle();\n{heads}{}println(t.stop());", "}".repeat(depth)))
        + class
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

fn self_calls(depth: usize) -> String {
    let methods = each(depth, |n| format!("int m{n}() {{ m{}() + 1 }}\n", n + 1));
    format!("class Main {{ unit main() {{ println(m0()); }}\n{methods} int m{depth}() {{ 0 }} }}\n")
}

/// Each class uses the next in two ways, so the last has 2^depth uses.
fn generic_fan(depth: usize) -> String {
    let next = |n: usize, wrap| format!("new G{}<{wrap}<T>>().go();", n + 1);
    let classes = each(depth, |n| {
        format!("class G{n}<un T> {{ unit go() {{ {} {} }} }}\n", next(n, "A"), next(n, "B"))
    });
    main_with("new G0<int>().go(); println(one);")
        + &format!(
            "{classes}class G{depth}<un T> {{ unit go() {{}} }} class A<un T> {{}} class B<un T> {{}}\n"
        )
}

/// Each class doubles the size of its argument.
fn generic_doubling(depth: usize) -> String {
    let classes = each(depth, |n| {
        format!("class G{n}<un T> {{ unit go() {{ new G{}<Pair<T, T>>().go(); }} }}\n", n + 1)
    });
    main_with("new G0<int>().go();")
        + &format!(
            "{classes}class G{depth}<un T> {{ unit go() {{}} }} class Pair<un A, un B> {{}}\n"
        )
}

/// After the loop, the object may be in any state of a ring.
fn state_set(states: usize) -> String {
    let ring = each(states, |n| format!("S{n} = lin{{step; S{} + stop; end}}\n", (n + 1) % states));
    main_with("Ring r = new Ring(); while (one < 9) { r.step(); one++; } r.stop(); println(one);")
        + &format!("class Ring {{ usage S0 where\n{ring}; unit step() {{}} unit stop() {{}} }}\n")
}

fn large_programs() -> Vec<Case> {
    let use_if_set = "if (f# != null) f#.use();";
    let programs = [
        ("sum", sum(10_000), "10000"),
        ("else if", else_if(5_000), "9998"),
        ("usage", long_usage(5_000), "5000"),
        ("unset fields", fields_in_any_order(60, "Part", "f# = new Part();", ""), "done"),
        (
            "optional fields",
            fields_in_any_order(60, "Part?", "f# = new Part();", use_if_set),
            "uudone",
        ),
        (
            "linear fields",
            fields_in_any_order(60, "Part?", &format!("{use_if_set} f# = new Part();"), use_if_set),
            "uudone",
        ),
        ("loops", nested_loops(30), "30"),
        ("brackets", main_with(&format!("println({});", nested("(one + ", "0", ")", 900))), "900"),
        ("blocks", main_with(&nested("if (one > 0) {", "println(1);", "}", 400)), "1"),
        ("self-calls", self_calls(2_000), "2000"),
        ("generics", generic_fan(8), "1"),
        ("state set", state_set(500), "9"),
    ];
    programs.map(|(name, text, out)| Case::from_text(name, format!("{text}// out: {out}\n"))).into()
}

#[test]
fn large_programs_run_optimised() {
    assert_all_pass(&large_programs(), Mode::OPTIMISED);
}

#[test]
fn large_programs_run_with_debug() {
    assert_all_pass(&large_programs(), Mode::DEBUG);
}

#[test]
fn past_a_limit_the_answer_is_one_error_within_a_gigabyte() {
    for (name, text) in [
        ("size", format!("{HELLO}{}", " ".repeat(17 << 20))),
        ("brackets", main_with(&format!("println({});", nested("(", "1", ")", 100_000)))),
        ("blocks", main_with(&nested("{", "", "}", 100_000))),
        ("types", main_with(&format!("{} xs;", nested("List<", "int", ">", 100_000)))),
        ("sum", sum(100_000)),
        ("else if", else_if(30_000)),
        ("usage", long_usage(100_001)),
        ("state set", state_set(20_000)),
        ("instantiations", generic_fan(40)),
        ("type size", generic_doubling(40)),
    ] {
        let ran = Project::of(&text).shell("ulimit -v 1048576; moolc build --message-format short");
        let limited = ran.stderr.lines().count() == 1 && ran.stderr.contains("error[limit]");
        assert!(ran.status == 1 && limited, "{name}: status {}: {:.400}", ran.status, ran.stderr);
    }
}

#[test]
fn a_file_with_no_end_is_past_the_limit() {
    Project::new(&[]).shell("yes | moolc check /dev/stdin").fails(1, &["error[limit]"]);
}

#[test]
fn the_compiler_works_in_a_small_address_space_and_on_a_small_stack() {
    let project = Project::of(&sum(1_000));
    for limit in ["-v 300000", "-d 100000", "-s 256"] {
        assert_eq!(
            project.shell(&format!("(ulimit {limit}; moolc build -o out) && ./out")).ok(),
            "1000\n"
        );
    }
}

#[test]
fn running_out_of_memory_is_a_message() {
    let project = Project::of(&main_with(&"one++;".repeat(2_000_000)));
    project.shell("ulimit -d 60000; moolc check").fails(1, &["moolc ran out of memory"]);
}

#[test]
fn the_page_of_limits_agrees_with_the_code() {
    let read = |path| fs::read_to_string(repository(path)).unwrap();
    let code = read("compiler/syntax/src/limits.rs") + &read("compiler/check/src/limits.rs");
    let page = read("docs/limits.md").replace(',', "");
    let constants = code.lines().filter_map(|line| line.strip_prefix("pub const "));
    let mut checked = 0;
    for constant in constants.filter(|it| !it.starts_with("STACK_BYTES")) {
        let (name, value) = constant.split_once(": usize = ").unwrap();
        let value = value.replace(['_', ';'], "");
        let (number, shift) = value.split_once(" << ").unwrap_or((&value, "0"));
        let value = number.parse::<usize>().unwrap() << shift.parse::<u32>().unwrap();
        let row = format!("| {value} | `{name}` |");
        assert!(page.contains(&row), "docs/limits.md has no row that ends in {row}");
        checked += 1;
    }
    assert!(checked >= 10, "the constants were not found");
}
