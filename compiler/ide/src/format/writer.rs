//! Copies the source's tokens, in order, to the layout, with the comments between them.

use moolc_syntax::{FileId, Span, Token, TokenKind as T, lexer};

use super::layout::{Break, Group, Piece};

pub const INDENT: usize = 2;

/// For the second line of an expression, so that it does not look like a body.
pub const CONTINUATION: usize = 4;

pub struct Writer<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    comments: &'a [Span],
    /// The end, in the source, of the last token or comment written.
    written: usize,
    last: &'a str,
    pieces: Vec<Piece<'a>>,
}

/// Tokens.
impl<'a> Writer<'a> {
    pub fn new(text: &'a str, comments: &'a [Span]) -> Self {
        let tokens = lexer::lex(FileId(0), text).tokens;
        Writer { text, tokens, next: 0, comments, written: 0, last: "", pieces: Vec::new() }
    }

    pub fn finish(mut self) -> Vec<Piece<'a>> {
        self.comments();
        self.pieces
    }

    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    pub fn word(&self, distance: usize) -> &'a str {
        &self.text[self.ahead(distance).range()]
    }

    pub fn at(&self, kind: T) -> bool {
        self.ahead(0).kind == kind
    }

    /// The first token from `offset` on.
    pub fn kind_at(&self, offset: u32) -> T {
        self.tokens[self.tokens.partition_point(|token| token.start < offset)].kind
    }

    pub fn is_before(&self, offset: u32) -> bool {
        self.ahead(0).start < offset
    }

    pub fn has_comment_before(&self, distance: usize) -> bool {
        self.comments.first().is_some_and(|comment| comment.start < self.ahead(distance).start)
    }

    pub fn last_word(&self) -> &'a str {
        self.last
    }

    pub fn is_on_one_line(&self, end: u32) -> bool {
        // A far longer line will be broken anyway, and is not worth searching.
        let text = &self.text[self.ahead(0).start as usize..end as usize];
        text.len() < 2_000 && !text.contains('\n')
    }

    /// Copies the next token, with typeset marks in their plain form.
    pub fn token(&mut self) {
        self.token_as(match self.ahead(0).kind {
            T::Ident | T::Number | T::Text => self.word(0),
            T::LVariant => "<",
            T::RVariant => ">",
            T::LessEq => "<=",
            T::GreaterEq => ">=",
            kind => kind.spelling(),
        });
    }

    pub fn token_as(&mut self, text: &'a str) {
        self.comments();
        self.insert(text);
        self.written = self.ahead(0).end as usize;
        self.next += 1;
    }

    pub fn token_and_space(&mut self) {
        self.token();
        self.space();
    }

    pub fn spaced_token(&mut self) {
        self.space();
        self.token_and_space();
    }

    /// Copies the tokens that start before `offset`, with nothing between them.
    pub fn tokens_until(&mut self, offset: u32) {
        while self.is_before(offset) {
            self.token();
        }
    }

    /// Writes text that the source does not have.
    pub fn insert(&mut self, text: &'a str) {
        if self.last.starts_with("/*") && !matches!(text, ")" | "]" | "," | ";") {
            self.space();
        }
        self.pieces.push(Piece::Text(text));
        self.last = text;
    }

    /// Leaves out any run of `kind`.
    pub fn omit(&mut self, kind: T) {
        while self.at(kind) {
            self.next += 1;
        }
    }

    /// Writes `text`, in place of the source's `;` or `,` if it has one.
    pub fn separator(&mut self, text: &'a str) {
        if self.at(T::Semi) || self.at(T::Comma) { self.token_as(text) } else { self.insert(text) }
    }

    /// Writes exactly one `;`, however many the source has.
    pub fn semicolon(&mut self) {
        self.separator(";");
        self.omit(T::Semi);
    }
}

/// White space.
impl Writer<'_> {
    pub fn space(&mut self) {
        self.pieces.push(Piece::Space);
    }

    pub fn group(&mut self, group: Group, write: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Open(group));
        write(self);
        self.pieces.push(Piece::Close);
    }

    /// A comment goes before the break, unless it leads the next token on its line.
    pub fn may_break(&mut self, place: Break) {
        self.trailing_comments();
        let token = self.ahead(0).start as usize;
        let line_start =
            self.text[self.written..token].rfind('\n').map_or(0, |at| self.written + at);
        while self.has_comment() && self.comments[0].start as usize <= line_start {
            self.comment();
        }
        self.pieces.push(Piece::Break(place));
    }

    /// The break before a statement or member, where one blank line is kept.
    pub fn next_line(&mut self) {
        self.may_break(Break::SPACED);
        let next = if self.has_comment() { self.comments[0].start } else { self.ahead(0).start };
        self.keep_blank_line(next as usize);
    }

    pub fn blank_line(&mut self) {
        self.trailing_comments();
        self.pieces.push(Piece::BlankLine);
    }

    /// The break before a closing bracket, which no comment shares a line with.
    pub fn closing_break(&mut self, place: Break) {
        self.comments();
        self.pieces.push(Piece::Break(place));
    }

    /// Copies a pair of braces, with `write` for what is between them, if anything.
    pub fn braces(&mut self, is_empty: bool, is_broken: bool, write: impl FnOnce(&mut Self)) {
        self.token();
        self.omit(T::Semi);
        if !is_empty || self.has_comment() {
            self.group(Group { indent: INDENT, is_block: true, is_broken }, |writer| {
                write(writer);
                writer.closing_break(Break::SPACED.outdent(INDENT));
            });
        }
        self.token();
    }

    /// Copies `(a, b)` or `[a, b]`, with `write` for each item.
    pub fn bracketed<Item>(&mut self, items: &[Item], mut write: impl FnMut(&mut Self, &Item)) {
        self.token();
        if !items.is_empty() {
            self.group(Group::indented(INDENT), |writer| {
                writer.may_break(Break::TIGHT);
                writer.separated(items, Break::FILL, &mut write);
                writer.omit(T::Comma);
                writer.closing_break(Break::TIGHT.outdent(INDENT));
            });
        }
        self.token();
    }

    /// Copies `a, b`, with `place` after each comma.
    pub fn separated<Item>(
        &mut self,
        items: &[Item],
        place: Break,
        mut write: impl FnMut(&mut Self, &Item),
    ) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.token();
                self.may_break(place);
            }
            write(self, item);
        }
    }

    fn keep_blank_line(&mut self, next: usize) {
        let is_first = self.last == "{" || self.last == "(" || self.last == "[";
        if !is_first && self.text[self.written..next].matches('\n').nth(1).is_some() {
            self.pieces.push(Piece::BlankLine);
        }
    }
}

/// Comments.
impl Writer<'_> {
    /// Writes those before the next token.
    pub fn comments(&mut self) {
        while self.has_comment() {
            self.comment();
        }
    }

    fn has_comment(&self) -> bool {
        self.has_comment_before(0)
    }

    fn comment_starts_line(&self) -> bool {
        self.written == 0 || self.text[self.written..self.comments[0].start as usize].contains('\n')
    }

    fn trailing_comments(&mut self) {
        while self.has_comment() && !self.comment_starts_line() {
            self.comment();
        }
    }

    fn comment(&mut self) {
        let (range, starts_line) = (self.comments[0].range(), self.comment_starts_line());
        if starts_line {
            self.pieces.push(Piece::Newline);
            self.keep_blank_line(range.start);
        } else if self.last != "(" && self.last != "[" || self.text[range.clone()].starts_with("//")
        {
            self.space();
        }
        self.comments = &self.comments[1..];
        (self.last, self.written) = (self.text[range.clone()].trim_end(), range.end);
        let next = if self.has_comment() { self.comments[0].start } else { self.ahead(0).start };
        let is_line_comment = self.last.starts_with("//");
        self.pieces.push(match is_line_comment {
            true => Piece::LineComment(self.last),
            false if self.last.contains('\n') => Piece::TallComment(self.last),
            false => Piece::Text(self.last),
        });
        if is_line_comment || starts_line && self.text[range.end..next as usize].contains('\n') {
            self.pieces.push(Piece::Newline);
        }
    }
}
