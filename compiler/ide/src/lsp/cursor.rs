//! The tokens before the cursor. In half-written code they say more than the tree does.

use moolc_syntax::lexer::lex;
use moolc_syntax::{Token, TokenKind as T};

use super::snapshot::View;

pub struct Cursor<'a> {
    text: &'a str,
    /// Those that start before the cursor.
    pub tokens: Vec<Token>,
    pub is_in_comment_or_string: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(view: &View<'a>, offset: u32) -> Cursor<'a> {
        let text = &view.file.text;
        // Whatever declaration holds the cursor starts outside comments and strings.
        let class = || view.class_at(offset).map(|class| view.program.classes[class].span.start);
        let start = view.method_at(offset).map(|it| it.1.span.start).or_else(class).unwrap_or(0);
        let lexed = lex(view.id, &text[start as usize..offset as usize]);
        let shift =
            |token: Token| Token { start: token.start + start, end: token.end + start, ..token };
        let tokens: Vec<_> =
            lexed.tokens.into_iter().filter(|it| it.start < it.end).map(shift).collect();
        let is_in_comment = lexed.comments.last().is_some_and(|comment| {
            let written = &text[(start + comment.start) as usize..(start + comment.end) as usize];
            start + comment.end == offset && (written.starts_with("//") || !written.ends_with("*/"))
        });
        let mut this_line =
            tokens.iter().rev().take_while(|it| view.file.line(it.start) == view.file.line(offset));
        let is_in_string =
            this_line.any(|it| it.kind == T::Error && text[it.range()].starts_with('"'));
        Cursor { text, tokens, is_in_comment_or_string: is_in_comment || is_in_string }
    }

    /// Leaves out the word that the cursor touches, and gives the offset at which it starts.
    pub fn drop_word(&mut self, offset: u32) -> u32 {
        let is_touched =
            |it: &mut Token| it.end == offset && (it.kind == T::Ident || it.kind.is_keyword());
        self.tokens.pop_if(is_touched).map_or(offset, |word| word.start)
    }

    /// The token `distance` places before the last.
    pub fn back(&self, distance: usize) -> Option<Token> {
        self.tokens.iter().rev().nth(distance).copied()
    }

    pub fn is_back(&self, distance: usize, kind: T) -> bool {
        self.back(distance).is_some_and(|token| token.kind == kind)
    }

    pub fn word(&self, token: Token) -> &'a str {
        &self.text[token.range()]
    }

    /// Goes back to just before the innermost open bracket, and gives it with the commas since.
    pub fn leave_bracket(&mut self) -> Option<(T, usize)> {
        let (mut depth, mut commas) = (0, 0);
        loop {
            match self.tokens.pop()?.kind {
                T::RParen | T::RBracket | T::RBrace => depth += 1,
                kind @ (T::LParen | T::LBracket | T::LBrace) if depth == 0 => {
                    return Some((kind, commas));
                }
                T::LParen | T::LBracket | T::LBrace => depth -= 1,
                T::Comma if depth == 0 => commas += 1,
                T::Greater if depth == 0 && self.is_type_arguments() => {
                    _ = self.drop_type_arguments()
                }
                _ => {}
            }
        }
    }

    /// Whether the `>` just taken closed type arguments, as in `new Map<int, int>`.
    fn is_type_arguments(&self) -> bool {
        let is_part = |it: &&Token| {
            it.kind.is_primitive_type()
                || matches!(it.kind, T::Ident | T::Comma | T::Less | T::Greater | T::Question)
        };
        self.tokens
            .iter()
            .rev()
            .take(200)
            .find(|it| !is_part(it))
            .is_some_and(|it| it.kind == T::New)
    }

    /// Goes back past the `<` that matches the `>` just taken.
    pub fn drop_type_arguments(&mut self) -> Option<()> {
        let mut depth = 1;
        while depth > 0 {
            match self.tokens.pop()?.kind {
                T::Greater => depth += 1,
                T::Less => depth -= 1,
                _ => {}
            }
        }
        Some(())
    }

    /// The last token of the name before any type arguments, as `Box` in `Box<int>`.
    pub fn back_past_type_arguments(&mut self) -> Option<Token> {
        if self.tokens.pop_if(|token| token.kind == T::Greater).is_some() {
            self.drop_type_arguments()?;
        }
        self.back(0)
    }

    /// Where the receiver that ends with token `back(distance)` may end for the checker, which
    /// knows nothing of parentheses.
    pub fn receiver_ends(&self, distance: usize) -> impl Iterator<Item = u32> {
        let closers =
            self.tokens.iter().rev().skip(distance).take_while(|it| it.kind == T::RParen).count();
        self.tokens.iter().rev().skip(distance).take(closers + 1).map(|token| token.end)
    }
}
