//! Records, their fields, and the counts of all cells. See [`mool_abi::cell`].

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{AtomicRmwOp, Block, InstBuilder, MemFlagsData, Value, types};
use mool_abi::context::{self, Context};
use mool_abi::{Symbol, cell, lock};
use moolc_ir::{self as ir, Field, Shape};

use super::{Operand, Translator};
use crate::symbols::machine_type;

/// The most counted fields in a record that is destroyed by inline code.
const MOST_INLINE_RELEASES: usize = 2;

impl<'a> Translator<'a> {
    pub(super) fn new_record(&mut self, shape: Shape, values: &[Operand]) -> Value {
        let layout = self.data()[shape].record();
        let record = self.allocate(layout.bytes as usize);
        let header = self.int(cell::new_header(shape.as_u32()));
        self.store(header, record, 0);
        if layout.has_lock {
            let unlocked = self.int(0);
            self.store(unlocked, record, lock::OFFSET);
        }
        for (&field, operand) in layout.fields.iter().zip(values) {
            self.store_field(field, record, operand.value);
        }
        record
    }

    fn allocate(&mut self, bytes: usize) -> Value {
        let from_runtime = |this: &mut Self| {
            let bytes = this.int(bytes as i64);
            [this.call_runtime_rarely(Symbol::Allocate, &[bytes])[0]]
        };
        if bytes > context::MAX_SMALL || self.unit.options.debug {
            return from_runtime(self)[0];
        }
        let from_free_list = |this: &mut Self, empty| {
            let (context, list) = (this.context(), context::free_list_offset(bytes));
            let block = this.load(types::I64, context, list);
            this.guard(block, empty);
            let (next, context) = (this.load(types::I64, block, 0), this.context());
            this.store(next, context, list);
            [block]
        };
        let empty = self.cold_block();
        self.either(empty, from_free_list, from_runtime)[0]
    }

    pub(super) fn shape_of(&mut self, record: Value) -> Value {
        let header = self.load(types::I64, record, 0);
        self.b.ins().band_imm_u(header, cell::SHAPE_MASK)
    }

    pub(super) fn load_field(&mut self, field: Field, record: Value) -> Value {
        let field = &self.data()[field];
        self.load(machine_type(field.ty), record, field.offset as usize)
    }

    pub(super) fn store_field(&mut self, field: Field, record: Value, value: Value) {
        self.store(value, record, self.data()[field].offset as usize);
    }

    pub(super) fn take_field(&mut self, field: Field, record: Value) -> Value {
        let value = self.load_field(field, record);
        let unset = self.constant(self.data().unset(self.data()[field].ty).0);
        self.store_field(field, record, unset);
        value
    }

    pub(super) fn atomic_load_field(&mut self, field: Field, record: Value) -> Value {
        let (address, ty) =
            (self.field_address(field, record), machine_type(self.data()[field].ty));
        let bits = self.b.ins().atomic_load(ty.as_int(), MemFlagsData::trusted(), address);
        if ty.is_float() { self.b.ins().bitcast(ty, MemFlagsData::new(), bits) } else { bits }
    }

    pub(super) fn atomic_store_field(&mut self, field: Field, record: Value, value: Value) {
        let address = self.field_address(field, record);
        let bits = if self.data()[field].ty == ir::Type::Double { self.word(value) } else { value };
        self.b.ins().atomic_store(MemFlagsData::trusted(), bits, address);
    }

    pub(super) fn call_on_field(&mut self, symbol: Symbol, field: Field, record: Value) {
        let address = self.field_address(field, record);
        self.call_runtime(symbol, &[address]);
    }

    fn field_address(&mut self, field: Field, record: Value) -> Value {
        let offset = self.data()[field].offset;
        self.b.ins().iadd_imm_u(record, i64::from(offset))
    }

    pub(super) fn retain(&mut self, cell: Operand) {
        self.count(Symbol::Retain, cell, |this, done| {
            let shape = this.shape(cell);
            let header = this.load(types::I64, cell.value, 0);
            this.skip_if_static(shape, header, done);
            if shape.atomic {
                this.atomic_count(AtomicRmwOp::Add, cell.value);
            } else {
                let more = this.b.ins().iadd_imm_s(header, cell::ONE);
                this.store(more, cell.value, 0);
            }
        });
    }

    pub(super) fn release(&mut self, cell: Operand) {
        // Outside loops, a string or collection is mostly released for the last time, by a call.
        if self.heat == ir::Heat::Plain && !self.shape(cell).is_object() {
            self.call_runtime(Symbol::Release, &[cell.value]);
        } else {
            self.release_with(cell, Self::destroy);
        }
    }

    fn release_with(&mut self, cell: Operand, on_last: fn(&mut Self, Operand)) {
        self.count(Symbol::Release, cell, |this, done| {
            let (shape, header) = (this.shape(cell), this.acquire_header(cell));
            let (not_shared, destroy) = (this.b.create_block(), this.b.create_block());
            let is_shared =
                this.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, header, cell::SHARED);
            this.guard(is_shared, not_shared);
            if shape.atomic {
                let before = this.atomic_count(AtomicRmwOp::Sub, cell.value);
                let remains =
                    this.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, before, cell::SHARED);
                this.guard(remains, destroy);
            } else {
                let fewer = this.b.ins().iadd_imm_s(header, -cell::ONE);
                this.store(fewer, cell.value, 0);
            }
            this.jump_then(done, &[], not_shared);
            this.skip_if_static(shape, header, done);
            this.jump_then(destroy, &[], destroy);
            on_last(this, cell);
        });
    }

    /// In a loop, a simple record is taken apart on the spot.
    fn destroy(&mut self, cell: Operand) {
        let (ir::ShapeKind::Record(record), ir::Heat::Loop | ir::Heat::TightLoop) =
            (&self.shape(cell).kind, self.heat)
        else {
            return self.call_destroy(cell);
        };
        let data = self.data();
        let counted = record.fields.iter().filter(|&&field| data[field].ty.is_counted());
        if counted.clone().count() > MOST_INLINE_RELEASES
            || record.bytes as usize > context::MAX_SMALL
        {
            return self.call_destroy(cell);
        }
        for &field in counted {
            let held = Operand { value: self.load_field(field, cell.value), ty: data[field].ty };
            self.release_with(held, Self::call_destroy);
        }
        self.free(cell.value, record.bytes as usize);
    }

    fn call_destroy(&mut self, cell: Operand) {
        match self.heat {
            ir::Heat::TightLoop => self.call_runtime_rarely(Symbol::Destroy, &[cell.value]),
            _ => self.call_runtime(Symbol::Destroy, &[cell.value]),
        };
    }

    fn free(&mut self, record: Value, bytes: usize) {
        let to_free_list = |this: &mut Self, no_credit| {
            let (context, list) = (this.context(), context::free_list_offset(bytes));
            let credit = this.load(types::I64, context, offset_of!(Context, credit));
            let credit = this.b.ins().iadd_imm_s(credit, -(bytes as i64));
            let has_credit = this.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, credit, 0);
            this.guard(has_credit, no_credit);
            this.store(credit, context, offset_of!(Context, credit));
            let next = this.load(types::I64, context, list);
            this.store(next, record, 0);
            this.store(record, context, list);
            []
        };
        let no_credit = self.cold_block();
        self.either(no_credit, to_free_list, |this| {
            let bytes = this.int(bytes as i64);
            this.call_runtime_rarely(Symbol::Free, &[record, bytes]);
            []
        });
    }

    /// Runs `inline` unless the cell is null. A debug build calls `symbol`, to compile faster.
    fn count(&mut self, symbol: Symbol, cell: Operand, inline: impl FnOnce(&mut Self, Block)) {
        if self.unit.options.debug {
            self.call_runtime(symbol, &[cell.value]);
            return;
        }
        let done = self.b.create_block();
        if let ir::Type::Nullable(_) = cell.ty {
            self.guard(cell.value, done);
        }
        inline(self, done);
        self.jump_then(done, &[], done);
    }

    fn skip_if_static(&mut self, shape: &ir::ShapeData, header: Value, done: Block) {
        if !shape.is_object() {
            let is_counted = self.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, header, 0);
            self.guard(is_counted, done);
        }
    }

    fn atomic_count(&mut self, op: AtomicRmwOp, cell: Value) -> Value {
        let one = self.int(cell::ONE);
        self.b.ins().atomic_rmw(types::I64, MemFlagsData::trusted(), op, cell, one)
    }

    /// Leaves for `otherwise` unless this is the only reference to the cell.
    pub(super) fn guard_unique(&mut self, cell: Operand, otherwise: Block) {
        let header = self.acquire_header(cell);
        let is_unique = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, header, cell::SHARED);
        self.guard(is_unique, otherwise);
    }

    /// Whoever finds itself the only holder must see all that the earlier holders did.
    fn acquire_header(&mut self, cell: Operand) -> Value {
        if self.shape(cell).atomic {
            self.b.ins().atomic_load(types::I64, MemFlagsData::trusted(), cell.value)
        } else {
            self.load(types::I64, cell.value, 0)
        }
    }

    pub(super) fn shape(&self, cell: Operand) -> &'a ir::ShapeData {
        &self.data()[cell.ty.shape().expect("is a reference")]
    }
}
