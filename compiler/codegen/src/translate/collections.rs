//! The inline parts of strings, lists and maps.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use mool_abi::Symbol;
use mool_abi::cell::{List, Map, Str};
use moolc_ir::{Home, ShapeKind};

use super::{Operand, Translator, Values};

const LENGTH: usize = offset_of!(List, length);
const _: () = assert!(offset_of!(Str, length) == LENGTH && offset_of!(Map, length) == LENGTH);

impl Translator<'_> {
    pub(super) fn length(&mut self, cell: Value) -> Value {
        self.load(types::I64, cell, LENGTH)
    }

    pub(super) fn set_length(&mut self, list: Value, length: Value) {
        self.store(length, list, LENGTH);
    }

    pub(super) fn byte_at(&mut self, string: Value, index: Value) -> Value {
        let address = self.b.ins().iadd(string, index);
        self.b.ins().uload8(types::I64, MemFlagsData::trusted(), address, size_of::<Str>() as i32)
    }

    /// An address and an offset from it.
    pub(super) fn element_place(
        &mut self,
        collection: Operand,
        at: Value,
        part: u8,
    ) -> (Value, usize) {
        let (shape, offset) = (self.shape(collection), 8 * usize::from(part));
        if let ShapeKind::Map { .. } = shape.kind {
            return (at, offset);
        }
        let distance = match shape.element_bytes().ilog2() {
            0 => at,
            shift => self.b.ins().ishl_imm_u(at, i64::from(shift)),
        };
        (self.b.ins().iadd(collection.value, distance), size_of::<List>() + offset)
    }

    pub(super) fn unique(&mut self, home: Home, args: &[Operand]) -> Value {
        let (old, shared) = (args[0], self.cold_block());
        let keep = |this: &mut Self, shared| {
            this.guard_unique(old, shared);
            [old.value]
        };
        self.either(shared, keep, |this| [this.replace(old, 0, home, &args[1..])])[0]
    }

    pub(super) fn reserve(&mut self, home: Home, args: &[Operand]) -> Value {
        let (old, unfit) = (args[0], self.cold_block());
        let keep = |this: &mut Self, unfit| {
            this.guard_unique(old, unfit);
            let length = this.length(old.value);
            let capacity = this.load(types::I64, old.value, offset_of!(List, capacity));
            let has_room = this.b.ins().icmp(IntCC::UnsignedLessThan, length, capacity);
            this.guard(has_room, unfit);
            [old.value]
        };
        self.either(unfit, keep, |this| [this.replace(old, 1, home, &args[1..])])[0]
    }

    pub(super) fn entry(&mut self, home: Home, args: &[Operand]) -> Values {
        let (old, key, hint) = (args[0], args[1], args[2].value);
        let search = |this: &mut Self| {
            let map = this.unique(home, &[&[old], &args[3..]].concat());
            let symbol =
                if key.ty.is_counted() { Symbol::MapEntryString } else { Symbol::MapEntryWord };
            [map, this.call_runtime(symbol, &[map, key.value])[0]]
        };
        if self.known_integer(hint).is_some() {
            return Values::from_slice(&search(self));
        }
        let trust_hint = |this: &mut Self, useless| {
            this.guard(hint, useless);
            this.guard_unique(old, useless);
            [old.value, hint]
        };
        let useless = self.b.create_block();
        Values::from_slice(&self.either(useless, trust_hint, search))
    }

    /// Copies or grows a collection, and stores the new cell in its home.
    fn replace(&mut self, old: Operand, extra: i64, home: Home, place: &[Operand]) -> Value {
        let new = match self.shape(old).kind {
            ShapeKind::Map { .. } => self.call_runtime_rarely(Symbol::MapUnique, &[old.value])[0],
            _ => {
                let extra = self.int(extra);
                self.call_runtime_rarely(Symbol::ListReserve, &[old.value, extra])[0]
            }
        };
        match home {
            Home::None => {}
            Home::Field(field) => self.store_field(field, place[0].value, new),
            Home::Element => {
                let (address, offset) = self.element_place(place[0], place[1].value, 0);
                self.store(new, address, offset);
            }
        }
        new
    }
}
