//! Translates one function to Cranelift's IR: its blocks and exits, and the choice of expansions.

mod cells;
mod collections;
mod emit;
mod runtime;
mod scalars;

use cranelift_codegen::ir::{
    self as clif, BlockArg, InstBuilder, SourceLoc, TrapCode, Value, types,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch};
use cranelift_module::FuncId;
use mool_abi::Symbol;
use moolc_ir::{self as ir, ExitKind, Op, Site};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::Options;
use crate::symbols::{Symbols, function_signature, machine_type, signature, wrapper_signature};
use crate::tables::Cells;

/// What the translations of all functions share.
pub struct Unit<'a> {
    pub module: &'a ir::Module,
    pub symbols: &'a Symbols,
    pub cells: &'a Cells,
    pub options: &'a Options,
    pub isa: &'a dyn TargetIsa,
}

pub type Values = SmallVec<[Value; 4]>;

/// An IR value as it was translated, with its IR type.
#[derive(Clone, Copy)]
pub struct Operand {
    pub value: Value,
    pub ty: ir::Type,
}

pub struct Translator<'a> {
    pub unit: &'a Unit<'a>,
    pub b: FunctionBuilder<'a>,
    /// Of the block being translated.
    heat: ir::Heat,
    values: Vec<Option<Value>>,
    blocks: Vec<clif::Block>,
    callees: FxHashMap<FuncId, clif::FuncRef>,
    /// Room in the frame for operands that the runtime takes by address.
    scratch: Option<clif::StackSlot>,
    /// Indexed by Cranelift's source locations. The last is the current one.
    sites: Vec<Site>,
}

impl<'a> Translator<'a> {
    pub fn new(
        unit: &'a Unit<'a>,
        function: &'a mut clif::Function,
        context: &'a mut FunctionBuilderContext,
    ) -> Self {
        Translator {
            unit,
            b: FunctionBuilder::new(function, context),
            heat: ir::Heat::Plain,
            values: Vec::new(),
            blocks: Vec::new(),
            callees: FxHashMap::default(),
            scratch: None,
            sites: Vec::new(),
        }
    }

    /// Gives the site that each source location stands for.
    pub fn function(mut self, function: &ir::Function) -> Vec<Site> {
        self.b.func.signature = function_signature(function);
        self.values.resize(function.types.len(), None);
        for data in function.blocks.values() {
            let block = self.b.create_block();
            self.blocks.push(block);
            for &param in &data.params {
                let value = self.b.append_block_param(block, machine_type(function.types[param]));
                self.values[param.as_u32() as usize] = Some(value);
            }
        }
        for (block, data) in &function.blocks {
            self.b.switch_to_block(self.block(block));
            self.heat = data.heat;
            // It fails or waits, so its speed does not matter.
            let ends_slowly = data.exit.kind == ExitKind::Unreachable
                || data.insts.last().is_some_and(|inst| matches!(inst.op, Op::Await(..)));
            let is_cold = (ends_slowly || data.is_rare) && block != ir::Block::ENTRY;
            let first_extra = self.b.func.dfg.num_blocks();
            for inst in &data.insts {
                self.set_site(inst.site);
                let operand = |&arg| Operand { value: self.value(arg), ty: function.types[arg] };
                let args: SmallVec<[Operand; 4]> = inst.args.iter().map(operand).collect();
                let result_type = inst.results.last().map(|&result| function.types[result]);
                for (result, value) in
                    inst.results.iter().zip(self.inst(inst.op, &args, result_type))
                {
                    self.values[result.as_u32() as usize] = Some(value);
                }
            }
            self.set_site(data.exit.site);
            self.exit(block, &data.exit);
            if is_cold {
                self.b.set_cold_block(self.block(block));
                self.make_cold_since(first_extra);
            }
        }
        self.finish()
    }

    /// C's `main`, which hands the program to the runtime.
    pub fn main(mut self) -> Vec<Site> {
        let mut args = self.begin(signature([types::I64; 2], []));
        args.push(self.data_address(self.unit.symbols.program, 0));
        self.call_runtime(Symbol::Start, &args);
        self.unreachable();
        self.finish()
    }

    pub fn wrapper(mut self, symbol: Symbol) -> Vec<Site> {
        let params = self.begin(wrapper_signature(symbol));
        let (args, out) = params.split_at(symbol.params().len());
        for (result, &out) in self.call_runtime(symbol, args).into_iter().zip(out) {
            self.store(result, out, 0);
        }
        self.b.ins().return_(&[]);
        self.finish()
    }

    fn begin(&mut self, signature: clif::Signature) -> Values {
        self.b.func.signature = signature;
        let block = self.b.create_block();
        self.b.append_block_params_for_function_params(block);
        self.b.switch_to_block(block);
        Values::from_slice(self.b.block_params(block))
    }

    fn finish(mut self) -> Vec<Site> {
        self.b.seal_all_blocks();
        self.b.finalize(self.unit.isa.frontend_config());
        self.sites
    }

    /// `result` is the type of the last result.
    fn inst(&mut self, op: Op, args: &[Operand], result: Option<ir::Type>) -> Values {
        let arg = |position: usize| args[position].value;
        let result_type = || result.expect("the operation has a result");
        smallvec![match op {
            Op::Const(constant) => self.constant(constant),
            Op::Unary(op) => self.unary(op, args[0]),
            Op::Binary(op) => self.binary(op, args[0], arg(1)),
            Op::Compare(cond) => self.compare(cond, args[0], arg(1)),
            Op::New(shape) => self.new_record(shape, args),
            Op::Copy => self.copy(arg(0)),
            Op::ShapeOf => self.shape_of(arg(0)),
            Op::Load(field) => self.load_field(field, arg(0)),
            Op::Take(field) => self.take_field(field, arg(0)),
            Op::AtomicLoad(field) => self.atomic_load_field(field, arg(0)),
            Op::Length => self.length(arg(0)),
            Op::ByteAt => self.byte_at(arg(0), arg(1)),
            Op::Element(part) | Op::TakeElement(part) => {
                let (address, offset) = self.element_place(args[0], arg(1), part);
                self.load(machine_type(result_type()), address, offset)
            }
            Op::Unique(home) => self.unique(home, args),
            Op::Reserve(home) => self.reserve(home, args),
            Op::Peek(position) =>
                self.load(machine_type(result_type()), arg(0), 8 * position as usize),
            Op::Entry(home) => return self.entry(home, args),
            Op::Runtime(symbol) => return self.runtime(symbol, args, result),
            Op::Text(text) => return self.text(text, args),
            Op::Call(callee) => {
                let callee = self.function_ref(callee);
                return self.call(callee, &args.iter().map(|arg| arg.value).collect::<Values>());
            }
            _ => {
                self.effect(op, args);
                return Values::new();
            }
        }]
    }

    fn effect(&mut self, op: Op, args: &[Operand]) {
        let arg = |position: usize| args[position].value;
        match op {
            Op::Check(failure) => self.check(failure, arg(0), &args[1..]),
            Op::Store(field) => self.store_field(field, arg(0), arg(1)),
            Op::AtomicStore(field) => self.atomic_store_field(field, arg(0), arg(1)),
            Op::RacyBegin(field) => self.call_on_field(Symbol::RacyBegin, field, arg(0)),
            Op::RacyEnd(field) => self.call_on_field(Symbol::RacyEnd, field, arg(0)),
            Op::SetElement(part) => {
                let (address, offset) = self.element_place(args[0], arg(1), part);
                self.store(arg(2), address, offset);
            }
            Op::SetLength => self.set_length(arg(0), arg(1)),
            Op::Lock(shape) => self.lock(shape, arg(0), arg(1)),
            Op::Unlock(shape) => self.unlock(shape, arg(0)),
            Op::Await(shape, test) => self.wait(shape, test, args),
            Op::Spawn(body) => self.spawn(body, arg(0)),
            Op::Retain => self.retain(args[0]),
            Op::Release => self.release(args[0]),
            _ => panic!("{op:?} has no machine code"),
        }
    }

    fn exit(&mut self, block: ir::Block, exit: &ir::Exit) {
        let args: Values = exit.args.iter().map(|&arg| self.value(arg)).collect();
        match &exit.kind {
            ExitKind::Jump => self.follow(&exit.edges[0]),
            ExitKind::Branch => {
                let ((yes, yes_args), (no, no_args)) =
                    (self.edge(&exit.edges[0]), self.edge(&exit.edges[1]));
                let (first, second) = (exit.edges[0].target, exit.edges[1].target);
                if block < first && (first < second || second <= block) {
                    self.branch_falling(args[0], (yes, &yes_args), (no, &no_args));
                } else {
                    self.b.ins().brif(args[0], yes, &yes_args, no, &no_args);
                }
            }
            ExitKind::Switch(labels) => self.switch(args[0], labels, &exit.edges),
            ExitKind::Return => _ = self.b.ins().return_(&args),
            ExitKind::Unreachable => self.unreachable(),
        }
    }

    /// Cranelift's switch passes no arguments, so each edge that has some gets a block.
    fn switch(&mut self, subject: Value, labels: &[i64], edges: &[ir::Edge]) {
        let landing = |edge: &ir::Edge| match edge.args[..] {
            [] => self.blocks[edge.target.as_u32() as usize],
            _ => self.b.create_block(),
        };
        let targets: Vec<clif::Block> = edges.iter().map(landing).collect();
        let mut switch = Switch::new();
        for (&label, &target) in labels.iter().zip(&targets) {
            switch.set_entry((label as u64).into(), target);
        }
        switch.emit(&mut self.b, subject, targets[labels.len()]);
        for (edge, target) in edges.iter().zip(targets).filter(|(edge, _)| !edge.args.is_empty()) {
            self.b.switch_to_block(target);
            self.follow(edge);
        }
    }

    fn follow(&mut self, edge: &ir::Edge) {
        let (target, args) = self.edge(edge);
        self.b.ins().jump(target, &args);
    }

    fn unreachable(&mut self) {
        self.b.ins().trap(TrapCode::unwrap_user(1));
    }

    fn edge(&self, edge: &ir::Edge) -> (clif::Block, SmallVec<[BlockArg; 4]>) {
        (self.block(edge.target), edge.args.iter().map(|&arg| self.value(arg).into()).collect())
    }

    fn block(&self, block: ir::Block) -> clif::Block {
        self.blocks[block.as_u32() as usize]
    }

    fn value(&self, value: ir::Value) -> Value {
        self.values[value.as_u32() as usize].expect("definitions come before uses")
    }

    fn set_site(&mut self, site: Site) {
        if self.sites.last() != Some(&site) {
            self.b.set_srcloc(SourceLoc::new(self.sites.len() as u32));
            self.sites.push(site);
        }
    }
}
