//! Finds every access to a class's fields from its shared states, and whether it holds the lock.

use std::collections::BTreeMap;

use moolc_hir::{
    Body, ClassId, ExprId, ExprKind, FieldId, MethodId, Program, Receiver, Sharing, TyKind,
    Variable,
};
use moolc_syntax::Span;
use rustc_hash::FxHashSet;

use crate::states::reachable;

#[derive(Default)]
pub(crate) struct Accesses {
    fields: BTreeMap<FieldId, FieldAccesses>,
    /// Each way in which a method is entered.
    reached: FxHashSet<(MethodId, Context)>,
    /// The condition of each `await` in a method that is reached.
    pub(super) awaits: std::collections::BTreeSet<(MethodId, ExprId)>,
}

/// The first access of each kind.
#[derive(Clone, Copy, Default)]
pub(super) struct FieldAccesses {
    pub write: Option<Span>,
    pub unlocked: Option<Span>,
    pub unlocked_write: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    Linear,
    Unlocked,
    Locked,
}

struct Walk<'p> {
    program: &'p Program,
    found: Accesses,
    pending: Vec<(MethodId, Context)>,
}

impl Accesses {
    pub fn of(program: &Program, class: ClassId) -> Accesses {
        let mut walk = Walk { program, found: Accesses::default(), pending: Vec::new() };
        for state in reachable(program, program.classes[class].start) {
            let state = &program.states[state];
            let context = if state.is_linear() { Context::Linear } else { Context::Unlocked };
            state.transitions.iter().for_each(|step| walk.enter(step.method, context));
        }
        let mut next = 0;
        while let Some(&(method, context)) = walk.pending.get(next) {
            if let Some(body) = &program.methods[method].body {
                walk.visit(method, body, body.root, context);
            }
            next += 1;
        }
        walk.found
    }

    pub fn sharing(&self, field: FieldId) -> Sharing {
        match self.of_field(field) {
            FieldAccesses { write: None, .. } => Sharing::Frozen,
            FieldAccesses { unlocked: None, .. } => Sharing::Guarded,
            _ => Sharing::Racy,
        }
    }

    pub fn is_written(&self, field: FieldId) -> bool {
        self.of_field(field).write.is_some()
    }

    pub fn unlocked(&self, field: FieldId) -> Option<Span> {
        self.of_field(field).unlocked
    }

    pub(super) fn of_field(&self, field: FieldId) -> FieldAccesses {
        self.fields.get(&field).copied().unwrap_or_default()
    }

    pub(super) fn written(&self) -> impl Iterator<Item = FieldId> {
        self.fields.keys().copied().filter(|&field| self.is_written(field))
    }

    pub(super) fn is_reached(&self, method: MethodId) -> bool {
        [Context::Linear, Context::Unlocked, Context::Locked]
            .iter()
            .any(|&it| self.reached.contains(&(method, it)))
    }
}

impl Walk<'_> {
    fn enter(&mut self, method: MethodId, context: Context) {
        let locks = context == Context::Unlocked && self.program.methods[method].is_sync;
        let entry = (method, if locks { Context::Locked } else { context });
        if self.found.reached.insert(entry) {
            self.pending.push(entry);
        }
    }

    fn visit(&mut self, method: MethodId, body: &Body, id: ExprId, mut context: Context) {
        let expr = &body[id];
        match &expr.kind {
            ExprKind::Read(variable) => self.access(*variable, false, expr.span, context),
            ExprKind::Assign(place, _)
            | ExprKind::Update(place, ..)
            | ExprKind::Change(_, place, _) => {
                self.access(place.variable, true, place.variable_span, context)
            }
            ExprKind::Call(call) => {
                if matches!(call.receiver, Receiver::This) {
                    self.enter(call.method, context);
                }
                self.lend(body, call.method, &call.args, context);
            }
            ExprKind::New(args) => {
                if let TyKind::Object { class, .. } = self.program.types[expr.ty]
                    && let Some(constructor) = self.program.classes[class].constructor
                {
                    self.lend(body, constructor, args, context);
                }
            }
            ExprKind::Spawn(_) if context == Context::Locked => context = Context::Unlocked,
            ExprKind::Await(condition) => _ = self.found.awaits.insert((method, *condition)),
            _ => {}
        }
        body.for_each_child(id, |child| self.visit(method, body, child, context));
    }

    fn lend(&mut self, body: &Body, callee: MethodId, args: &[ExprId], context: Context) {
        for (param, &arg) in self.program.methods[callee].params.iter().zip(args) {
            if let Some(variable) = body.variable(arg).filter(|_| param.returned.is_some()) {
                self.access(variable, true, body[arg].span, context);
            }
        }
    }

    fn access(&mut self, variable: Variable, writes: bool, span: Span, context: Context) {
        let (Variable::Field(field), Context::Unlocked | Context::Locked) = (variable, context)
        else {
            return;
        };
        let (known, unlocked) =
            (self.found.fields.entry(field).or_default(), context == Context::Unlocked);
        known.write = known.write.or(writes.then_some(span));
        known.unlocked = known.unlocked.or(unlocked.then_some(span));
        known.unlocked_write = known.unlocked_write.or((writes && unlocked).then_some(span));
    }
}
