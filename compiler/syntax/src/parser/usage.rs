//! Usages. `lin`, `un`, `mu`, `end` and `where` are keywords only here.

use super::Parser;
use crate::ast::{Alt, Arm, Ident, Qualifier, StateDef, Usage, UsageDecl, UsageKind};
use crate::lexer::name_of;
use crate::{Span, TokenKind as T};

/// The Greek letter, the micro sign and the mathematical italic.
const MU: [char; 3] = ['μ', 'µ', '𝜇'];

impl Parser<'_> {
    pub(super) fn usage_declaration(&mut self) -> UsageDecl {
        let keyword = self.here();
        if !self.eat_word("usage") {
            self.error(
                keyword,
                "a usage begins with the word `usage`",
                "as in `usage lin open; end;`",
            );
        }
        let start = self.usage_top();
        let mut states = Vec::new();
        if self.at(T::Semi) && self.is_where(self.pos + 1) {
            self.bump();
        }
        if self.is_where(self.pos) {
            self.bump();
            loop {
                let name = self.state_name();
                self.expect(T::Eq);
                states.push(StateDef { name, usage: self.usage_top() });
                let _ = self.eat(T::Semi) || self.eat(T::Comma);
                if !self.is_state_definition(self.pos) {
                    break;
                }
            }
        }
        let is_ended = self.eat(T::Semi) || self.follows(T::Semi);
        if self.is_state_definition(self.pos) {
            self.expected_with("`where`", |error| error.help("states are defined after `where`"));
        } else if !is_ended && !self.at_usage_end() {
            self.expected("`;` to end the usage");
        }
        if self.quiet {
            while !self.at(T::Eof) && !self.at_end_of_broken_usage() {
                self.skip_group();
            }
        }
        UsageDecl { start, states, span: self.since(keyword) }
    }

    fn at_usage_end(&self) -> bool {
        matches!(self.peek(), T::RBrace | T::Eof | T::At)
            || self.at_member()
            || self.declaration_name(self.pos).is_some()
            || self.at_line_start() && (self.at(T::Ident) || self.peek().is_primitive_type())
    }

    fn at_end_of_broken_usage(&self) -> bool {
        let is_keyword = |index| matches!(self.word(index), "lin" | "un" | "mu" | "where");
        match self.peek() {
            // The `}` of a choice stands before more of the usage, or before the members.
            T::RBrace => matches!(self.ahead(1), T::Eof | T::Class | T::Interface | T::Enum),
            kind if kind.is_primitive_type() => true,
            _ => self.at_member() && !is_keyword(self.pos) && !is_keyword(self.pos + 1),
        }
    }

    fn is_where(&self, index: usize) -> bool {
        self.word(index) == "where"
            && !matches!(self.kind(index + 1), T::Semi | T::Eq | T::Comma | T::LParen)
    }

    fn is_state_definition(&self, index: usize) -> bool {
        self.kind(index) == T::Ident && self.kind(index + 1) == T::Eq
    }

    /// A usage, or a choice with its braces left out.
    pub(super) fn usage_top(&mut self) -> Usage {
        let start = self.here();
        let is_qualified_end = self.qualifier_at(self.pos).is_some()
            && self.word(self.pos + 1) == "end"
            && self.ahead(2) == T::Plus;
        let (mut qualifiers, mut alts) = (Vec::new(), Vec::new());
        if is_qualified_end {
            qualifiers.extend(self.qualifier());
            alts.push(self.alternative());
        } else {
            let first = self.usage();
            if !self.at(T::Plus) {
                return first;
            }
            match first.kind {
                UsageKind::Choice { qualifiers: written, alts: one, braced: false } => {
                    (qualifiers, alts) = (written, one)
                }
                UsageKind::End => alts.push(Alt::End(first.span)),
                _ => {
                    let help = "put the whole choice in braces: `lin{a; A + b; B}`";
                    self.error(self.here(), "`+` joins only methods and `end`", help);
                }
            }
        }
        while self.eat(T::Plus) {
            qualifiers.extend(self.qualifier());
            alts.push(self.alternative());
        }
        Usage {
            kind: UsageKind::Choice { qualifiers, alts, braced: false },
            span: self.since(start),
        }
    }

    fn usage(&mut self) -> Usage {
        let start = self.here();
        let qualifier = self.qualifier();
        let kind = match self.peek() {
            T::LBrace => self.nested(|parser| parser.choice(qualifier)),
            T::Less | T::LVariant => {
                if let Some((Qualifier::Un, span)) = qualifier {
                    self.error(span, "a variant cannot be `un`", "remove `un`");
                }
                self.nested(Self::variant)
            }
            T::Ident if self.at_method_step(qualifier.is_some()) => {
                let alts = vec![self.alternative()];
                UsageKind::Choice {
                    qualifiers: qualifier.into_iter().collect(),
                    alts,
                    braced: false,
                }
            }
            _ => {
                if qualifier.is_some() {
                    self.expected("a method or `{` after the qualifier");
                }
                self.unqualified_usage()
            }
        };
        Usage { kind, span: self.since(start) }
    }

    fn unqualified_usage(&mut self) -> UsageKind {
        if self.eat(T::Star) {
            return self.star();
        }
        if self.eat_word("end") {
            return UsageKind::End;
        }
        if self.is_mu(self.pos) {
            let binder = self.binder();
            self.expect(T::Dot);
            return UsageKind::Mu(binder, Box::new(self.nested(Self::usage)));
        }
        let begins_member =
            self.at_line_start() && self.at_member() && !self.is_where(self.pos + 1);
        if self.at(T::Ident) && !self.is_where(self.pos) && !begins_member {
            return UsageKind::State(self.take_name());
        }
        let help = "go on with a method, a choice in braces, a variant, a state's name or `end`";
        let span = if self.at_line_start() { self.gap() } else { self.here() };
        self.expected_with("a usage", |mut error| {
            error.primary.span = span;
            error.help(help)
        });
        UsageKind::Error
    }

    fn qualifier_at(&self, index: usize) -> Option<Qualifier> {
        match self.word(index) {
            "lin" => Some(Qualifier::Lin),
            "un" => Some(Qualifier::Un),
            _ => None,
        }
    }

    fn qualifier(&mut self) -> Option<(Qualifier, Span)> {
        self.qualifier_at(self.pos).map(|qualifier| (qualifier, self.bump()))
    }

    /// Whether the name at the cursor is a method. A capitalised one, such as a constructor, is a
    /// state unless a qualifier comes before it or a usage after it.
    fn at_method_step(&self, is_qualified: bool) -> bool {
        if self.at_word("end") || self.is_where(self.pos) || self.is_mu(self.pos) {
            return false;
        }
        is_qualified
            || self.word(self.pos).starts_with(char::is_lowercase)
            || self.ahead(1) == T::Dot
            || self.ahead(1) == T::Semi && self.begins_usage(self.pos + 2)
    }

    /// Whether a usage starts at `index`, rather than a member or the next state's definition.
    fn begins_usage(&self, index: usize) -> bool {
        match self.kind(index) {
            T::LBrace | T::Star | T::Less | T::LVariant => true,
            T::Ident if matches!(self.word(index), "lin" | "un" | "end") || self.is_mu(index) => {
                true
            }
            T::Ident => {
                self.is_where(index + 1)
                    || matches!(
                        self.kind(index + 1),
                        T::Semi
                            | T::Dot
                            | T::Comma
                            | T::Plus
                            | T::RBrace
                            | T::RBracket
                            | T::Greater
                            | T::RVariant
                            | T::Arrow
                    )
            }
            _ => false,
        }
    }

    fn is_mu(&self, index: usize) -> bool {
        match self.word(index).strip_prefix(MU) {
            Some("") => self.kind(index + 1) == T::Ident,
            Some(binder) => {
                binder.starts_with(char::is_uppercase) && self.kind(index + 1) == T::Dot
            }
            None => self.word(index) == "mu",
        }
    }

    /// The `X` of `mu X` or `μX`.
    fn binder(&mut self) -> Ident {
        let joined = self.word(self.pos).strip_prefix(MU).unwrap_or("");
        let span = self.bump();
        if joined.is_empty() {
            return self.state_name();
        }
        Ident {
            name: name_of(joined),
            span: Span { start: span.end - joined.len() as u32, ..span },
        }
    }

    fn state_name(&mut self) -> Ident {
        let name = self.name("a state name");
        if let Some(first) = name.name.chars().next().filter(|first| first.is_lowercase()) {
            let help =
                format!("write `{}{}`", first.to_uppercase(), &name.name[first.len_utf8()..]);
            self.error(name.span, "a state's name begins with a capital letter", help);
        }
        name
    }

    fn choice(&mut self, qualifier: Option<(Qualifier, Span)>) -> UsageKind {
        let mut qualifiers: Vec<_> = qualifier.into_iter().collect();
        let alts = self.braced_alternatives(|parser| {
            qualifiers.extend(parser.qualifier());
            parser.alternative()
        });
        UsageKind::Choice { qualifiers, alts, braced: true }
    }

    fn star(&mut self) -> UsageKind {
        if !self.at(T::LBrace) {
            self.expected_with("`{`", |error| error.help("shared methods are `*{a + b}`"));
            return UsageKind::Error;
        }
        UsageKind::Star(self.braced_alternatives(|parser| {
            let name = parser.name("a method name");
            if matches!(parser.peek(), T::Semi | T::Dot) {
                let help = "list only methods, `*{a + b}`, or write a choice: `lin{a; A + b; B}`";
                parser.error(parser.here(), "each method of `*{...}` leads back to it", help);
            }
            name
        }))
    }

    fn braced_alternatives<Item>(&mut self, mut item: impl FnMut(&mut Self) -> Item) -> Vec<Item> {
        let open = self.pos;
        self.bump();
        let mut items = Vec::new();
        if !self.at(T::RBrace) {
            items.push(item(self));
            while self.eat(T::Plus) || self.eat(T::Comma) {
                items.push(item(self));
            }
        }
        if !self.at(T::RBrace) {
            let opener = self.span_of(open);
            self.expected_with("`+` or `}`", |error| error.related(opener, "in this choice"));
            // With its own `}` missing, the choice is paired with the one that ends the class.
            while !matches!(self.peek(), T::RBrace | T::Eof) && !self.at_end_of_broken_usage() {
                self.skip_group();
            }
        }
        self.eat(T::RBrace);
        items
    }

    fn alternative(&mut self) -> Alt {
        if self.at_word("end") {
            return Alt::End(self.bump());
        }
        let method = self.name("a method name");
        if self.eat(T::Semi) || self.eat(T::Dot) {
            return Alt::Method(method, self.below(Self::usage));
        }
        let help = format!(
            "say what follows the method, as in `{}; end`; a state's name begins with a capital",
            method.name
        );
        self.expected_with("`;`", |error| error.help(help));
        Alt::Method(method, Usage { kind: UsageKind::Error, span: self.gap() })
    }

    fn variant(&mut self) -> UsageKind {
        let closer = if self.at(T::Less) { T::Greater } else { T::RVariant };
        let opener = self.bump();
        let mut arms = vec![self.arm()];
        while self.eat(T::Plus) {
            arms.push(self.arm());
        }
        if !self.eat(closer) {
            let what = format!("`+` or `{}`", if closer == T::Greater { ">" } else { "»" });
            self.expected_with(&what, |error| error.related(opener, "in this variant"));
        }
        UsageKind::Variant(arms)
    }

    fn arm(&mut self) -> Arm {
        let case = (self.at(T::Ident) && self.ahead(1) == T::Colon).then(|| self.take_name());
        if case.is_some() {
            self.bump();
        }
        Arm { case, usage: self.usage() }
    }
}
