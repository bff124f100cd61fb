//! The files of one compilation, and positions in them.

use std::ops::{Index, Range};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }

    /// The last byte, such as the closing brace of a block.
    pub fn last_byte(self) -> Span {
        Span { start: self.end.saturating_sub(1).max(self.start), ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as diagnostics and run-time errors show it.
    pub path: String,
    pub text: String,
    line_starts: Vec<u32>,
    /// The characters before each block of bytes, so that a column in a huge line is cheap.
    block_characters: Vec<u32>,
}

const BLOCK: usize = 128;

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl SourceFile {
    /// `text` is already decoded: it has no byte-order mark, and each line ends in `\n`.
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        let text: String = text.into();
        let after_breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_breaks).collect();
        let mut block_characters = vec![0];
        for (index, block) in text.as_bytes().chunks_exact(BLOCK).enumerate() {
            block_characters.push(block_characters[index] + characters(block) as u32);
        }
        SourceFile { path: path.into(), text, line_starts, block_characters }
    }

    /// The line and column of a byte offset, both from 1. Columns count characters.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let start = self.line_starts[line as usize - 1] as usize;
        let end = self.text.floor_char_boundary(offset as usize);
        (line, (self.characters_before(end) - self.characters_before(start)) as u32 + 1)
    }

    /// The line of a byte offset, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        let in_block = characters(&self.text.as_bytes()[block * BLOCK..offset]);
        self.block_characters[block] as usize + in_block
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn line_range(&self, line: u32) -> Option<Range<usize>> {
        let start = *self.line_starts.get(line.checked_sub(1)? as usize)? as usize;
        let next = self.line_starts.get(line as usize);
        Some(start..next.map_or(self.text.len(), |&next| next as usize - 1))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.files)
    }

    pub fn text(&self, span: Span) -> &str {
        self[span.file].text.get(span.range()).unwrap_or("")
    }

    /// `file:line:column` of the start of `span`.
    pub fn location(&self, span: Span) -> String {
        let file = &self[span.file];
        let (line, column) = file.line_column(span.start);
        format!("{}:{line}:{column}", file.path)
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }
}
