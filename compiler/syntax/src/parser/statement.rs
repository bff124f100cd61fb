//! Blocks, their statements, and getting back in step after a broken one.

use super::Parser;
use crate::ast::{Expr, ExprKind};
use crate::{Span, TokenKind as T};

impl Parser<'_> {
    /// The cursor is at `{`, or where that was reported missing.
    pub(super) fn block(&mut self) -> Expr {
        let open = self.pos;
        let start = if self.at(T::LBrace) { self.bump() } else { self.gap() };
        let was_quiet = self.quiet;
        let mut statements = Vec::new();
        while !self.at_block_end() {
            if self.eat(T::Semi) {
                continue;
            }
            self.quiet = false;
            let before = self.pos;
            self.below(|parser| parser.statement_or_locals(&mut statements));
            self.end_statement(before);
        }
        self.close_brace(open);
        self.quiet |= was_quiet;
        Expr { kind: ExprKind::Block(statements), span: self.since(start) }
    }

    /// A method or a class cannot start inside a block, so there the file's missing `}` belongs.
    pub(super) fn at_block_end(&self) -> bool {
        matches!(self.peek(), T::RBrace | T::Eof)
            || self.unclosed_brace.is_some() && (self.at_method() || self.at_item())
    }

    pub(super) fn close_brace(&mut self, open: usize) {
        self.quiet = false;
        if self.eat(T::RBrace) {
            return;
        }
        let opener = self.span_of(self.unclosed_brace.unwrap_or(open));
        self.quiet = std::mem::replace(&mut self.missed_brace, true);
        self.expected_with("`}`", |error| error.related(opener, "this may be the `{` left open"));
    }

    pub(super) fn statement_or_locals(&mut self, out: &mut Vec<Expr>) {
        self.java_local_modifiers();
        if let Some(error) = self.java_statement() {
            out.push(error);
        } else if self.at_method() || self.at_item() {
            let help = "move it out, past the `}` that ends this method";
            self.error(self.here(), "a method cannot hold another method or a class", help);
            self.skip_past_body();
        } else if self.at_local() {
            self.locals(out);
        } else {
            out.push(self.statement());
        }
    }

    pub(super) fn at_local(&self) -> bool {
        let is_value = self.at(T::Unit) || self.ahead(1) == T::Dot || self.ahead(1) == T::LParen;
        self.declaration_name(self.pos).is_some() || self.peek().is_primitive_type() && !is_value
    }

    /// `T a = 1, b` gives locals that share the span of their type.
    fn locals(&mut self, out: &mut Vec<Expr>) {
        let mut start = self.here();
        let ty = self.local_type();
        let ty_span = self.since(start);
        loop {
            let name = self.name("a variable name");
            if let Some(ty) = &ty {
                self.java_array_suffix(ty);
            }
            let init = self.eat(T::Eq).then(|| Box::new(self.initializer()));
            let init = init.or_else(|| {
                ty.is_none().then(|| {
                    let help = "write `var x = ...;`, or the type: `int x;`";
                    self.error(name.span, "`var` needs a value to take its type from", help);
                    Box::new(self.error_expr(self.gap()))
                })
            });
            let kind = ExprKind::Local { ty: ty.clone(), name, init };
            out.push(Expr { kind, span: self.since(start) });
            if !self.next_declarator(ty_span) {
                return;
            }
            start = self.here();
        }
    }

    /// Nothing for `var`.
    pub(super) fn local_type(&mut self) -> Option<Box<crate::ast::Type>> {
        let is_var = self.type_end(self.pos) == Some(self.pos + 1) && self.eat_word("var");
        (!is_var).then(|| Box::new(self.ty()))
    }

    pub(super) fn initializer(&mut self) -> Expr {
        self.java_array_initializer().unwrap_or_else(|| self.expression())
    }

    /// A statement that begins with a block form is no more than that form.
    pub(super) fn statement(&mut self) -> Expr {
        if self.at_block_form() { self.block_form() } else { self.expression() }
    }

    /// Takes the `;` of the statement that began at token `start`, where it needs one.
    pub(super) fn end_statement(&mut self, start: usize) {
        if self.pos == start {
            self.skip_group();
        } else if self.eat(T::Semi) || self.at(T::RBrace) || self.follows(T::RBrace) {
            // The `if` of an `else` may be what went wrong.
            if !(self.quiet && self.at(T::Else)) {
                return;
            }
        } else {
            self.expected("`;`");
        }
        while !self.at_block_end() && !self.at_statement_line() {
            let skipped = self.peek();
            self.skip_group();
            let is_end = skipped == T::Semi || skipped == T::LBrace && self.at_line_start();
            if is_end && !self.at(T::Else) {
                return;
            }
        }
    }

    fn at_statement_line(&self) -> bool {
        use T::*;
        self.at_line_start()
            && (self.peek().is_primitive_type()
                || matches!(
                    self.peek(),
                    Ident
                        | This
                        | If
                        | While
                        | For
                        | Switch
                        | Spawn
                        | Await
                        | Return
                        | Break
                        | Continue
                        | Case
                        | Default
                ))
    }

    /// Skips a head and the braces after it.
    pub(super) fn skip_past_body(&mut self) {
        while !matches!(self.peek(), T::LBrace | T::RBrace | T::Semi | T::Eof) {
            self.skip_group();
        }
        if self.at(T::LBrace) {
            self.skip_group();
        }
    }

    pub(super) fn error_expr(&self, start: Span) -> Expr {
        Expr { kind: ExprKind::Error, span: self.since(start) }
    }
}
