//! Verifies that on every path each count is given up exactly once.

use std::collections::BTreeMap;

use super::passing::Passing;
use crate::verify::ensure;
use crate::{Block, ExitKind, Function, Op, Value};

/// The counts held through each value; none is zero.
type Held = BTreeMap<Value, u32>;

pub fn verify(function: &Function, passing: &Passing) -> Result<(), String> {
    let mut is_counted = function.types.values().map(|ty| ty.is_counted()).collect();
    let is_counted: &mut cranelift_entity::PrimaryMap<Value, bool> = &mut is_counted;
    for inst in function.insts().filter(|inst| matches!(inst.op, Op::Const(_))) {
        is_counted[inst.results[0]] = false;
    }
    let gain = |held: &mut Held, value: Value| {
        if is_counted[value] {
            *held.entry(value).or_default() += 1;
        }
    };
    let spend = |held: &mut Held, value: Value| match held.remove(&value) {
        None => ensure(!is_counted[value], || format!("{value} is taken, but has no count")),
        Some(count) => {
            held.extend((count > 1).then_some((value, count - 1)));
            Ok(())
        }
    };
    let is_owned = |param: &Value| !function.borrowed.contains(*param);

    let mut on_entry = function.per_block(None);
    on_entry[Block::ENTRY] = Some(Held::new());
    for (block, data) in &function.blocks {
        let mut held = on_entry[block].clone().expect("blocks are in reverse postorder");
        data.params.iter().filter(|it| is_owned(it)).for_each(|&param| gain(&mut held, param));
        for inst in &data.insts {
            for (position, &arg) in inst.args.iter().enumerate() {
                if inst.op == Op::Retain {
                    gain(&mut held, arg);
                } else if passing.takes(inst.op, position) {
                    spend(&mut held, arg)?;
                }
            }
            if !inst.op.lends() {
                inst.results.iter().for_each(|&result| gain(&mut held, result));
            }
        }
        if data.exit.kind == ExitKind::Return {
            data.exit.args.iter().try_for_each(|&result| spend(&mut held, result))?;
            ensure(held.is_empty(), || format!("{block} returns with counts of {held:?}"))?;
        }
        for edge in &data.exit.edges {
            let mut held = held.clone();
            let passed = function[edge.target].params.iter().zip(&edge.args);
            passed.filter(|it| is_owned(it.0)).try_for_each(|(_, &arg)| spend(&mut held, arg))?;
            let agrees = *on_entry[edge.target].get_or_insert_with(|| held.clone()) == held;
            ensure(agrees, || format!("{block} enters {} with other counts", edge.target))?;
        }
    }
    Ok(())
}
