//! The body of a class: its usage, fields and methods.

use super::Parser;
use crate::ast::{Class, Field, Ident, Member, Method, Param, Type, TypeKind};
use crate::{Code, Diagnostic, Span, TokenKind as T};

/// What stands before the name of a member.
struct Head {
    doc: String,
    start: Span,
    is_static: Option<Span>,
    is_sync: Option<Span>,
    is_const: Option<Span>,
    ty: Type,
}

impl Parser<'_> {
    /// Parses up to and with the `}` that closes the `{` at `open`.
    pub(super) fn members(&mut self, class: &mut Class, open: usize) {
        let (is_closed, earlier_errors) = (self.partner(open).is_some(), self.diagnostics.len());
        while !matches!(self.peek(), T::RBrace | T::Eof) && (is_closed || !self.at_item()) {
            self.quiet = self.has_surplus_brace && self.diagnostics.len() > earlier_errors;
            let before = self.pos;
            if self.eat(T::Semi) {
                continue;
            }
            let is_first = class.usage.is_none() && class.members.is_empty();
            if self.at_word("usage") || is_first && (self.at_word("lin") || self.at(T::Star)) {
                self.class_usage(class);
            } else {
                self.member(class);
            }
            if self.pos == before {
                self.skip_group();
                self.skip_rest_of_member();
            }
        }
        self.close_brace(open);
    }

    /// Whether what follows can only be the head of a method.
    pub(super) fn at_method(&self) -> bool {
        let mut at = self.pos;
        while at < self.pos + 4 && self.is_modifier(at) {
            at += 1;
        }
        let Some(name) = self.type_end(at) else { return false };
        self.kind(name) == T::Ident
            && self.kind(name + 1) == T::LParen
            && self.partner(name + 1).is_some_and(|close| self.kind(close + 1) == T::LBrace)
    }

    fn is_modifier(&self, index: usize) -> bool {
        matches!(self.kind(index), T::Static | T::Const) || self.word(index) == "sync"
    }

    fn class_usage(&mut self, class: &mut Class) {
        if let Some(first) = &class.usage {
            let error = Diagnostic::new(Code::Syntax, self.here(), "a class has only one usage");
            let error = error.related(first.start.span, "the first");
            self.report(error.help("name further states after `where`"));
        } else if !class.members.is_empty() {
            let help = "move it up, before the fields and methods";
            self.error(self.here(), "the usage comes first in its class", help);
        }
        let usage = self.usage_declaration();
        class.usage.get_or_insert(usage);
    }

    fn member(&mut self, class: &mut Class) {
        let Some(head) = self.head(class) else { return };
        let name = match self.at(T::LParen) {
            true => self.java_missing_result(&head.ty, class),
            false => self.name("a field or method name"),
        };
        if self.at(T::LParen) {
            let method = self.method(head, name, class.is_interface);
            class.members.push(Member::Method(method));
        } else {
            self.fields(head, name, class);
        }
    }

    fn head(&mut self, class: &Class) -> Option<Head> {
        let (doc, start) = (self.documentation(), self.here());
        let (mut is_static, mut is_sync, mut is_const) = (None, None, None);
        loop {
            self.java_modifiers();
            let slot = match self.peek() {
                T::Static => &mut is_static,
                T::Const => &mut is_const,
                _ if self.at_word("sync") => &mut is_sync,
                _ => break,
            };
            if slot.replace(self.here()).is_some() {
                self.error(self.here(), "this modifier is repeated", "remove it");
            }
            self.bump();
        }
        if self.java_member(class) {
            return None;
        }
        if !self.at(T::Ident) && !self.peek().is_primitive_type() {
            self.expected("a field or a method");
            self.skip_rest_of_member();
            return None;
        }
        if self.at_word("var") && self.ahead(1) == T::Ident {
            self.error(self.here(), "`var` is only for locals", "write the type");
        }
        Some(Head { doc, start, is_static, is_sync, is_const, ty: self.ty() })
    }

    fn method(&mut self, head: Head, name: Ident, in_interface: bool) -> Method {
        if let Some(span) = head.is_const {
            self.error(span, "a method cannot be `const`", "remove `const`");
        }
        let params = self.delimited(T::RParen, Self::param);
        self.java_throws();
        let mut body = None;
        if self.at(T::LBrace) {
            if in_interface {
                let help = "end it with `;`, and write the body in each class that implements it";
                self.error(self.here(), "a method of an interface has no body", help);
            }
            body = Some(self.block()).filter(|_| !in_interface);
        } else if in_interface {
            self.end_member();
        } else {
            self.expected_with("the method's body", |error| {
                error.help("write it in braces; only the methods of an `interface` have none")
            });
            if self.has_surplus_brace && !self.at(T::Semi) {
                body = Some(self.block());
            } else {
                body = Some(self.error_expr(self.gap()));
                self.skip_rest_of_member();
            }
        }
        // A constructor with no result was read as a type.
        let result = match name.span == head.ty.span {
            true => Type { kind: TypeKind::Unit, span: head.ty.span },
            false => head.ty,
        };
        let (is_static, is_sync) = (head.is_static.is_some(), head.is_sync.is_some());
        let span = self.since(head.start);
        Method { doc: head.doc, is_static, is_sync, result, name, params, body, span }
    }

    fn param(&mut self) -> Param {
        self.java_modifiers();
        let is_type_name =
            self.ahead(1) == T::Ident && matches!(self.ahead(2), T::Comma | T::RParen);
        let is_ref = !is_type_name && self.eat_word("ref");
        let ty = self.ty();
        self.java_varargs();
        let name = match self.peek() {
            T::Comma | T::RParen => {
                let help = "write its type, then its name: `int count`";
                self.error(ty.span, "a parameter needs a type and a name", help);
                self.missing_name()
            }
            _ => self.name("a parameter name"),
        };
        self.java_array_suffix(&ty);
        Param { is_ref, ty, name }
    }

    /// `T a = 1, b;` gives fields that share the span of their type.
    fn fields(&mut self, mut head: Head, mut name: Ident, class: &mut Class) {
        let is_const = head.is_const.is_some();
        if let Some(span) = head.is_sync {
            self.error(span, "only a method can be `sync`", "make the methods that use it `sync`");
        } else if let Some(span) = head.is_static {
            self.java_static_field(span, is_const);
        } else if class.is_interface && !is_const {
            let help = "declare a method that gives the value";
            self.error(name.span, "an interface has no fields", help);
        }
        let mut start = head.start;
        loop {
            self.java_array_suffix(&head.ty);
            let init = self.eat(T::Eq).then(|| self.initializer());
            if is_const && init.is_none() {
                self.error(name.span, "a constant needs a value", "as in `const int N = 8;`");
            }
            let (doc, ty, span) =
                (std::mem::take(&mut head.doc), head.ty.clone(), self.since(start));
            class.members.push(Member::Field(Field { doc, is_const, ty, name, init, span }));
            if !self.next_declarator(head.ty.span) {
                break;
            }
            start = self.here();
            name = self.name("a field name");
        }
        self.end_member();
    }

    fn end_member(&mut self) {
        if !self.eat(T::Semi) && !self.at(T::RBrace) && !self.follows(T::RBrace) {
            self.expected("`;`");
            self.skip_rest_of_member();
        }
    }

    /// Skips past the next `;` or body, or to a line that may begin a member.
    pub(super) fn skip_rest_of_member(&mut self) {
        while !matches!(self.peek(), T::RBrace | T::Eof) && !self.at_member_line() {
            let is_last = matches!(self.peek(), T::Semi | T::LBrace);
            self.skip_group();
            if is_last {
                return;
            }
        }
    }

    fn at_member_line(&self) -> bool {
        self.at_line_start() && self.at_member()
    }

    pub(super) fn at_member(&self) -> bool {
        let is_name = |name| matches!(self.kind(name + 1), T::LParen | T::Semi | T::Eq);
        self.is_modifier(self.pos)
            || self.at_item()
            || self.declaration_name(self.pos).is_some_and(is_name)
            || self.at_method()
    }
}
