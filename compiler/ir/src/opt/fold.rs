//! Constant folding and algebraic identities, one instruction at a time.

use cranelift_entity::PrimaryMap;
use mool_abi::Symbol;

use crate::*;

/// The operation that defines a value, with its first two operands.
#[derive(Clone, Copy)]
pub struct Definition {
    pub op: Op,
    pub args: [Value; 2],
}

pub enum Folded {
    Value(Value),
    Const(Const),
    Op(Op, [Value; 2]),
}

impl Definition {
    pub fn of(inst: &Inst) -> Definition {
        let arg = |position: usize| *inst.args.get(position).unwrap_or(&inst.results[0]);
        Definition { op: inst.op, args: [arg(0), arg(1)] }
    }
}

pub struct Folder<'a> {
    pub definitions: &'a PrimaryMap<Value, Option<Definition>>,
    pub types: &'a PrimaryMap<Value, Type>,
    pub data: &'a Data,
}

impl Folder<'_> {
    pub fn fold(&self, op: Op, args: &[Value]) -> Option<Folded> {
        match op {
            Op::Unary(op) => self.unary(op, args[0]),
            Op::Binary(op) => self.binary(op, args[0], args[1]),
            Op::Compare(cond) => self.compare(cond, args[0], args[1]),
            Op::Length => match self.definitions[args[0]]? {
                Definition { op: Op::Const(Const::Empty(_)), .. } => Some(int(0)),
                Definition { op: Op::Const(Const::Str(id)), .. } => {
                    Some(int(self.data.strings[id].len() as i64))
                }
                Definition { op: Op::Runtime(Symbol::ListFilled), args } => {
                    Some(Folded::Value(args[0]))
                }
                _ => None,
            },
            Op::ShapeOf => {
                let shape = self.types[args[0]].shape()?;
                matches!(self.data[shape].kind, ShapeKind::Record(_))
                    .then(|| int(shape.as_u32().into()))
            }
            Op::Runtime(Symbol::StringEquals) => {
                match (self.constant(args[0])?, self.constant(args[1])?) {
                    (Const::Str(left), Const::Str(right)) => Some(truth(left == right)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    pub fn constant(&self, value: Value) -> Option<Const> {
        match self.definitions[value]?.op {
            Op::Const(constant) => Some(constant),
            _ => None,
        }
    }

    fn unary(&self, op: Unary, operand: Value) -> Option<Folded> {
        let Definition { op: inner, args: [left, right] } = self.definitions[operand]?;
        Some(match (op, inner) {
            (Unary::Not, Op::Const(Const::Bool(value))) => truth(!value),
            (Unary::ToInt, Op::Const(Const::Bool(value))) => int(value.into()),
            (_, Op::Const(Const::Int(number))) => match op {
                Unary::Not => int(!number),
                Unary::Neg => int(number.wrapping_neg()),
                Unary::Abs => int(number.wrapping_abs()),
                _ => double(number as f64),
            },
            (_, Op::Const(Const::Double(bits))) => match (op, f64::from_bits(bits)) {
                (Unary::Neg, number) => double(-number),
                (Unary::Abs, number) => double(number.abs()),
                (Unary::Sqrt, number) => double(number.sqrt()),
                (_, number) => int(number as i64),
            },
            (Unary::Not, Op::Unary(Unary::Not)) => Folded::Value(left),
            (Unary::Not, Op::Compare(cond)) => match (cond, self.types[left]) {
                (Cond::Eq, _) => Folded::Op(Op::Compare(Cond::Ne), [left, right]),
                (Cond::Ne, _) => Folded::Op(Op::Compare(Cond::Eq), [left, right]),
                (Cond::Lt, Type::Int) => Folded::Op(Op::Compare(Cond::Le), [right, left]),
                (Cond::Le, Type::Int) => Folded::Op(Op::Compare(Cond::Lt), [right, left]),
                _ => return None,
            },
            _ => return None,
        })
    }

    fn binary(&self, op: Binary, left: Value, right: Value) -> Option<Folded> {
        use Binary::*;
        use Const::{Bool, Double, Int};
        Some(match (op, self.constant(left), self.constant(right)) {
            (_, Some(Int(a)), Some(Int(b))) => int(on_integers(op, a, b)?),
            (_, Some(Bool(a)), Some(Bool(b))) => truth(on_integers(op, a.into(), b.into())? != 0),
            (_, Some(Double(a)), Some(Double(b))) => {
                double(on_doubles(op, f64::from_bits(a), f64::from_bits(b))?)
            }
            (Add | Mul | And | Or | Xor, Some(Int(_) | Bool(_)), None) => {
                Folded::Op(Op::Binary(op), [right, left])
            }
            (Add | Sub | Shl | Shr | UnsignedShr | Or | Xor, _, Some(Int(0)))
            | (Mul | Div, _, Some(Int(1)))
            | (And, _, Some(Bool(true)))
            | (Or | Xor, _, Some(Bool(false))) => Folded::Value(left),
            (Mul | And, _, Some(Int(0)))
            | (And, _, Some(Bool(false)))
            | (Or, _, Some(Bool(true))) => Folded::Value(right),
            _ => return None,
        })
    }

    fn compare(&self, cond: Cond, left: Value, right: Value) -> Option<Folded> {
        use Const::{Bool, Double, Int, Null};
        let is_equality = matches!(cond, Cond::Eq | Cond::Ne);
        Some(match (self.constant(left), self.constant(right)) {
            (Some(Int(a)), Some(Int(b))) if cond == Cond::Below => truth((a as u64) < b as u64),
            (Some(Int(a)), Some(Int(b))) => truth(holds(cond, a, b)),
            (Some(Double(a)), Some(Double(b))) => {
                truth(holds(cond, f64::from_bits(a), f64::from_bits(b)))
            }
            (Some(Null), Some(Null)) => truth(cond == Cond::Eq),
            (Some(_), None) if is_equality => Folded::Op(Op::Compare(cond), [right, left]),
            (_, Some(Null)) if matches!(self.types[left], Type::Ref(_)) => truth(cond == Cond::Ne),
            (_, Some(Bool(value))) if value == (cond == Cond::Eq) => Folded::Value(left),
            (_, Some(Bool(_))) => Folded::Op(Op::Unary(Unary::Not), [left, left]),
            _ if left == right && self.types[left] != Type::Double => truth(holds(cond, 0, 0)),
            _ => return None,
        })
    }
}

/// `None` for a division by zero, which a check before it keeps from running.
fn on_integers(op: Binary, left: i64, right: i64) -> Option<i64> {
    Some(match op {
        Binary::Div | Binary::Rem if right == 0 => return None,
        Binary::Add => left.wrapping_add(right),
        Binary::Sub => left.wrapping_sub(right),
        Binary::Mul => left.wrapping_mul(right),
        Binary::Div => left.wrapping_div(right),
        Binary::Rem => left.wrapping_rem(right),
        Binary::UnsignedDiv => (left as u64).checked_div(right as u64)? as i64,
        Binary::UnsignedRem => (left as u64).checked_rem(right as u64)? as i64,
        Binary::Min => left.min(right),
        Binary::Max => left.max(right),
        Binary::Shl => left.wrapping_shl(right as u32),
        Binary::Shr => left.wrapping_shr(right as u32),
        Binary::UnsignedShr => (left as u64).wrapping_shr(right as u32) as i64,
        Binary::And => left & right,
        Binary::Or => left | right,
        Binary::Xor => left ^ right,
    })
}

fn on_doubles(op: Binary, left: f64, right: f64) -> Option<f64> {
    match op {
        Binary::Add => Some(left + right),
        Binary::Sub => Some(left - right),
        Binary::Mul => Some(left * right),
        Binary::Div => Some(left / right),
        _ => None,
    }
}

fn holds<T: PartialOrd>(cond: Cond, left: T, right: T) -> bool {
    match cond {
        Cond::Eq => left == right,
        Cond::Ne => left != right,
        Cond::Lt | Cond::Below => left < right,
        Cond::Le => left <= right,
    }
}

fn int(number: i64) -> Folded {
    Folded::Const(Const::Int(number))
}

fn truth(value: bool) -> Folded {
    Folded::Const(Const::Bool(value))
}

/// Hosts differ in the bits of a NaN, and the output must not.
fn double(number: f64) -> Folded {
    Folded::Const(Const::double(if number.is_nan() { f64::NAN } else { number }))
}
