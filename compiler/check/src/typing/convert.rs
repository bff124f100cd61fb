//! The implicit conversions, each made explicit: to and from optionals, and to interfaces.

use moolc_hir::{ExprId, ExprKind, Literal, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic};

use super::Typer;
use crate::resolve::Resolver;

impl Typer<'_, '_> {
    pub(super) fn convert(&mut self, expr: ExprId, declared: Ty) -> ExprId {
        self.try_convert(expr, declared).unwrap_or_else(|| self.mismatch(expr, declared))
    }

    pub(super) fn try_convert(&mut self, expr: ExprId, declared: Ty) -> Option<ExprId> {
        let (from, to, span) = (self.ty(expr), self.stateless(declared), self.span(expr));
        if from == to || from == Ty::NEVER || from == Ty::ERROR {
            return Some(expr);
        }
        if to == Ty::ERROR {
            return Some(self.failed(vec![expr], span));
        }
        let types = &self.program().types;
        let (from_inner, to_inner) = (types.required(from), types.required(to));
        if from == Ty::NULL {
            return (to != to_inner).then(|| self.typed_null(expr, to));
        }
        if from_inner != to_inner && !implements(self.resolver, from_inner, to_inner) {
            return None;
        }
        let mut expr = if to == to_inner { self.required(expr) } else { expr };
        if from_inner != to_inner {
            let ty = if self.ty(expr) == from_inner { to_inner } else { to };
            expr = self.add(ExprKind::ToInterface(expr), ty, span);
            if let Some((method, state)) = self.method.zip(self.program().types.state(declared)) {
                self.resolver.out.interface_states.insert((method, expr), state);
            }
        }
        Some(if self.ty(expr) == to { expr } else { self.add(ExprKind::Wrap(expr), to, span) })
    }

    /// `expr` as a value that is not optional. The typestate pass proves that it is not null.
    pub(super) fn required(&mut self, expr: ExprId) -> ExprId {
        match *self.kind_of(self.ty(expr)) {
            TyKind::Optional(inner) => self.add(ExprKind::Unwrap(expr), inner, self.span(expr)),
            _ => expr,
        }
    }

    fn typed_null(&mut self, expr: ExprId, ty: Ty) -> ExprId {
        if matches!(self.exprs[expr].kind, ExprKind::Literal(Literal::Null)) {
            self.exprs[expr].ty = ty;
            return expr;
        }
        let span = self.span(expr);
        let null = self.literal(Literal::Null, ty, span);
        self.add(ExprKind::Block(vec![expr], Some(null)), ty, span)
    }

    /// The least type that both convert to with nothing lost.
    pub(super) fn common_ty(&mut self, left: Ty, right: Ty) -> Option<Ty> {
        let types = &self.program().types;
        let (left_inner, right_inner) = (types.required(left), types.required(right));
        let inner = match (left_inner, right_inner) {
            (Ty::ERROR, _) | (_, Ty::ERROR) => return Some(Ty::ERROR),
            _ if left == right || right == Ty::NEVER => return Some(left),
            (Ty::NEVER, _) => return Some(right),
            (Ty::NULL, other) | (other, Ty::NULL) => return Some(self.optional(other)),
            _ if left_inner == right_inner => left_inner,
            _ if implements(self.resolver, left_inner, right_inner) => right_inner,
            _ if implements(self.resolver, right_inner, left_inner) => left_inner,
            _ => return None,
        };
        Some(if left == left_inner && right == right_inner { inner } else { self.optional(inner) })
    }

    /// Converts values that are alternatives to one another to one type, which it gives.
    pub(super) fn unify(&mut self, values: &mut [ExprId]) -> Ty {
        let mut common = Ty::NEVER;
        for &value in values.iter() {
            common = self.common_ty(common, self.ty(value)).unwrap_or(common);
        }
        for value in values.iter_mut() {
            *value = self.convert(*value, common);
        }
        common
    }

    pub(super) fn mismatch(&mut self, expr: ExprId, wanted: Ty) -> ExprId {
        let found = self.ty(expr);
        let wanted = self.stateless(wanted);
        let (found_text, wanted_text) = (self.shown(found), self.shown(wanted));
        let message = format!("expected `{wanted_text}`, found `{found_text}`");
        let mut fault = Diagnostic::new(Code::TypeMismatch, self.span(expr), message);
        let types = &self.program().types;
        let help = match (
            &types[types.required(found)],
            &types[types.required(wanted)],
            &self.exprs[expr].kind,
        ) {
            (_, TyKind::Bool, ExprKind::Assign(..)) => {
                "`=` assigns, and gives `unit`: compare with `==`".into()
            }
            (_, _, ExprKind::Assign(..) | ExprKind::Update(..)) => {
                "assignments, `++` and `--` give `unit`: write the variable after them".into()
            }
            (_, _, ExprKind::If { otherwise: None, .. }) => {
                "an `if` has a value only with an `else`".into()
            }
            (
                TyKind::Unit,
                _,
                ExprKind::Block(..)
                | ExprKind::Let(..)
                | ExprKind::Loop { .. }
                | ExprKind::ForEach { .. },
            ) => {
                format!(
                    "a block's value is its last expression's: end it with one of type `{wanted_text}`"
                )
            }
            (TyKind::Null, ..) => {
                format!("only an optional admits `null`: declare it as `{wanted_text}?`")
            }
            (TyKind::Int, TyKind::Double, _) => {
                "there is no implicit conversion: write `2.0`, or `i.toDouble()`".into()
            }
            (TyKind::Double, TyKind::Int, _) => {
                "there is no implicit conversion: `d.toInt()` truncates".into()
            }
            (TyKind::Int, TyKind::Bool, _) => "compare it, as in `n != 0`".into(),
            (TyKind::String, TyKind::Int, _) => {
                "`text.toInt()` parses it, and gives an `int?`".into()
            }
            (_, TyKind::String, _)
                if super::is_printable(self.program(), found) && found != Ty::UNIT =>
            {
                "`\"\" + x` gives the text of a value".into()
            }
            (TyKind::Object { class: a, .. }, TyKind::Object { class: b, .. }, _) if a == b => {
                "type arguments must be the same, states included".into()
            }
            (TyKind::Object { .. }, TyKind::Object { class, .. }, _)
                if self.program().classes[*class].is_interface =>
            {
                format!(
                    "the class must declare `implements {}`",
                    self.shown(types.required(wanted))
                )
            }
            (TyKind::List(_), TyKind::List(_), _) => {
                "element types must be the same, states included".into()
            }
            _ => format!(
                "give a value of type `{wanted_text}` here, or change the declaration that asks for one"
            ),
        };
        fault.help = Some(help);
        self.reject(fault.label(format!("this is `{found_text}`")), vec![expr])
    }
}

fn implements(resolver: &mut Resolver, object: Ty, interface: Ty) -> bool {
    let program = &mut resolver.out.program;
    let TyKind::Object { class, args, .. } = program.types[object].clone() else { return false };
    let mut declared = program.classes[class].implements.iter();
    declared.any(|&declared| program.types.substitute(declared, &args) == interface)
}
