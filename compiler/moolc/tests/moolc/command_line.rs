//! The flags and exit statuses of `build`, `run` and `check`.

use crate::support::{HELLO, Project};

const MISTYPED: &str = "class Main {\n  unit main() { int x = true; }\n}\n";
const WARNED: &str = "class A { usage lin a; end; unit a() {} unit never() {} }
class Main { unit main() { new A().a(); } }\n";

#[test]
fn build_names_its_output_after_the_first_path() {
    let project = Project::new(&[("hello.mool", HELLO), ("shop/main.mool", HELLO)]);
    assert_eq!(project.shell("moolc build hello.mool && ./hello").ok(), "hello\n");
    assert_eq!(project.shell("moolc build && ./project").ok(), "hello\n");
    assert_eq!(project.shell("moolc build shop/ && shop/shop").ok(), "hello\n");
    assert_eq!(project.shell("moolc build --emit obj hello.mool && ls *.o").ok(), "hello.o\n");
}

#[test]
fn run_passes_arguments_and_exits_as_the_program_does() {
    let project = Project::of(
        "import std.os;
         class Main { unit main() { for (string a : Os.args()) println(a); exit(42); } }",
    );
    let ran = project.moolc(&["run", "--debug", "--", "--debug", "two words", "--"]).fails(42, &[]);
    project.moolc(&["run", "main.mool", "12"]).fails(2, &["-- 12"]);
    project.moolc(&["run", "sales.csv"]).fails(2, &["-- sales.csv"]);
    assert_eq!(ran.stdout, "--debug\ntwo words\n--\n");
    assert_eq!(project.listing(), ["main.mool"]);
}

#[test]
fn a_signal_to_run_reaches_the_program() {
    let project = Project::of("class Main { unit main() { sleep(100000); } }");
    let line =
        "moolc run & until grep -q memfd /proc/$!/maps; do sleep 0.01; done; kill $!; wait $!";
    project.shell(line).fails(128 + 15, &[]);
    assert_eq!(project.listing(), ["main.mool"]);
}

#[test]
fn check_needs_no_main_and_writes_nothing() {
    let project = Project::of("class Library { int one() { 1 } }");
    assert_eq!(project.shell("CC=/no/cc moolc check 2>&1").ok(), "");
    assert_eq!(project.listing(), ["main.mool"]);
}

#[test]
fn each_message_format_goes_to_standard_error() {
    let project = Project::of(MISTYPED);
    for command in ["check", "build", "run"] {
        let said = |format| {
            let ran = project.moolc(&[command, "--message-format", format]).fails(1, &[]);
            assert_eq!(ran.stdout, "");
            ran.stderr
        };
        assert!(said("human").contains("int x = true;") && !said("human").contains('\x1b'));
        let short = said("short");
        assert!(short.starts_with("main.mool:2:25: error[type-mismatch]: "), "{short}");
        assert_eq!(short.lines().count(), 1);
        let json: serde_json::Value = serde_json::from_str(&said("json")).unwrap();
        assert_eq!(json["code"], "type-mismatch");
    }
    assert_eq!(project.listing(), ["main.mool"]);
}

#[test]
fn a_flood_of_errors_is_cut_short_only_for_people() {
    let project =
        Project::of(&format!("class A {{ unit a() {{\n{}}} }}", "missing();\n".repeat(250)));
    let human = project.moolc(&["check"]).fails(1, &["and 50 more"]).stderr;
    assert_eq!(human.matches("error[").count(), 200);
    assert_eq!(project.moolc(&["check", "--message-format=short"]).stderr.lines().count(), 250);
}

#[test]
fn colour_can_be_forced_and_refused() {
    let project = Project::of(MISTYPED);
    project.shell("NO_COLOR= CLICOLOR_FORCE=1 moolc check").fails(1, &["\x1b["]);
    assert!(!project.shell("NO_COLOR=1 CLICOLOR_FORCE=1 moolc check").stderr.contains('\x1b'));
}

#[test]
fn deny_warnings_turns_a_warning_into_a_rejection() {
    let project = Project::of(WARNED);
    for command in ["check", "run", "build"] {
        project.moolc(&[command, "--deny-warnings"]).fails(1, &["warning[unused-method]"]);
        assert_eq!(project.listing(), ["main.mool"]);
        project.moolc(&[command]).fails(0, &["warning[unused-method]"]);
    }
}

#[test]
fn each_kind_of_text_is_emitted_without_a_linker() {
    let project = Project::of(HELLO);
    for kind in ["ir", "clif", "asm"] {
        let line = format!("CC=/no/cc moolc build --debug --emit {kind}");
        let text = project.shell(&line).ok();
        assert!(text.contains("Main.main"), "{text}");
        project.shell(&format!("{line} -o out")).ok();
        assert_eq!(project.read("out"), text.as_bytes());
    }
}

#[test]
fn an_object_for_either_target_needs_no_linker() {
    let project = Project::of(HELLO);
    for (architecture, machine) in [("x86_64", 62), ("aarch64", 183)] {
        let target = format!("--target {architecture}-unknown-linux-gnu");
        project.shell(&format!("CC=/no/cc moolc build --emit obj {target} -o out")).ok();
        let object = project.read("out");
        assert_eq!((&object[..4], object[16], object[18]), (&b"\x7fELF"[..], 1, machine));
    }
}

#[test]
fn a_wrong_call_exits_with_2() {
    let project = Project::of(HELLO);
    project.moolc(&[]).fails(2, &["Usage:"]);
    project.moolc(&["biuld"]).fails(2, &["build"]);
    project.moolc(&["build", "--fast"]).fails(2, &["--fast"]);
    project.moolc(&["build", "--emit", "wasm"]).fails(2, &["ir, clif, asm, obj"]);
    project.moolc(&["check", "--message-format", "xml"]).fails(2, &["human, short, json"]);
    let supported = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"];
    for other in
        ["riscv64gc-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-unknown-linux-musl"]
    {
        project.moolc(&["build", "--target", other]).fails(2, &supported);
    }
    let foreign = supported[usize::from(cfg!(target_arch = "x86_64"))];
    project.moolc(&["build", "--cpu", "native", "--target", foreign]).fails(2, &["--cpu native"]);
    assert_eq!(project.listing(), ["main.mool"]);
}

#[test]
fn version_and_help_answer_on_standard_output() {
    let project = Project::new(&[]);
    let version = project.moolc(&["--version"]).ok();
    assert!(version.starts_with(concat!("moolc ", env!("CARGO_PKG_VERSION"))), "{version}");
    assert!(version.contains(std::env::consts::ARCH), "{version}");
    assert!(project.moolc(&["--help"]).ok().contains("Exit status"));
    assert!(project.moolc(&["build", "--help"]).ok().contains("--depfile"));
}

#[test]
fn bash_completes_subcommands_and_flags() {
    let project = Project::new(&[]);
    let script = r#"source <(moolc completions bash)
        COMP_WORDS=(moolc bu) COMP_CWORD=1; _moolc moolc bu moolc; echo "${COMPREPLY[@]}"
        COMP_WORDS=(moolc build --dep) COMP_CWORD=2; _moolc moolc --dep build; echo "${COMPREPLY[@]}""#;
    project.write("script", script);
    assert_eq!(project.shell("bash script").ok(), "build\n--depfile\n");
    for shell in ["zsh", "fish"] {
        assert!(project.moolc(&["completions", shell]).ok().contains("deny-warnings"));
    }
}

#[test]
fn a_closed_or_full_stream_is_no_crash() {
    let project = Project::new(&[("good.mool", HELLO), ("bad.mool", MISTYPED)]);
    project.shell("moolc check bad.mool 2>/dev/full").fails(1, &[]);
    project.shell("moolc build good.mool --emit ir >/dev/full").fails(1, &["no space left"]);
    assert_eq!(project.shell("(moolc build good.mool --emit asm | true) 2>&1").ok(), "");
}
