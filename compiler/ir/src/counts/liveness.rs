//! Which references are live at the ends of each block.

use cranelift_entity::{EntitySet, PrimaryMap};

use crate::analysis::cfg::Predecessors;
use crate::{Block, Function, Op, Value};

/// Takes time in proportion to the size of the answer.
pub struct Liveness {
    tracked: EntitySet<Value>,
    entering: PrimaryMap<Block, Vec<Value>>,
    leaving: PrimaryMap<Block, Vec<Value>>,
}

impl Liveness {
    pub fn new(function: &Function, predecessors: &Predecessors) -> Liveness {
        let mut tracked = EntitySet::new();
        let mut homes = function.per_value(Block::ENTRY);
        let mut uses = Vec::new();
        for (block, data) in &function.blocks {
            let made = data.insts.iter().filter(|inst| !matches!(inst.op, Op::Const(_)));
            for &value in data.params.iter().chain(made.flat_map(|inst| &inst.results)) {
                if function.types[value].is_counted() {
                    tracked.insert(value);
                    homes[value] = block;
                }
            }
            let is_from_above = |&value: &Value| tracked.contains(value) && homes[value] != block;
            uses.extend(data.uses().filter(is_from_above).map(|value| (value, block)));
        }
        // Going through the values in order leaves each list sorted.
        uses.sort_unstable();
        let (mut entering, mut leaving) =
            (function.per_block(Vec::new()), function.per_block(Vec::new()));
        let mut pending = Vec::new();
        for (value, user) in uses {
            pending.push(user);
            while let Some(block) = pending.pop() {
                if block != homes[value] && add(&mut entering[block], value) {
                    let sources = predecessors[block].iter().copied();
                    pending.extend(sources.filter(|&source| add(&mut leaving[source], value)));
                }
            }
        }
        Liveness { tracked, entering, leaving }
    }

    /// Whether it is a reference, and not a constant.
    pub fn is_tracked(&self, value: Value) -> bool {
        self.tracked.contains(value)
    }

    /// Sorted, and without the block's own parameters.
    pub fn entering(&self, block: Block) -> &[Value] {
        &self.entering[block]
    }

    /// Sorted: those that enter some successor.
    pub fn leaving(&self, block: Block) -> &[Value] {
        &self.leaving[block]
    }
}

fn add(values: &mut Vec<Value>, value: Value) -> bool {
    let is_new = values.last() != Some(&value);
    if is_new {
        values.push(value);
    }
    is_new
}
