//! Removes instructions and block parameters whose values nothing needs.

use crate::{Block, Function, Value};

pub fn run(function: &mut Function) {
    let needed = needed_values(function);
    let kept: cranelift_entity::PrimaryMap<Block, Option<Vec<bool>>> = (function.blocks.values())
        .map(|block| {
            let kept = block.params.iter().map(|&param| needed[param]);
            kept.clone().any(|is_kept| !is_kept).then(|| kept.collect())
        })
        .collect();
    for block in function.blocks.values_mut() {
        block.params.retain(|&param| needed[param]);
        block.insts.retain(|inst| {
            !inst.op.is_removable() || inst.results.iter().any(|&result| needed[result])
        });
        for edge in &mut block.exit.edges {
            if let Some(kept) = &kept[edge.target] {
                let mut kept = kept.iter();
                edge.args.retain(|_| kept.next() == Some(&true));
            }
        }
    }
}

fn needed_values(function: &Function) -> cranelift_entity::PrimaryMap<Value, bool> {
    let mut operands = function.per_value::<&[Value]>(&[]);
    let mut pending = function.params().to_vec();
    for block in function.blocks.values() {
        pending.extend(&block.exit.args);
        for inst in &block.insts {
            if inst.op.is_removable() {
                inst.results.iter().for_each(|&result| operands[result] = &inst.args);
            } else {
                pending.extend(&inst.args);
            }
        }
    }
    // The values passed to each parameter, as linked lists.
    let mut last_passing = function.per_value(usize::MAX);
    let mut passings = Vec::new();
    function.for_each_passing(|param, arg| {
        let before = std::mem::replace(&mut last_passing[param], passings.len());
        passings.push((arg, before));
    });
    let mut needed = function.per_value(false);
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut needed[value], true) {
            pending.extend(operands[value]);
            let mut link = last_passing[value];
            while let Some(&(arg, before)) = passings.get(link) {
                pending.push(arg);
                link = before;
            }
        }
    }
    needed
}
