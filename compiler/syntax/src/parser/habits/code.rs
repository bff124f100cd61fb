//! Java habits in statements and expressions.

use crate::ast::{Expr, ExprKind};
use crate::parser::Parser;
use crate::{Span, TokenKind as T};

const NO_FUNCTIONS: &str = "to run code on a thread, write `spawn { ... }`; to pass it, pass an object that implements an interface";
const NO_LABELS: (&str, &str) =
    ("Mool has no labels", "move the loops into a method and `return`, or test a flag");

impl Parser<'_> {
    /// A whole statement that Mool lacks.
    pub(in crate::parser) fn java_statement(&mut self) -> Option<Expr> {
        if !self.at(T::Ident) {
            return None;
        }
        let start = self.here();
        let after_parentheses = self.partner(self.pos + 1).map(|close| self.kind(close + 1));
        let opens_body = self.ahead(1) == T::LBrace
            || self.ahead(1) == T::LParen && after_parentheses == Some(T::LBrace);
        let has_operand = matches!(
            self.ahead(1),
            T::Ident | T::New | T::This | T::Number | T::Text | T::Bang | T::True | T::False
        );
        match self.word(self.pos) {
            "try" | "catch" | "finally" if opens_body => {
                self.java_exception();
                self.skip_past_body();
                while self.at_word("catch") || self.at_word("finally") {
                    self.skip_past_body();
                }
            }
            "do" if self.ahead(1) == T::LBrace => {
                let help = "write `while (true) { ...; if (!condition) break; }`";
                self.error(start, "Mool has no `do` loop", help);
                self.skip_past_body();
                if self.eat(T::While) {
                    self.skip_group();
                }
            }
            "synchronized" | "sync" if opens_body => {
                let help = "move the block into a `sync` method, which holds its object's lock";
                self.error(start, "Mool locks methods, not blocks", help);
                self.skip_past_body();
            }
            "throw" if has_operand => {
                self.java_exception();
                self.skip_word_and_operand();
            }
            "assert" if has_operand => {
                let help = "write `assert(condition)` or `assert(condition, text)`";
                self.error(start, "`assert` is called as a method is", help);
                self.skip_word_and_operand();
            }
            "yield" if has_operand => {
                self.error(
                    start,
                    "Mool has no `yield`",
                    "remove it: a block's value is its last expression's",
                );
                self.skip_word_and_operand();
            }
            _ if self.ahead(1) == T::Colon && matches!(self.ahead(2), T::For | T::While) => {
                self.error(start, NO_LABELS.0, NO_LABELS.1);
                self.skip_past_body();
            }
            _ => return None,
        }
        Some(self.error_expr(start))
    }

    fn skip_word_and_operand(&mut self) {
        self.bump();
        self.expression();
    }

    pub(in crate::parser) fn java_exception(&mut self) {
        let help = "return a `boolean` or an enum, with a variant in the usage to make callers test it, or a `T?`; `fail(text)` ends the program";
        self.error(self.here(), "Mool has no exceptions", help);
    }

    pub(in crate::parser) fn java_local_modifiers(&mut self) {
        if matches!(self.peek(), T::Const | T::Static) && !self.at_method() {
            let message = format!("a local cannot be `{}`", self.word(self.pos));
            self.error(
                self.here(),
                message,
                "remove it, or declare `const int N = 8;` in the class",
            );
            self.bump();
        }
        if self.at_word("final") || self.at(T::At) {
            self.java_modifiers();
        }
    }

    /// `for (x : xs)` and `for (x in xs)`.
    pub(in crate::parser) fn java_for_in(&mut self) {
        let is_in = |index: usize| self.word(index) == "in" && self.kind(index + 1) == T::Ident;
        if self.ahead(1) == T::Colon || is_in(self.pos + 1) || is_in(self.pos + 2) {
            self.error(self.here(), "this loop needs a type and a `:`", "write `for (var x : xs)`");
        }
    }

    /// Reports `case X:` once, and skips the rest of its `switch`.
    pub(in crate::parser) fn java_case_colon(&mut self, start: Span) -> bool {
        if !self.at(T::Colon) {
            return false;
        }
        let head = self.quote(self.since(start), "case A");
        let help = format!(
            "write `{head} -> ...;` or `{head} -> {{ ... }}`, with no `break`: arms do not fall through"
        );
        self.error(self.here(), "the arms of a `switch` take `->`, not `:`", help);
        while !self.at_block_end() {
            self.skip_group();
        }
        true
    }

    /// The cursor is at the `?` after a condition that began at `start`.
    pub(in crate::parser) fn java_conditional(&mut self, start: Span) -> Expr {
        let condition = self.quote(self.since(start), "c");
        let was_quiet = std::mem::replace(&mut self.quiet, true);
        let mark = self.bump();
        if matches!(self.peek(), T::Dot | T::Question | T::Colon) {
            self.quiet = was_quiet;
            let help = "test it first: `if (x != null) x.m() else ...`";
            self.error(mark.to(self.here()), "Mool has no operator for optionals", help);
            self.bump();
            self.expression();
            return self.error_expr(start);
        }
        let then = self.expression().span;
        let otherwise = if self.eat(T::Colon) { self.expression().span } else { self.gap() };
        let (then, otherwise) = (self.quote(then, "a"), self.quote(otherwise, "b"));
        self.quiet = was_quiet;
        let help = format!("`if` has a value: `if ({condition}) {then} else {otherwise}`");
        self.error(mark, "Mool has no `?:`", help);
        self.error_expr(start)
    }

    pub(in crate::parser) fn java_lambda(&mut self) -> Option<Expr> {
        let last = match self.peek() {
            T::Ident => self.pos,
            T::LParen => self.partner(self.pos)?,
            _ => return None,
        };
        if self.kind(last + 1) != T::Arrow {
            return None;
        }
        let start = self.here();
        self.skip_to(last + 2);
        self.error(self.since(start), "Mool has no lambdas", NO_FUNCTIONS);
        self.statement();
        Some(self.error_expr(start))
    }

    pub(in crate::parser) fn java_method_reference(&mut self, start: Span) {
        if self.at(T::Colon) && self.ahead(1) == T::Colon {
            self.skip_to(self.pos + 3);
            self.error(self.since(start), "Mool has no method references", NO_FUNCTIONS);
        }
    }

    pub(in crate::parser) fn java_anonymous_class(&mut self) {
        if self.at(T::LBrace) && !self.at_line_start() && !self.quiet {
            let help = "declare a class that `implements` the interface, and make one of those";
            self.error(self.here(), "Mool has no anonymous classes", help);
            self.skip_group();
        }
    }

    /// The cursor is at `(`.
    pub(in crate::parser) fn java_cast(&mut self) -> bool {
        let Some(close) = self.partner(self.pos) else { return false };
        let is_primitive = self.ahead(1).is_primitive_type() && self.ahead(1) != T::Unit;
        let has_operand = matches!(
            self.kind(close + 1),
            T::Ident | T::Number | T::Text | T::This | T::New | T::LParen
        ) && !self.token(close + 1).starts_line
            && self.word(close + 1) != "instanceof";
        if self.type_end(self.pos + 1) != Some(close) || !(is_primitive || has_operand) {
            return false;
        }
        let help = match self.word(self.pos + 1) {
            "int" | "long" | "short" | "byte" => "write `d.toInt()`, which truncates a double",
            "double" | "float" => "write `i.toDouble()`",
            "string" | "String" | "char" => "to make text of a value, join it: `\"\" + x`",
            _ => "an object converts by itself to an interface that it implements, and never back",
        };
        let start = self.here();
        self.skip_group();
        self.error(self.since(start), "Mool has no casts", help);
        self.nested(Self::unary);
        true
    }

    pub(in crate::parser) fn java_instanceof(&mut self) {
        if self.at(T::Ident) && self.at_word("instanceof") {
            let help = "add a method to the interface that does the work, or that returns an enum to `switch` on";
            self.error(self.here(), "Mool has no `instanceof`", help);
            self.bump();
            self.plain_type();
            self.eat(T::Ident);
        }
    }

    /// `break label` and `this(...)`.
    pub(in crate::parser) fn java_after_word(&mut self, word: &ExprKind) {
        match word {
            ExprKind::Break | ExprKind::Continue if self.at(T::Ident) && !self.at_line_start() => {
                let label = self.bump();
                self.error(label, NO_LABELS.0, NO_LABELS.1);
            }
            ExprKind::This if self.at(T::LParen) => {
                let help =
                    "for other ways to make an object, write `static` methods that call `new`";
                self.error(self.span_of(self.pos - 1), "a class has only one constructor", help);
                self.skip_group();
            }
            _ => {}
        }
    }
}
