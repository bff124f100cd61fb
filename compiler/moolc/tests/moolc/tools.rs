//! `moolc fmt`, `graph` and `explain` as commands. compiler/ide tests what they produce.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use crate::support::{Project, repository};

const MESSY: &str = "class Main{unit main(){println(\"olá\");}}";
const TIDY: &str = "class Main {\n  unit main() { println(\"olá\"); }\n}\n";
const DOOR: &str =
    "class Door { usage Shut where Shut = lin{open; <Shut + end>}; boolean open() { true } }";

#[test]
fn fmt_rewrites_a_tree_of_folders_and_check_only_lists() {
    let project = Project::new(&[
        ("a.mool", MESSY),
        ("b.mool", TIDY),
        ("x/y/c.mool", MESSY),
        (".git/d.mool", MESSY),
    ]);
    symlink("..", project.path("x/up")).unwrap();
    assert_eq!(project.moolc(&["fmt", "--check"]).fails(1, &[]).stdout, "a.mool\nx/y/c.mool\n");
    assert_eq!(project.read("a.mool"), MESSY.as_bytes());

    let inode = |name| fs::metadata(project.path(name)).unwrap().ino();
    let (changed, unchanged) = (inode("a.mool"), inode("b.mool"));
    project.moolc(&["fmt"]).ok();
    assert_eq!([project.read("a.mool"), project.read("x/y/c.mool")], [TIDY.as_bytes(); 2]);
    assert_eq!(project.read(".git/d.mool"), MESSY.as_bytes());
    // A new file takes the old one's place in one step, and only where there is a change.
    assert!(inode("a.mool") != changed && inode("b.mool") == unchanged);
    assert_eq!(project.listing(), [".git", "a.mool", "b.mool", "x"]);
    assert_eq!(project.moolc(&["fmt", "--check"]).ok(), "");
}

#[test]
fn fmt_leaves_a_file_with_errors_untouched_and_goes_on() {
    let project = Project::new(&[("a.mool", "class  {"), ("c.mool", MESSY), ("d.mool", MESSY)]);
    project.write("b.mool", b"class  Leil\xE3o {}");
    fs::set_permissions(project.path("c.mool"), PermissionsExt::from_mode(0o444)).unwrap();
    project
        .moolc(&["fmt"])
        .fails(1, &["error[syntax]", "error[encoding]", "`c.mool`: it is read-only"]);
    assert_eq!(project.read("a.mool"), b"class  {");
    assert_eq!(project.read("b.mool"), b"class  Leil\xE3o {}");
    assert_eq!(project.read("c.mool"), MESSY.as_bytes());
    assert_eq!(project.read("d.mool"), TIDY.as_bytes());
}

#[test]
fn fmt_keeps_links_permissions_encodings_and_line_ends() {
    let saved = |text: &str| -> Vec<u8> {
        format!("\u{FEFF}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let project = Project::new(&[]);
    project.write("real", saved(&format!("\n{MESSY}")));
    fs::set_permissions(project.path("real"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real", project.path("link.mool")).unwrap();
    project.moolc(&["fmt", "link.mool"]).ok();
    assert_eq!(project.read("real"), saved(TIDY));
    assert!(project.path("link.mool").is_symlink());
    assert_eq!(fs::metadata(project.path("real")).unwrap().mode() & 0o777, 0o640);
}

#[test]
fn fmt_is_a_filter_too() {
    assert_eq!(Project::of(MESSY).shell("cat main.mool | moolc fmt - | moolc fmt -").ok(), TIDY);
}

#[test]
fn fmt_takes_the_deepest_and_longest_programs() {
    let bodies = [
        "1 + ".repeat(20_000) + "1",
        "if (a) b; else ".repeat(20_000) + "c",
        "a".to_owned() + &".m(b)".repeat(20_000),
        "C[".to_owned() + &"a; ".repeat(20_000) + "end] c",
        "f([{".repeat(240) + &"}])".repeat(240),
    ];
    let project = Project::of(&format!("class C {{ unit m() {{ {} }} }}", bodies.join("; ")));
    project.shell("moolc fmt && moolc fmt --check").ok();
}

#[test]
fn graph_writes_each_format() {
    let project = Project::new(&[("main.mool", TIDY), ("door.mool", DOOR)]);
    let all = project.moolc(&["graph"]).ok();
    assert!(
        all.starts_with("digraph") && all.contains("\"Main\"") && all.contains("\"Shut\""),
        "{all}"
    );
    let one = project.moolc(&["graph", "--class", "Door", "--format", "mermaid"]).ok();
    assert!(one.starts_with("flowchart") && one.contains("Shut") && !one.contains("Main"), "{one}");
    assert_eq!(project.moolc(&["graph", "door.mool", "-o", "door.svg"]).ok(), "");
    assert!(project.read("door.svg").starts_with(b"<svg"));
}

#[test]
fn graph_draws_the_standard_library_with_no_program() {
    let both =
        Project::new(&[]).moolc(&["graph", "--class", "FileReader", "--class", "Sender"]).ok();
    assert!(both.contains("hasLine") && both.contains("Sender<T>"), "{both}");
}

#[test]
fn graph_refuses_what_it_cannot_draw_or_write() {
    let project = Project::of(DOOR);
    project.moolc(&["graph", "--class", "Dor"]).fails(2, &["no class `Dor`", "Door"]);
    project.moolc(&["graph", "-o", "main.mool"]).fails(2, &["source file"]);
    project.moolc(&["graph", "-o", "door.png"]).fails(2, &["dot -Tpng -o door.png"]);
    assert_eq!(project.listing(), ["main.mool"]);
    project.write("main.mool", DOOR.replace("{open;", "{opne;"));
    assert_eq!(project.moolc(&["graph"]).fails(1, &["error[bad-usage]"]).stdout, "");
}

#[test]
#[ignore = "needs graphviz"]
fn graphviz_reads_the_dot_of_the_auction() {
    let project = Project::new(&[]);
    let auction = repository("examples/auction");
    project.moolc(&["graph", auction.to_str().unwrap(), "-o", "all.dot"]).ok();
    let drawn = project.shell("dot -Tsvg all.dot");
    assert_eq!(drawn.stderr, "");
    assert!(drawn.ok().contains(">Selling<"));
}

#[test]
fn explain_lists_the_codes_and_takes_one_as_diagnostics_show_it() {
    let project = Project::new(&[]);
    assert!(project.moolc(&["explain"]).ok().contains("\nuse-after-move      A linear object"));
    let text = project.moolc(&["explain", "use-after-move"]).ok();
    assert!(text.starts_with("use-after-move: ") && text.contains("Mended"), "{text}");
    assert_eq!(project.moolc(&["explain", "error[use-after-move]"]).ok(), text);
    project.moolc(&["explain", "use-after-mve"]).fails(2, &["similar", "use-after-move"]);
}
