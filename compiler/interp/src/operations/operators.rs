//! Unary and binary operators, as Java defines them.

use std::cmp::Ordering;

use moolc_hir::{BinaryOp, UnaryOp};

use crate::ending::{Halt, Step};
use crate::value::Value;

pub fn unary(op: UnaryOp, value: &Value) -> Step<Value> {
    Ok(match (op, value) {
        (UnaryOp::Not, Value::Bool(flag)) => Value::Bool(!flag),
        (UnaryOp::Neg, Value::Int(number)) => Value::Int(number.wrapping_neg()),
        (UnaryOp::Neg, Value::Double(number)) => Value::Double(-number),
        (UnaryOp::BitNot, Value::Int(number)) => Value::Int(!number),
        _ => return Err(value.unusable()),
    })
}

pub fn binary(op: BinaryOp, left: &Value, right: &Value) -> Step<Value> {
    use BinaryOp::*;
    let ordered = |holds: fn(Ordering) -> bool| -> Step<Value> {
        let order = match left {
            Value::Double(number) => number.partial_cmp(&right.double()?),
            _ => Some(total_order(left, right)?),
        };
        Ok(Value::Bool(order.is_some_and(holds)))
    };
    match (op, left) {
        (Eq, _) => Ok(Value::Bool(equal(left, right))),
        (Ne, _) => Ok(Value::Bool(!equal(left, right))),
        (Lt, _) => ordered(Ordering::is_lt),
        (Le, _) => ordered(Ordering::is_le),
        (Gt, _) => ordered(Ordering::is_gt),
        (Ge, _) => ordered(Ordering::is_ge),
        (_, &Value::Int(a)) => match (op, right.int()?) {
            (Div | Rem, 0) => Err(Halt::error("division by zero")),
            (_, b) => on_ints(op, a, b).map(Value::Int).ok_or_else(|| left.unusable()),
        },
        (Add, Value::Double(a)) => Ok(Value::Double(a + right.double()?)),
        (Sub, Value::Double(a)) => Ok(Value::Double(a - right.double()?)),
        (Mul, Value::Double(a)) => Ok(Value::Double(a * right.double()?)),
        (Div, Value::Double(a)) => Ok(Value::Double(a / right.double()?)),
        (Rem, Value::Double(a)) => Ok(Value::Double(a % right.double()?)),
        (BitAnd, Value::Bool(a)) => Ok(Value::Bool(a & right.bool()?)),
        (BitOr, Value::Bool(a)) => Ok(Value::Bool(a | right.bool()?)),
        (BitXor, Value::Bool(a)) => Ok(Value::Bool(a ^ right.bool()?)),
        _ => Err(left.unusable()),
    }
}

fn on_ints(op: BinaryOp, a: i64, b: i64) -> Option<i64> {
    Some(match op {
        BinaryOp::Add => a.wrapping_add(b),
        BinaryOp::Sub => a.wrapping_sub(b),
        BinaryOp::Mul => a.wrapping_mul(b),
        BinaryOp::Div => a.wrapping_div(b),
        BinaryOp::Rem => a.wrapping_rem(b),
        BinaryOp::Shl => a << (b & 63),
        BinaryOp::Shr => a >> (b & 63),
        BinaryOp::UnsignedShr => (a as u64 >> (b & 63)) as i64,
        BinaryOp::BitAnd => a & b,
        BinaryOp::BitOr => a | b,
        BinaryOp::BitXor => a ^ b,
        _ => return None,
    })
}

pub fn equal(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Unit, Value::Unit) | (Value::Null, Value::Null) => true,
        (Value::Double(a), Value::Double(b)) => a == b,
        (Value::Object(a), Value::Object(b)) => a == b,
        (Value::Null | Value::Unit | Value::Double(_) | Value::Object(_), _) => false,
        (_, Value::Null) => false,
        _ => total_order(left, right).is_ok_and(Ordering::is_eq),
    }
}

/// The order of `sort`, in which -0.0 is below 0.0 and NaN is last.
pub fn total_order(left: &Value, right: &Value) -> Step<Ordering> {
    Ok(match (left, right) {
        (Value::Unit, Value::Unit) => Ordering::Equal,
        (Value::Bool(a), _) => a.cmp(&right.bool()?),
        (Value::Int(a), _) => a.cmp(&right.int()?),
        (Value::Str(a), _) => a.as_str().cmp(right.str()?),
        (Value::Case(_, a), Value::Case(_, b)) => a.cmp(b),
        (Value::Case(..), _) => return Err(right.unusable()),
        (Value::Double(a), _) => match right.double()? {
            b if a.is_nan() || b.is_nan() => a.is_nan().cmp(&b.is_nan()),
            b => a.total_cmp(&b),
        },
        _ => return Err(left.unusable()),
    })
}
