//! A build loses nothing: not a source, not the previous output, whatever goes wrong.

use crate::support::{HELLO, Project};

/// A project with an earlier build in `out`, and a stand-in for the C compiler in `cc`.
fn built_before(cc: &str) -> Project {
    let project = Project::new(&[("main.mool", HELLO), ("cc", &format!("#!/bin/sh\n{cc}\n"))]);
    project.shell("chmod +x cc && moolc build -o out").ok();
    project.write("main.mool", HELLO.replace("hello", "changed"));
    project
}

#[track_caller]
fn assert_as_before(project: &Project) {
    assert_eq!(project.shell("./out").ok(), "hello\n");
    assert_eq!(project.listing(), ["cc", "main.mool", "out"]);
}

/// Writes rubbish where the program should go.
const SCRIBBLE: &str = "while [ $1 != -o ]; do shift; done; echo half >$2; echo x >$TMPDIR/cc1";

#[test]
fn no_source_is_overwritten_under_any_name() {
    let main = format!("import lib;\n{HELLO}");
    let files = [
        ("main.mool", &*main),
        ("lib/a.mool", "class A {}"),
        ("old/b.mool", "b"),
        ("plain", HELLO),
    ];
    let project = Project::new(&files);
    project.shell("ln -s main.mool soft && ln lib/a.mool hard && ln -s old/b.mool far").ok();
    for out in ["main.mool", "lib/../main.mool", "lib/a.mool", "old/b.mool", "soft", "hard", "far"]
    {
        for flag in ["-o", "--depfile"] {
            project.moolc(&["build", flag, out]).fails(2, &["source file"]);
        }
    }
    project.moolc(&["build", "--emit=ir", "-o", "main.mool"]).fails(2, &["source file"]);
    project.moolc(&["build", "plain"]).fails(2, &["source file"]);
    project.moolc(&["build", "-o", "x", "--depfile", "./x"]).fails(2, &["both"]);
    files.iter().for_each(|(path, text)| assert_eq!(project.read(path), text.as_bytes()));
}

#[test]
fn an_unwritable_output_is_one_line() {
    let project = Project::new(&[("main.mool", HELLO), ("folder/keep", "")]);
    for (out, cause) in [
        ("gone/out", "no such file or directory"),
        ("folder", "is a directory"),
        ("main.mool/out", "not a directory"),
        ("/dev/full", "no space left on device"),
    ] {
        let said = project.moolc(&["build", "-o", out]).fails(1, &[]).stderr;
        assert_eq!(said, format!("error: cannot write `{out}`: {cause}\n"));
    }
    assert_eq!(project.listing(), ["folder", "main.mool"]);
}

#[test]
fn pipes_and_links_are_written_through() {
    let line = "mkfifo pipe && ln -s real link && moolc build -o link &&
                { moolc build -o pipe & cat pipe >copy; wait $!; } &&
                test -p pipe && test -L link && cmp real copy && ./real";
    assert_eq!(Project::of(HELLO).shell(line).ok(), "hello\n");
}

#[test]
fn a_rejected_program_leaves_the_previous_output() {
    let project = built_before("");
    project.write("main.mool", "class Main {");
    project.moolc(&["build", "-o", "out"]).fails(1, &["[syntax]"]);
    assert_as_before(&project);
}

#[test]
fn a_failed_link_leaves_the_previous_output() {
    let project = built_before(&format!("{SCRIBBLE}; echo 'ld: out of luck' >&2; exit 1"));
    project.shell("CC=./cc moolc build -o out").fails(1, &["`./cc` failed", "out of luck"]);
    project.shell("CC=true moolc build -o out").fails(1, &["wrote no program"]);
    project.shell("TMPDIR=gone moolc build -o out").fails(1, &["TMPDIR"]);
    project.shell("ulimit -f 8; moolc build -o out").fails(1, &["file too large"]);
    project.shell("ulimit -f 1; moolc build --emit obj -o out").fails(1, &["file too large"]);
    assert_as_before(&project);
}

#[test]
fn an_interrupted_link_leaves_the_previous_output() {
    let project = built_before(&format!("{SCRIBBLE}; kill -$SIGNAL $PPID; sleep 1000"));
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        // A test that runs in the background inherits an ignored SIGINT.
        let line = format!("CC=./cc SIGNAL={signal} exec env --default-signal moolc build -o out");
        project.shell(&line).fails(-signal, &[]);
        assert_as_before(&project);
    }
}

#[test]
fn a_missing_c_compiler_says_what_to_install() {
    let project = Project::of(HELLO);
    let line = "unset CC; moolc=$(command -v moolc); PATH=/nowhere $moolc build";
    project.shell(line).fails(1, &["cannot run `cc`", "install", "CC"]);
    project.shell("CC=no-such-cc moolc run").fails(1, &["cannot run `no-such-cc`"]);
    assert_eq!(project.listing(), ["main.mool"]);
}

#[test]
fn cc_may_have_arguments_or_a_space_in_its_path() {
    let project =
        Project::new(&[("main.mool", HELLO), ("my tools/cc", "#!/bin/sh\nexec cc \"$@\"\n")]);
    assert_eq!(project.shell("CC='env cc -s' moolc run").ok(), "hello\n");
    assert_eq!(project.shell("chmod +x my*/cc; CC='my tools/cc' moolc run").ok(), "hello\n");
}

#[test]
fn parallel_builds_in_one_folder_do_not_collide() {
    let project = Project::new(&[]);
    (0..4).for_each(|n| project.write(format!("{n}.mool"), HELLO.replace("hello", &n.to_string())));
    let line = "for n in 0 1 2 3; do moolc build $n.mool & moolc build $n.mool -o same & done 2>&1
                wait; ./0; ./1; ./2; ./3; ./same | wc -l";
    assert_eq!(project.shell(line).ok(), "0\n1\n2\n3\n1\n");
    assert_eq!(project.listing().len(), 9, "{:?}", project.listing());
}

#[test]
fn a_running_program_can_be_rebuilt() {
    let project = Project::new(&[
        ("slow.mool", "class Main { unit main() { sleep(100000); } }"),
        ("hello.mool", HELLO),
    ]);
    let line = "moolc build slow.mool -o out; ./out &
                until [ /proc/$!/exe -ef out ]; do sleep 0.01; done
                moolc build hello.mool -o out && ./out; kill $!";
    assert_eq!(project.shell(line).ok(), "hello\n");
}
