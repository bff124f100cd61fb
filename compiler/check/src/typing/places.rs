//! Assignment, the places that writes change, and those that are read-only.

use moolc_hir::{ExprId, ExprKind, Local, LocalId, Place, Ty, TyKind, Variable};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::Typer;
use super::variables::Role;

/// How a write changes its variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Write {
    Replace,
    /// As a collection, or by lending it.
    Change,
}

impl Typer<'_, '_> {
    pub(super) fn assign(&mut self, target: &ast::Expr, value: &ast::Expr, span: Span) -> ExprId {
        let target = self.infer(target);
        let Some((place, ty)) = self.place(target, Write::Replace) else {
            let value = self.check(value, Ty::ERROR);
            return self.failed(vec![target, value], span);
        };
        if let Variable::Local(local) = place.variable {
            self.shared_locals.remove(&local);
        }
        // A parameter's state is the one that it is given in, and binds no later assignment.
        let ty = match place.variable {
            Variable::Local(local) if place.indexes.is_empty() && self.is_param(local) => {
                self.stateless(ty)
            }
            _ => ty,
        };
        let value = self.check(value, ty);
        self.add(ExprKind::Assign(place, value), Ty::UNIT, span)
    }

    /// The place that the typed expression `target` reads, and its declared type. If it is not
    /// one that can be written, that is reported.
    pub(super) fn place(&mut self, target: ExprId, write: Write) -> Option<(Place, Ty)> {
        use moolc_hir::Builtin::{ListAt, MapAt};
        let (mut at, mut indexes, mut element) = (target, Vec::new(), None);
        let variable = loop {
            match &self.exprs[at].kind {
                ExprKind::Read(variable) => break *variable,
                ExprKind::Unwrap(inner) if Variable::read_by(&self.exprs, *inner).is_some() => {
                    at = *inner
                }
                ExprKind::Builtin(ListAt | MapAt, operands) => {
                    indexes.push(operands[1]);
                    at = operands[0];
                    element = element.or(self.kind_of(self.ty(at)).parts().pop());
                }
                ExprKind::Error(_) => return None,
                _ => return self.not_a_place(at, at != target || write == Write::Change),
            }
        };
        indexes.reverse();
        let variable_span = self.span(at);
        self.check_writable(
            variable,
            if indexes.is_empty() { write } else { Write::Change },
            variable_span,
        );
        Some((
            Place { variable, variable_span, indexes },
            element.unwrap_or(self.declared_ty(variable)),
        ))
    }

    fn not_a_place<T>(&mut self, expr: ExprId, is_collection: bool) -> Option<T> {
        let span = self.span(expr);
        let fault = match self.exprs[expr].kind {
            ExprKind::Unwrap(_) => {
                Diagnostic::new(Code::MaybeNull, span, "this collection may be null").help(
                    "put it in a local, test that against `null`, change it, and store it back",
                )
            }
            _ if is_collection => Diagnostic::new(
                Code::ReadOnly,
                span,
                "this collection is a copy, so a change would be lost",
            )
            .help("collections are values: give its owner a method that makes the change"),
            ExprKind::Literal(_) => {
                Diagnostic::new(Code::ReadOnly, span, "a constant cannot be assigned")
                    .help("declare a field or a local instead")
            }
            _ => Diagnostic::new(Code::Syntax, span, "this cannot be assigned")
                .help("only a variable, a field or an element of a collection can"),
        };
        self.resolver.report(fault);
        None
    }

    pub(super) fn check_writable(&mut self, variable: Variable, write: Write, span: Span) {
        let Variable::Local(local) = variable else { return };
        let Local { name, span: declared, ty } = self.locals[local].clone();
        let is_collection = matches!(
            self.kind_of(self.program().types.required(ty)),
            TyKind::List(_) | TyKind::Map(..)
        );
        let capturing = self
            .spawns()
            .last()
            .filter(|spawn| spawn.captures(variable))
            .map(|spawn| spawn.keyword);
        let fault = match (capturing, self.roles[local]) {
            (Some(keyword), _) => Diagnostic::new(
                Code::ReadOnly,
                span,
                format!("`{name}` cannot be changed inside a `spawn`"),
            )
            .related(
                keyword,
                format!(
                    "the new thread has a `{name}` of its own, so no other would see the change"
                ),
            )
            .help(format!(
                "share an object with `sync` methods, or begin the thread with `var own = {name};`"
            )),
            _ if write == Write::Replace || !is_collection => return,
            (_, Role::Parameter) => Diagnostic::new(
                Code::ReadOnly,
                span,
                format!("the collection parameter `{name}` cannot be changed"),
            )
            .related(declared, "it is a copy, so the caller would not see the change")
            .help(format!(
                "declare it `ref {} {name}`, or change a copy: `var own = {name};`",
                self.shown(ty)
            )),
            (_, Role::LoopVariable) => Diagnostic::new(
                Code::ReadOnly,
                span,
                format!("the loop variable `{name}` cannot be changed"),
            )
            .related(declared, "it is a copy, so the list would not see the change")
            .help("loop over the positions, and change `list[i]`"),
            _ => return,
        };
        self.resolver.report(fault);
    }

    fn is_param(&self, local: LocalId) -> bool {
        self.method.is_some_and(|method| self.program().methods[method].is_param(local))
    }
}
