//! An `await` condition may be tested any number of times, and only after work under the lock. So
//! it must have no effects, and depend on nothing that changes without the lock.

use moolc_hir::{Body, ExprId, ExprKind, MethodId, Program, Receiver, Variable};
use moolc_syntax::{Code, Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::Accesses;

pub(super) struct Purity<'p> {
    program: &'p Program,
    /// The static methods known to have no effects.
    pure: FxHashSet<MethodId>,
}

impl<'p> Purity<'p> {
    pub fn new(program: &'p Program) -> Self {
        Purity { program, pure: FxHashSet::default() }
    }

    pub fn check(&mut self, accesses: &Accesses) -> Vec<Diagnostic> {
        let program = self.program;
        let conditions = accesses.awaits.iter();
        let faults = conditions.filter_map(|&(method, condition)| {
            self.fault(program.methods[method].body.as_ref()?, condition, accesses)
        });
        faults.collect()
    }

    fn fault(&mut self, body: &Body, id: ExprId, accesses: &Accesses) -> Option<Diagnostic> {
        let expr = &body[id];
        let effect = |what: &str| {
            let message = format!("an `await` condition cannot {what}");
            let help = "it is tested again and again: keep what it needs in fields, which `sync` methods update";
            Diagnostic::new(Code::BadAwait, expr.span, message).help(help)
        };
        match &expr.kind {
            ExprKind::Error(_) => return None,
            ExprKind::Read(Variable::Field(field)) => {
                let write = accesses.of_field(*field).unlocked_write?;
                let name = &self.program.fields[*field].name;
                let message =
                    format!("`await` cannot wait on `{name}`, which is written without the lock");
                let fault = Diagnostic::new(Code::BadAwait, expr.span, message)
                    .related(write, "this write would wake nobody");
                return Some(fault.help(format!("make every method that writes `{name}` `sync`")));
            }
            ExprKind::Call(call) if matches!(call.receiver, Receiver::Static(_)) => {
                if self.program.methods[call.method]
                    .params
                    .iter()
                    .any(|param| param.returned.is_some())
                {
                    return Some(effect("lend a variable"));
                }
                if let Some(span) = self.effect_of(call.method) {
                    return Some(
                        effect("call a method that has effects").related(span, "such as this"),
                    );
                }
            }
            ExprKind::Call(_) => return Some(effect("call an object's method")),
            ExprKind::Assign(..) | ExprKind::Update(..) | ExprKind::Change(..) => {
                return Some(effect("change a variable"));
            }
            ExprKind::Loop { .. }
            | ExprKind::ForEach { .. }
            | ExprKind::Return(_)
            | ExprKind::Break
            | ExprKind::Continue => {
                return Some(effect("loop or jump"));
            }
            kind if has_effect(kind) => return Some(effect("have effects")),
            _ => {}
        }
        let mut fault = None;
        body.for_each_child(id, |child| {
            if fault.is_none() {
                fault = self.fault(body, child, accesses);
            }
        });
        fault
    }

    /// Something that the static `method` does, itself or through others, that outlasts its call.
    fn effect_of(&mut self, method: MethodId) -> Option<Span> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![method]);
        while let Some(method) = pending.pop() {
            if self.pure.contains(&method) || !seen.insert(method) {
                continue;
            }
            for expr in
                self.program.methods[method].body.iter().flat_map(|body| body.exprs.values())
            {
                match &expr.kind {
                    ExprKind::Call(call) if matches!(call.receiver, Receiver::Static(_)) => {
                        pending.push(call.method)
                    }
                    kind if has_effect(kind) => return Some(expr.span),
                    _ => {}
                }
            }
        }
        self.pure.extend(seen);
        None
    }
}

fn has_effect(kind: &ExprKind) -> bool {
    use ExprKind::*;
    matches!(kind, Call(_) | New(_) | Native(..) | Spawn(_) | Await(_))
        || matches!(kind, Builtin(builtin, _) if builtin.has_effect())
}
