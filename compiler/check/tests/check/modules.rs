use moolc_check::{Input, Modules, Options};
use moolc_syntax::{Name, SourceFile};

use crate::check;

struct Folders(&'static [(&'static str, &'static str)]);

impl Modules for Folders {
    fn read(&mut self, path: &[Name]) -> Result<Vec<Input>, String> {
        let files = self.0.iter().filter(|file| file.0 == path.join("."));
        Ok(files.map(|(name, text)| SourceFile::new(*name, *text).into()).collect())
    }
}

/// The files of the module with an empty name are the program's own.
fn codes(files: &'static [(&str, &str)]) -> Vec<&'static str> {
    let own = Folders(files).read(&[]).unwrap();
    let analysis = moolc_check::check(own, &mut Folders(files), &Options::default());
    analysis.diagnostics.iter().map(|it| it.code.name()).collect()
}

#[test]
fn an_import_serves_its_own_file_only() {
    let files = &[
        ("", "import a; class X { A? a; Y? y; }"),
        ("", "class Y { A? a; }"),
        ("a", "class A { }"),
    ];
    assert_eq!(codes(files), ["unknown-name"]);
}

#[test]
fn imports_are_not_passed_on() {
    let files =
        &[("", "import a; class X { B? b; }"), ("a", "import a.b;"), ("a.b", "class B { }")];
    assert_eq!(codes(files), ["unknown-name"]);
}

#[test]
fn modules_may_import_each_other() {
    let files = &[
        ("", "import a; import a; class X { A? a; }"),
        ("a", "import b; class A { B? b; }"),
        ("b", "import a; class B { A? a; }"),
    ];
    assert!(codes(files).is_empty());
}

#[test]
fn a_name_is_ambiguous_only_where_it_is_used_and_not_hidden() {
    assert!(
        codes(&[
            ("", "import a; import b; class A { A? a; }"),
            ("a", "class A { }"),
            ("b", "class A { }")
        ])
        .is_empty()
    );
    let files = &[
        ("", "import a; import b; class X { A? a; }"),
        ("a", "class A { }"),
        ("b", "class A { }"),
    ];
    assert_eq!(codes(files), ["duplicate-name"]);
}

#[test]
fn a_missing_module_is_one_error() {
    check("import std.net; //~ unknown-name\n class C { Socket? s; }");
}

#[test]
fn the_standard_library_causes_no_diagnostic_and_hides_its_insides() {
    check(
        "import std.io; import std.os; import std.text; import std.thread;
           class C { unit f(Latch l, Random r) { spawn { l.wait(); r.next(); } } }",
    );
    check("import std.thread; class C { unit f(_Queue<int> q) { } } //~ unknown-name");
    check("import std.os; class C { int f() { Runtime.nanoTime() } } //~ unknown-name");
}
