//! Tokens to a tree, by recursive descent with no backtracking. This file is the cursor that the
//! others share.
//!
//! An error makes the parser *quiet* until the next statement or member, so each gets at most one.

mod brackets;
mod control;
mod expr;
mod habits;
mod item;
mod member;
mod operator;
mod statement;
mod types;
mod usage;

use crate::ast::{self, Ident};
use crate::lexer::{lex, name_of};
use crate::{Code, Diagnostic, FileId, Name, Span, Token, TokenKind as T, limits};

/// Always gives a tree, with `Error` nodes and empty names where the text is at fault.
/// The deepest trees need a stack of [`limits::STACK_BYTES`].
pub fn parse(file: FileId, text: &str) -> (ast::File, Vec<Diagnostic>) {
    if text.len() > limits::FILE_BYTES {
        return (ast::File::default(), vec![limits::file_too_large(file)]);
    }
    let lexed = lex(file, text);
    let partners = brackets::partners(&lexed.tokens);
    let mut parser = Parser {
        file,
        text,
        unclosed_brace: brackets::unclosed_brace(text, &lexed.tokens, &partners),
        missed_brace: false,
        has_surplus_brace: brackets::has_surplus_brace(&lexed.tokens),
        partners,
        tokens: lexed.tokens,
        comments: lexed.comments,
        diagnostics: Vec::new(),
        pos: 0,
        negated: None,
        quiet: false,
        last_error: None,
        gave_up: false,
        copied_type_bytes: 0,
        nesting: 0,
        depth: 0,
        peak: 0,
    };
    let (imports, items) = parser.file();
    let mut diagnostics = lexed.diagnostics;
    diagnostics.append(&mut parser.diagnostics);
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
    if let Some(next) = diagnostics.get(limits::SYNTAX_ERRORS) {
        let message = format!("more than {} syntax errors in one file", limits::SYNTAX_ERRORS);
        let last = Diagnostic::new(Code::Limit, next.primary.span, message);
        diagnostics.truncate(limits::SYNTAX_ERRORS);
        diagnostics.push(last.label("those from here on are not shown"));
    }
    (ast::File { imports, items, comments: parser.comments }, diagnostics)
}

struct Parser<'a> {
    file: FileId,
    text: &'a str,
    tokens: Vec<Token>,
    partners: Vec<u32>,
    /// The likely culprit, if the file has too few `}`.
    unclosed_brace: Option<usize>,
    /// A missing `}` was reported. Those of the enclosing blocks follow from it.
    missed_brace: bool,
    /// The file has too many `}`, so after an error, statements may seem to be members.
    has_surplus_brace: bool,
    comments: Vec<Span>,
    diagnostics: Vec<Diagnostic>,
    pos: usize,
    /// The token after the latest prefix `-`, which alone may be 9223372036854775808.
    negated: Option<usize>,
    quiet: bool,
    /// The token at which the parser last missed something.
    last_error: Option<usize>,
    /// A limit was passed, and the rest of the file skipped.
    gave_up: bool,
    copied_type_bytes: usize,
    nesting: usize,
    /// How far below the root the node being parsed lies.
    depth: usize,
    /// The depth of the lowest node in the current chain.
    peak: usize,
}

/// Looking at tokens.
impl<'a> Parser<'a> {
    fn token(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn kind(&self, index: usize) -> T {
        self.token(index).kind
    }

    fn word(&self, index: usize) -> &'a str {
        &self.text[self.token(index).range()]
    }

    fn peek(&self) -> T {
        self.kind(self.pos)
    }

    fn ahead(&self, distance: usize) -> T {
        self.kind(self.pos + distance)
    }

    fn at(&self, kind: T) -> bool {
        self.peek() == kind
    }

    fn at_word(&self, word: &str) -> bool {
        self.word(self.pos) == word
    }

    fn at_line_start(&self) -> bool {
        self.token(self.pos).starts_line
    }

    fn follows(&self, kind: T) -> bool {
        self.pos > 0 && self.kind(self.pos - 1) == kind
    }

    /// The index of the token that closes the bracket at `index`.
    fn partner(&self, index: usize) -> Option<usize> {
        self.partners.get(index).filter(|&&close| close != 0).map(|&close| close as usize)
    }

    fn span_of(&self, index: usize) -> Span {
        let Token { start, end, .. } = self.token(index);
        Span { file: self.file, start, end }
    }

    fn here(&self) -> Span {
        self.span_of(self.pos)
    }

    /// The empty span just after the last token taken.
    fn gap(&self) -> Span {
        let end = self.pos.checked_sub(1).map_or(0, |last| self.token(last).end);
        Span { file: self.file, start: end, end }
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        let gap = self.gap();
        Span { start: start.start.min(gap.end), ..gap }
    }

    /// The `///` lines before this token. They reach past separators, which may be needless.
    fn documentation(&self) -> String {
        let previous =
            self.tokens[..self.pos].iter().rfind(|it| !matches!(it.kind, T::Semi | T::Comma));
        let previous_end = previous.map_or(0, |token| token.end);
        let from = self.comments.partition_point(|comment| comment.start < previous_end);
        let before = self.comments[from..].iter().take_while(|c| c.end <= self.here().start);
        let lines = before.filter_map(|comment| self.text[comment.range()].strip_prefix("///"));
        let lines = lines.filter(|line| !line.starts_with('/'));
        lines
            .map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end())
            .collect::<Vec<_>>()
            .join("\n")
    }
}

/// Taking tokens.
impl Parser<'_> {
    fn bump(&mut self) -> Span {
        let span = self.here();
        self.skip_to(self.pos + 1);
        span
    }

    fn skip_to(&mut self, index: usize) {
        self.pos = index.clamp(self.pos, self.tokens.len() - 1);
    }

    /// Takes one token, or a whole bracketed group.
    fn skip_group(&mut self) {
        let close = self.partner(self.pos).filter(|_| !self.at(T::Less));
        self.skip_to(close.unwrap_or(self.pos) + 1);
    }

    fn eat(&mut self, kind: T) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.eat(T::Ident)
    }

    fn expect(&mut self, kind: T) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(&format!("`{}`", kind.spelling()));
        }
        found
    }

    /// Takes the bracket that closes the one at `open`, skipping whatever is in the way.
    fn close(&mut self, open: usize, closer: T) {
        if self.eat(closer) {
            return;
        }
        let what = format!("`{}`", closer.spelling());
        match self.partner(open) {
            Some(close) => {
                self.expected(&what);
                self.skip_to(close + 1);
            }
            None => {
                let opener = self.span_of(open);
                self.expected_with(&what, |error| error.related(opener, "to close this"));
            }
        }
    }

    /// `a, b, c` from the opening bracket at the cursor to `closer`.
    fn delimited<Item>(&mut self, closer: T, mut item: impl FnMut(&mut Self) -> Item) -> Vec<Item> {
        let open = self.pos;
        self.bump();
        let mut items = Vec::new();
        if !self.at(closer) {
            items.push(item(self));
            // A list may end in a comma, as Java's arrays may.
            while self.eat(T::Comma) && !(closer == T::RBracket && self.at(closer)) {
                items.push(item(self));
            }
        }
        if !self.at(closer) && self.partner(open).is_some() {
            self.expected(&format!("`,` or `{}`", closer.spelling()));
        }
        self.close(open, closer);
        items
    }

    fn take_name(&mut self) -> Ident {
        Ident { name: name_of(self.word(self.pos)), span: self.bump() }
    }

    fn missing_name(&self) -> Ident {
        Ident { name: Name::default(), span: self.gap() }
    }

    /// `what` is like "a field name".
    fn name(&mut self, what: &str) -> Ident {
        if self.at(T::Ident) {
            return self.take_name();
        }
        if self.peek().is_keyword() && !self.at_line_start() {
            let message = format!("`{}` is a keyword, so it cannot be {what}", self.word(self.pos));
            self.error(self.here(), message, "choose another name");
            return self.take_name();
        }
        self.expected(what);
        self.missing_name()
    }
}

/// Reporting.
impl Parser<'_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        if self.is_listening() {
            self.diagnostics.push(diagnostic);
        }
        self.quiet = true;
    }

    fn is_listening(&self) -> bool {
        !self.quiet && !self.gave_up && self.diagnostics.len() <= limits::SYNTAX_ERRORS
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.report(Diagnostic::new(Code::Syntax, span, message).help(help));
    }

    fn expected(&mut self, what: &str) {
        self.expected_with(what, |error| error);
    }

    fn expected_with(&mut self, what: &str, explain: impl FnOnce(Diagnostic) -> Diagnostic) {
        let is_reported = self.at(T::Error) || self.follows(T::Error);
        let is_repeat = self.last_error.replace(self.pos) == Some(self.pos);
        if is_reported || is_repeat || !self.is_listening() {
            self.quiet = true;
            return;
        }
        let found = match self.peek() {
            T::Eof => "the end of the file".to_owned(),
            T::Text => "a string".to_owned(),
            _ if self.word(self.pos).len() > 60 => "a very long word".to_owned(),
            _ => format!("`{}`", self.word(self.pos)),
        };
        // What is missing at the end of a line is shown there, not on the next.
        let is_cut_short = (self.at_line_start() || self.at(T::Eof)) && self.pos > 0;
        let begins_something = self.follows(T::Semi) || self.follows(T::LBrace);
        let begins_something = (begins_something || self.follows(T::RBrace)) && !self.at(T::Eof);
        let span = if is_cut_short && !begins_something { self.gap() } else { self.here() };
        let message = format!("expected {what}, found {found}");
        self.report(explain(Diagnostic::new(Code::Syntax, span, message)));
    }
}

/// Keeping trees within the limits.
impl Parser<'_> {
    /// Parses something inside brackets, a block or a prefix operator.
    fn nested<Tree>(&mut self, parse: impl FnOnce(&mut Self) -> Tree) -> Tree {
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            self.give_up(format!("this is nested more than {} deep", limits::NESTING));
        }
        let tree = self.below(parse);
        self.nesting -= 1;
        tree
    }

    /// Parses a child of the current node.
    fn below<Tree>(&mut self, parse: impl FnOnce(&mut Self) -> Tree) -> Tree {
        self.depth += 1;
        self.reach(self.depth);
        let tree = parse(self);
        self.depth -= 1;
        tree
    }

    /// Parses a tree that grows at its root, with a call of `link` for each new root.
    fn chain<Tree>(&mut self, parse: impl FnOnce(&mut Self) -> Tree) -> Tree {
        let outer = std::mem::replace(&mut self.peak, self.depth);
        let tree = parse(self);
        self.peak = self.peak.max(outer);
        tree
    }

    fn link(&mut self) {
        self.reach(self.peak + 1);
    }

    fn reach(&mut self, depth: usize) {
        self.peak = self.peak.max(depth);
        if depth > limits::TREE_DEPTH {
            self.give_up(format!("this chain has more than {} links", limits::TREE_DEPTH));
        }
    }

    fn give_up(&mut self, message: String) {
        if !std::mem::replace(&mut self.gave_up, true) {
            let error = Diagnostic::new(Code::Limit, self.here(), message);
            self.diagnostics.push(error.help("give its parts names: locals, methods or states"));
            self.skip_to(usize::MAX);
        }
    }
}
