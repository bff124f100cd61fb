//! Moves loads and arithmetic out of the loops that do not change them.

use crate::analysis::cfg::Cfg;
use crate::analysis::effects::{Effects, Fields};
use crate::analysis::loops::Loops;
use crate::*;

/// The most loads that are put before one loop. Each then needs a register, or a place in the frame.
const MOST_LOADS: usize = 64;

/// What is moved may run where it did not before, so it must be unable to fail.
pub fn run(function: &mut Function, effects: &Effects, data: &Data) {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let mut loop_writes = function.per_block(Fields::NONE);
    for (block, &writes) in &effects.block_writes(function) {
        loops.around(block).for_each(|header| loop_writes[header] |= writes);
    }
    let mut loads_moved = function.per_block(0);
    let mut homes = function.per_value(Block::ENTRY);
    for block in function.blocks.keys() {
        function[block].defs().for_each(|value| homes[value] = block);
        if loops.innermost[block].is_none() {
            continue;
        }
        for inst in std::mem::take(&mut function[block].insts) {
            let mut target = block;
            if let Some(watched) = dependence(&inst, function, data) {
                // An operand is outside a loop if it comes before the header.
                while let Some(header) = loops.innermost[target]
                    && inst.args.iter().all(|&arg| homes[arg] < header)
                    && !loop_writes[header].meets(watched)
                    && let Some(before) = cfg.preheader(header)
                    && loops.innermost[before] == loops.outer[header]
                    && loads_moved[before] < MOST_LOADS
                {
                    target = before;
                }
            }
            if target != block {
                homes[inst.results[0]] = target;
                if let Op::Load(field) = inst.op {
                    loads_moved[target] += 1;
                    // Up there, it may not be set yet.
                    function.types[inst.results[0]] = data[field].ty;
                }
            }
            function[target].insts.push(inst);
        }
    }
}

/// The fields that a movable instruction depends on.
fn dependence(inst: &Inst, function: &Function, data: &Data) -> Option<Fields> {
    let first = inst.args.first().map(|&arg| function.types[arg]);
    match (inst.op, first) {
        (Op::Binary(Binary::Div | Binary::Rem), Some(Type::Int)) => None,
        (Op::Const(_) | Op::Unary(_) | Op::Binary(_) | Op::Compare(_), _) => Some(Fields::NONE),
        (Op::Length | Op::ShapeOf, Some(Type::Ref(_))) => Some(Fields::NONE),
        (Op::Load(field), Some(Type::Ref(shape))) if shape == data[field].record => {
            Some(Fields::watching(field, data))
        }
        _ => None,
    }
}
