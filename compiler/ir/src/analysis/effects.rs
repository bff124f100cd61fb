//! Which fields an instruction may write or read, through the functions that it calls too.

use std::ops::{BitOr, BitOrAssign};

use cranelift_entity::{EntitySet, PrimaryMap};

use super::calls::CallGraph;
use crate::{Data, Field, FuncId, Function, Module, Op, Value};

/// A set of fields that may hold more than it was given: fields share its bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fields(u128);

impl Fields {
    pub const NONE: Fields = Fields(0);
    /// Stands for whatever other threads write, which shows when this one synchronises.
    const CONTENDED: Fields = Fields(1 << 127);

    fn of(field: Field) -> Fields {
        Fields(1 << (field.as_u32() % 127))
    }

    /// What must not be written, for `field` to keep its value.
    pub fn watching(field: Field, data: &Data) -> Fields {
        Fields::of(field) | if data[field].contended { Fields::CONTENDED } else { Fields::NONE }
    }

    pub fn meets(self, other: Fields) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Fields {
    type Output = Fields;

    fn bitor(self, other: Fields) -> Fields {
        Fields(self.0 | other.0)
    }
}

impl BitOrAssign for Fields {
    fn bitor_assign(&mut self, other: Fields) {
        self.0 |= other.0;
    }
}

/// What an operation does to records that were there before it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Summary {
    /// Kept apart so that a constructor's writes do not count against whoever calls `new`.
    writes_to_first_operand: Fields,
    other_writes: Fields,
    reads: Fields,
}

pub struct Effects {
    functions: PrimaryMap<FuncId, Summary>,
}

impl Effects {
    /// The answers stay true as long as functions keep their meaning.
    pub fn new(module: &Module, calls: &CallGraph) -> Effects {
        let mut effects = Effects { functions: module.per_function(Summary::default()) };
        calls.settle(|id| {
            let summary = effects.summarise(&module.functions[id]);
            std::mem::replace(&mut effects.functions[id], summary) != summary
        });
        effects
    }

    pub fn writes(&self, op: Op) -> Fields {
        let summary = self.of(op);
        summary.writes_to_first_operand | summary.other_writes
    }

    pub fn reads_or_writes(&self, op: Op) -> Fields {
        self.writes(op) | self.of(op).reads
    }

    /// What each block of `function` may write.
    pub fn block_writes(&self, function: &Function) -> PrimaryMap<crate::Block, Fields> {
        let add = |all, inst: &crate::Inst| all | self.writes(inst.op);
        function.blocks.values().map(|block| block.insts.iter().fold(Fields::NONE, add)).collect()
    }

    fn of(&self, op: Op) -> Summary {
        let mut summary = Summary::default();
        match op {
            Op::Call(callee) => return self.functions[callee],
            Op::Load(field) => summary.reads = Fields::of(field),
            Op::Take(field) | Op::Store(field) => {
                summary.writes_to_first_operand = Fields::of(field);
            }
            Op::Await(_, test) => {
                summary.reads = self.functions[test].reads;
                summary.other_writes = Fields::CONTENDED;
            }
            Op::AtomicLoad(_) | Op::AtomicStore(_) | Op::RacyBegin(_) | Op::RacyEnd(_) => {
                summary.other_writes = Fields::CONTENDED;
            }
            Op::Lock(_) | Op::Unlock(_) | Op::Spawn(_) => summary.other_writes = Fields::CONTENDED,
            _ => {}
        }
        summary
    }

    fn summarise(&self, function: &Function) -> Summary {
        let mut total = Summary::default();
        let mut made_here = EntitySet::<Value>::new();
        for inst in function.insts() {
            if let Op::New(_) = inst.op {
                made_here.insert(inst.results[0]);
            }
            let summary = self.of(inst.op);
            total.reads |= summary.reads;
            total.other_writes |= summary.other_writes;
            match inst.args.first() {
                Some(&record) if made_here.contains(record) => {}
                first if first == function.params().first() => {
                    total.writes_to_first_operand |= summary.writes_to_first_operand;
                }
                _ => total.other_writes |= summary.writes_to_first_operand,
            }
        }
        total
    }
}
