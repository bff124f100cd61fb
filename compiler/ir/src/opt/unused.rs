//! Removes the functions that the entry cannot reach.

use cranelift_entity::PrimaryMap;

use crate::Module;
use crate::analysis::calls::CallGraph;

pub fn run(module: &mut Module) {
    let callers = CallGraph::new(module).callers;
    let mut numbers = module.per_function(module.entry);
    let mut kept = PrimaryMap::new();
    for (id, function) in std::mem::take(&mut module.functions) {
        if id == module.entry || !callers[id].is_empty() {
            numbers[id] = kept.push(function);
        }
    }
    let blocks = kept.values_mut().flat_map(|function| function.blocks.values_mut());
    for id in blocks.flat_map(|block| &mut block.insts).filter_map(|inst| inst.op.function_mut()) {
        *id = numbers[*id];
    }
    (module.functions, module.entry) = (kept, numbers[module.entry]);
}
