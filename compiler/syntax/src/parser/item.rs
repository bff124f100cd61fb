//! Imports, classes, interfaces and enums.

use super::Parser;
use crate::TokenKind as T;
use crate::ast::{Class, Enum, Import, Item, TypeParam};

impl Parser<'_> {
    pub(super) fn file(&mut self) -> (Vec<Import>, Vec<Item>) {
        let (mut imports, mut items) = (Vec::new(), Vec::new());
        while !self.at(T::Eof) {
            self.quiet = false;
            if self.eat(T::Semi) {
                continue;
            }
            let doc = self.documentation();
            if self.java_package() {
                continue;
            }
            self.java_modifiers();
            match self.peek() {
                T::Import => imports.push(self.import()),
                T::Class | T::Interface | T::Enum => items.push(self.item(doc)),

                _ => self.stray_text(items.last()),
            }
        }
        (imports, items)
    }

    pub(super) fn at_item(&self) -> bool {
        matches!(self.peek(), T::Class | T::Interface | T::Enum | T::Import)
            && self.ahead(1) == T::Ident
    }

    pub(super) fn item(&mut self, doc: String) -> Item {
        match self.peek() {
            T::Enum => Item::Enum(self.enumeration(doc)),
            _ => Item::Class(Box::new(self.class(doc))),
        }
    }

    fn stray_text(&mut self, previous: Option<&Item>) {
        self.quiet |= self.has_surplus_brace && !self.diagnostics.is_empty();
        let is_member = self.at_method() || self.declaration_name(self.pos).is_some();
        self.java_record();
        if is_member || self.at(T::Const) {
            let error = self.outside_class(previous);
            self.report(error);
        } else if self.at(T::RBrace) {
            self.error(self.here(), "this `}` closes nothing", "remove it, or add its `{`");
        } else {
            self.expected("`class`, `interface`, `enum` or `import`");
        }
        self.skip_group();
        while !self.at_item() && !self.at(T::Eof) {
            self.skip_group();
        }
    }

    fn outside_class(&self, previous: Option<&Item>) -> crate::Diagnostic {
        let message = "fields, constants and methods belong inside a class";
        let error = crate::Diagnostic::new(crate::Code::Syntax, self.here(), message);
        match previous {
            Some(Item::Class(class)) if self.text[class.span.range()].ends_with('}') => {
                error.related(class.span.last_byte(), format!("`{}` ends here", class.name.name))
            }
            _ => error.help("a program starts at `class Main { unit main() { ... } }`"),
        }
    }

    fn import(&mut self) -> Import {
        let start = self.bump();
        self.java_import();
        let mut path = vec![self.module_name()];
        while self.eat(T::Dot) {
            if self.java_import_star() {
                break;
            }
            path.push(self.module_name());
        }
        if !self.expect(T::Semi) {
            while !self.at_line_start() && !self.at(T::Eof) && !self.eat(T::Semi) {
                self.bump();
            }
        }
        Import { path, span: self.since(start) }
    }

    /// A folder may be named as a keyword is.
    fn module_name(&mut self) -> crate::ast::Ident {
        match self.peek().is_keyword() && matches!(self.ahead(1), T::Dot | T::Semi) {
            true => self.take_name(),
            false => self.name("a module name"),
        }
    }

    fn class(&mut self, doc: String) -> Class {
        let is_interface = self.at(T::Interface);
        let start = self.bump();
        let name = self.name(if is_interface { "an interface name" } else { "a class name" });
        let type_params = match self.at(T::Less) {
            true => self.delimited(T::Greater, Self::type_param),
            false => Vec::new(),
        };
        self.java_extends();
        let mut implements = Vec::new();
        if self.at(T::Implements) {
            if is_interface {
                let help = "list the methods here; a class may implement several interfaces";
                self.error(self.here(), "an interface cannot implement another", help);
            }
            self.bump();
            implements.push(self.ty());
            while self.eat(T::Comma) {
                implements.push(self.ty());
            }
        }
        let (usage, members, span) = (None, Vec::new(), start);
        let mut class =
            Class { doc, is_interface, name, type_params, implements, usage, members, span };
        if let Some(open) = self.open_body() {
            self.members(&mut class, open);
        }
        class.span = self.since(start);
        class
    }

    /// Takes the `{` of a class or enum, and gives its index.
    fn open_body(&mut self) -> Option<usize> {
        if !self.at(T::LBrace) {
            self.expected("`{`");
            while !self.at(T::LBrace) && !self.at_line_start() && !self.at(T::Eof) {
                self.skip_group();
            }
            if self.at_item() || self.at(T::Eof) {
                return None;
            }
        }
        let open = self.pos;
        self.eat(T::LBrace);
        Some(open)
    }

    fn type_param(&mut self) -> TypeParam {
        let is_un = self.ahead(1) == T::Ident && self.eat_word("un");
        let name = self.name("a type parameter");
        self.java_bound();
        TypeParam { name, is_un }
    }

    fn enumeration(&mut self, doc: String) -> Enum {
        let start = self.bump();
        let name = self.name("an enum name");
        let mut cases = Vec::new();
        if let Some(open) = self.open_body() {
            loop {
                cases.push(self.name("a case name"));
                if !self.eat(T::Comma) || matches!(self.peek(), T::RBrace | T::Semi) {
                    break;
                }
            }
            if self.ahead(1) == T::RBrace {
                self.eat(T::Semi);
            }
            self.java_enum_body();
            if self.at(T::Ident) {
                self.expected("`,` or `}`");
            }
            self.close(open, T::RBrace);
        }
        Enum { doc, name, cases, span: self.since(start) }
    }
}
