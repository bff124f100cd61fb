//! Operands: literals, names, calls, members and indexing.

use super::Parser;
use crate::ast::{BinaryOp, Expr, ExprKind, Ident};
use crate::lexer::number::{self, Number};
use crate::lexer::text::unescape;
use crate::{Span, TokenKind as T};

impl Parser<'_> {
    pub(super) fn postfix(&mut self) -> Expr {
        let mut operand = self.primary();
        loop {
            let start = operand.span;
            let kind = match self.peek() {
                T::Dot => {
                    self.link();
                    self.member_or_call(Box::new(operand))
                }
                T::LBracket => {
                    let open = self.pos;
                    self.bump();
                    self.link();
                    let index = self.expression();
                    self.close(open, T::RBracket);
                    ExprKind::Index(Box::new(operand), Box::new(index))
                }
                T::PlusPlus if !self.begins_operand(self.pos + 1) => {
                    self.step(BinaryOp::Add, operand)
                }
                T::MinusMinus => self.step(BinaryOp::Sub, operand),
                _ => return operand,
            };
            operand = Expr { kind, span: self.since(start) };
        }
    }

    fn step(&mut self, op: BinaryOp, target: Expr) -> ExprKind {
        self.bump();
        self.link();
        ExprKind::Step { op, target: Box::new(target) }
    }

    fn begins_operand(&self, index: usize) -> bool {
        use T::*;
        matches!(
            self.kind(index),
            Ident
                | Number
                | Text
                | Error
                | True
                | False
                | Null
                | Unit
                | This
                | New
                | LParen
                | LBracket
                | LBrace
                | If
                | Switch
                | Bang
                | Tilde
                | Minus
                | Plus
        )
    }

    fn member_or_call(&mut self, receiver: Box<Expr>) -> ExprKind {
        self.bump();
        let name = self.member_name();
        if !self.at(T::LParen) || name.name.is_empty() {
            return ExprKind::Member(receiver, name);
        }
        ExprKind::Call { receiver: Some(receiver), method: name, args: self.arguments() }
    }

    /// A half-written `x.` does not take its name from a statement on the next line.
    fn member_name(&mut self) -> Ident {
        let is_name = match self.at_line_start() {
            true => self.at(T::Ident) && !self.at_member(),
            false => self.at(T::Ident) || self.peek().is_keyword() && self.ahead(1) == T::LParen,
        };
        if is_name {
            return self.take_name();
        }
        self.expected("a method or field name");
        self.missing_name()
    }

    /// Nor does a half-written `x.m(` take its argument from there.
    fn arguments(&mut self) -> Vec<Expr> {
        let (open, next) = (self.pos, self.token(self.pos + 1));
        let is_cut_short = matches!(next.kind, T::Semi | T::RBrace | T::Eof)
            || next.starts_line && self.declaration_name(open + 1).is_some();
        if is_cut_short && self.partner(open).is_none() {
            self.bump();
            self.close(open, T::RParen);
            return Vec::new();
        }
        self.delimited(T::RParen, Self::expression)
    }

    fn primary(&mut self) -> Expr {
        if self.at_block_form() {
            return self.block_form();
        }
        let start = self.here();
        let kind = match self.peek() {
            T::Ident => self.named(),
            T::Number => self.number(),
            T::Text => self.string(),
            T::New => self.creation(),
            T::LBracket => ExprKind::List(self.delimited(T::RBracket, Self::expression)),
            T::LParen => self.parenthesized(),
            T::Return => {
                self.bump();
                let has_value = !matches!(
                    self.peek(),
                    T::Semi | T::Comma | T::Else | T::RBrace | T::RParen | T::RBracket | T::Eof
                );
                ExprKind::Return(has_value.then(|| Box::new(self.expression())))
            }
            T::Await => {
                self.bump();
                ExprKind::Await(Box::new(self.expression()))
            }
            _ => self.single_word(),
        };
        Expr { kind, span: self.since(start) }
    }

    fn single_word(&mut self) -> ExprKind {
        let kind = match self.peek() {
            T::True => ExprKind::Bool(true),
            T::False => ExprKind::Bool(false),
            T::Null => ExprKind::Null,
            T::Unit => ExprKind::Unit,
            T::This => ExprKind::This,
            T::Break => ExprKind::Break,
            T::Continue => ExprKind::Continue,
            T::Error => {
                self.quiet = true;
                ExprKind::Error
            }
            T::Else => {
                let help = "put several statements after `if` in braces";
                self.error(self.here(), "this `else` has no `if`", help);
                return ExprKind::Error;
            }
            _ => {
                self.expected("an expression");
                return ExprKind::Error;
            }
        };
        self.bump();
        self.java_after_word(&kind);
        kind
    }

    fn named(&mut self) -> ExprKind {
        let close = self.partner(self.pos + 1).filter(|_| self.ahead(1) == T::Less);
        if close.is_some_and(|close| self.kind(close + 1) == T::Dot) {
            return ExprKind::TypeName(Box::new(self.plain_type()));
        }
        let name = self.take_name();
        if self.at(T::LParen) {
            return ExprKind::Call { receiver: None, method: name, args: self.arguments() };
        }
        self.java_method_reference(name.span);
        ExprKind::Name(name)
    }

    fn parenthesized(&mut self) -> ExprKind {
        if self.java_cast() {
            return ExprKind::Error;
        }
        let open = self.pos;
        self.bump();
        let inner = self.expression();
        self.close(open, T::RParen);
        ExprKind::Paren(Box::new(inner))
    }

    fn creation(&mut self) -> ExprKind {
        let start = self.bump();
        if self.java_new_array(start) {
            return ExprKind::Error;
        }
        let ty = Box::new(self.plain_type());
        let mut args = Vec::new();
        if self.at(T::LParen) {
            args = self.arguments();
            self.java_anonymous_class();
        } else {
            self.expected_with("`(`", |error| error.help("an object is made by `new C(...)`"));
        }
        ExprKind::New { ty, args }
    }

    fn number(&mut self) -> ExprKind {
        let is_negated = self.negated == Some(self.pos) && self.ahead(1) != T::Dot;
        let value = number::value(self.word(self.pos), is_negated);
        let span = self.bump();
        match value {
            Ok(Number::Int(value)) => ExprKind::Int(value),
            Ok(Number::Double(value)) => ExprKind::Double(value),
            Err(fault) => {
                self.error(span, fault.message, fault.help);
                ExprKind::Error
            }
        }
    }

    fn string(&mut self) -> ExprKind {
        let literal = self.word(self.pos);
        let span = self.bump();
        match unescape(&literal[1..literal.len() - 1]) {
            Ok(value) => ExprKind::Str(value),
            Err(bad) => {
                let at = |offset: usize| span.start + 1 + offset as u32;
                let span = Span { start: at(bad.range.start), end: at(bad.range.end), ..span };
                self.error(span, bad.message, bad.help);
                ExprKind::Error
            }
        }
    }
}
