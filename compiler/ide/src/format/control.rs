//! Formats blocks, `if`, loops and `switch`, and decides which `;` stay.

use moolc_syntax::TokenKind as T;
use moolc_syntax::ast::{Expr, ExprKind as E, SwitchArm};

use super::layout::{Break, Group};
use super::writer::{CONTINUATION, INDENT, Writer};

/// The most statements or arms that may stay on the line of their braces.
const ONE_LINE_STATEMENTS: usize = 3;

impl Writer<'_> {
    pub fn block(&mut self, statements: &[Expr], end: u32) {
        // A body that was a lone `;`.
        if !self.at(T::LBrace) {
            return self.insert("{}");
        }
        let is_broken = statements.len() > ONE_LINE_STATEMENTS || !self.is_on_one_line(end);
        self.braces(statements.is_empty(), is_broken, |writer| {
            for statement in statements {
                if !writer.at(T::Comma) {
                    writer.next_line();
                }
                writer.statement(statement);
                if !writer.at(T::Comma) {
                    writer.end_statement(statement);
                }
            }
        });
    }

    pub fn statement(&mut self, statement: &Expr) {
        match statement.kind {
            E::If { .. } => {
                self.comments();
                self.conditional(statement, 0);
            }
            _ => self.expr(statement),
        }
    }

    /// Only types could tell whether the last statement is there for its value, so its `;` stays
    /// as it was written.
    fn end_statement(&mut self, statement: &Expr) {
        if ends_in_body(statement) {
            self.omit(T::Semi);
        } else if !self.at(T::RBrace) {
            self.semicolon();
        }
    }

    /// A whole `else if` chain. `indent` is for an `else` that starts a line.
    pub fn conditional(&mut self, chain: &Expr, indent: usize) {
        let mut branches = Vec::new();
        let mut rest = Some(chain);
        while let Some(E::If { condition, then, otherwise }) = rest.map(|expr| &expr.kind) {
            branches.push((Some(&**condition), &**then));
            rest = otherwise.as_deref();
        }
        branches.extend(rest.map(|otherwise| (None, otherwise)));
        let has_block = branches.iter().any(|(_, body)| is_block(body));
        // Among braces, or in a chain of statements, an `else` that follows no brace starts a line.
        let is_statement =
            |body: &Expr| !ends_in_body(body) && self.kind_at(body.span.end) == T::Semi;
        let is_broken = match has_block {
            true => branches.iter().rev().skip(1).any(|(_, body)| !is_block(body)),
            false => {
                branches.get(1).is_some_and(|it| it.0.is_some()) && is_statement(branches[0].1)
            }
        };
        let indent = if has_block || branches.len() == 1 { 0 } else { indent };
        self.group(Group { is_broken, ..Group::indented(indent) }, |writer| {
            for (index, &(condition, body)) in branches.iter().enumerate() {
                if index > 0 {
                    writer.before_else(branches[index - 1].1);
                    writer.token();
                }
                if let Some(condition) = condition {
                    if index > 0 {
                        writer.space();
                    }
                    writer.token_and_space();
                    writer.enclosed(condition);
                }
                writer.body(body);
            }
        });
    }

    fn before_else(&mut self, previous: &Expr) {
        if ends_in_body(previous) {
            self.omit(T::Semi);
        } else if self.at(T::Semi) {
            self.token();
        }
        if is_block(previous) { self.space() } else { self.may_break(Break::SPACED) }
    }

    fn body(&mut self, body: &Expr) {
        if matches!(body.kind, E::Block(_) | E::Switch { .. }) {
            self.space();
            return self.expr(body);
        }
        self.group(Group::indented(INDENT), |writer| {
            writer.may_break(Break::SPACED);
            writer.statement(body);
        });
    }

    pub fn repetition(&mut self, repetition: &Expr) {
        self.token_and_space();
        match &repetition.kind {
            E::While { condition, body } => {
                self.enclosed(condition);
                self.body(body);
            }
            E::ForEach { ty, list, body, .. } => {
                self.token();
                match ty {
                    Some(ty) => self.ty(ty),
                    None => self.token(),
                }
                self.declarator(None);
                self.spaced_token();
                self.expr(list);
                self.token();
                self.body(body);
            }
            E::For { init, condition, step, body } => {
                self.token();
                self.group(Group::indented(CONTINUATION), |writer| {
                    writer.for_clause(init);
                    for clause in [condition.as_deref().map_or(&[][..], std::slice::from_ref), step]
                    {
                        writer.token();
                        if !clause.is_empty() {
                            writer.may_break(Break::SPACED);
                        }
                        writer.for_clause(clause);
                    }
                });
                self.token();
                self.body(body);
            }
            _ => {}
        }
    }

    fn for_clause(&mut self, clause: &[Expr]) {
        for (index, expr) in clause.iter().enumerate() {
            if index > 0 && !matches!(expr.kind, E::Local { .. }) {
                self.token_and_space();
            }
            self.expr(expr);
        }
    }

    pub fn switch(&mut self, subject: &Expr, arms: &[SwitchArm], end: u32) {
        self.token_and_space();
        self.enclosed(subject);
        self.space();
        let is_broken = arms.len() > ONE_LINE_STATEMENTS || !self.is_on_one_line(end);
        self.braces(arms.is_empty(), is_broken, |writer| {
            for arm in arms {
                writer.next_line();
                writer.token_and_space();
                writer.group(Group::indented(CONTINUATION), |writer| {
                    writer.separated(&arm.labels, Break::FILL, Self::expr);
                });
                writer.space();
                writer.token();
                writer.body(&arm.body);
                writer.end_statement(&arm.body);
            }
        });
    }
}

fn is_block(expr: &Expr) -> bool {
    matches!(expr.kind, E::Block(_))
}

/// Whether the statement ends at a `}` with no need of `;`.
fn ends_in_body(mut statement: &Expr) -> bool {
    loop {
        statement = match &statement.kind {
            E::Block(_) | E::Switch { .. } => return true,
            E::If { then, otherwise, .. } => otherwise.as_ref().unwrap_or(then),
            E::While { body, .. } | E::For { body, .. } | E::ForEach { body, .. } => body,
            E::Spawn(body) => body,
            _ => return false,
        };
    }
}
