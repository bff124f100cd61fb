//! Taking and giving up the lock of a record. See [`mool_abi::lock`].

use cranelift_codegen::ir::Value;
use mool_abi::{Symbol, lock};
use moolc_ir::Shape;

use crate::translate::Translator;

impl Translator<'_> {
    pub fn lock(&mut self, shape: Shape, record: Value, site: Value) {
        let slot = self.int(slot(shape) as i64);
        self.call_runtime(Symbol::Lock, &[record, slot, site]);
    }

    pub fn unlock(&mut self, shape: Shape, record: Value) {
        let slot = self.int(slot(shape) as i64);
        self.call_runtime(Symbol::Unlock, &[record, slot]);
    }
}

pub fn slot(shape: Shape) -> usize {
    shape.as_u32() as usize % lock::SLOTS
}
