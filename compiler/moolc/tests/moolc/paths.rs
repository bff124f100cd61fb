//! Paths as people have them, and paths that name nothing useful.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{HELLO, MOOLC, Project, finish};

const USES_CART: &str = "import shop.cart;\nclass Main { unit main() { println(Cart.size()); } }";
const CART: &str = "class Cart { static int size() { 3 } }";

#[test]
fn awkward_names_work_as_sources_outputs_and_temporary_folders() {
    for name in ["two words", "leilão", "-dash", "--static", "@args", "a,b;$(c)'\"*"] {
        let source = format!("{name}/{name}.mool");
        let project = Project::new(&[(&source, HELLO)]);
        let out = format!("{name}/{name}");
        let mut moolc = project.command(MOOLC);
        finish(moolc.args(["build", "-g", "-o", &out, "--", name]).env("TMPDIR", name)).ok();
        assert_eq!(finish(&mut project.command(project.path(&out))).ok(), "hello\n");
        assert_eq!(project.moolc(&["run", &source]).ok(), "hello\n");
    }
}

#[test]
fn a_name_need_not_be_utf8() {
    let project = Project::new(&[]);
    let name = OsStr::from_bytes(b"leil\xe3o.mool");
    project.write(name, HELLO);
    finish(project.command(MOOLC).args(["build", "--debug"]).arg(name)).ok();
    let program = project.path(OsStr::from_bytes(b"leil\xe3o"));
    assert_eq!(finish(&mut project.command(program)).ok(), "hello\n");
}

#[test]
fn a_missing_path_is_one_line() {
    let said = Project::of(HELLO).moolc(&["build", "main.mool", "gone.mool"]).fails(2, &[]).stderr;
    assert_eq!(said, "error: cannot read `gone.mool`: no such file or directory\n");
}

#[test]
fn a_folder_without_sources_says_so() {
    let project = Project::new(&[("empty/notes.txt", "")]);
    project.moolc(&["check"]).fails(2, &["no .mool file in the current folder"]);
    project.moolc(&["build", "empty"]).fails(2, &["no .mool file in `empty`"]);
}

#[test]
fn an_empty_file_checks_but_has_no_main() {
    let project = Project::of("");
    project.moolc(&["check"]).ok();
    for command in ["build", "run"] {
        let said =
            project.moolc(&[command, "--message-format=short"]).fails(1, &["[missing-main]"]);
        assert_eq!(said.stderr.lines().count(), 1);
    }
}

#[test]
fn a_file_named_twice_is_read_once() {
    let project = Project::of(HELLO);
    let line = "ln -s main.mool link.mool && ln main.mool hard.mool &&
                moolc run main.mool ./main.mool ../project/main.mool . \"$PWD\"";
    assert_eq!(project.shell(line).ok(), "hello\n");
}

#[test]
fn a_file_both_named_and_imported_is_read_once() {
    let project = Project::new(&[("main.mool", USES_CART), ("shop/cart/cart.mool", CART)]);
    assert_eq!(project.moolc(&["run", ".", "shop/cart"]).ok(), "3\n");
}

#[test]
fn a_folder_means_its_own_visible_mool_files() {
    let rubbish = ["._main.mool", "main.mool~", "notes.txt", "old/main.mool", "odd.mool/x.mool"];
    let project = Project::of(HELLO);
    rubbish.iter().for_each(|path| project.write(path, "not Mool"));
    project.shell("ln -s nobody@nowhere '.#main.mool' && moolc check").ok();
    project.shell("ln -s nowhere lost.mool && moolc check").fails(1, &["cannot read `lost.mool`"]);
}

#[test]
fn source_may_come_from_a_pipe() {
    assert_eq!(Project::of(HELLO).shell("cat main.mool | moolc run /dev/stdin").ok(), "hello\n");
}

#[test]
fn imports_are_found_below_the_first_path() {
    let project = Project::new(&[("app/main.mool", USES_CART), ("app/shop/cart/cart.mool", CART)]);
    for line in ["moolc run app", "moolc run app/main.mool", "cd app && moolc run main.mool"] {
        assert_eq!(project.shell(line).ok(), "3\n");
    }
    project.write("app/shop/cart/cart.mool", "class Cart { static int size() { true } }");
    project.moolc(&["check", "app"]).fails(1, &["app/shop/cart/cart.mool:1:"]);
}

#[test]
fn a_missing_module_is_one_error_at_the_import() {
    let ran = Project::of(USES_CART).moolc(&["check", "--message-format=short"]);
    let said = ran.fails(1, &["main.mool:1:", "shop.cart"]).stderr;
    assert_eq!(said.lines().count(), 1, "{said}");
}

#[test]
fn a_folder_is_found_however_its_accents_are_composed() {
    let main = USES_CART.replace("shop.cart", "leilão");
    let project = Project::new(&[("main.mool", &main), ("leila\u{303}o/cart.mool", CART)]);
    project.moolc(&["check"]).ok();
}

#[test]
fn modules_may_import_each_other() {
    let project = Project::new(&[
        ("main.mool", "import a; class Main { unit main() { println(A.even(10)); } }"),
        ("a/a.mool", "import b; class A { static boolean even(int n) { n == 0 || B.odd(n - 1) } }"),
        ("b/b.mool", "import a; class B { static boolean odd(int n) { n != 0 && A.even(n - 1) } }"),
    ]);
    assert_eq!(project.moolc(&["run"]).ok(), "true\n");
}
