//! The call graph.

use cranelift_entity::PrimaryMap;

use crate::{FuncId, Module};

pub struct CallGraph {
    /// The reachable functions, with callees before callers unless they call each other.
    pub postorder: Vec<FuncId>,
    /// One entry for each instruction that names a function.
    pub callees: PrimaryMap<FuncId, Vec<FuncId>>,
    /// Likewise, from reachable functions only.
    pub callers: PrimaryMap<FuncId, Vec<FuncId>>,
}

impl CallGraph {
    pub fn new(module: &Module) -> CallGraph {
        let callees: PrimaryMap<FuncId, Vec<FuncId>> = (module.functions.values())
            .map(|function| function.insts().filter_map(|inst| inst.op.function()).collect())
            .collect();
        let mut callers: PrimaryMap<FuncId, Vec<FuncId>> = module.per_function(Vec::new());
        let mut postorder = Vec::new();
        let mut stack = vec![(module.entry, callees[module.entry].iter())];
        while let Some((caller, rest)) = stack.last_mut() {
            if let Some(&callee) = rest.next() {
                callers[callee].push(*caller);
                if callers[callee].len() == 1 && callee != module.entry {
                    stack.push((callee, callees[callee].iter()));
                }
            } else {
                postorder.push(*caller);
                stack.pop();
            }
        }
        CallGraph { postorder, callees, callers }
    }

    /// The reachable functions, in groups. A function's callees are in earlier groups, but for
    /// those that lead back to it.
    pub fn layers(&self) -> Vec<Vec<FuncId>> {
        let mut heights: PrimaryMap<FuncId, usize> = vec![0; self.callees.len()].into();
        let mut layers = Vec::new();
        for &function in &self.postorder {
            let below =
                self.callees[function].iter().map(|&callee| heights[callee]).max().unwrap_or(0);
            heights[function] = below + 1;
            layers.resize(layers.len().max(below + 1), Vec::new());
            layers[below].push(function);
        }
        layers
    }

    /// Calls `update` on each function, callees first, and again on the callers of each one for
    /// which it returns true, until nothing changes.
    pub fn settle(&self, mut update: impl FnMut(FuncId) -> bool) {
        let mut stale: PrimaryMap<FuncId, bool> = vec![true; self.callees.len()].into();
        let mut queue = std::collections::VecDeque::from(self.postorder.clone());
        while let Some(function) = queue.pop_front() {
            stale[function] = false;
            if update(function) {
                for &caller in &self.callers[function] {
                    if !std::mem::replace(&mut stale[caller], true) {
                        queue.push_back(caller);
                    }
                }
            }
        }
    }
}

impl Module {
    pub(crate) fn per_function<T: Clone>(&self, initial: T) -> PrimaryMap<FuncId, T> {
        vec![initial; self.functions.len()].into()
    }
}
