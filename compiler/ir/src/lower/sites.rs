//! Turns spans into lines and columns.

use std::ops::Range;

use moolc_syntax::{FileId, Sources, Span};

use crate::Site;

/// Counts columns from the last answer, so that one very long line does not take quadratic time.
pub struct Sites<'a> {
    sources: &'a Sources,
    file: FileId,
    line_bytes: Range<usize>,
    offset: usize,
    line: u32,
    column: u32,
}

impl<'a> Sites<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Sites { sources, file: FileId(0), line_bytes: 0..0, offset: 0, line: 0, column: 0 }
    }

    pub fn start_of(&mut self, span: Span) -> Site {
        let file = &self.sources[span.file];
        let offset = file.text.floor_char_boundary(span.start as usize);
        let characters = |bytes: Range<usize>| file.text[bytes].chars().count() as u32;
        if span.file != self.file || !self.line_bytes.contains(&offset) {
            (self.line, self.column) = file.line_column(span.start);
            self.line_bytes = file.line_range(self.line).unwrap_or_default();
        } else if offset >= self.offset {
            self.column += characters(self.offset..offset);
        } else {
            self.column -= characters(offset..self.offset);
        }
        (self.file, self.offset) = (span.file, offset);
        Site::new(span.file.0 as u16, self.line, self.column)
    }
}
