//! Shapes loops for the machine: the test goes at the bottom, and the body is kept together.

use super::{blocks, dead, duplicate};
use crate::analysis::cfg::{self, Cfg};
use crate::analysis::loops::Loops;
use crate::*;

const LONGEST_TEST: usize = 12;

/// Copies the test at the top of each inner loop to before it, which saves a jump in each turn.
pub fn rotate_loops(function: &mut Function, data: &Data) {
    let loops = Loops::new(function, &Cfg::new(function));
    let is_worthwhile = |&header: &Block| {
        let BlockData { insts, exit, .. } = &function[header];
        let stays = |edge: &&Edge| edge.target != header && loops.contains(header, edge.target);
        insts.len() <= LONGEST_TEST
            && exit.kind == ExitKind::Branch
            && exit.edges.iter().all(|edge| edge.target != header)
            && exit.edges.iter().filter(stays).count() == 1
    };
    let regions: Vec<_> = loops
        .innermost_bodies()
        .iter()
        .map(|body| body[0])
        .filter(is_worthwhile)
        .map(|it| vec![it])
        .collect();
    if duplicate::first_turns(function, &regions, data) {
        dead::run(function);
        blocks::run(function);
    }
}

/// Numbers the blocks so that those which leave a loop come after all that stay in it.
pub fn order_blocks(function: &mut Function) {
    let loops = Loops::new(function, &Cfg::new(function));
    mark_heat(function, &loops);
    cfg::renumber_with(function, |block, exit| match (loops.innermost[block], &exit.edges[..]) {
        (Some(header), [first, _]) => !loops.contains(header, first.target),
        _ => false,
    });
}

fn mark_heat(function: &mut Function, loops: &Loops) {
    let makes_calls = loops.containing(function, |inst| inst.op.is_call());
    for (block, data) in &mut function.blocks {
        if let Some(header) = loops.innermost[block] {
            data.heat = if makes_calls[header] { Heat::Loop } else { Heat::TightLoop };
        }
    }
}
