//! Standard input, output and error.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use super::built_from_body;

#[test]
fn one_print_is_never_split() {
    let body = "for (int t = 0; t < 6; t++) spawn {
        string part = \"\";
        for (int i = 0; i < 9 + 8000 * (t % 2); i++) part += t;
        for (int i = 0; i < 200; i++) println(part + t + part);
    }";
    let output = built_from_body(body, "").shell("./main").ok();
    assert_eq!(output.lines().count(), 1200);
    for line in output.lines().map(str::as_bytes) {
        assert!(matches!(line.len(), 19 | 16019) && line.iter().all(|&byte| byte == line[0]));
    }
}

#[test]
fn output_and_errors_keep_their_order() {
    let body = "print(1); StdErr.print(\"2\"); print(3); fail(\"4\");";
    let ran = built_from_body(body, "").shell("./main 2>&1").fails(70, &[]);
    assert!(ran.stdout.starts_with("123error: 4\n  at main.mool:3:"), "{}", ran.stdout);
}

#[test]
fn output_shows_while_the_program_reads_and_while_it_computes() {
    let body = "var gate = new Latch(1);
        spawn { gate.wait(); println(\"computing\"); int end = Os.nanoTime() + 60000000000;
                while (Os.nanoTime() < end) {} exit(1); }
        println(\"name?\");
        var input = new StdIn();
        if (input.hasLine()) println(input.line());
        if (!input.close()) fail(input.error());
        gate.countDown();";
    let project = built_from_body(body, "");
    let mut command = project.command(project.path("main"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "name?");
    // One thread awaits and the other reads, which is no deadlock.
    std::thread::sleep(std::time::Duration::from_millis(100));
    writeln!(child.stdin.take().unwrap(), "Mool").unwrap();
    assert_eq!([lines.next().unwrap(), lines.next().unwrap()], ["Mool", "computing"]);
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().code(), None, "the line came only when the program ended");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let project = built_from_body("while (true) println(\"yes\");", "");
    let ran = project.shell("{ ./main; echo $? >&2; } | head -1");
    assert_eq!((&*ran.stdout, &*ran.stderr), ("yes\n", "0\n"));
}

#[test]
fn any_other_failure_to_print_is_an_error() {
    let lost = "error: cannot write to standard output: ";
    let once = built_from_body("println(\"hello\");", "");
    once.shell("./main > /dev/full").fails(70, &[lost, "No space left on device"]);
    once.shell("./main >&-").fails(70, &[lost, "Bad file descriptor"]);
    let endless = built_from_body("while (true) println(\"yes\");", "");
    endless.shell("ulimit -f 8; ./main > out").fails(70, &[lost, "File too large"]);
}

#[test]
fn readers_of_standard_input_lose_no_line_between_them() {
    let body = "for (int i = 0; i < 3; i++) {
        var input = new StdIn();
        if (input.hasLine()) print(input.line() + \";\");
        if (!input.close()) print(input.error());
    }";
    let project = built_from_body(body, "");
    assert_eq!(project.shell("printf 'a\\r\\nb' | ./main").ok(), "a;b;");
    let output = project.shell("printf 'a\\n\\377\\nc\\n' | ./main").ok();
    assert_eq!(output, "a;cannot read standard input: line 2 is not valid UTF-8c;");
}

#[test]
fn arguments_and_variables_that_are_not_utf8_are_mended() {
    let body = "for (string arg : Os.args()) print(arg + \";\");
        string? value = Os.env(\"V\"); if (value != null) print(value);";
    let line = "bad=$(printf 'a\\377'); V=$bad ./main '' $bad";
    assert_eq!(built_from_body(body, "").shell(line).ok(), ";a\u{fffd};a\u{fffd}");
}
