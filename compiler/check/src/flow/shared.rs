//! Methods that run from a shared state, where other aliases see the fields too.

use moolc_hir::{ExprId, FieldId, Sharing, StateId, Variable};
use moolc_syntax::Span;
use rustc_hash::FxHashMap;

use super::Checker;
use super::env::Env;
use super::expr::Position;
use super::slots::{Slots, Sought};
use super::value::{Content, Value};
use crate::Rule;

/// What another alias may have left in the fields. It grows until every method keeps within it.
pub(super) struct SharedState {
    state: StateId,
    /// The guarded fields: the join of their values at entry and at every release.
    guarded: Slots,
    racy: FxHashMap<FieldId, Racy>,
    grew: bool,
}

#[derive(Clone, Copy, Default)]
struct Racy {
    /// The join of every store, and of its value on entry if it had one.
    seen: Option<Value>,
    /// Where something that may be null is stored.
    null_store: Option<Span>,
}

impl Checker<'_, '_> {
    pub(super) fn check_shared_state(&mut self, state: StateId, entry: Env) {
        let fields = &self.program.classes[self.class].fields;
        self.spend(fields.len(), self.program.states[state].span);
        let racy =
            fields.iter().enumerate().filter(|it| self.accesses.sharing(*it.1) == Sharing::Racy);
        let racy = racy.map(|(slot, &field)| {
            let seen = Some(entry.fields.get(slot)).filter(|value| value.is_readable());
            (field, Racy { seen, null_store: None })
        });
        self.shared = Some(SharedState {
            state,
            guarded: entry.fields.clone(),
            racy: racy.collect(),
            grew: true,
        });
        while self.shared.as_mut().is_some_and(|shared| std::mem::take(&mut shared.grew)) {
            self.summaries = Default::default();
            for step in &self.program.states[state].transitions {
                self.call_from_outside(step.method, &entry);
            }
        }
        self.shared = None;
    }

    pub(super) fn this(&mut self, at: Span) -> Value {
        match &self.shared {
            Some(shared) => self.object_in(shared.state, at),
            None => {
                self.report(Rule::ThisValue, at, None, |it| it.linear_this(at));
                Value::poison()
            }
        }
    }

    pub(super) fn take_lock(&mut self) {
        if let Some(shared) = self.shared.as_ref().filter(|_| self.env.live) {
            self.env.guarded = shared.guarded.clone();
        }
    }

    pub(super) fn release_lock(&mut self, at: Span) {
        for (slot, value) in self.env.guarded.find(Sought::Linear, 0) {
            let field = self.field_at(slot);
            self.report(Rule::FieldAtRelease, at, Some(field), |it| {
                it.linear_at_release(field, value, at)
            });
            self.poison(Some(field));
        }
        let Some(shared) = self.shared.as_mut().filter(|_| self.env.live) else { return };
        let (differences, visited) = shared.guarded.differences(&self.env.guarded);
        for (slot, known, left) in differences {
            // Neither is linear, so they join.
            let joined = known.join(left, at, &mut self.run.sets).unwrap_or(Value::poison());
            if !joined.same(known) {
                shared.guarded.set(slot, joined);
                shared.grew = true;
            }
        }
        self.env.guarded = self.env.guarded.emptied();
        self.spend(visited, at);
    }

    pub(super) fn wait(&mut self, condition: ExprId, at: Span) {
        if !self.frame.holds_lock {
            self.report(Rule::AwaitUnlocked, at, None, |it| it.await_unlocked(at));
        }
        let [mut passed, failed] = self.test(condition, Position::Value);
        if self.frame.holds_lock {
            self.env = failed;
            self.release_lock(at);
            self.take_lock();
            let [woken, failed] = self.test(condition, Position::Value);
            self.env = failed;
            self.release_lock(at);
            self.widen(&mut passed, &woken, at);
        }
        self.env = passed;
    }

    /// What a read of a racy field sees, given what this path knows of it.
    pub(super) fn racy_read(&self, field: FieldId, own: Value) -> Value {
        let racy = self.shared.as_ref().and_then(|shared| shared.racy.get(&field));
        match racy {
            Some(&Racy { seen: Some(seen), null_store }) if own.content != Content::Poison => {
                let nullable = null_store.is_some() || own.may_be_null();
                Value { nullable, origin: null_store.unwrap_or(seen.origin), ..seen }
            }
            _ => own,
        }
    }

    /// Gives what the field then holds, as far as this path knows.
    pub(super) fn racy_write(&mut self, field: FieldId, mut value: Value, at: Span) -> Value {
        if value.is_linear() {
            self.report(Rule::RacyStore, at, Some(Variable::Field(field)), |it| {
                it.linear_in_racy(field, value, at)
            });
            value = Value::poison();
        }
        let Some(shared) = &mut self.shared else { return value };
        let Some(racy) = shared.racy.get_mut(&field) else { return value };
        let joined = racy.seen.map_or(Some(value), |seen| seen.join(value, at, &mut self.run.sets));
        let joined = joined.unwrap_or(Value::poison());
        shared.grew |= !racy.seen.is_some_and(|seen| seen.same(joined));
        racy.seen = Some(joined);
        if value.may_be_null() && racy.null_store.is_none() {
            racy.null_store = Some(at);
            shared.grew = true;
        }
        value
    }

    /// Where another method may store null in `variable`, if that is why it does not narrow.
    pub(super) fn racing_null_store(&self, variable: Variable) -> Option<Span> {
        self.shared.as_ref()?.racy.get(&self.sharing(variable)?.0)?.null_store
    }
}
