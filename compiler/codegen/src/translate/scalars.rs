//! Constants, arithmetic and comparisons.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, InstructionData, Value, types};
use moolc_ir::{Binary, Cond, Const, Type, Unary};

use super::{Operand, Translator};

impl Translator<'_> {
    pub(super) fn constant(&mut self, constant: Const) -> Value {
        let (cells, base) = (self.unit.cells, self.unit.symbols.cells);
        match constant {
            Const::Bool(truth) => self.b.ins().iconst(types::I8, i64::from(truth)),
            Const::Int(number) => self.int(number),
            Const::Double(bits) => self.b.ins().f64const(f64::from_bits(bits)),
            Const::Null => self.int(0),
            Const::Str(id) => self.data_address(base, cells.string(id)),
            Const::Empty(shape) => self.data_address(base, cells.empty(shape)),
        }
    }

    pub(super) fn unary(&mut self, op: Unary, Operand { value, ty }: Operand) -> Value {
        let ins = self.b.ins();
        match (op, ty) {
            (Unary::Not, Type::Bool) => ins.icmp_imm_u(IntCC::Equal, value, 0),
            (Unary::Not, _) => ins.bnot(value),
            (Unary::Neg, Type::Double) => ins.fneg(value),
            (Unary::Neg, _) => ins.ineg(value),
            (Unary::Abs, Type::Double) => ins.fabs(value),
            (Unary::Abs, _) => ins.iabs(value),
            (Unary::Sqrt, _) => ins.sqrt(value),
            (Unary::ToDouble, _) => ins.fcvt_from_sint(types::F64, value),
            (Unary::ToInt, Type::Double) => ins.fcvt_to_sint_sat(types::I64, value),
            (Unary::ToInt, _) => ins.uextend(types::I64, value),
        }
    }

    pub(super) fn binary(
        &mut self,
        op: Binary,
        Operand { value: left, ty }: Operand,
        right: Value,
    ) -> Value {
        let ins = self.b.ins();
        match (op, ty) {
            (Binary::Add, Type::Double) => ins.fadd(left, right),
            (Binary::Sub, Type::Double) => ins.fsub(left, right),
            (Binary::Mul, Type::Double) => ins.fmul(left, right),
            (Binary::Div, Type::Double) => ins.fdiv(left, right),
            (Binary::Min, Type::Double) => ins.fmin(left, right),
            (Binary::Max, Type::Double) => ins.fmax(left, right),
            (Binary::Add, _) => ins.iadd(left, right),
            (Binary::Sub, _) => ins.isub(left, right),
            (Binary::Mul, _) => ins.imul(left, right),
            (Binary::Div, _) => self.divide(left, right),
            (Binary::Rem, _) => ins.srem(left, right),
            (Binary::UnsignedDiv, _) => ins.udiv(left, right),
            (Binary::UnsignedRem, _) => ins.urem(left, right),
            (Binary::Min, _) => ins.smin(left, right),
            (Binary::Max, _) => ins.smax(left, right),
            (Binary::Shl, _) => ins.ishl(left, right),
            (Binary::Shr, _) => ins.sshr(left, right),
            (Binary::UnsignedShr, _) => ins.ushr(left, right),
            (Binary::And, _) => ins.band(left, right),
            (Binary::Or, _) => ins.bor(left, right),
            (Binary::Xor, _) => ins.bxor(left, right),
        }
    }

    /// The least integer divided by -1 wraps, where the machine's division would trap.
    fn divide(&mut self, left: Value, right: Value) -> Value {
        if self.known_integer(right).is_some_and(|divisor| divisor != -1) {
            return self.b.ins().sdiv(left, right);
        }
        let negate = self.cold_block();
        let divide = |this: &mut Self, negate| {
            let is_ordinary = this.b.ins().icmp_imm_s(IntCC::NotEqual, right, -1);
            this.guard(is_ordinary, negate);
            [this.b.ins().sdiv(left, right)]
        };
        self.either(negate, divide, |this| [this.b.ins().ineg(left)])[0]
    }

    /// Cranelift sees through any copy but one through memory.
    pub(super) fn copy(&mut self, value: Value) -> Value {
        let slot = self.scratch(1);
        let ty = self.b.func.dfg.value_type(value);
        self.b.ins().stack_store(types::I64, value, slot, 0);
        self.b.ins().sequence_point();
        self.b.ins().stack_load(types::I64, ty, slot, 0)
    }

    pub(super) fn known_integer(&self, value: Value) -> Option<i64> {
        let dfg = &self.b.func.dfg;
        match dfg.insts[dfg.value_def(value).inst()?] {
            InstructionData::UnaryImm { imm, .. } => Some(imm.bits()),
            _ => None,
        }
    }

    pub(super) fn compare(&mut self, cond: Cond, left: Operand, right: Value) -> Value {
        let (on_integers, on_doubles) = match cond {
            Cond::Eq => (IntCC::Equal, FloatCC::Equal),
            Cond::Ne => (IntCC::NotEqual, FloatCC::NotEqual),
            Cond::Lt => (IntCC::SignedLessThan, FloatCC::LessThan),
            Cond::Le => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
            Cond::Below => (IntCC::UnsignedLessThan, FloatCC::LessThan),
        };
        match left.ty {
            Type::Double => self.b.ins().fcmp(on_doubles, left.value, right),
            _ => self.b.ins().icmp(on_integers, left.value, right),
        }
    }
}
