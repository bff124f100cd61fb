//! Chooses the parameters that are passed without a count: those that a function only looks at.

use cranelift_entity::{EntitySet, PrimaryMap};

use crate::analysis::Flows;
use crate::analysis::calls::CallGraph;
use crate::{FuncId, Function, Module, Op, Text, Value};

/// For each function, which of its parameters it takes.
pub struct Passing(PrimaryMap<FuncId, Vec<bool>>);

impl Passing {
    pub fn new(module: &Module) -> Passing {
        let taken = |it: &Function| (0..it.params().len()).map(|at| it.takes(at)).collect();
        Passing(module.functions.values().map(taken).collect())
    }

    pub fn takes(&self, op: Op, position: usize) -> bool {
        match op {
            Op::Call(callee) => self.0[callee][position],
            _ => op.takes(position),
        }
    }
}

/// Starts with every parameter borrowed, and gives up each that turns out to be taken.
pub fn infer(module: &mut Module, calls: &CallGraph) {
    let none_taken = module.functions.values().map(|it| vec![false; it.params().len()]);
    let mut passing = Passing(none_taken.collect());
    let mut is_spawned = module.per_function(false);
    for inst in module.functions.values().flat_map(Function::insts) {
        if let Op::Spawn(body) = inst.op {
            is_spawned[body] = true;
        }
    }
    calls.settle(|id| {
        let function = &module.functions[id];
        let taken = taken_values(function, &passing);
        let params = function.params().iter().map(|&param| is_spawned[id] || taken.contains(param));
        let new: Vec<bool> = params.collect();
        std::mem::replace(&mut passing.0[id], new) != passing.0[id]
    });
    for (function, taken) in module.functions.values_mut().zip(passing.0.values()) {
        for (param, &is_taken) in function.params().to_vec().into_iter().zip(taken) {
            if !is_taken && function.types[param].is_counted() {
                function.borrowed.insert(param);
            }
        }
    }
}

fn taken_values(function: &Function, passing: &Passing) -> EntitySet<Value> {
    let mut pending = Vec::new();
    for block in function.blocks.values() {
        pending.extend(&block.exit.args);
        for inst in &block.insts {
            let operands = inst.args.iter().enumerate();
            pending.extend(operands.filter(|&(at, _)| passing.takes(inst.op, at)).map(|it| it.1));
            // So that an accumulator which is passed along grows in place.
            if inst.op == Op::Text(Text::Concat) {
                pending.push(inst.args[0]);
            }
        }
    }
    pending.retain(|&value| function.types[value].is_counted());
    let mut taken = EntitySet::new();
    pending.retain(|&value| taken.insert(value));
    let mut flows = Vec::new();
    function.for_each_passing(|param, arg| {
        if function.types[param].is_counted() {
            flows.push((param, arg));
        }
    });
    Flows::new(flows).spread(pending, |arg| taken.insert(arg));
    taken
}
