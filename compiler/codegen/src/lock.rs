//! The inline paths of a record's lock, as [`mool_abi::lock`] gives them.
//!
//! `runtime/tests/model/inline.rs` model-checks the same accesses, so the two change together.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value, types};
use mool_abi::context::{Context, held_offset};
use mool_abi::{Symbol, lock};
use moolc_ir::Shape;
use target_lexicon::Architecture;

use crate::translate::Translator;

const STATE: usize = lock::OFFSET + offset_of!(lock::Word, state);
const ATTENTION: usize = lock::OFFSET + offset_of!(lock::Word, attention);

impl Translator<'_> {
    pub fn lock(&mut self, shape: Shape, record: Value, site: Value) {
        let (held, slow) = (held_offset(slot(shape)), self.cold_block());
        let biased = |this: &mut Self, slow: Block| {
            let context = this.context();
            let occupant = this.load(types::I64, context, held);
            this.guard_zero(occupant, slow);
            this.store(record, context, held);
            this.keep_order();
            let state = this.load(types::I32, record, STATE);
            let bias = this.load(types::I32, context, offset_of!(Context, bias));
            let is_biased = this.b.ins().icmp(IntCC::Equal, state, bias);
            let (inside, retreat) = (this.b.create_block(), this.cold_block());
            this.b.ins().brif(is_biased, inside, &[], retreat, &[]);
            this.b.switch_to_block(retreat);
            this.clear_slot(context, held);
            this.jump_then(slow, &[], inside);
            this.keep_order();
            []
        };
        self.either(slow, biased, |this| {
            let slot = this.int(slot(shape) as i64);
            this.call_runtime(Symbol::Lock, &[record, slot, site]);
            []
        });
    }

    pub fn unlock(&mut self, shape: Shape, record: Value) {
        let (held, slow) = (held_offset(slot(shape)), self.cold_block());
        let biased = |this: &mut Self, slow: Block| {
            this.keep_order();
            let context = this.context();
            let occupant = this.load(types::I64, context, held);
            let is_biased = this.b.ins().icmp(IntCC::Equal, occupant, record);
            this.guard(is_biased, slow);
            this.clear_slot(context, held);
            this.keep_order();
            let attention = this.load(types::I8, record, ATTENTION);
            this.guard_zero(attention, slow);
            []
        };
        self.either(slow, biased, |this| {
            this.call_runtime(Symbol::Unlock, &[record]);
            []
        });
    }

    /// A release store. Every store is one on x86-64, where `atomic_store` would add an `mfence`.
    fn clear_slot(&mut self, context: Value, held: usize) {
        let zero = self.int(0);
        if self.unit.isa.triple().architecture == Architecture::X86_64 {
            self.store(zero, context, held);
        } else {
            let offset = self.int(held as i64);
            let address = self.b.ins().iadd(context, offset);
            self.b.ins().atomic_store(MemFlagsData::trusted(), zero, address);
        }
    }

    /// Emits nothing, but Cranelift neither moves, merges nor drops an access across it.
    fn keep_order(&mut self) {
        self.b.ins().sequence_point();
    }

    fn guard_zero(&mut self, value: Value, otherwise: Block) {
        let next = self.b.create_block();
        self.b.ins().brif(value, otherwise, &[], next, &[]);
        self.b.switch_to_block(next);
    }
}

/// Shapes are numbered in turn, so the classes of one program mostly get different slots.
pub fn slot(shape: Shape) -> usize {
    shape.as_u32() as usize % lock::SLOTS
}
