//! Chooses the line breaks in a stream of text and groups, after Oppen's printer.

use moolc_syntax::limits;
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;

#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Text(&'a str),
    /// Takes no room, so that a remark at the end of a line never changes the code before it.
    LineComment(&'a str),
    /// A `/* */` comment of several lines.
    TallComment(&'a str),
    Space,
    /// A line break that a comment needs. It breaks the groups around it.
    Newline,
    BlankLine,
    Break(Break),
    Open(Group),
    Close,
}

/// A place where the line ends if the group around it is broken.
#[derive(Clone, Copy)]
pub struct Break {
    /// Whether it is a space otherwise.
    pub is_spaced: bool,
    /// Ends the line only if what follows does not fit.
    pub is_reluctant: bool,
    /// How much of the group's indentation the next line goes without.
    pub outdent: usize,
}

impl Break {
    pub const TIGHT: Break = Break { is_spaced: false, is_reluctant: false, outdent: 0 };
    pub const SPACED: Break = Break { is_spaced: true, ..Break::TIGHT };
    pub const FILL: Break = Break { is_reluctant: true, ..Break::SPACED };

    pub fn outdent(self, outdent: usize) -> Break {
        Break { outdent, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Group {
    /// Applies only if it is broken.
    pub indent: usize,
    /// It is the inside of braces. Other groups need to fit only as far as its `{`, whether it is
    /// broken or not, which is why formatting twice changes nothing.
    pub is_block: bool,
    pub is_broken: bool,
}

impl Group {
    pub fn indented(indent: usize) -> Group {
        Group { indent, is_block: false, is_broken: false }
    }
}

pub fn lay_out(pieces: &[Piece]) -> String {
    let mut page = Page::default();
    // Whether each open group is broken, with the indentation inside it.
    let mut groups = vec![(true, 0)];
    for (at, &piece) in pieces.iter().enumerate() {
        let (is_broken, indent) = groups[groups.len() - 1];
        let rest = &pieces[at + 1..];
        match piece {
            Piece::Text(text) | Piece::LineComment(text) => page.write(text),
            Piece::TallComment(text) => page.write_tall(text),
            Piece::Space => page.wants_space = true,
            Piece::Newline => page.end_line(1, indent),
            Piece::BlankLine => page.end_line(2, indent),
            Piece::Break(place) => {
                page.wants_space |= place.is_spaced;
                if is_broken && !(place.is_reluctant && fits(rest, &page, None)) {
                    page.end_line(1, indent - place.outdent);
                }
            }
            Piece::Open(group) => match group.is_broken || !fits(rest, &page, Some(group)) {
                true => groups.push((true, indent + group.indent)),
                false => groups.push((false, indent)),
            },
            Piece::Close => _ = groups.pop(),
        }
        // Deep indentation can multiply the size; the caller refuses what is too large.
        if page.text.len() > limits::FILE_BYTES {
            break;
        }
    }
    if !page.text.is_empty() {
        page.text.push('\n');
    }
    page.text
}

/// Whether the line has room for the rest of `group` and what clings to its end, or, with no
/// group, for all up to the next break of the current one.
fn fits(pieces: &[Piece], page: &Page, group: Option<Group>) -> bool {
    let is_block = group.is_some_and(|group| group.is_block);
    let (mut column, mut wants_space) = (page.column, page.wants_space);
    let mut is_line_start = page.line_ends > 0;
    let (mut depth, mut is_closed) = (0, false);
    for &piece in pieces {
        let may_end_here = is_closed || group.is_none() && depth == 0;
        match piece {
            Piece::Text(text) => {
                column += usize::from(wants_space && !is_line_start) + width(text);
                (wants_space, is_line_start) = (false, false);
                if column > WIDTH {
                    return false;
                }
            }
            Piece::Space => wants_space = true,
            Piece::Break(_) if may_end_here => return true,
            Piece::Break(place) => wants_space |= place.is_spaced,
            Piece::LineComment(_) | Piece::TallComment(_) | Piece::Newline | Piece::BlankLine => {
                return may_end_here;
            }
            Piece::Open(inner) if inner.is_block => return is_closed || !is_block,
            Piece::Open(inner) if inner.is_broken && !is_closed => return false,
            Piece::Open(_) => depth += 1,
            Piece::Close if depth == 0 => is_closed = true,
            Piece::Close => depth -= 1,
        }
    }
    true
}

/// Anything very long is simply too wide.
fn width(text: &str) -> usize {
    if text.len() > 8 * WIDTH { text.len() } else { text.width() }
}

/// White space waits for the next text, so that it is never doubled or left at the end of a line.
#[derive(Default)]
struct Page {
    text: String,
    /// Where the next text goes, a wanted space aside.
    column: usize,
    indent: usize,
    line_ends: usize,
    wants_space: bool,
}

impl Page {
    fn end_line(&mut self, count: usize, indent: usize) {
        self.line_ends = self.line_ends.max(count);
        (self.column, self.indent) = (indent, indent);
    }

    fn write(&mut self, text: &str) {
        if self.line_ends > 0 && !self.text.is_empty() {
            self.text.extend(std::iter::repeat_n('\n', self.line_ends));
            self.text.extend(std::iter::repeat_n(' ', self.indent));
        } else if self.wants_space && !self.text.is_empty() {
            self.text.push(' ');
            self.column += 1;
        }
        (self.line_ends, self.wants_space) = (0, false);
        self.text.push_str(text);
        self.column += width(text);
    }

    /// Lines up a margin of stars. Any other comment stays as it is.
    fn write_tall(&mut self, comment: &str) {
        let mut lines = comment.split('\n');
        self.write(lines.next().unwrap_or_default().trim_end());
        let has_margin = lines.clone().all(|line| line.trim_start().starts_with('*'));
        for line in lines {
            self.text.push('\n');
            self.column = if has_margin { self.indent + 1 } else { 0 };
            self.text.extend(std::iter::repeat_n(' ', self.column));
            self.write(if has_margin { line.trim() } else { line.trim_end() });
        }
    }
}
