//! Programs as lines. The generator gives each statement lines of its own, so that mutating and
//! shrinking need no parser, and a finding reads as it was tested.

use std::ops::Range;

pub fn indent(text: &str) -> String {
    let mut depth = 0isize;
    let mut indented = String::new();
    for line in text.lines().map(str::trim) {
        let own = depth - isize::from(line.starts_with('}'));
        indented.extend(std::iter::repeat_n("  ", own.max(0) as usize).chain([line, "\n"]));
        depth += balance(line);
    }
    indented
}

pub fn balance(line: &str) -> isize {
    line.bytes().map(|byte| isize::from(byte == b'{') - isize::from(byte == b'}')).sum()
}

/// A statement, member or class.
#[derive(Clone, Debug)]
pub struct Piece {
    pub lines: Range<usize>,
    /// 0 for a class, 1 for a member, more for a statement.
    pub depth: usize,
}

/// Every piece, in the order of their first lines.
pub fn pieces(lines: &[String]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        if !line.trim_start().starts_with('}') {
            open.push(pieces.len());
            pieces.push(Piece { lines: at..at + 1, depth: open.len() - 1 });
            if balance(line) > 0 {
                continue;
            }
        } else if balance(line) >= 0 {
            continue;
        }
        if let Some(piece) = open.pop() {
            pieces[piece].lines.end = at + 1;
        }
    }
    pieces
}

pub fn lines(text: &str) -> Vec<String> {
    text.lines().map(|line| line.trim().to_owned()).collect()
}

pub fn join(lines: &[String]) -> String {
    indent(&lines.join("\n"))
}

/// Where each word of `line` is.
pub fn words(line: &str) -> impl Iterator<Item = Range<usize>> {
    let words = line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| {
        let start = word.as_ptr().addr() - line.as_ptr().addr();
        start..start + word.len()
    })
}

/// Whether `word` is a generated name: one of `prefixes`, and a number.
pub fn is_named(word: &str, prefixes: &[&str]) -> bool {
    let prefix = word.trim_end_matches(|c: char| c.is_ascii_digit());
    prefix != word && prefixes.contains(&prefix)
}
