//! Operators, and the joining of text.

use mool_abi::{Failure, Symbol};
use moolc_hir::{BinaryOp, ExprId, UnaryOp};
use smallvec::smallvec;

use super::expr::{Lowering, Outcome};
use super::layout::{Base, Concrete};
use crate::*;

/// Longer joins are done in pieces, so that few values are live at once.
const MOST_TEXT_PARTS: usize = 24;

impl Lowering<'_, '_> {
    pub fn unary(&mut self, op: UnaryOp, operand: ExprId) -> Option<Value> {
        let operand = self.value(operand)?;
        Some(match op {
            UnaryOp::Not | UnaryOp::BitNot => self.b.unary(Unary::Not, operand),
            UnaryOp::Neg => self.b.unary(Unary::Neg, operand),
            UnaryOp::Plus => operand,
        })
    }

    pub fn binary(&mut self, id: ExprId, op: BinaryOp, left: ExprId, right: ExprId) -> Outcome {
        if let BinaryOp::And | BinaryOp::Or = op {
            return Some(smallvec![self.short_circuit(id)]);
        }
        let (ty, left, right) = (self.type_of(left), self.expr(left)?, self.expr(right)?);
        Some(smallvec![match op {
            BinaryOp::Eq => self.equal(&left, &right, ty),
            BinaryOp::Ne => {
                let is_equal = self.equal(&left, &right, ty);
                self.b.unary(Unary::Not, is_equal)
            }
            BinaryOp::Lt => self.order(Cond::Lt, left[0], right[0]),
            BinaryOp::Le => self.order(Cond::Le, left[0], right[0]),
            BinaryOp::Gt => self.order(Cond::Lt, right[0], left[0]),
            BinaryOp::Ge => self.order(Cond::Le, right[0], left[0]),
            _ => self.arithmetic(op, left[0], right[0]),
        }])
    }

    pub fn arithmetic(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        let op = match op {
            BinaryOp::Add => Binary::Add,
            BinaryOp::Sub => Binary::Sub,
            BinaryOp::Mul => Binary::Mul,
            BinaryOp::Div => Binary::Div,
            BinaryOp::Rem => Binary::Rem,
            BinaryOp::Shl => Binary::Shl,
            BinaryOp::Shr => Binary::Shr,
            BinaryOp::UnsignedShr => Binary::UnsignedShr,
            BinaryOp::BitAnd => Binary::And,
            BinaryOp::BitOr => Binary::Or,
            BinaryOp::BitXor => Binary::Xor,
            _ => panic!("{op:?} is not arithmetic"),
        };
        match (op, self.b.type_of(left)) {
            (Binary::Rem, Type::Double) => {
                return self.b.value(Op::Runtime(Symbol::Remainder), &[left, right], Type::Double);
            }
            (Binary::Div | Binary::Rem, Type::Int) => {
                let is_divisor = self.b.compare_zero(Cond::Ne, right);
                self.b.effect(Op::Check(Failure::DivisionByZero), &[is_divisor]);
            }
            _ => {}
        }
        self.b.binary(op, left, right)
    }

    fn order(&mut self, cond: Cond, left: Value, right: Value) -> Value {
        if !self.b.type_of(left).is_counted() {
            return self.b.compare(cond, left, right);
        }
        let sign = self.b.value(Op::Runtime(Symbol::StringCompare), &[left, right], Type::Int);
        self.b.compare_zero(cond, sign)
    }

    pub fn equal(&mut self, left: &[Value], right: &[Value], ty: Concrete) -> Value {
        if ty.base != Base::Cell(Shape::STRING) {
            // A null's value is zero, so optionals compare part by part too.
            let pairs = left.iter().zip(right);
            let tests: Values = pairs.map(|(&a, &b)| self.b.compare(Cond::Eq, a, b)).collect();
            let all = tests.into_iter().reduce(|a, b| self.b.binary(Binary::And, a, b));
            return all.unwrap_or_else(|| self.b.bool(true));
        }
        let (equals, operands) = (Op::Runtime(Symbol::StringEquals), [left[0], right[0]]);
        if !ty.optional {
            return self.b.value(equals, &operands, Type::Bool);
        }
        let (join, is_same) = (self.b.block(), self.b.compare(Cond::Eq, left[0], right[0]));
        for string in operands {
            let is_null = self.is_null(&[string], ty);
            let is_string = self.b.unary(Unary::Not, is_null);
            self.b.guard(is_string, join, &[is_same]);
        }
        let is_equal = self.b.value(equals, &operands, Type::Bool);
        self.b.jump(join, &[is_equal]);
        self.b.enter(join);
        self.b.param(join, Type::Bool)
    }

    pub fn concat(&mut self, parts: &[ExprId]) -> Option<Value> {
        let parts = self.text_parts(parts)?;
        Some(self.b.value(Op::Text(Text::Concat), &parts, Type::STRING))
    }

    /// Operands for [`Op::Text`] that print as `parts` do.
    pub fn text_parts(&mut self, parts: &[ExprId]) -> Option<Values> {
        let (mut operands, mut join) = (Values::new(), Text::Concat);
        for &part in parts {
            if operands.len() == MOST_TEXT_PARTS {
                operands = self.b.emit(Op::Text(join), &operands, &[Type::STRING]);
                join = Text::Append;
            }
            let (values, ty) = (self.expr(part)?, self.type_of(part));
            operands.push(self.printable(&values, ty));
        }
        Some(operands)
    }
}
