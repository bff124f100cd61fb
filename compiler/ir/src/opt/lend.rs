//! Moves a string or collection out of a field that is overwritten before anything reads it.
//!
//! A field that is lent as a `ref` argument, or appended to, then keeps its value unique, where a
//! copy would have to be made.

use crate::analysis::effects::{Effects, Fields};
use crate::*;

pub fn run(function: &mut Function, effects: &Effects, data: &Data) {
    let is_value =
        |field: Field| data[field].ty.shape().is_some_and(|shape| !data[shape].is_object());
    if !function.insts().any(|inst| matches!(inst.op, Op::Take(field) if is_value(field))) {
        return;
    }
    let uses = function.use_counts();
    for block in function.blocks.values_mut() {
        // The fields whose next access, from here on, throws their value away.
        let mut doomed: Vec<(Value, Field)> = Vec::new();
        for inst in block.insts.iter_mut().rev() {
            if let Op::Load(field) = inst.op
                && doomed.contains(&(inst.args[0], field))
            {
                inst.op = Op::Take(field);
            }
            match inst.op {
                Op::Load(field) | Op::Take(field) | Op::Store(field) => {
                    doomed.retain(|it| it.1 != field)
                }
                op => {
                    let touched = effects.reads_or_writes(op);
                    doomed.retain(|it| !touched.meets(Fields::watching(it.1, data)));
                }
            }
            if let Op::Take(field) = inst.op
                && is_value(field)
                && uses[inst.results[0]] == 0
            {
                doomed.push((inst.args[0], field));
            }
        }
    }
}
