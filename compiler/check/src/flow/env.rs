//! What is known at one point of a method, and the joins where paths meet.

use moolc_hir::{FieldId, LocalId, Variable};
use moolc_syntax::Span;

use super::Checker;
use super::slots::Slots;
use super::value::{Content, Value};
use crate::Rule;

/// The default is that of a point that no path reaches.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Env {
    pub live: bool,
    /// The path has passed something unresolved, which may have changed any state.
    pub tainted: bool,
    pub locals: Slots,
    pub fields: Slots,
    /// In a shared state, the guarded fields are here instead, and only while the lock is held.
    pub guarded: Slots,
    /// Set for each field that a spawn has copied in this call, with the spawn as its origin.
    pub copied: Slots,
}

/// The outcome of an expression that may be tested.
pub(super) struct Fork {
    /// What holds after each result: `true` then `false`, or each case of an enum. If this is
    /// empty, the checker's own environment holds after all of them.
    pub arms: Vec<Env>,
    pub value: Value,
}

impl From<Value> for Fork {
    fn from(value: Value) -> Fork {
        Fork { arms: Vec::new(), value }
    }
}

impl From<Vec<Env>> for Fork {
    fn from(arms: Vec<Env>) -> Fork {
        Fork { arms, value: Value::plain() }
    }
}

/// The join of the outcomes of alternatives, result by result.
#[derive(Default)]
pub(super) struct Merge {
    arms: Vec<Env>,
    value: Option<Value>,
}

impl Checker<'_, '_> {
    pub(super) fn take_env(&mut self) -> Env {
        std::mem::take(&mut self.env)
    }

    pub(super) fn field_slot(&self, field: FieldId) -> usize {
        (field.as_u32() - self.program.classes[self.class].fields[0].as_u32()) as usize
    }

    pub(super) fn field_at(&self, slot: usize) -> Variable {
        Variable::Field(self.program.classes[self.class].fields[slot])
    }

    /// Joins `other` into `into`; true if that changed it.
    pub(super) fn widen(&mut self, into: &mut Env, other: &Env, at: Span) -> bool {
        if !other.live || !into.live {
            if other.live {
                *into = other.clone();
            }
            return other.live;
        }
        let mut changed = other.tainted && !into.tainted;
        into.tainted |= other.tainted;
        let local_at = |_: &Self, slot: usize| Variable::Local(LocalId::from_u32(slot as u32));
        let flags = Env { live: true, tainted: into.tainted, ..Env::default() };
        let current = std::mem::replace(&mut self.env, flags);
        changed |= self.widen_slots(&mut into.locals, &other.locals, at, local_at);
        changed |= self.widen_slots(&mut into.fields, &other.fields, at, Self::field_at);
        changed |= self.widen_slots(&mut into.guarded, &other.guarded, at, Self::field_at);
        self.env = current;
        for (slot, own, copied) in into.copied.differences(&other.copied).0 {
            if own.content == Content::Unset {
                into.copied.set(slot, copied);
                changed = true;
            }
        }
        changed
    }

    fn widen_slots(
        &mut self,
        into: &mut Slots,
        other: &Slots,
        at: Span,
        name: impl Fn(&Self, usize) -> Variable,
    ) -> bool {
        let (differences, visited) = into.differences(other);
        let mut changed = false;
        self.spend(visited + differences.len(), at);
        for (slot, left, right) in differences {
            let joined = self.join_values(left, right, at, Some(name(self, slot)));
            if !joined.same(left) {
                into.set(slot, joined);
                changed = true;
            }
        }
        changed
    }

    pub(super) fn join_values(
        &mut self,
        left: Value,
        right: Value,
        at: Span,
        of: Option<Variable>,
    ) -> Value {
        left.join(right, at, &mut self.run.sets).unwrap_or_else(|| {
            self.report(Rule::Join, at, of, |it| it.inconsistent(of, left, right, at));
            Value::poison()
        })
    }

    pub(super) fn join_all(&mut self, envs: impl IntoIterator<Item = Env>, at: Span) -> Env {
        let mut envs = envs.into_iter();
        let mut joined = envs.next().unwrap_or_default();
        envs.for_each(|env| _ = self.widen(&mut joined, &env, at));
        joined
    }

    /// Joins result by result; a list of one stands for every result. True if `into` changed.
    pub(super) fn widen_arms(&mut self, into: &mut Vec<Env>, other: &[Env], at: Span) -> bool {
        if into.len() < other.len() {
            into.resize(other.len(), into.first().cloned().unwrap_or_default());
        }
        // Most arms of a large enum are unreachable, and cost little.
        if !self.spend(into.len() / 8, at) {
            return false;
        }
        let pairs = into.iter_mut().zip(other.iter().cycle());
        pairs.fold(false, |changed, (own, other)| self.widen(own, other, at) | changed)
    }

    /// The environments of `fork`, at least one.
    pub(super) fn arms_of(&mut self, fork: Fork) -> Vec<Env> {
        if fork.arms.is_empty() { vec![self.take_env()] } else { fork.arms }
    }

    /// The outcome that has these environments.
    pub(super) fn fork_of(&mut self, mut arms: Vec<Env>, value: Value) -> Fork {
        self.env = if arms.len() == 1 { arms.remove(0) } else { Env::default() };
        Fork { arms, value }
    }

    /// Runs `step` in each environment of `fork`.
    pub(super) fn in_each_arm(&mut self, fork: &mut Fork, mut step: impl FnMut(&mut Self)) {
        if fork.arms.is_empty() {
            step(self);
        }
        for arm in &mut fork.arms {
            std::mem::swap(&mut self.env, arm);
            step(self);
            std::mem::swap(&mut self.env, arm);
        }
    }

    pub(super) fn merge(&mut self, merge: &mut Merge, fork: Fork, at: Span) {
        if !fork.arms.is_empty() || self.env.live {
            let value = merge
                .value
                .map_or(fork.value, |known| self.join_values(known, fork.value, at, None));
            merge.value = Some(value);
        }
        let arms = self.arms_of(fork);
        self.widen_arms(&mut merge.arms, &arms, at);
    }

    pub(super) fn merged(&mut self, merge: Merge, at: Span) -> Fork {
        let fork = self.fork_of(merge.arms, merge.value.unwrap_or(Value::poison()));
        Fork { value: self.readable(fork.value, None, at), ..fork }
    }
}
