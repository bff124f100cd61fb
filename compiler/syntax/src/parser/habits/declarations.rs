//! Java habits in files, classes and their members.

use crate::ast::{Class, Ident, Type, TypeKind};
use crate::parser::Parser;
use crate::{Span, TokenKind as T};

impl Parser<'_> {
    pub(in crate::parser) fn java_package(&mut self) -> bool {
        if !self.at_word("package") {
            return false;
        }
        let help = "remove this line: a module is a folder, and `import a.b;` reads the folder a/b";
        self.error(self.here(), "Mool has no `package`", help);
        self.bump();
        while !self.at_line_start() && !self.at(T::Eof) && !self.eat(T::Semi) {
            self.bump();
        }
        true
    }

    pub(in crate::parser) fn java_import(&mut self) {
        let packages = ["io", "lang", "math", "net", "nio", "text", "time", "util"];
        if self.at_word("java") && packages.contains(&self.word(self.pos + 2)) {
            let help = "`List` and `Map` need no import; the rest is in `std.io`, `std.os` and `std.thread`";
            self.error(self.here(), "Mool has no Java library", help);
        } else if self.at(T::Static) && self.ahead(1) == T::Ident {
            let span = self.bump();
            self.error(span, "Mool has no `import static`", "import the module, and call `C.m()`");
        }
    }

    pub(in crate::parser) fn java_import_star(&mut self) -> bool {
        let found = self.at(T::Star);
        if found {
            let span = self.bump();
            self.error(span, "an import already brings in every name of its module", "remove `.*`");
        }
        found
    }

    pub(in crate::parser) fn java_record(&mut self) {
        if self.at_word("record") && self.ahead(1) == T::Ident {
            let help = "write a class with fields, a constructor and a method to read each field";
            self.error(self.here(), "Mool has no records", help);
        }
    }

    /// Modifiers and annotations.
    pub(in crate::parser) fn java_modifiers(&mut self) {
        self.java_main();
        self.java_constant();
        loop {
            if self.at(T::At) {
                self.annotation();
                continue;
            }
            let word = self.word(self.pos);
            let help = match word {
                "public" | "private" | "protected" => {
                    "remove it: classes and the methods in the usage are public, and fields and other methods are private"
                }
                "final" => "remove it; a constant is `const int N = 8;`, in a class",
                "abstract" | "sealed" => "declare an `interface`, and classes that implement it",
                "synchronized" => "write `sync`",
                "volatile" => "remove it: each access to a shared field is already atomic",
                "transient" | "native" | "strictfp" => "remove it",
                _ => return,
            };
            let next = self.ahead(1);
            if next != T::Ident && next != T::At && next != T::Less && !next.is_keyword() {
                return;
            }
            let span = self.bump();
            self.error(span, format!("Mool has no `{word}`"), help);
        }
    }

    fn java_main(&mut self) {
        let at = self.pos + usize::from(self.at_word("public"));
        if ["static", "void", "main", "(", "String"]
            .iter()
            .zip(at..)
            .all(|(w, i)| self.word(i) == *w)
        {
            let help = "write `unit main()` in `class Main`; with `import std.os;`, `Os.args()` gives the arguments";
            let span = self.here().to(self.span_of(at + 2));
            self.error(span, "a Mool program starts at `new Main().main()`", help);
        }
    }

    fn java_constant(&mut self) {
        let at = self.pos + usize::from(self.at_word("public") || self.at_word("private"));
        if self.kind(at) == T::Static && self.word(at + 1) == "final" {
            let span = self.here().to(self.span_of(at + 1));
            self.error(
                span,
                "Mool has no `static final`",
                "write `const`, as in `const int N = 8;`",
            );
        }
    }

    fn annotation(&mut self) {
        let start = self.bump();
        self.eat(T::Ident);
        let help = match self.word(self.pos - 1) {
            "Test" => "remove it: `moolc test` runs each `static unit test...()` method",
            "Nullable" => "a type that admits `null` is written `T?`",
            _ => "remove it",
        };
        self.error(self.since(start), "Mool has no annotations", help);
        if self.at(T::LParen) {
            self.skip_group();
        }
    }

    pub(in crate::parser) fn java_extends(&mut self) {
        if !self.at_word("extends") && !self.at(T::Colon) {
            return;
        }
        let help = "declare the common methods in an `interface` and write `implements`, or keep the other object in a field";
        self.error(self.here(), "Mool has no inheritance", help);
        self.bump();
        self.ty();
        while self.eat(T::Comma) {
            self.ty();
        }
    }

    pub(in crate::parser) fn java_enum_body(&mut self) {
        if matches!(self.peek(), T::LParen | T::LBrace | T::Semi | T::Eq) {
            let help = "write a `static` method in a class, with a `switch` over the cases";
            self.error(self.here(), "an enum only lists its cases", help);
        }
    }

    /// Steps over a whole member that Mool lacks, and tells whether it did.
    pub(in crate::parser) fn java_member(&mut self, class: &Class) -> bool {
        if self.at_item() {
            let help = format!(
                "move it out of `{}`: the classes of a folder see each other",
                class.name.name
            );
            let message = format!("`{}` cannot be used inside a class", self.word(self.pos));
            self.error(self.here(), message, help);
        } else if self.at(T::LBrace) {
            let help = "give the field a value, `int n = 1;`, or set it in the constructor";
            self.error(self.here(), "Mool has no initializer blocks", help);
        } else if self.at(T::Less) {
            let help =
                "put the type parameter on the class, `class Box<T>`, and call `Box<int>.m()`";
            self.error(self.here(), "Mool has no generic methods", help);
        } else if self.at(T::Default) {
            let help = "write the body in each class that implements the interface";
            self.error(self.here(), "Mool has no default methods", help);
        } else {
            return false;
        }
        self.skip_past_body();
        true
    }

    /// The cursor is at the `(` after what was read as the type `ty`, and was the method's name.
    pub(in crate::parser) fn java_missing_result(&mut self, ty: &Type, class: &Class) -> Ident {
        let TypeKind::Named { name, .. } = &ty.kind else { return self.name("a method name") };
        let written = &name.name;
        if *written == class.name.name {
            let help = format!("write `unit {written}(...)`");
            self.error(name.span, "a constructor is a `unit` method named as its class", help);
        } else {
            let help = format!(
                "if it gives nothing, write `unit {written}(...)`; statements belong inside methods"
            );
            self.error(name.span, "a method needs a result type", help);
        }
        name.clone()
    }

    pub(in crate::parser) fn java_static_field(&mut self, span: Span, is_const: bool) {
        if is_const {
            self.error(span, "a constant already belongs to its class", "remove `static`");
        } else {
            let help = "keep what changes in an object, and pass that around; a constant is `const int N = 8;`";
            self.error(span, "Mool has no static fields", help);
        }
    }

    pub(in crate::parser) fn java_throws(&mut self) {
        if self.at_word("throws") {
            self.java_exception();
            self.bump();
            while self.eat(T::Ident) || self.eat(T::Comma) || self.eat(T::Dot) {}
        }
    }
}
