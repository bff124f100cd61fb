//! Java that Mool lacks. Each `java_` method looks for one habit at the cursor; if it is there,
//! the method shows the Mool way and steps over it. Java's keywords stay usable as names.

mod code;
mod declarations;
mod types;

use super::Parser;
use crate::Span;

impl<'a> Parser<'a> {
    /// The text of `span` to quote in a hint, or `fallback` if it would not read well there.
    fn quote(&self, span: Span, fallback: &'a str) -> &'a str {
        let text = &self.text[span.range()];
        if text.is_empty() || text.len() > 40 || text.contains('\n') { fallback } else { text }
    }
}
