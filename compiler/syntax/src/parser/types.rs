//! Types, and telling a declaration from an expression.

use super::Parser;
use crate::ast::{StateSpec, Type, TypeKind, Usage, UsageKind};
use crate::{Span, TokenKind as T, limits};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Type {
        let mut ty = self.plain_type();
        self.java_array_suffix(&ty);
        if self.at(T::Question) {
            // `T??` is `T?`.
            while self.eat(T::Question) {}
            ty = Type { span: self.since(ty.span), kind: TypeKind::Optional(Box::new(ty)) };
            self.java_array_suffix(&ty);
        }
        ty
    }

    /// A type with no `?` after it.
    pub(super) fn plain_type(&mut self) -> Type {
        let start = self.here();
        let kind = match self.peek() {
            T::Unit | T::Void => TypeKind::Unit,
            T::Boolean => TypeKind::Boolean,
            T::Int => TypeKind::Int,
            T::Double => TypeKind::Double,
            T::String => TypeKind::String,
            T::Ident => return self.named_type(),
            _ => {
                if !self.java_wildcard() {
                    self.expected("a type");
                }
                return Type { kind: TypeKind::Error, span: self.since(start) };
            }
        };
        Type { kind, span: self.bump() }
    }

    fn named_type(&mut self) -> Type {
        let name = self.take_name();
        let start = name.span;
        self.java_qualified_type(start);
        self.java_diamond(&name);
        let args = match self.at(T::Less) {
            true => self.nested(|parser| parser.delimited(T::Greater, Self::ty)),
            false => Vec::new(),
        };
        let has_state = self.at(T::LBracket) && self.ahead(1) != T::RBracket;
        let state = has_state.then(|| Box::new(self.state_spec()));
        Type { kind: TypeKind::Named { name, args, state }, span: self.since(start) }
    }

    fn state_spec(&mut self) -> StateSpec {
        let open = self.pos;
        self.bump();
        let state = self.state();
        let returned = self.eat(T::Arrow).then(|| self.state());
        self.close(open, T::RBracket);
        StateSpec { state, returned }
    }

    fn state(&mut self) -> Usage {
        match self.peek() {
            T::New => Usage { kind: UsageKind::New, span: self.bump() },
            _ => self.usage_top(),
        }
    }

    /// The index after the type that starts at `index`, if one does.
    pub(super) fn type_end(&self, index: usize) -> Option<usize> {
        let mut at = index + 1;
        if self.kind(index) == T::Ident {
            if self.kind(at) == T::Less {
                at = self.partner(at)? + 1;
            }
        } else if !self.kind(index).is_primitive_type() {
            return None;
        }
        // Java's `int[][]` is let through, to be explained; the bound keeps looking ahead cheap.
        for _ in 0..64 {
            match self.kind(at) {
                T::Question => at += 1,
                T::LBracket
                    if self.kind(at - 1) != T::RBracket || self.kind(at + 1) == T::RBracket =>
                {
                    at = self.partner(at)? + 1
                }
                _ => break,
            }
        }
        Some(at)
    }

    /// The index of the name, if `T name` starts at `index`.
    pub(super) fn declaration_name(&self, index: usize) -> Option<usize> {
        let name = self.type_end(index)?;
        let is_followed_as_a_name = matches!(self.kind(name + 1), T::Eq | T::Semi | T::Comma);
        let is_name = match self.kind(name) {
            // `c ? a : b` is not a declaration of `a`.
            T::Ident if self.kind(name - 1) == T::Question && self.kind(index) == T::Ident => {
                let next = self.token(name + 1);
                is_followed_as_a_name
                    || next.kind == T::RBrace
                    || next.starts_line && next.kind != T::Colon
            }
            T::Ident => self.word(name) != "instanceof",
            kind => kind.is_keyword() && self.kind(name + 1) == T::Eq,
        };
        is_name.then_some(name)
    }

    /// Takes the `,` of `T a, b`, after which the next name gets a copy of the type.
    pub(super) fn next_declarator(&mut self, ty: Span) -> bool {
        if self.at(T::Comma) {
            self.copied_type_bytes += ty.range().len();
            if self.copied_type_bytes > limits::SHARED_TYPE_BYTES {
                self.give_up("too many names in this file share their type with another".into());
            }
        }
        self.eat(T::Comma)
    }
}
