//! The small pieces that expansions are made of.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{
    self as clif, BlockArg, ExternalName, InstBuilder, InstructionData, MemFlagsData,
    UserExternalName, Value, types,
};
use cranelift_module::{DataId, FuncId};
use mool_abi::{Returns, Symbol};
use moolc_ir as ir;

use super::{Translator, Values};
use crate::symbols::{function_signature, runtime_signature, wrapper_signature};

/// How `cranelift_module` tells its two kinds of name apart.
const FUNCTION_NAMES: u32 = 0;
const DATA_NAMES: u32 = 1;

impl<'a> Translator<'a> {
    pub fn data(&self) -> &'a ir::Data {
        &self.unit.module.data
    }

    pub fn int(&mut self, number: i64) -> Value {
        self.b.ins().iconst(types::I64, number)
    }

    /// The current site, as an operand.
    pub fn here(&mut self) -> Value {
        self.int(self.sites.last().map_or(0, |site| site.0 as i64))
    }

    /// The running thread's [`mool_abi::context::Context`].
    pub fn context(&mut self) -> Value {
        self.b.ins().get_pinned_reg(types::I64)
    }

    pub fn load(&mut self, ty: types::Type, address: Value, offset: usize) -> Value {
        self.b.ins().load(ty, MemFlagsData::trusted(), address, offset as i32)
    }

    pub fn store(&mut self, value: Value, address: Value, offset: usize) {
        self.b.ins().store(MemFlagsData::trusted(), value, address, offset as i32);
    }

    /// The bits of any value, in an integer register.
    pub fn word(&mut self, value: Value) -> Value {
        match self.b.func.dfg.value_type(value) {
            types::I8 => self.b.ins().uextend(types::I64, value),
            types::F64 => self.b.ins().bitcast(types::I64, MemFlagsData::new(), value),
            _ => value,
        }
    }

    pub fn cold_block(&mut self) -> clif::Block {
        let block = self.b.create_block();
        self.b.set_cold_block(block);
        block
    }

    /// Makes cold the blocks that were created since there were `count` of them.
    pub fn make_cold_since(&mut self, count: usize) {
        for number in count..self.b.func.dfg.num_blocks() {
            self.b.set_cold_block(clif::Block::from_u32(number as u32));
        }
    }

    /// Goes on in a new block if `condition` is not zero, and else leaves for `otherwise`.
    pub fn guard(&mut self, condition: Value, otherwise: clif::Block) {
        let next = self.b.create_block();
        self.branch_falling(condition, (next, &[]), (otherwise, &[]));
        self.b.switch_to_block(next);
    }

    /// A branch whose first target is laid out next. Cranelift orders blocks by itself, with a
    /// `brif`'s second target first, and its register allocator needs loops to be in one piece.
    pub fn branch_falling(
        &mut self,
        condition: Value,
        yes: (clif::Block, &[BlockArg]),
        no: (clif::Block, &[BlockArg]),
    ) {
        let dfg = &self.b.func.dfg;
        let opposite = match dfg.value_def(condition).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args, .. }) => {
                self.b.ins().icmp(cond.complement(), args[0], args[1])
            }
            // Not every target can branch on the opposite of an ordered comparison.
            Some(InstructionData::FloatCompare { .. }) => {
                self.b.ins().brif(condition, yes.0, yes.1, no.0, no.1);
                return;
            }
            _ => self.b.ins().icmp_imm_u(IntCC::Equal, condition, 0),
        };
        self.b.ins().brif(opposite, no.0, no.1, yes.0, yes.1);
    }

    /// Ends the current block with a jump, and goes on in `next`.
    pub fn jump_then(&mut self, target: clif::Block, args: &[Value], next: clif::Block) {
        let args: Vec<BlockArg> = args.iter().map(|&arg| arg.into()).collect();
        self.b.ins().jump(target, &args);
        self.b.switch_to_block(next);
    }

    /// The words that `fast` gives, unless it leaves for the block that it is passed, in which
    /// case those that `slow` gives.
    pub fn either<const N: usize>(
        &mut self,
        slow_block: clif::Block,
        fast: impl FnOnce(&mut Self, clif::Block) -> [Value; N],
        slow: impl FnOnce(&mut Self) -> [Value; N],
    ) -> [Value; N] {
        let join = self.b.create_block();
        let values = fast(self, slow_block);
        self.jump_then(join, &values, slow_block);
        let first_extra = self.b.func.dfg.num_blocks();
        let values = slow(self);
        if self.b.func.layout.is_cold(slow_block) {
            self.make_cold_since(first_extra);
        }
        let results = values.map(|_| self.b.append_block_param(join, types::I64));
        self.jump_then(join, &values, join);
        results
    }

    pub fn call(&mut self, callee: clif::FuncRef, args: &[Value]) -> Values {
        let call = self.b.ins().call(callee, args);
        Values::from_slice(self.b.inst_results(call))
    }

    pub fn call_runtime(&mut self, symbol: Symbol, args: &[Value]) -> Values {
        let callee = self.import(self.unit.symbols.runtime(symbol), || runtime_signature(symbol));
        self.call(callee, args)
    }

    /// As `call_runtime`, for a rare path. It goes through a wrapper that saves every register, so
    /// that the code around it need not keep its values in memory.
    pub fn call_runtime_rarely(&mut self, symbol: Symbol, args: &[Value]) -> Values {
        let Some(wrapper) = self.unit.symbols.wrapper(symbol) else {
            return self.call_runtime(symbol, args);
        };
        let wrapper = self.import(wrapper, || wrapper_signature(symbol));
        if symbol.returns() == Returns::Nothing {
            return self.call(wrapper, args);
        }
        let out = self.in_memory(&[]);
        self.call(wrapper, &[args, &[out]].concat());
        Values::from_slice(&[self.load(types::I64, out, 0)])
    }

    pub fn function_ref(&mut self, id: ir::FuncId) -> clif::FuncRef {
        let function = &self.unit.module.functions[id];
        self.import(self.unit.symbols.function(id), || function_signature(function))
    }

    /// The runtime is linked statically, so all calls are direct.
    fn import(&mut self, id: FuncId, signature: impl FnOnce() -> clif::Signature) -> clif::FuncRef {
        if let Some(&known) = self.callees.get(&id) {
            return known;
        }
        let name = self.external_name(FUNCTION_NAMES, id.as_u32());
        let signature = self.b.import_signature(signature());
        let data = clif::ExtFuncData { name, signature, colocated: true, patchable: false };
        let callee = self.b.import_function(data);
        self.callees.insert(id, callee);
        callee
    }

    pub fn data_address(&mut self, id: DataId, offset: usize) -> Value {
        let (name, offset) = (self.external_name(DATA_NAMES, id.as_u32()), (offset as i64).into());
        let symbol = clif::GlobalValueData::Symbol { name, offset, colocated: true, tls: false };
        let symbol = self.b.create_global_value(symbol);
        self.b.ins().symbol_value(types::I64, symbol)
    }

    fn external_name(&mut self, namespace: u32, index: u32) -> ExternalName {
        ExternalName::user(
            self.b.func.declare_imported_user_function(UserExternalName { namespace, index }),
        )
    }

    /// The address of these values, a word apart, which stay there until the next call of this.
    pub fn in_memory(&mut self, values: &[Value]) -> Value {
        let slot = self.scratch(values.len().max(1));
        for (position, &value) in values.iter().enumerate() {
            self.b.ins().stack_store(types::I64, value, slot, 8 * position as i32);
        }
        self.b.ins().stack_addr(types::I64, slot, 0)
    }

    pub fn scratch(&mut self, words: usize) -> clif::StackSlot {
        let empty = clif::StackSlotData::new(clif::StackSlotKind::ExplicitSlot, 0, 3);
        let slot = *self.scratch.get_or_insert_with(|| self.b.create_sized_stack_slot(empty));
        let size = &mut self.b.func.sized_stack_slots[slot].size;
        *size = (8 * words as u32).max(*size);
        slot
    }
}
