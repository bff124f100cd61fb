//! Making lists, and indexing lists and maps.

use moolc_hir::{Builtin, ExprId, ExprKind, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::{Typer, Want};
use crate::states::{bare_state, is_linear};

impl Typer<'_, '_> {
    pub(super) fn list_literal(&mut self, trees: &[ast::Expr], want: Want, span: Span) -> ExprId {
        self.list_of(self.wanted_element(want), trees, span)
    }

    fn wanted_element(&self, want: Want) -> Option<Ty> {
        let Want::Ty(ty) = want else { return None };
        match *self.kind_of(self.program().types.required(ty)) {
            TyKind::List(element) => Some(element),
            TyKind::Error => Some(Ty::ERROR),
            _ => None,
        }
    }

    pub(super) fn list_of(
        &mut self,
        element: Option<Ty>,
        trees: &[ast::Expr],
        span: Span,
    ) -> ExprId {
        let want = element.map_or(Want::Any, Want::Ty);
        let mut elements: Vec<_> = trees.iter().map(|tree| self.expr(tree, want)).collect();
        let first = elements.iter().copied().find(|element| self.stated.contains_key(element));
        let element = element.unwrap_or_else(|| self.unify(&mut elements));
        match element {
            Ty::ERROR => self.lost(elements, span),
            Ty::NEVER if !elements.is_empty() => self.diverge(elements, span),
            Ty::NEVER | Ty::NULL => self.uninferred_list(span),
            _ => {
                let ty = self.list_ty(element, first, span);
                self.add(ExprKind::List(elements), ty, span)
            }
        }
    }

    fn uninferred_list(&mut self, span: Span) -> ExprId {
        let fault = Diagnostic::new(
            Code::TypeMismatch,
            span,
            "the type of this list's elements cannot be inferred",
        );
        self.unknown(fault.help("write it: `List<int> xs = [];` or `new List<int>()`"))
    }

    fn list_ty(&mut self, element: Ty, example: Option<ExprId>, span: Span) -> Ty {
        let element = self.as_type_argument(element, example);
        let ty = self.intern(TyKind::List(element));
        if self.resolver.check_size(ty, span) { ty } else { Ty::ERROR }
    }

    /// `ty` with a state, as a type argument needs: its own, that declared for `example`, or the default.
    pub(super) fn as_type_argument(&mut self, ty: Ty, example: Option<ExprId>) -> Ty {
        let program = self.program();
        let TyKind::Object { class, state, .. } = *self.kind_of(program.types.required(ty)) else {
            return ty;
        };
        let stated = example.and_then(|example| self.stated.get(&example).copied());
        let stated = stated.filter(|&state| program.states[state].class == class);
        let state = state.or(stated).unwrap_or(bare_state(program, class));
        let ty = self.resolver.out.program.types.with_state(ty, Some(state));
        self.resolver.canonical(ty)
    }

    pub(super) fn list_filled(
        &mut self,
        count: &ast::Expr,
        value: &ast::Expr,
        want: Want,
        span: Span,
    ) -> ExprId {
        let count = self.check(count, Ty::INT);
        let wanted = self.wanted_element(want);
        let value = self.expr(value, wanted.map_or(Want::Any, Want::Ty));
        if let Some(stand_in) = self.short_of_operands(&[count, value], span) {
            return stand_in;
        }
        if self.ty(value) == Ty::NULL {
            return self.uninferred_list(span);
        }
        let ty = self.list_ty(wanted.unwrap_or(self.ty(value)), Some(value), span);
        if is_linear(self.program(), ty) {
            let fault = Diagnostic::new(
                Code::TypeMismatch,
                self.span(value),
                "`List.filled` would copy a linear value",
            );
            return self
                .reject(fault.help("`add` a new one on each turn of a loop"), vec![count, value]);
        }
        self.add(ExprKind::Builtin(Builtin::ListFilled, vec![count, value]), ty, span)
    }

    pub(super) fn index(
        &mut self,
        collection: &ast::Expr,
        index: &ast::Expr,
        span: Span,
    ) -> ExprId {
        let collection = self.infer(collection);
        let collection = self.required(collection);
        let ty = self.ty(collection);
        let (builtin, key, element) = match *self.kind_of(ty) {
            TyKind::List(element) if !is_linear(self.program(), ty) => {
                (Builtin::ListAt, Ty::INT, element)
            }
            TyKind::Map(key, value) => (Builtin::MapAt, key, value),
            _ => {
                let operands = vec![collection, self.infer(index)];
                return self.short_of_operands(&operands, span).unwrap_or_else(|| {
                    let message = format!("`{}` cannot be indexed", self.shown(ty));
                    let help = match self.kind_of(ty) {
                        TyKind::List(_) => "its elements are linear: take one out with `removeAt`, or all with `for`",
                        TyKind::String => "write `text.byteAt(i)`, `text.substring(i, j)` or `text.chars()[i]`",
                        _ => "only a list or a map can",
                    };
                    self.reject(Diagnostic::new(Code::TypeMismatch, span, message).help(help), operands)
                });
            }
        };
        let index = self.check(index, key);
        self.add(ExprKind::Builtin(builtin, vec![collection, index]), element, span)
    }
}
