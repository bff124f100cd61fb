//! Formats declarations and types.

use moolc_syntax::TokenKind as T;
use moolc_syntax::ast::{Class, Enum, Expr, Field, File, Item, Member, Method, Type, TypeKind};

use super::layout::{Break, Group};
use super::writer::{CONTINUATION, Writer};

impl Writer<'_> {
    pub fn file(&mut self, file: &File) {
        let (mut imports, mut items) = (file.imports.iter(), file.items.iter());
        let mut follows_import = None;
        self.omit(T::Semi);
        while !self.at(T::Eof) {
            let is_import = self.at(T::Import);
            if follows_import.is_some_and(|follows_import| !(follows_import && is_import)) {
                self.blank_line();
            }
            self.next_line();
            if is_import && let Some(import) = imports.next() {
                self.token_and_space();
                self.tokens_until(import.span.end);
            } else {
                match items.next() {
                    Some(Item::Class(class)) => self.class(class),
                    Some(Item::Enum(enumeration)) => self.enumeration(enumeration),
                    None => return,
                }
            }
            self.omit(T::Semi);
            follows_import = Some(is_import);
        }
    }

    fn enumeration(&mut self, enumeration: &Enum) {
        self.token_and_space();
        self.token_and_space();
        let is_broken = !self.is_on_one_line(enumeration.span.end);
        self.braces(false, is_broken, |writer| {
            writer.next_line();
            writer.separated(&enumeration.cases, Break::SPACED, |writer, _| writer.token());
            writer.omit(T::Comma);
            writer.omit(T::Semi);
        });
    }

    fn class(&mut self, class: &Class) {
        self.token_and_space();
        self.token();
        if !class.type_params.is_empty() {
            self.angled(&class.type_params, |writer, param| {
                writer.words_until(param.name.span.start);
                writer.token();
            });
        }
        if !class.implements.is_empty() {
            self.spaced_token();
            self.group(Group::indented(CONTINUATION), |writer| {
                writer.separated(&class.implements, Break::FILL, Self::ty);
            });
        }
        self.space();
        self.braces(class.usage.is_none() && class.members.is_empty(), true, |writer| {
            if let Some(usage) = &class.usage {
                writer.next_line();
                writer.usage_declaration(usage);
            }
            for member in &class.members {
                match member {
                    Member::Field(field) => writer.field(field),
                    Member::Method(method) => writer.method(method),
                }
            }
        });
    }

    fn field(&mut self, field: &Field) {
        if !self.at(T::Comma) {
            self.next_line();
            self.words_until(field.ty.span.start);
            self.ty(&field.ty);
        }
        self.declarator(field.init.as_ref());
        if !self.at(T::Comma) {
            self.semicolon();
        }
    }

    /// ` name = init`, or `, name = init` after another that shares its type.
    pub fn declarator(&mut self, init: Option<&Expr>) {
        if self.at(T::Comma) {
            self.token();
        }
        self.space();
        self.token();
        if let Some(init) = init {
            self.spaced_token();
            self.expr(init);
        }
    }

    fn method(&mut self, method: &Method) {
        self.next_line();
        self.words_until(method.result.span.start);
        self.ty(&method.result);
        self.declarator(None);
        self.bracketed(&method.params, |writer, param| {
            writer.words_until(param.ty.span.start);
            writer.ty(&param.ty);
            writer.declarator(None);
        });
        match &method.body {
            Some(body) => {
                self.space();
                self.expr(body);
                self.omit(T::Semi);
            }
            None => self.semicolon(),
        }
    }

    /// Modifiers.
    fn words_until(&mut self, offset: u32) {
        while self.is_before(offset) {
            self.token_and_space();
        }
    }

    pub fn ty(&mut self, ty: &Type) {
        match &ty.kind {
            TypeKind::Optional(inner) => self.ty(inner),
            TypeKind::Named { args, state, .. } => {
                self.token();
                if !args.is_empty() {
                    self.angled(args, Self::ty);
                }
                if let Some(spec) = state {
                    self.token();
                    self.usage(&spec.state);
                    if let Some(returned) = &spec.returned {
                        self.spaced_token();
                        self.usage(returned);
                    }
                }
            }
            _ => {}
        }
        self.tokens_until(ty.span.end);
    }

    /// `<a, b>`, which stays on one line.
    fn angled<Item>(&mut self, items: &[Item], mut write: impl FnMut(&mut Self, &Item)) {
        for (index, item) in items.iter().enumerate() {
            if index == 0 {
                self.token()
            } else {
                self.token_and_space()
            }
            write(self, item);
        }
        self.token();
    }
}
