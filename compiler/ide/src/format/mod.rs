//! The formatter. The tree decides the layout, while the words come from the source, token by
//! token, so that no comment or spelling can be lost. docs/tools.md describes the style.

mod control;
mod expr;
mod item;
mod layout;
mod usage;
mod writer;

use moolc_syntax::{Code, Diagnostic, FileId, Span, parse};

use writer::Writer;

/// The formatted form of a decoded text, or its syntax errors.
/// The deepest trees need a stack of `limits::STACK_BYTES`.
pub fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    let (tree, errors) = parse(file, text);
    if !errors.is_empty() {
        return Err(errors);
    }
    let mut writer = Writer::new(text, &tree.comments);
    writer.file(&tree);
    let formatted = layout::lay_out(&writer.finish());
    match parse(file, &formatted).1.first() {
        None => Ok(formatted),
        Some(error) => {
            let message = format!("this file cannot be formatted: afterwards, {}", error.message);
            Err(vec![Diagnostic::new(Code::Limit, Span { file, start: 0, end: 0 }, message)])
        }
    }
}
