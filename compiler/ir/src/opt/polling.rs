//! Tells the runtime of loops that only wait for another thread, such as `while (!job.isDone()) {}`.
//!
//! At full speed, such a loop would keep the lock, and the core, from the thread that it waits for.

use mool_abi::Symbol;

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::*;

pub fn run(function: &mut Function) {
    let observes = |op| matches!(op, Op::Lock(_) | Op::AtomicLoad(_) | Op::RacyBegin(_));
    let only_reads = |op: Op| {
        op.is_pure() || matches!(op, Op::Load(_) | Op::Check(_) | Op::Unlock(_) | Op::RacyEnd(_))
    };
    if !function.insts().any(|inst| observes(inst.op)) {
        return;
    }
    for body in Loops::new(function, &Cfg::new(function)).innermost_bodies() {
        let ops = || body.iter().flat_map(|&block| &function[block].insts).map(|inst| inst.op);
        // With no parameters and no writes, one turn leaves nothing for the next.
        let header = body[0];
        if !function[header].params.is_empty()
            || !ops().any(observes)
            || !ops().all(|op| observes(op) || only_reads(op))
        {
            continue;
        }
        // On the way back, so that a loop whose wait is already over pays nothing.
        let site = function[header].exit.site;
        let insts = vec![Inst::new(Op::Runtime(Symbol::Pause), &[], &[], site)];
        let exit = Exit::jump(header.into(), site);
        let pause = function.blocks.push(BlockData { insts, exit, ..Default::default() });
        for &block in &body {
            let edges = function[block].exit.edges.iter_mut();
            edges.filter(|edge| edge.target == header).for_each(|edge| edge.target = pause);
        }
    }
    analysis::cfg::renumber(function);
}
