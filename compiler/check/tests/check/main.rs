//! The rules of the language, one test each. A program marks every diagnostic that it must get,
//! on its line, so each test also shows that there is no cascade.

mod classes;
mod clients;
mod collections;
mod generics;
mod lending;
mod limits;
mod messages;
mod modules;
mod optionals;
mod threads;
mod types;
mod usages;

use moolc_check::{Analysis, NoModules, Options};
use moolc_syntax::{SourceFile, render};

/// Classes that any test may use.
const COMMON: &str = "
class Ticket {
  usage lin use; end;
  unit use() { }
}
class File {
  usage Shut where
    Shut = lin{open; Open},
    Open = lin{more; <Line + Drained> + close; end},
    Line = lin{read; Open},
    Drained = lin{close; end};
  int left;
  unit open() { }
  boolean more() { left > 0 }
  string read() { left--; \"line\" }
  unit close() { }
}
class Stream {
  usage Next where Next = lin{next; Next + stop; end + end};
  int next() { 1 }
  unit stop() { }
}
class Counter {
  int n;
  sync unit inc() { n++; }
  sync int get() { n }
}
";

fn analyse(text: &str) -> Analysis {
    let files = vec![
        SourceFile::new("main.mool", text).into(),
        SourceFile::new("common.mool", COMMON).into(),
    ];
    moolc_check::check(files, &mut NoModules, &Options::default())
}

fn rendered(analysis: &Analysis) -> String {
    let shown = analysis.diagnostics.iter().map(|it| render::human(it, &analysis.sources, false));
    shown.collect()
}

/// Checks that `text` gets exactly the diagnostics that its `//~ code` comments name.
#[track_caller]
fn check(text: &str) {
    let mut wanted = Vec::new();
    for (line, source) in (1..).zip(text.lines()) {
        let codes = source.split_once("//~").map_or("", |(_, codes)| codes);
        wanted.extend(codes.split_whitespace().map(|code| (line, code)));
    }
    let analysis = analyse(text);
    let line_of = |span: moolc_syntax::Span| analysis.sources[span.file].line_column(span.start).0;
    let mut got: Vec<_> =
        analysis.diagnostics.iter().map(|it| (line_of(it.primary.span), it.code.name())).collect();
    got.sort_by_key(|it| it.0);
    assert_eq!(got, wanted, "\n{}", rendered(&analysis));
}

/// As [`check`], for the body of a method that has a `boolean c` and an `int n`.
#[track_caller]
fn check_body(body: &str) {
    check(&format!("class Test {{ static unit run(boolean c, int n) {{{body}\n}} }}"));
}
