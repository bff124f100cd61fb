//! Java habits in types: arrays, and the parts of generics that Mool lacks.

use crate::ast::{Expr, Ident, Type};
use crate::parser::Parser;
use crate::{Span, TokenKind as T};

const NO_ARRAYS: &str = "Mool has lists, not arrays";

impl Parser<'_> {
    /// The brackets of `int[] xs` or `int xs[]`.
    pub(in crate::parser) fn java_array_suffix(&mut self, element: &Type) {
        let start = self.here();
        let mut dimensions = 0;
        while self.at(T::LBracket) && self.ahead(1) == T::RBracket {
            self.skip_to(self.pos + 2);
            dimensions += 1;
        }
        if dimensions > 0 {
            let element = match self.quote(element.span, "T") {
                "String" => "string",
                other => other,
            };
            let (open, close) = ("List<".repeat(dimensions.min(4)), ">".repeat(dimensions.min(4)));
            self.error(self.since(start), NO_ARRAYS, format!("write `{open}{element}{close}`"));
        }
    }

    /// The cursor is after `new`.
    pub(in crate::parser) fn java_new_array(&mut self, start: Span) -> bool {
        let close = self.partner(self.pos + 1).filter(|_| self.ahead(1) == T::LBracket);
        if close.is_none_or(|close| self.kind(close + 1) == T::LParen) {
            return false;
        }
        self.bump();
        while self.at(T::LBracket) {
            self.skip_group();
        }
        let help = "write `List.filled(n, x)` for n copies of x, or list the elements: `[1, 2, 3]`";
        self.error(self.since(start), NO_ARRAYS, help);
        if self.at(T::LBrace) {
            self.skip_group();
        }
        true
    }

    /// `{1, 2}`, which cannot be a block.
    pub(in crate::parser) fn java_array_initializer(&mut self) -> Option<Expr> {
        let first = self.pos + 1 + usize::from(self.ahead(1) == T::Minus);
        let is_nested = self.kind(first) == T::LBrace;
        let after = self.partner(first).filter(|_| is_nested).unwrap_or(first) + 1;
        if !self.at(T::LBrace) || self.kind(after) != T::Comma || self.kind(first) == T::RBrace {
            return None;
        }
        let start = self.here();
        self.skip_group();
        self.error(self.since(start), NO_ARRAYS, "a list goes in square brackets: `[1, 2, 3]`");
        Some(self.error_expr(start))
    }

    pub(in crate::parser) fn java_varargs(&mut self) {
        let start = self.here();
        if (0..3).all(|distance| self.ahead(distance) == T::Dot) {
            self.skip_to(self.pos + 3);
            let help = "take a `List<T>`, and call it as `m([a, b])`";
            self.error(self.since(start), "Mool has no variable arguments", help);
        }
    }

    pub(in crate::parser) fn java_diamond(&mut self, name: &Ident) {
        let start = self.here();
        if self.at(T::Less) && self.ahead(1) == T::Greater {
            self.skip_to(self.pos + 2);
            let example = match name.name.as_str() {
                "Map" | "HashMap" | "TreeMap" | "LinkedHashMap" => "Map<string, int>".to_owned(),
                "ArrayList" | "LinkedList" => "List<int>".to_owned(),
                other => format!("{other}<int>"),
            };
            let help =
                format!("write them out; `var` saves the repeat: `var x = new {example}();`");
            self.error(self.since(start), "Mool does not infer type arguments", help);
        }
    }

    pub(in crate::parser) fn java_wildcard(&mut self) -> bool {
        if !self.at(T::Question) {
            return false;
        }
        let span = self.bump();
        self.error(
            span,
            "Mool has no wildcards",
            "name the type, or an interface that it implements",
        );
        if self.eat_word("extends") || self.eat_word("super") {
            self.nested(Self::ty);
        }
        true
    }

    pub(in crate::parser) fn java_bound(&mut self) {
        if self.at_word("extends") {
            let help = "use the interface as the type; `<un T>` admits only what is not linear";
            self.error(self.here(), "type parameters have no bounds", help);
            self.bump();
            self.ty();
        }
    }

    /// The rest of `a.b.C`.
    pub(in crate::parser) fn java_qualified_type(&mut self, start: Span) {
        let before = self.pos;
        while self.at(T::Dot) && self.ahead(1) == T::Ident {
            self.skip_to(self.pos + 2);
        }
        if self.pos > before {
            let help = "import its module, as in `import a.b;`, and use the bare name";
            self.error(self.since(start), "a type's name has no dots", help);
        }
    }
}
