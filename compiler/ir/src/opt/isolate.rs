//! Gives each loop that makes no calls its own copies of the values that enter and leave it.
//!
//! Cranelift's register allocator keeps a value in memory throughout if it lives across several
//! calls. A copy lives only in the loop, and so gets a register.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::dead;
use crate::analysis::cfg::{self, Cfg};
use crate::analysis::loops::Loops;
use crate::*;

pub fn run(function: &mut Function, data: &Data) {
    if !function.insts().any(|inst| inst.op.is_call()) {
        return;
    }
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let makes_calls = loops.containing(function, |inst| inst.op.is_call());
    let is_eligible = |&header: &Block| !makes_calls[header] && cfg.preheader(header).is_some();
    let nests: PrimaryMap<Block, Option<Block>> = function
        .blocks
        .keys()
        .map(|block| loops.around(block).filter(is_eligible).last())
        .collect();
    if nests.values().all(Option::is_none) {
        return;
    }
    let mut homes = function.per_value(None);
    for (block, contents) in &function.blocks {
        let made = contents.insts.iter().filter(|inst| !matches!(inst.op, Op::Const(_)));
        let defined = contents.params.iter().chain(made.flat_map(|inst| &inst.results));
        defined.for_each(|&value| homes[value] = Some(block));
    }
    copy_in(function, &cfg, &nests, &homes);
    copy_out(function, &cfg, &nests, &homes, data);
    cfg::renumber(function);
    ssa::run(function);
    dead::run(function);
}

/// For each block, the header of the outermost loop around it that makes no calls.
type Nests = PrimaryMap<Block, Option<Block>>;
/// For each value but constants and copies, the block that defines it.
type Homes = PrimaryMap<Value, Option<Block>>;

fn copy_in(function: &mut Function, cfg: &Cfg, nests: &Nests, homes: &Homes) {
    let mut copies: FxHashMap<(Block, Value), Value> = FxHashMap::default();
    let mut insts = function.per_block(Vec::new());
    for (block, contents) in &mut function.blocks {
        let mut copy = |header: Block, value: Value| {
            let copy = function.types.push(function.types[value]);
            insts[cfg.parent[header]].push(Inst::new(Op::Copy, &[value], &[copy], Site::NONE));
            copy
        };
        if let Some(header) = nests[block] {
            for value in
                contents.uses_mut().filter(|value| homes[**value].is_some_and(|it| it < header))
            {
                *value = *copies.entry((header, *value)).or_insert_with(|| copy(header, *value));
            }
        } else {
            for edge in contents.exit.edges.iter_mut().filter(|it| nests[it.target].is_some()) {
                let passed = edge.args.iter_mut().filter(|arg| homes[**arg].is_some());
                passed.for_each(|arg| *arg = copy(edge.target, *arg));
            }
        }
    }
    insts.into_iter().for_each(|(block, insts)| function[block].insts.extend(insts));
}

fn copy_out(function: &mut Function, cfg: &Cfg, nests: &Nests, homes: &Homes, data: &Data) {
    let nest_of = |value: Value| nests[(*homes.get(value)?)?];
    let leaving =
        super::duplicate::read_through_variables(function, data, nest_of, |block| nests[block]);
    let mut by_nest = function.per_block(Vec::new());
    leaving
        .into_iter()
        .for_each(|(value, it)| by_nest[nest_of(value).expect("is in one")].push((value, it)));
    for (block, header) in nests.iter().filter_map(|(block, &nest)| Some((block, nest?))) {
        for position in 0..function[block].exit.edges.len() {
            let mut edge = function[block].exit.edges[position].clone();
            if nests[edge.target] == Some(header) {
                continue;
            }
            let mut insts = Vec::new();
            let mut copy = |insts: &mut Vec<Inst>, value: Value| {
                let copy = function.types.push(function.types[value]);
                insts.push(Inst::new(Op::Copy, &[value], &[copy], Site::NONE));
                copy
            };
            for arg in edge.args.iter_mut().filter(|arg| nest_of(**arg) == Some(header)) {
                *arg = copy(&mut insts, *arg);
            }
            for &(value, variable) in &by_nest[header] {
                if homes[value].is_some_and(|home| cfg.dominates(home, block)) {
                    let copy = copy(&mut insts, value);
                    insts.push(Inst::new(Op::Set(variable), &[copy], &[], Site::NONE));
                }
            }
            let landing = BlockData {
                insts,
                exit: Exit::jump(edge, Site::NONE),
                is_rare: function[block].is_rare,
                ..BlockData::default()
            };
            function[block].exit.edges[position] = function.blocks.push(landing).into();
        }
    }
}
