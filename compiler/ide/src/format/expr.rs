//! Formats operators, calls and the other expressions that have no body.

use moolc_syntax::TokenKind as T;
use moolc_syntax::ast::{Expr, ExprKind as E};

use super::layout::{Break, Group};
use super::writer::{CONTINUATION, Writer};

impl Writer<'_> {
    pub fn expr(&mut self, expr: &Expr) {
        if !self.at(T::Comma) {
            self.comments();
        }
        match &expr.kind {
            E::Unit | E::Null | E::Bool(_) | E::Int(_) | E::Double(_) | E::Str(_) => self.token(),
            E::This | E::Name(_) | E::Break | E::Continue | E::Return(None) | E::Error => {
                self.token()
            }
            E::Paren(inner) => self.enclosed(inner),
            E::List(elements) => self.bracketed(elements, Self::expr),
            E::Call { receiver: None, args, .. } => {
                self.token();
                self.bracketed(args, Self::expr);
            }
            E::Member(..) | E::Call { .. } | E::Index(..) => self.selections(expr),
            E::TypeName(ty) => self.ty(ty),
            E::New { ty, args } => {
                self.token_and_space();
                self.ty(ty);
                self.bracketed(args, Self::expr);
            }
            E::Step { target, .. } if target.span.start == expr.span.start => {
                self.expr(target);
                self.token();
            }
            E::Unary(_, operand) | E::Step { target: operand, .. } => self.prefixed(operand),
            E::Binary { op, .. } => self.operators(expr, op.precedence()),
            E::Assign { target, value, .. } => {
                self.expr(target);
                self.space();
                self.tokens_until(value.span.start);
                self.space();
                self.expr(value);
            }
            E::Local { ty, init, .. } => {
                match ty {
                    _ if self.at(T::Comma) => {}
                    Some(ty) => self.ty(ty),
                    None => self.token(),
                }
                self.declarator(init.as_deref());
            }
            E::Await(operand) | E::Return(Some(operand)) => {
                self.token_and_space();
                self.expr(operand);
            }
            E::Block(statements) => self.block(statements, expr.span.end),
            E::If { .. } => self.conditional(expr, CONTINUATION),
            E::While { .. } | E::For { .. } | E::ForEach { .. } => self.repetition(expr),
            E::Switch { subject, arms } => self.switch(subject, arms, expr.span.end),
            E::Spawn(body) => {
                self.token_and_space();
                self.statement(body);
            }
        }
    }

    /// Copies a pair of brackets with `inner` between them.
    pub fn enclosed(&mut self, inner: &Expr) {
        self.token();
        self.expr(inner);
        self.token();
    }

    fn prefixed(&mut self, operand: &Expr) {
        let sign = |distance| self.ahead(distance).kind.spelling().chars().next();
        let would_fuse = matches!(sign(0), Some('+' | '-')) && sign(0) == sign(1);
        self.token();
        if would_fuse {
            self.space();
        }
        self.expr(operand);
    }

    /// A run of operators of one precedence wraps as text does, before an operator.
    fn operators(&mut self, mut first: &Expr, precedence: u8) {
        let mut rest = Vec::new();
        while let E::Binary { op, left, right, .. } = &first.kind
            && op.precedence() == precedence
        {
            rest.push(right);
            first = left;
        }
        self.expr(first);
        self.group(Group::indented(CONTINUATION), |writer| {
            for operand in rest.into_iter().rev() {
                writer.may_break(Break::FILL);
                writer.tokens_until(operand.span.start);
                writer.space();
                writer.expr(operand);
            }
        });
    }

    /// A run of `.m()`, `.f` and `[i]`. With three calls or more, it may wrap before a dot.
    fn selections(&mut self, mut first: &Expr) {
        let mut rest = Vec::new();
        while let E::Member(inner, _) | E::Index(inner, _) | E::Call { receiver: Some(inner), .. } =
            &first.kind
        {
            rest.push(&first.kind);
            first = inner;
        }
        self.expr(first);
        if matches!(first.kind, E::Int(_) | E::Double(_)) && self.dot_would_join_number() {
            self.space();
        }
        let may_wrap = rest.iter().filter(|kind| matches!(kind, E::Call { .. })).count() >= 3;
        self.group(Group::indented(if may_wrap { CONTINUATION } else { 0 }), |writer| {
            for kind in rest.into_iter().rev() {
                if let E::Index(_, index) = kind {
                    writer.enclosed(index);
                    continue;
                }
                if may_wrap {
                    writer.may_break(Break { is_spaced: false, ..Break::FILL });
                }
                writer.token();
                writer.token();
                if let E::Call { args, .. } = kind {
                    writer.bracketed(args, Self::expr);
                }
            }
        });
    }

    /// As in `1. .m()`, `1 .e5` and `1 ./* */m()`.
    fn dot_would_join_number(&self) -> bool {
        let looks_like_exponent = matches!(self.word(1).as_bytes(), [b'e' | b'E', b'0'..=b'9', ..]);
        self.at(T::Dot)
            && (self.last_word().ends_with('.')
                || looks_like_exponent
                || self.has_comment_before(1))
    }
}
