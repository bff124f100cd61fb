//! The block forms: blocks, `if`, loops, `switch` and `spawn`.

use super::Parser;
use crate::TokenKind as T;
use crate::ast::{Expr, ExprKind, SwitchArm};

impl Parser<'_> {
    pub(super) fn at_block_form(&self) -> bool {
        matches!(self.peek(), T::LBrace | T::If | T::While | T::For | T::Switch | T::Spawn)
    }

    pub(super) fn block_form(&mut self) -> Expr {
        self.nested(|parser| {
            let start = parser.here();
            let kind = match parser.peek() {
                T::LBrace => return parser.block(),
                T::If => return parser.conditional(),
                T::While => {
                    parser.bump();
                    ExprKind::While { condition: parser.condition(), body: parser.body() }
                }
                T::For => parser.for_loop(),
                T::Switch => parser.switch(),
                T::Spawn => {
                    parser.bump();
                    if parser.at(T::Semi) {
                        parser.expected("what to run on the new thread");
                    }
                    ExprKind::Spawn(parser.body())
                }
                _ => ExprKind::Error,
            };
            Expr { kind, span: parser.since(start) }
        })
    }

    fn conditional(&mut self) -> Expr {
        let start = self.bump();
        let (condition, then) = (self.condition(), self.body());
        if self.ahead(1) == T::Else {
            self.eat(T::Semi);
        }
        let otherwise = self.eat(T::Else).then(|| match self.peek() {
            T::If => {
                Box::new(self.below(|p| if p.gave_up { p.expression() } else { p.conditional() }))
            }
            _ => self.body(),
        });
        Expr { kind: ExprKind::If { condition, then, otherwise }, span: self.since(start) }
    }

    fn condition(&mut self) -> Box<Expr> {
        let open = self.pos;
        if !self.eat(T::LParen) {
            self.expected_with("`(`", |error| error.help("the condition goes in parentheses"));
            let is_missing = self.at_line_start() || self.at(T::LBrace);
            return Box::new(if is_missing {
                self.error_expr(self.gap())
            } else {
                self.expression()
            });
        }
        let condition = self.expression();
        self.close(open, T::RParen);
        Box::new(condition)
    }

    /// What an `if`, a loop, a `case` or `spawn` runs. A lone `;` is an empty block.
    fn body(&mut self) -> Box<Expr> {
        Box::new(match self.peek() {
            T::LBrace => self.block(),
            T::Semi => Expr { kind: ExprKind::Block(Vec::new()), span: self.gap() },
            _ => match self.java_statement() {
                Some(error) => error,
                None if self.at_local() => {
                    let start = self.here();
                    let help = "nothing could use it here: put it, with its uses, in braces";
                    self.error(start, "a variable is declared only in a block", help);
                    let mut locals = Vec::new();
                    self.statement_or_locals(&mut locals);
                    Expr { kind: ExprKind::Block(locals), span: self.since(start) }
                }
                None => self.statement(),
            },
        })
    }

    fn for_loop(&mut self) -> ExprKind {
        self.bump();
        let open = self.pos;
        self.expect(T::LParen);
        self.java_local_modifiers();
        self.java_for_in();
        let is_each = self.type_end(self.pos).is_some_and(|name| self.kind(name + 1) == T::Colon);
        if is_each {
            let ty = self.local_type();
            let name = self.name("a variable name");
            self.expect(T::Colon);
            let list = Box::new(self.expression());
            self.close(open, T::RParen);
            return ExprKind::ForEach { ty, name, list, body: self.body() };
        }
        let mut init = Vec::new();
        if self.at_local() {
            self.statement_or_locals(&mut init);
        } else {
            init = self.expressions_until(T::Semi);
        }
        self.expect(T::Semi);
        let condition = (!self.at(T::Semi)).then(|| Box::new(self.expression()));
        self.expect(T::Semi);
        let step = self.expressions_until(T::RParen);
        self.close(open, T::RParen);
        ExprKind::For { init, condition, step, body: self.body() }
    }

    fn expressions_until(&mut self, end: T) -> Vec<Expr> {
        let mut expressions = Vec::new();
        if !self.at(end) {
            expressions.push(self.expression());
            while self.eat(T::Comma) {
                expressions.push(self.expression());
            }
        }
        expressions
    }

    fn switch(&mut self) -> ExprKind {
        self.bump();
        let subject = self.condition();
        let open = self.pos;
        let mut arms = Vec::new();
        if !self.expect(T::LBrace) {
            return ExprKind::Switch { subject, arms };
        }
        let was_quiet = self.quiet;
        while !self.at_block_end() {
            if self.eat(T::Semi) {
                continue;
            }
            self.quiet = false;
            let before = self.pos;
            match self.switch_arm() {
                Some(arm) => {
                    arms.push(arm);
                    self.end_statement(before);
                }
                None => self.skip_arm(),
            }
        }
        self.close_brace(open);
        self.quiet |= was_quiet;
        ExprKind::Switch { subject, arms }
    }

    fn switch_arm(&mut self) -> Option<SwitchArm> {
        let start = self.here();
        let mut labels = Vec::new();
        if self.eat(T::Case) {
            labels.push(self.binary(0));
            while self.eat(T::Comma) {
                labels.push(self.binary(0));
            }
        } else if !self.eat(T::Default) {
            let help = "an arm of several statements goes in braces: `case A -> { ... }`";
            self.expected_with("`case` or `default`", |error| error.help(help));
            return None;
        }
        if self.java_case_colon(start) || !self.expect(T::Arrow) {
            return None;
        }
        if self.at(T::Semi) {
            self.expected_with("an expression", |error| error.help("to do nothing, write `{}`"));
        }
        Some(SwitchArm { labels, body: *self.body(), span: self.since(start) })
    }

    fn skip_arm(&mut self) {
        while !self.at_block_end() && !matches!(self.peek(), T::Case | T::Default) {
            self.skip_group();
        }
    }
}
