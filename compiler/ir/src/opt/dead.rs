//! Removes instructions and block parameters whose values nothing needs.

use cranelift_entity::PrimaryMap;

use crate::{Function, Inst, Op, Type, Value};

pub fn run(function: &mut Function) {
    let needed = needed_values(function);
    function.retain_params(|param| needed[param]);
    for block in function.blocks.values_mut() {
        block.insts.retain(|inst| {
            !is_removable(inst, &function.types)
                || inst.results.iter().any(|&result| needed[result])
        });
    }
}

fn is_removable(inst: &Inst, types: &PrimaryMap<Value, Type>) -> bool {
    match inst.op {
        Op::TakeElement(_) => !types[inst.results[0]].is_counted(),
        op => op.is_removable(),
    }
}

fn needed_values(function: &Function) -> PrimaryMap<Value, bool> {
    let mut operands = function.per_value::<&[Value]>(&[]);
    let mut pending = function.params().to_vec();
    for block in function.blocks.values() {
        pending.extend(&block.exit.args);
        for inst in &block.insts {
            if is_removable(inst, &function.types) {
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
