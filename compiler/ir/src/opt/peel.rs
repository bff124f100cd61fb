//! Runs the first turn of a small inner loop before it, where that spares the later turns a test.
//!
//! A check or an element that the loop does not affect is then redundant; and a list that
//! each turn changes is known to be unique.

use super::{duplicate, unique};
use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::*;

const MOST_INSTRUCTIONS: usize = 80;

pub fn run(function: &mut Function, data: &Data) -> bool {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let mut homes = function.per_value(Block::ENTRY);
    for (block, contents) in &function.blocks {
        contents.defs().for_each(|value| homes[value] = block);
    }

    let may_be_shared = unique::possibly_shared(function, Vec::new());
    let is_worthwhile = |body: &Vec<Block>| {
        let header = body[0];
        let gains = |inst: &Inst| match inst.op {
            Op::Check(_) => homes[inst.args[0]] < header,
            Op::Element(_) => inst.args.iter().all(|&arg| homes[arg] < header),
            Op::Unique(_) => {
                function[header].params.contains(&inst.args[0])
                    && may_be_shared.contains(inst.args[0])
            }
            _ => false,
        };
        let back_edges = cfg.predecessors[header].iter().filter(|&&source| source >= header);
        let runs_each_turn =
            |&&block: &&Block| back_edges.clone().all(|&end| cfg.dominates(block, end));
        body.iter().map(|&block| function[block].insts.len() + 1).sum::<usize>()
            <= MOST_INSTRUCTIONS
            && body
                .iter()
                .filter(runs_each_turn)
                .any(|&block| function[block].insts.iter().any(gains))
    };
    let regions: Vec<Vec<Block>> =
        loops.innermost_bodies().into_iter().filter(is_worthwhile).collect();
    duplicate::first_turns(function, &regions, data)
}
