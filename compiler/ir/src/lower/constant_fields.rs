//! Finds the fields that keep the value that `new` gave them.
//!
//! No other thread can write one, wherever its object has been. So taking a lock need not forget it,
//! and a shared object in it can be called without touching a count that every thread is touching.

use cranelift_entity::EntitySet;
use moolc_hir::{ExprKind, MethodId, Receiver};

use super::{World, any_expr};
use crate::*;

impl World<'_> {
    /// The fields that are written after their object is built.
    pub(super) fn changing_fields(&self) -> EntitySet<Field> {
        let mut builders = EntitySet::new();
        for (instance, &id) in &self.instances {
            if self.runs_only_in_new(instance.method) {
                builders.insert(id);
            }
        }
        let mut changing = EntitySet::new();
        for (id, function) in &self.functions {
            for inst in function.insts() {
                if let Op::Store(field) | Op::Take(field) | Op::AtomicStore(field) = inst.op
                    && !(builders.contains(id) && inst.args[0] == function.params()[0])
                {
                    changing.insert(field);
                }
            }
        }
        changing
    }

    /// Until it returns, no other thread can have the object: `this` is no value yet.
    fn runs_only_in_new(&self, method: MethodId) -> bool {
        let class = &self.program.classes[self.program.methods[method].class];
        let calls_it = |kind: &ExprKind| {
            matches!(kind, ExprKind::Call(call)
                if call.method == method && matches!(call.receiver, Receiver::This))
        };
        [class.constructor, class.initializer].contains(&Some(method))
            && !class.methods.iter().any(|&other| any_expr(&self.program.methods[other], calls_it))
    }
}
