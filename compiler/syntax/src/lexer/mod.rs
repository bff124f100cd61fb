//! Text to tokens and comments.

pub(crate) mod number;
pub(crate) mod text;

use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

use crate::{Code, Diagnostic, FileId, Name, Span, Token, TokenKind as T, limits};

pub struct Lexed {
    /// Ends in `Eof`.
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn lex(file: FileId, text: &str) -> Lexed {
    let tokens = Vec::with_capacity(text.len() / 4 + 1);
    let out = Lexed { tokens, comments: Vec::new(), diagnostics: Vec::new() };
    let mut lexer = Lexer { file, text, at: 0, out };
    loop {
        let starts_line = lexer.skip_blanks() || lexer.out.tokens.is_empty();
        let start = lexer.at as u32;
        let kind = lexer.token();
        lexer.out.tokens.push(Token { kind, starts_line, start, end: lexer.at as u32 });
        if kind == T::Eof {
            return lexer.out;
        }
    }
}

/// The name that an identifier spells, however its accents are composed. The Latin ligatures that
/// come with text pasted from a PDF (`ﬁ`) stand for their letters.
pub fn name_of(word: &str) -> Name {
    if word.is_ascii() {
        return Name::new(word);
    }
    let mut plain = String::with_capacity(word.len());
    for c in word.chars() {
        match c {
            '\u{FB00}'..='\u{FB06}' => plain.extend(std::iter::once(c).nfkc()),
            _ => plain.push(c),
        }
    }
    plain.nfc().collect()
}

pub fn starts_name(c: char) -> bool {
    c == '_' || c == '$' || is_xid_start(c)
}

pub fn continues_name(c: char) -> bool {
    c == '$' || is_xid_continue(c)
}

/// Spaces of every width, with the invisible marks that editors and web pages leave behind.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}' | '\u{1A}')
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    at: usize,
    out: Lexed,
}

impl<'a> Lexer<'a> {
    /// Skips blanks and comments, and tells whether a line ended among them.
    fn skip_blanks(&mut self) -> bool {
        let mut line_ended = false;
        loop {
            let start = self.at;
            match self.rest().as_bytes() {
                [b' ' | b'\t', ..] => self.at += 1,
                [b'\n' | b'\r', ..] => {
                    self.at += 1;
                    line_ended = true;
                }
                [b'/', b'/', ..] => {
                    self.at += self.rest_of_line().len();
                    self.out.comments.push(self.span_from(start));
                }
                [b'/', b'*', ..] => {
                    self.block_comment();
                    line_ended |= self.text[start..self.at].contains('\n');
                }
                [b'!'..=b'~', ..] => return line_ended,
                _ => match self.peek() {
                    Some(c) if is_blank(c) => self.at += c.len_utf8(),
                    _ => return line_ended,
                },
            }
        }
    }

    fn block_comment(&mut self) {
        let start = self.at;
        self.at += 2;
        match self.rest().find("*/") {
            Some(length) => self.at += length + 2,
            None => {
                self.report(start, "this comment is never closed", "end it with `*/`");
                self.at = self.text.len();
                let at = self.at as u32;
                self.out.tokens.push(Token {
                    kind: T::Error,
                    starts_line: false,
                    start: at,
                    end: at,
                });
            }
        }
        self.out.comments.push(self.span_from(start));
    }

    fn token(&mut self) -> T {
        let start = self.at;
        let Some(c) = self.peek() else { return T::Eof };
        if starts_name(c) {
            self.skip_while(continues_name);
            return T::keyword(&self.text[start..self.at]).unwrap_or(T::Ident);
        }
        if let [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] = self.rest().as_bytes() {
            self.at += number::length(self.rest());
            return T::Number;
        }
        if let Some(kind) = self.rest().as_bytes().first_chunk().and_then(double_mark) {
            self.at += 2;
            return kind;
        }
        self.at += c.len_utf8();
        match c {
            '"' => self.string(start),
            '\'' | '‘' | '’' | '“' | '”' | '„' | '`' => self.other_quotes(start, c),
            _ => single_mark(c).unwrap_or_else(|| self.stray(start, c)),
        }
    }

    fn string(&mut self, start: usize) -> T {
        if self.rest().starts_with("\"\"") {
            self.at += 2;
            self.report(start, "Mool has no text blocks", r#"join lines: `"one\n" + "two\n"`"#);
            self.at += self.rest().find("\"\"\"").map_or(0, |length| length + 3);
            return T::Error;
        }
        if self.skip_past_quote(&['"'], usize::MAX) {
            return T::Text;
        }
        // What closes the statement is left to the parser, so that brackets still match.
        self.at += self.rest_of_line().trim_end_matches([')', ';', '{', '}', ' ']).len();
        let help = r#"end it with `"` on the same line; write a line break as `\n`"#;
        self.report(start, "this string is never closed", help);
        T::Error
    }

    fn other_quotes(&mut self, start: usize, open: char) -> T {
        let closers: &[char] = match open {
            '“' | '”' | '„' => &['”', '“', '"'],
            '`' => &['`'],
            _ => &['\'', '’', '‘'],
        };
        let inside = self.at;
        let content = match self.skip_past_quote(closers, 200) {
            true => &self.text[inside..self.text.floor_char_boundary(self.at - 1)],
            false => "...",
        };
        let content = if content.len() > 60 { "..." } else { content };
        let fix = format!("write `\"{}\"`", content.replace("\\\"", "\"").replace('"', "\\\""));
        match open {
            '\'' => {
                let help =
                    format!("{fix}; `s.chars()` splits a string, and `s.byteAt(i)` is an int");
                self.report(
                    start,
                    "Mool has no character literals: text goes in double quotes",
                    help,
                )
            }
            '`' => self.report(start, "strings go in double quotes", fix),
            _ => self.report(start, "strings go in straight double quotes, not curly ones", fix),
        }
        T::Error
    }

    /// Moves past the next unescaped closing quote, if this line has one within `most` characters.
    fn skip_past_quote(&mut self, closers: &[char], most: usize) -> bool {
        let mut escaped = false;
        for (offset, c) in self.rest().char_indices().take(most) {
            if c == '\n' || c == '\r' {
                break;
            }
            if !escaped && closers.contains(&c) {
                self.at += offset + c.len_utf8();
                return true;
            }
            escaped = !escaped && c == '\\';
        }
        false
    }

    fn stray(&mut self, start: usize, c: char) -> T {
        self.skip_while(|next| next == c);
        let help = match c {
            '‐'..='―' => "this is a typographic dash: write `-`".to_owned(),
            '×' | '·' | '⋅' => "write `*`".to_owned(),
            '÷' => "write `/`".to_owned(),
            '\u{37E}' => "this is a Greek question mark: write `;`".to_owned(),
            '\u{FF01}'..='\u{FF5E}' => {
                format!("this is a full-width form: write `{}`", (c as u32 - 0xFEE0) as u8 as char)
            }
            '#' => {
                self.at += self.rest_of_line().len();
                "comments begin with `//`".to_owned()
            }
            _ => "outside strings and comments it means nothing: remove it".to_owned(),
        };
        let message = match c.escape_debug().len() == 1 || c == '\\' {
            true if c.is_ascii() => format!("unexpected character `{c}`"),
            true => format!("unexpected character `{c}` (U+{:04X})", c as u32),
            false => format!("unexpected invisible character U+{:04X}", c as u32),
        };
        self.report(start, message, help);
        T::Error
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn rest_of_line(&self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.bytes().position(|b| b == b'\n' || b == b'\r').unwrap_or(rest.len())]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.at += self.rest().find(|c| !wanted(c)).unwrap_or(self.rest().len());
    }

    fn span_from(&self, start: usize) -> Span {
        Span { file: self.file, start: start as u32, end: self.at as u32 }
    }

    fn report(&mut self, start: usize, message: impl Into<String>, help: impl Into<String>) {
        if self.out.diagnostics.len() <= limits::SYNTAX_ERRORS {
            let error = Diagnostic::new(Code::Syntax, self.span_from(start), message);
            self.out.diagnostics.push(error.help(help));
        }
    }
}

fn double_mark(bytes: &[u8; 2]) -> Option<T> {
    Some(match bytes {
        b"->" => T::Arrow,
        b"==" => T::EqEq,
        b"!=" => T::BangEq,
        b"++" => T::PlusPlus,
        b"+=" => T::PlusEq,
        b"--" => T::MinusMinus,
        b"-=" => T::MinusEq,
        b"*=" => T::StarEq,
        b"/=" => T::SlashEq,
        b"%=" => T::PercentEq,
        b"&&" => T::AmpAmp,
        b"&=" => T::AmpEq,
        b"||" => T::PipePipe,
        b"|=" => T::PipeEq,
        b"^=" => T::CaretEq,
        _ => return None,
    })
}

/// Includes the typeset forms that can mean only one thing.
fn single_mark(c: char) -> Option<T> {
    Some(match c {
        '(' => T::LParen,
        ')' => T::RParen,
        '[' => T::LBracket,
        ']' => T::RBracket,
        '{' => T::LBrace,
        '}' => T::RBrace,
        '«' | '⟨' | '‹' | '\u{2329}' | '\u{3008}' => T::LVariant,
        '»' | '⟩' | '›' | '\u{232A}' | '\u{3009}' => T::RVariant,
        '<' => T::Less,
        '>' => T::Greater,
        '≤' => T::LessEq,
        '≥' => T::GreaterEq,
        '≠' => T::BangEq,
        '→' => T::Arrow,
        ';' => T::Semi,
        ',' => T::Comma,
        '.' => T::Dot,
        ':' => T::Colon,
        '?' => T::Question,
        '@' => T::At,
        '=' => T::Eq,
        '!' => T::Bang,
        '~' => T::Tilde,
        '+' => T::Plus,
        '-' | '−' => T::Minus,
        '*' | '∗' => T::Star,
        '/' => T::Slash,
        '%' => T::Percent,
        '&' => T::Amp,
        '|' => T::Pipe,
        '^' => T::Caret,
        _ => return None,
    })
}
