//! Errors about sharing and threads.

use moolc_hir::{FieldId, MethodId, Variable};
use moolc_syntax::{Diagnostic, Span};

use super::{also, error};
use crate::flow::Checker;
use crate::flow::value::Value;

impl Checker<'_, '_> {
    pub(in crate::flow) fn linear_at_release(
        &self,
        field: Variable,
        value: Value,
        at: Span,
    ) -> Diagnostic {
        let message = format!(
            "the lock is released while field `{}` is {}",
            self.name(field),
            self.condition(value)
        );
        let fault =
            self.unfinished(error(at, message), Some(field), value, "keep it in a local, or");
        fault.label("from here on, another thread could use the field")
    }

    pub(in crate::flow) fn linear_in_racy(
        &self,
        field: FieldId,
        value: Value,
        at: Span,
    ) -> Diagnostic {
        let name = &self.program.fields[field].name;
        let fault =
            error(at, format!("field `{name}` of a shared object cannot take a linear value"))
                .label(format!("the value is {}", self.condition(value)));
        let unlocked = self.accesses.unlocked(field).unwrap_or_default();
        also(fault, unlocked, format!("any alias can reach `{name}` here, without the lock"))
            .help("keep it in a local, make every method that uses the field `sync`, or give the class a linear usage")
    }

    pub(in crate::flow) fn linear_this(&self, at: Span) -> Diagnostic {
        error(
            at,
            format!(
                "`this` is not a value in `{}`, which runs from a linear state",
                self.method_name(self.frame.method)
            ),
        )
        .label("this would be a second reference to a linear object")
        .help(
            "pass it on from a method of a shared state, or let the client pass the object itself",
        )
    }

    pub(in crate::flow) fn spawned_self_call(
        &self,
        method: MethodId,
        spawn: Span,
        at: Span,
    ) -> Diagnostic {
        error(
            at,
            format!(
                "a thread spawned from a linear state cannot call `{}` on `this`",
                self.method_name(method)
            ),
        )
        .related(spawn, "two threads would then use one linear object")
        .help(
            "make the method `static` and pass it what it needs, or let the client spawn the call",
        )
    }

    pub(in crate::flow) fn copied_field(
        &self,
        field: FieldId,
        spawn: Span,
        at: Span,
    ) -> Diagnostic {
        let name = &self.program.fields[field].name;
        error(at, format!("field `{name}` cannot be changed here, as a `spawn` captured it"))
            .related(spawn, "from a linear state, the thread gets a value of its own, so neither would see the other's change")
            .help(format!("copy `{name}` to a local for the thread, or keep it in a shared object with `sync` methods"))
    }

    pub(in crate::flow) fn await_unlocked(&self, at: Span) -> Diagnostic {
        let fault = error(at, "`await` needs the object's lock, which is not held here");
        match self.frame.spawn {
            Some(spawn) => fault
                .related(spawn, "a new thread holds no lock")
                .help("put the `await` in a `sync` method, and call that"),
            None if self.program.methods[self.frame.method].is_static => {
                fault.help("put it in a `sync` method of a shared object")
            }
            None => {
                fault.help(format!("declare `{}` as `sync`", self.method_name(self.frame.method)))
            }
        }
    }
}
