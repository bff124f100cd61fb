//! Formats usages. One that is too long shows its alternatives one above another.

use moolc_syntax::TokenKind as T;
use moolc_syntax::ast::{Alt, Arm, Ident, Usage, UsageDecl, UsageKind};

use super::layout::{Break, Group};
use super::writer::{CONTINUATION, INDENT, Writer};

/// The width of `+ `, which hangs in the margin.
const PLUS: usize = 2;

impl<'a> Writer<'a> {
    pub fn usage_declaration(&mut self, declaration: &UsageDecl) {
        self.token_and_space();
        self.usage(&declaration.start);
        if declaration.states.is_empty() {
            return self.semicolon();
        }
        self.omit(T::Semi);
        self.space();
        self.token();
        let is_broken = declaration.states.len() > 1;
        self.group(Group { is_broken, ..Group::indented(INDENT) }, |writer| {
            for (index, state) in declaration.states.iter().enumerate() {
                if index > 0 {
                    writer.separator(",");
                }
                writer.next_line();
                writer.token();
                writer.spaced_token();
                writer.usage(&state.usage);
            }
        });

        self.semicolon();
    }

    pub fn usage(&mut self, usage: &Usage) {
        self.comments();
        match &usage.kind {
            UsageKind::Choice { alts, braced: true, .. } => {
                if !self.at(T::LBrace) {
                    self.token();
                }
                self.alternatives(alts, Break::SPACED, Self::alternative);
            }
            UsageKind::Choice { alts, .. } if alts.len() == 1 => self.alternative(&alts[0]),
            UsageKind::Choice { alts, .. } => {
                self.group(Group::indented(CONTINUATION), |writer| {
                    writer.sum(alts, Break::SPACED, Self::alternative);
                });
            }
            UsageKind::Star(methods) => {
                self.token();
                self.alternatives(methods, Break::FILL, |writer, _| writer.token());
            }
            UsageKind::Variant(arms) => {
                if self.at(T::Ident) {
                    self.token_and_space();
                }
                self.alternatives(arms, Break::SPACED, Self::arm);
            }
            UsageKind::Mu(binder, body) => {
                self.binder(binder);
                self.token_and_space();
                self.usage(body);
            }
            UsageKind::State(_) | UsageKind::End | UsageKind::New | UsageKind::Error => {
                self.token()
            }
        }
    }

    /// `mu X`, which the source may have as the one word `μX`.
    fn binder(&mut self, binder: &Ident) {
        let (word, token) = (self.word(0), self.ahead(0));
        self.token_as("mu");
        self.space();
        match token.end == binder.span.end {
            true => self.insert(&word[(binder.span.start - token.start) as usize..]),
            false => self.token(),
        }
    }

    /// Copies brackets with a sum between them.
    fn alternatives<Item>(&mut self, items: &[Item], place: Break, write: fn(&mut Self, &Item)) {
        self.token();
        if !items.is_empty() {
            let margin = if items.len() > 1 && !place.is_reluctant { PLUS } else { 0 };
            self.group(Group::indented(INDENT + margin), |writer| {
                writer.may_break(Break::TIGHT);
                writer.sum(items, place.outdent(margin), write);
                writer.closing_break(Break::TIGHT.outdent(INDENT + margin));
            });
        }
        self.token();
    }

    fn sum<Item>(&mut self, items: &[Item], place: Break, write: fn(&mut Self, &Item)) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.may_break(place);
                self.token_as("+");
                self.space();
            }
            write(self, item);
        }
    }

    /// A run of `m; n; ...` wraps as text does, and what it leads to stays with its last method.
    fn alternative(&mut self, mut alt: &Alt) {
        self.comments();
        let mut next = None;
        self.group(Group::indented(CONTINUATION), |writer| {
            loop {
                let (Alt::Method(Ident { span, .. }, _) | Alt::End(span)) = alt;
                if writer.is_before(span.start) {
                    writer.token_and_space();
                }
                writer.token();
                let Alt::Method(_, usage) = alt else { return };
                writer.token_as(";");
                match &usage.kind {
                    UsageKind::Choice { alts, braced: false, .. } => alt = &alts[0],
                    _ => return next = Some(usage),
                }
                writer.may_break(Break::FILL);
            }
        });
        if let Some(next) = next {
            self.space();
            self.usage(next);
        }
    }

    fn arm(&mut self, arm: &Arm) {
        if arm.case.is_some() {
            self.token();
            self.token_and_space();
        }
        self.usage(&arm.usage);
    }
}
