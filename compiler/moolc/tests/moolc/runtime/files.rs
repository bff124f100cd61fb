//! Files as people bring them.

use std::os::unix::fs::symlink;

use super::built_from_body;

const SHOW: &str = "var file = new FileReader(Os.args()[0]);
    if (!file.open()) return print(file.error());
    while (file.hasLine()) print(\"[\" + file.line() + \"]\");
    if (!file.close()) print(file.error());";

/// Writes as many lines as its second argument is long, and leaves early if there is a third.
const WRITE: &str = "var file = new FileWriter(Os.args()[0]);
    if (!file.open()) return print(file.error());
    for (int i = 0; i < Os.args()[1].length() * 10000; i++) file.write(\"line\\n\");
    if (Os.args().size() > 2) { print(\"leaving\"); exit(3); }
    if (!file.close()) print(file.error());";

#[test]
fn each_form_of_file_gives_its_lines_or_its_cause() {
    let project = built_from_body(SHOW, "");
    let long = "é".repeat(200_000);
    let (long_file, long_lines) = (format!("a\n{long}\r\nb"), format!("[a][{long}][b]"));
    let forms: [(&[u8], &str); 10] = [
        (b"", ""),
        (b"\n\n", "[][]"),
        (b"a\nb", "[a][b]"),
        (b"a\r\n\r\nb\rc\r\n", "[a][][b\rc]"),
        (b"\xef\xbb\xbf", ""),
        (b"\xef\xbb\xbfa\n\xef\xbb\xbfb\n", "[a][\u{feff}b]"),
        (b"a\0b\n", "[a\0b]"),
        (b"a\nleil\xe3o\nc\n", "[a]cannot read data: line 2 is not valid UTF-8"),
        (b"\xff\xfea\0\n\0", "cannot read data: the text is UTF-16, not UTF-8"),
        (long_file.as_bytes(), &long_lines),
    ];
    for (bytes, expected) in forms {
        project.write("data", bytes);
        assert_eq!(project.shell("./main data").ok(), expected);
    }
}

#[test]
fn a_file_that_cannot_be_read_names_the_cause() {
    let project = built_from_body(SHOW, "");
    // Permissions do not bind root, but these do.
    symlink("loop", project.path("loop")).unwrap();
    for (path, expected) in [
        ("missing", "cannot open missing: No such file or directory"),
        (".", "cannot open .: Is a directory"),
        ("loop", "cannot open loop: Too many levels of symbolic links"),
        ("/proc/self/mem", "cannot read /proc/self/mem: Input/output error"),
    ] {
        assert_eq!(project.shell(&format!("./main {path}")).ok(), expected);
    }
}

#[test]
fn a_failed_write_is_reported_by_close() {
    let project = built_from_body(WRITE, "");
    for (line, expected) in [
        ("./main /dev/full x", "cannot write /dev/full: No space left on device"),
        ("./main /dev/full xxxx", "cannot write /dev/full: No space left on device"),
        ("ulimit -f 8; ./main big x", "cannot write big: File too large"),
        ("./main no/folder x", "cannot create no/folder: No such file or directory"),
    ] {
        assert_eq!(project.shell(line).ok(), expected);
    }
}

#[test]
fn what_was_written_is_kept_when_the_program_leaves_early() {
    let project = built_from_body(WRITE, "");
    project.shell("./main out xx leave").fails(3, &[]);
    assert_eq!(project.read("out"), b"line\n".repeat(20_000));
    // The file must not take the place of a closed standard output.
    project.shell("./main out x leave >&-").fails(70, &["standard output"]);
    assert_eq!(project.read("out"), b"line\n".repeat(10_000));
}
