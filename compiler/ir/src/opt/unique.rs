//! Removes the test for uniqueness from a collection that nothing can have shared since the last.

use cranelift_entity::EntitySet;
use mool_abi::Symbol;

use crate::analysis::Flows;
use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::*;

/// Needs the counts to be placed: a collection is shared only by a retain, here or in a callee.
pub fn run(function: &mut Function) {
    if !function.insts().any(|inst| matches!(inst.op, Op::Unique(_))) {
        return;
    }
    let may_be_shared = possibly_shared(function, shared_before_last_change(function));
    let mut replacements = Replacements::default();
    for block in function.blocks.values_mut() {
        block.insts.retain(|inst| {
            let is_needed =
                !matches!(inst.op, Op::Unique(_)) || may_be_shared.contains(inst.args[0]);
            if !is_needed {
                replacements.insert(inst.results[0], inst.args[0]);
            }
            is_needed
        });
    }
    replacements.apply(function);
}

/// The collections that may come from a `doubtful` one, or from anywhere that is not new.
pub fn possibly_shared(function: &Function, mut doubtful: Vec<Value>) -> EntitySet<Value> {
    doubtful.extend(function.params());
    doubtful.extend(
        function.insts().filter(|inst| !gives_unique(inst.op)).flat_map(|inst| &inst.results),
    );
    let mut may_be_shared = EntitySet::new();
    doubtful.retain(|&value| function.types[value].is_counted() && may_be_shared.insert(value));
    let mut flows = Vec::new();
    function.for_each_passing(|param, arg| flows.push((arg, param)));
    Flows::new(flows).spread(doubtful, |param| may_be_shared.insert(param));
    may_be_shared
}

fn gives_unique(op: Op) -> bool {
    use Symbol::{ListFilled, ListNew, ListOpenGap};
    matches!(
        op,
        Op::Unique(_)
            | Op::Reserve(_)
            | Op::Entry(_)
            | Op::Runtime(ListNew | ListFilled | ListOpenGap)
    )
}

/// The values that may gain a count before they are made unique or passed to a block.
fn shared_before_last_change(function: &Function) -> Vec<Value> {
    let loops = Loops::new(function, &Cfg::new(function));
    let (mut homes, mut was_shared) = (function.per_value(Block::ENTRY), function.per_value(false));
    let mut shared = Vec::new();
    for (block, contents) in &function.blocks {
        contents.defs().for_each(|value| homes[value] = block);
        for inst in &contents.insts {
            match inst.op {
                Op::Retain | Op::Call(_) | Op::Await(..) | Op::Runtime(Symbol::ListFilled) => {
                    inst.args.iter().for_each(|&arg| was_shared[arg] = true);
                    // Around a loop, what comes later may also come before.
                    let is_older =
                        |&&arg: &&Value| loops.innermost[block].is_some_and(|it| homes[arg] < it);
                    shared.extend(inst.args.iter().filter(is_older));
                }
                Op::Unique(_) => shared.extend(inst.args.iter().filter(|&&arg| was_shared[arg])),
                _ => {}
            }
        }
        shared.extend(
            contents.exit.edges.iter().flat_map(|edge| &edge.args).filter(|&&arg| was_shared[arg]),
        );
    }
    shared
}
