//! Tests of the syntax crate, through its public interface.

mod cases;
mod encodings;
mod errors;
mod grammar;
mod habits;
mod limits;
mod rendering;

use moolc_syntax::ast::File;
use moolc_syntax::{Diagnostic, FileId, SourceFile, Sources, parse, render};

fn in_method(body: &str) -> String {
    format!("class C {{\n  unit m() {{\n    {body}\n  }}\n}}\n")
}

#[track_caller]
fn accept(text: &str) -> File {
    let (file, errors) = parse(FileId(0), text);
    assert!(errors.is_empty(), "{}", show(text, &errors));
    file
}

fn show(text: &str, errors: &[Diagnostic]) -> String {
    let mut sources = Sources::default();
    sources.add(SourceFile::new("main.mool", text));
    errors.iter().map(|error| render::human(error, &sources, false)).collect()
}

/// The error of each text, which must have exactly one.
#[track_caller]
fn one_error_each(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let (mut shown, mut wrong) = (Vec::new(), String::new());
    for text in texts {
        let text = text.as_ref();
        let (_, errors) = parse(FileId(0), text);
        if errors.len() != 1 {
            wrong += &format!("{} errors in\n{text}\n{}\n", errors.len(), show(text, &errors));
        }
        shown.push(show(text, &errors));
    }
    assert!(wrong.is_empty(), "{wrong}");
    shown.join("\n")
}
