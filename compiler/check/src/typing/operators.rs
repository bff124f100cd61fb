//! Unary and binary operators, and the assignments that apply one.

use moolc_hir::{BinaryOp, ExprId, ExprKind, Literal, Ty, TyKind, UnaryOp};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::places::Write;
use super::{Typer, is_printable};

impl Typer<'_, '_> {
    pub(super) fn unary(&mut self, op: UnaryOp, tree: &ast::Expr, span: Span) -> ExprId {
        if op == UnaryOp::Not {
            let operand = self.check(tree, Ty::BOOL);
            return self.add(ExprKind::Unary(op, operand), Ty::BOOL, span);
        }
        let operand = self.infer(tree);
        let operand = match self.program().types.required(self.ty(operand)) {
            Ty::DOUBLE if op != UnaryOp::BitNot => self.required(operand),
            _ => self.convert(operand, Ty::INT),
        };
        match (self.short_of_operands(&[operand], span), op) {
            (Some(stand_in), _) => stand_in,
            (None, UnaryOp::Plus) => self.sequence(Vec::new(), Some(operand), span),
            (None, _) => self.add(ExprKind::Unary(op, operand), self.ty(operand), span),
        }
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        op_span: Span,
        left: &ast::Expr,
        right: &ast::Expr,
        span: Span,
    ) -> ExprId {
        if matches!(op, BinaryOp::And | BinaryOp::Or) {
            let (left, right) = (self.check(left, Ty::BOOL), self.check(right, Ty::BOOL));
            return self.add(ExprKind::Binary(op, left, right), Ty::BOOL, span);
        }
        let (left, right) = (self.infer(left), self.infer(right));
        self.short_of_operands(&[left, right], span).unwrap_or_else(|| match op {
            BinaryOp::Eq | BinaryOp::Ne => self.equality(op, op_span, left, right, span),
            _ => self.arithmetic(op, op_span, left, right, span),
        })
    }

    fn arithmetic(
        &mut self,
        op: BinaryOp,
        op_span: Span,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let (left, right) = (self.required(left), self.required(right));
        let types = [self.ty(left), self.ty(right)];
        if op == BinaryOp::Join || op == BinaryOp::Add && types.contains(&Ty::STRING) {
            return self.concat(left, right, span);
        }
        match result_of(op, types[0]).filter(|_| types[0] == types[1]) {
            Some(ty) => self.add(ExprKind::Binary(op, left, right), ty, span),
            None => self.reject(self.bad_operands(op, op_span, types), vec![left, right]),
        }
    }

    fn concat(&mut self, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let right = self.printable(right);
        if let ExprKind::Concat(parts) = &mut self.exprs[left].kind {
            parts.push(right);
            self.exprs[left].span = span;
            return left;
        }
        let left = self.printable(left);
        self.add(ExprKind::Concat(vec![left, right]), Ty::STRING, span)
    }

    pub(super) fn printable(&mut self, expr: ExprId) -> ExprId {
        let expr = self.required(expr);
        if is_printable(self.program(), self.ty(expr)) {
            return expr;
        }
        let help = match self.kind_of(self.ty(expr)) {
            TyKind::List(_) | TyKind::Map(..) => "loop over it, and join its elements",
            TyKind::Object { .. } => {
                "call a method that returns a `string`: not even `toString` is called for you"
            }
            _ => "only primitives, strings and enums have a printed form",
        };
        let message =
            format!("`{}` cannot be printed or joined to text", self.shown(self.ty(expr)));
        self.reject(
            Diagnostic::new(Code::TypeMismatch, self.span(expr), message).help(help),
            vec![expr],
        )
    }

    fn equality(
        &mut self,
        op: BinaryOp,
        op_span: Span,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let types = [self.ty(left), self.ty(right)];
        let is_null =
            |expr: ExprId| matches!(self.exprs[expr].kind, ExprKind::Literal(Literal::Null));
        let tested = if is_null(right) { Some(left) } else { is_null(left).then_some(right) };
        if let Some(tested) =
            tested.filter(|&it| ![Ty::INT, Ty::DOUBLE, Ty::BOOL, Ty::UNIT].contains(&self.ty(it)))
        {
            let test = self.add(ExprKind::IsNull(tested), Ty::BOOL, span);
            return match op {
                BinaryOp::Eq => test,
                _ => self.add(ExprKind::Unary(UnaryOp::Not, test), Ty::BOOL, span),
            };
        }
        match self
            .common_ty(types[0], types[1])
            .filter(|&ty| tested.is_none() && self.is_comparable(ty))
        {
            Some(ty) => {
                let (left, right) = (self.convert(left, ty), self.convert(right, ty));
                self.add(ExprKind::Binary(op, left, right), Ty::BOOL, span)
            }
            None => self.reject(self.bad_operands(op, op_span, types), vec![left, right]),
        }
    }

    pub(super) fn is_comparable(&self, ty: Ty) -> bool {
        let ty = self.program().types.required(ty);
        is_printable(self.program(), ty) || matches!(self.kind_of(ty), TyKind::Object { .. })
    }

    fn bad_operands(&self, op: BinaryOp, op_span: Span, [left, right]: [Ty; 2]) -> Diagnostic {
        let message = format!(
            "`{}` cannot take `{}` and `{}`",
            op.symbol(),
            self.shown(left),
            self.shown(right)
        );
        let help = match (self.kind_of(left), self.kind_of(right)) {
            (TyKind::Int, TyKind::Double) | (TyKind::Double, TyKind::Int) => {
                "there is no implicit conversion: write `2.0`, `i.toDouble()` or `d.toInt()`"
            }
            (TyKind::Unit, _) | (_, TyKind::Unit) => {
                "assignments, `++` and `--` give `unit`: make them statements of their own"
            }
            (TyKind::Null, _) | (_, TyKind::Null) => {
                "only an optional, such as `int?`, can be null"
            }
            (TyKind::List(_) | TyKind::Map(..), _) => {
                "operators do not take collections: loop over the elements"
            }
            (TyKind::Param(..), _) => {
                "nothing is known of a type parameter: let the caller do this, through an interface"
            }
            _ if left != right => "both operands must have the same type",
            _ => {
                "arithmetic takes numbers, `<` also strings, and the bit operators `int` or `boolean`"
            }
        };
        Diagnostic::new(Code::TypeMismatch, op_span, message).help(help)
    }

    /// `target op= value`; with no value, `target++` or `target--`.
    pub(super) fn update(
        &mut self,
        op: BinaryOp,
        target: &ast::Expr,
        value: Option<&ast::Expr>,
        span: Span,
    ) -> ExprId {
        let target = self.infer(target);
        let place = self.place(target, Write::Replace);
        let ty = self.program().types.required(self.ty(target));
        let is_step = value.is_none();
        let value = match value {
            Some(tree) => self.infer(tree),
            None if ty == Ty::DOUBLE => self.literal(Literal::Double(1.0), ty, span),
            None => self.literal(Literal::Int(1), Ty::INT, span),
        };
        let value = self.required(value);
        let Some((place, declared)) =
            place.filter(|_| ty != Ty::ERROR && self.ty(value) != Ty::ERROR)
        else {
            return self.failed(vec![target, value], span);
        };
        if declared != ty && !place.indexes.is_empty() && self.program().types.is_optional(declared)
        {
            let fault =
                Diagnostic::new(Code::MaybeNull, self.span(target), "this element may be null");
            return self.reject(
                fault.help("put it in a local, and test that against `null`"),
                vec![target, value],
            );
        }
        if ty == Ty::STRING && !is_step && matches!(op, BinaryOp::Add | BinaryOp::Join) {
            let value = self.printable(value);
            return self.add(ExprKind::Update(place, BinaryOp::Join, value), Ty::UNIT, span);
        }
        if result_of(op, ty) == Some(ty) && [ty, Ty::NEVER].contains(&self.ty(value)) {
            return self.add(ExprKind::Update(place, op, value), Ty::UNIT, span);
        }
        self.reject(self.bad_operands(op, span, [ty, self.ty(value)]), vec![target, value])
    }
}

/// The result of `op` on two operands of type `ty`, if it takes them.
fn result_of(op: BinaryOp, ty: Ty) -> Option<Ty> {
    use BinaryOp::*;
    match (op, ty) {
        (Add | Sub | Mul | Div | Rem, Ty::INT | Ty::DOUBLE) => Some(ty),
        (Shl | Shr | UnsignedShr, Ty::INT) | (BitAnd | BitOr | BitXor, Ty::INT | Ty::BOOL) => {
            Some(ty)
        }
        (Lt | Le | Gt | Ge, Ty::INT | Ty::DOUBLE | Ty::STRING) => Some(Ty::BOOL),
        _ => None,
    }
}
