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
const COUNTDOWN: usize = offset_of!(Context, countdown);

impl Translator<'_> {
    pub fn lock(&mut self, shape: Shape, record: Value, site: Value) {
        let held = held_offset(slot(shape));
        let [retreat, plain, slow] = [(); 3].map(|()| self.cold_block());
        let [biased, done] = [(); 2].map(|()| self.b.create_block());
        let context = self.context();
        let occupant = self.load(types::I64, context, held);
        self.branch_on_zero(occupant, biased, plain, biased);

        self.store(record, context, held);
        self.keep_order();
        let state = self.load(types::I32, record, STATE);
        let bias = self.load(types::I32, context, offset_of!(Context, bias));
        let differs = self.b.ins().icmp(IntCC::NotEqual, state, bias);
        self.branch_on_zero(differs, done, retreat, retreat);

        self.clear(types::I64, context, held);
        self.jump_then(plain, &[], plain);

        let free = self.b.ins().iconst(types::I32, 0);
        let holding = self.load(types::I32, context, offset_of!(Context, holding));
        let address = self.address(record, STATE);
        let seen = self.b.ins().atomic_cas(MemFlagsData::trusted(), address, free, holding);
        self.branch_on_zero(seen, done, slow, slow);

        let slot = self.int(slot(shape) as i64);
        self.call_runtime_rarely(Symbol::Lock, &[record, slot, site]);
        self.jump_then(done, &[], done);
        self.keep_order();
    }

    pub fn unlock(&mut self, shape: Shape, record: Value) {
        let held = held_offset(slot(shape));
        let [plain, unsampled, unwatched, slow] = [(); 4].map(|()| self.cold_block());
        let [biased, done] = [(); 2].map(|()| self.b.create_block());
        self.keep_order();
        let context = self.context();
        let occupant = self.load(types::I64, context, held);
        let differs = self.b.ins().icmp(IntCC::NotEqual, occupant, record);
        self.branch_on_zero(differs, biased, plain, biased);

        self.clear(types::I64, context, held);
        self.branch_on_attention(record, done, slow, plain);

        let (before, one) =
            (self.load(types::I32, context, COUNTDOWN), self.b.ins().iconst(types::I32, 1));
        let countdown = self.b.ins().isub(before, one);
        self.store(countdown, context, COUNTDOWN);
        self.branch_on_zero(countdown, slow, unsampled, unsampled);
        self.branch_on_attention(record, unwatched, slow, unwatched);
        self.clear(types::I32, record, STATE);
        self.branch_on_attention(record, done, slow, slow);

        let slot = self.int(slot(shape) as i64);
        self.call_runtime_rarely(Symbol::Unlock, &[record, slot]);
        self.jump_then(done, &[], done);
    }

    /// A release store of zero. Any store is one on x86-64, where `atomic_store` would add `mfence`.
    fn clear(&mut self, ty: types::Type, base: Value, offset: usize) {
        let zero = self.b.ins().iconst(ty, 0);
        if self.unit.isa.triple().architecture == Architecture::X86_64 {
            self.store(zero, base, offset);
        } else {
            let address = self.address(base, offset);
            self.b.ins().atomic_store(MemFlagsData::trusted(), zero, address);
        }
    }

    fn address(&mut self, base: Value, offset: usize) -> Value {
        let offset = self.int(offset as i64);
        self.b.ins().iadd(base, offset)
    }

    /// Emits nothing, but Cranelift neither moves, merges nor drops an access across it.
    fn keep_order(&mut self) {
        self.b.ins().sequence_point();
    }

    fn branch_on_attention(&mut self, record: Value, none: Block, some: Block, next: Block) {
        self.keep_order();
        let attention = self.load(types::I8, record, ATTENTION);
        self.branch_on_zero(attention, none, some, next);
    }

    /// Ends the current block, and goes on in `next`.
    fn branch_on_zero(&mut self, value: Value, zero: Block, other: Block, next: Block) {
        self.b.ins().brif(value, other, &[], zero, &[]);
        self.b.switch_to_block(next);
    }
}

/// Shapes are numbered in turn, so the classes of one program mostly get different slots.
pub fn slot(shape: Shape) -> usize {
    shape.as_u32() as usize % lock::SLOTS
}
