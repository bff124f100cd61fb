//! The protocol's ways of naming files and places in them.

use std::ops::Range;

use moolc_syntax::SourceFile;
use serde_json::{Value, json};

/// What the protocol's columns count.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client's favourite among `offered`.
    pub fn choose(offered: &Value) -> Encoding {
        let all = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        let mut offered = offered.as_array().into_iter().flatten();
        offered.find_map(|name| all.into_iter().find(|it| name == it.name())).unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    fn units(self, c: char) -> usize {
        match self {
            Encoding::Utf8 => c.len_utf8(),
            Encoding::Utf16 => c.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }

    /// A position past the end of its line, or of the file, is that end.
    pub fn offset(self, file: &SourceFile, position: &Value) -> Option<usize> {
        let (line, mut left) = (position["line"].as_u64()?, position["character"].as_u64()?);
        let line =
            u32::try_from(line.saturating_add(1)).ok().and_then(|line| file.line_range(line));
        let Some(line) = line else { return Some(file.text.len()) };
        for (at, c) in file.text[line.clone()].char_indices() {
            match left.checked_sub(self.units(c) as u64) {
                Some(rest) => left = rest,
                None => return Some(line.start + at),
            }
        }
        Some(line.end)
    }

    pub fn offsets(self, file: &SourceFile, range: &Value) -> Option<Range<usize>> {
        let (start, end) = (self.offset(file, &range["start"])?, self.offset(file, &range["end"])?);
        Some(start.min(end)..end.max(start))
    }

    pub fn position(self, file: &SourceFile, offset: usize) -> Value {
        let offset = file.text.floor_char_boundary(offset);
        let (line, column) = file.line_column(offset as u32);
        let before = &file.text[file.line_range(line).unwrap_or_default().start..offset];
        let is_ascii = before.len() == column as usize - 1;
        let character =
            if is_ascii { before.len() } else { before.chars().map(|c| self.units(c)).sum() };
        json!({ "line": line - 1, "character": character })
    }

    pub fn range(self, file: &SourceFile, range: Range<usize>) -> Value {
        json!({ "start": self.position(file, range.start), "end": self.position(file, range.end) })
    }
}

/// The path in a `file:` URI. Any other URI, such as that of an unsaved buffer, stands for itself.
pub fn path_of(uri: &str) -> String {
    let path = uri.strip_prefix("file://localhost").or(uri.strip_prefix("file://"));
    let Some(path) = path.or(uri.strip_prefix("file:")) else { return uri.to_owned() };
    percent_encoding::percent_decode_str(path).decode_utf8_lossy().into_owned()
}

pub fn uri_of(path: &str) -> String {
    use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    format!("file://{}", utf8_percent_encode(path, ESCAPED))
}
