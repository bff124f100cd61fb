//! Removes the locks of a class whose objects never leave their thread.
//!
//! Such a lock can only ever be found held by its own thread, which is a deadlock to report. So it
//! stays if one of the class's `sync` calls may lead to another, or if the class awaits.

use rustc_hash::FxHashSet;

use crate::analysis::calls::CallGraph;
use crate::*;

/// Runs before inlining, while each lock is held around exactly one call.
pub fn run(module: &mut Module, calls: &CallGraph) {
    // For each function, the shapes that it may lock. Shapes share the bits.
    let bit = |shape: Shape| 1_u128 << (shape.as_u32() % u128::BITS);
    let is_local = |shape: Shape| !module.data[shape].atomic;
    let mut locks = module.per_function(0);
    if !module
        .data
        .shapes
        .values()
        .any(|shape| matches!(&shape.kind, ShapeKind::Record(it) if it.has_lock))
    {
        return;
    }
    calls.settle(|id| {
        let all = module.functions[id].insts().fold(0, |all, inst| match inst.op {
            Op::Lock(shape) if is_local(shape) => all | bit(shape),
            Op::Call(callee) => all | locks[callee],
            _ => all,
        });
        std::mem::replace(&mut locks[id], all) != all
    });

    let mut needed = FxHashSet::default();
    for block in module.functions.values().flat_map(|function| function.blocks.values()) {
        for (position, inst) in block.insts.iter().enumerate() {
            let next_call = || block.insts[position..].iter().find_map(|inst| inst.op.function());
            match inst.op {
                Op::Lock(shape) if next_call().is_some_and(|it| locks[it] & bit(shape) == 0) => {}
                Op::Lock(shape) | Op::Await(shape, _) => _ = needed.insert(shape),
                _ => {}
            }
        }
    }
    for block in module.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        block.insts.retain(|inst| match inst.op {
            Op::Lock(shape) | Op::Unlock(shape) => {
                module.data[shape].atomic || needed.contains(&shape)
            }
            _ => true,
        });
    }
}
