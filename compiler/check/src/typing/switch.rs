//! `switch`: its labels, and that they leave no value out.

use moolc_hir::{ExprId, ExprKind, Literal, SwitchArm, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic, Span, ast};
use rustc_hash::FxHashMap;

use super::{Typer, Want};
use crate::describe;

/// A label, in a form that can be hashed; none is `default`.
type Key = Option<(i64, String)>;

impl Typer<'_, '_> {
    pub(super) fn switch(
        &mut self,
        subject: &ast::Expr,
        trees: &[ast::SwitchArm],
        want: Want,
        span: Span,
    ) -> ExprId {
        let subject = self.switch_subject(subject);
        let errors = self.resolver.out.diagnostics.len();
        let mut seen = FxHashMap::default();
        let labels: Vec<_> =
            trees.iter().map(|arm| self.labels(arm, self.ty(subject), &mut seen)).collect();
        if self.resolver.out.diagnostics.len() == errors {
            self.check_exhaustive(subject, &seen);
        }
        let sound = self.resolver.out.diagnostics.len() == errors && self.ty(subject) != Ty::ERROR;

        let mut bodies: Vec<_> =
            trees.iter().map(|arm| self.alternative(&arm.body, want)).collect();
        let ty = self.unify(&mut bodies);
        if !sound {
            return self.lost([vec![subject], bodies].concat(), span);
        }
        if self.ty(subject) == Ty::NEVER {
            return self.diverge(vec![subject], span);
        }
        let (mut arms, mut default) = (Vec::new(), None);
        for (labels, body) in labels.into_iter().zip(bodies) {
            if labels.is_empty() {
                default = Some(body);
            } else {
                arms.push(SwitchArm { labels, body });
            }
        }
        self.add(ExprKind::Switch { subject, arms, default }, ty, span)
    }

    fn switch_subject(&mut self, tree: &ast::Expr) -> ExprId {
        let subject = self.infer(tree);
        let subject = self.required(subject);
        match self.kind_of(self.ty(subject)) {
            TyKind::Enum(_) | TyKind::Int | TyKind::String | TyKind::Never | TyKind::Error => {
                subject
            }
            _ => {
                let message = format!("`switch` cannot take `{}`", self.shown(self.ty(subject)));
                let fault = Diagnostic::new(Code::TypeMismatch, tree.span, message);
                self.reject(
                    fault.help("it takes an enum, an `int` or a `string`; use `if` for the rest"),
                    vec![subject],
                )
            }
        }
    }

    fn labels(
        &mut self,
        arm: &ast::SwitchArm,
        ty: Ty,
        seen: &mut FxHashMap<Key, Span>,
    ) -> Vec<Literal> {
        if ty == Ty::ERROR || ty == Ty::NEVER {
            return Vec::new();
        }
        let labels = arm.labels.iter().filter_map(|tree| Some((self.label(tree, ty)?, tree.span)));
        let labels: Vec<_> = labels.collect();
        let keys = labels.iter().map(|(label, span)| (key(label), *span));
        for (key, span) in keys.chain(arm.labels.is_empty().then_some((None, arm.span))) {
            if let Some(first) = seen.insert(key, span) {
                let fault = Diagnostic::new(
                    Code::DuplicateName,
                    span,
                    "this `switch` has the same label twice",
                );
                self.resolver.report(fault.related(first, "first here").help("remove one"));
            }
        }
        labels.into_iter().map(|(label, _)| label).collect()
    }

    fn label(&mut self, tree: &ast::Expr, ty: Ty) -> Option<Literal> {
        let label = match (self.kind_of(ty), &tree.kind) {
            (&TyKind::Enum(id), ast::ExprKind::Name(name))
                if !self.is_value_name(name)
                    || self.resolver.cases.contains_key(&(id, name.name.clone())) =>
            {
                self.case(id, name, tree.span)
            }
            _ => self.check(tree, ty),
        };
        self.resolver.fold(&self.exprs, label)
    }

    fn check_exhaustive(&mut self, subject: ExprId, seen: &FxHashMap<Key, Span>) {
        let (missing, help) = match *self.kind_of(self.ty(subject)) {
            _ if seen.contains_key(&None) => return,
            TyKind::Error | TyKind::Never => return,
            TyKind::Enum(id) if seen.len() == self.program().enums[id].cases.len() => return,
            TyKind::Enum(id) => {
                let cases = (0..).zip(&self.program().enums[id].cases);
                let missing = cases.filter(|(at, _)| !seen.contains_key(&key(&Literal::Case(*at))));
                (
                    describe::list(missing.map(|(_, case)| &case.0), "or"),
                    "add a `case` for each, or `default -> ...`",
                )
            }
            _ => (format!("every `{}`", self.shown(self.ty(subject))), "add `default -> ...`"),
        };
        let message = format!("this `switch` does not cover {missing}");
        self.resolver
            .report(Diagnostic::new(Code::NonExhaustive, self.span(subject), message).help(help));
    }
}

fn key(label: &Literal) -> Key {
    match label {
        Literal::Int(number) => Some((*number, String::new())),
        Literal::Case(at) => Some((i64::from(*at), String::new())),
        Literal::Str(text) => Some((0, text.clone())),
        _ => None,
    }
}
