//! Follows a class's usage from its start, tracking the fields through each method, to a fixed point.

use std::collections::{BTreeMap, VecDeque};

use moolc_hir::{FieldId, MethodId, Next, StateId, StateKind, TyKind};
use moolc_syntax::{Code, Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::Checker;
use super::env::Env;
use super::slots::{Slots, Sought};
use super::value::{Content, Value};
use crate::{Rule, limits};

/// Past this many groups at one state, an arrival joins any group that it is consistent with.
/// That keeps many optional linear fields, set in any order, from doubling the groups each.
const SEPARATE_GROUPS: usize = 64;

/// The ways in which states have been reached so far.
#[derive(Default)]
struct Arrivals {
    linear: FxHashMap<StateId, Vec<Group>>,
    shared: BTreeMap<StateId, Env>,
    pending: VecDeque<(StateId, usize)>,
}

struct Group {
    /// Which fields were linear in its first arrival.
    pattern: u64,
    fields: Env,
    is_pending: bool,
}

impl Checker<'_, '_> {
    pub(super) fn check_class(&mut self) {
        let program = self.program;
        let class = &program.classes[self.class];
        let entry = program.entry.filter(|&entry| program.methods[entry].class == self.class);
        for method in
            class.methods.iter().copied().chain(entry).filter(|&it| program.methods[it].is_static)
        {
            self.call_from_outside(method, &Env { live: true, ..Env::default() });
        }
        if class.is_interface || self.resolved.broken_usages.contains(&self.class) {
            return;
        }

        let mut fields = self.new_fields(&class.fields);
        if let Some(initializer) = class.initializer {
            let exits = self.call_from_outside(initializer, &fields);
            fields = self.join_all(exits, class.name_span);
        }
        let mut arrivals = Arrivals::default();
        self.arrive(&mut arrivals, class.start, fields, None);
        while let Some((state, group)) = arrivals.pending.pop_front() {
            let group = &mut arrivals.linear.entry(state).or_default()[group];
            group.is_pending = false;
            let fields = group.fields.clone();
            for step in &program.states[state].transitions {
                let exits = self.call_from_outside(step.method, &fields);
                self.follow(&mut arrivals, step.method, &step.next, exits);
            }
        }
        arrivals
            .shared
            .into_iter()
            .for_each(|(state, fields)| self.check_shared_state(state, fields));
    }

    fn new_fields(&self, fields: &[FieldId]) -> Env {
        let mut slots = Slots::new(fields.len());
        for (slot, &field) in fields.iter().enumerate() {
            let field = &self.program.fields[field];
            let content = match self.program.types[field.ty] {
                TyKind::Object { .. } | TyKind::Enum(_) | TyKind::Param(..) => continue,
                TyKind::Error => Content::Poison,
                TyKind::Optional(_) => Content::Null,
                _ if self.is_plain(field.ty) => Content::Plain,
                _ => Content::EmptyList,
            };
            slots.set(slot, Value::new(content, field.name_span));
        }
        Env {
            live: true,
            copied: slots.emptied(),
            guarded: slots.emptied(),
            fields: slots,
            ..Env::default()
        }
    }

    fn follow(&mut self, arrivals: &mut Arrivals, method: MethodId, next: &Next, exits: Vec<Env>) {
        match next {
            Next::State(state) => {
                let fields = self.join_all(exits, self.program.methods[method].name_span);
                self.arrive(arrivals, *state, fields, Some(method));
            }
            Next::Variant(states) => {
                for (&state, fields) in states.iter().zip(exits.iter().cycle()) {
                    self.arrive(arrivals, state, fields.clone(), Some(method));
                }
            }
        }
    }

    /// Enters `id` after the method `by`, or else straight from `new`.
    fn arrive(&mut self, arrivals: &mut Arrivals, id: StateId, fields: Env, by: Option<MethodId>) {
        let state = &self.program.states[id];
        let at = by.map_or(self.program.classes[self.class].name_span, |by| {
            self.program.methods[by].name_span
        });
        if !fields.live || !self.spend(1, at) {
            return;
        }
        self.env = Env { copied: fields.copied.emptied(), ..fields };
        let demand = match state.kind {
            StateKind::Linear => None,
            StateKind::Shared if !state.is_end() => Some((Rule::FieldInShared, Sought::Linear)),
            _ => Some((Rule::FieldAtEnd, Sought::Unfinished)),
        };
        if let Some((rule, sought)) = demand {
            for (slot, value) in self.env.fields.find(sought, 0) {
                let field = self.field_at(slot);
                self.report(rule, at, Some(field), |it| {
                    it.field_on_entering(field, value, id, by, at)
                });
                self.poison(Some(field));
            }
        }
        let fields = self.take_env();
        if state.is_linear() {
            self.add_to_group(arrivals, id, fields);
        } else if !state.is_end() {
            self.widen(arrivals.shared.entry(id).or_default(), &fields, state.span);
        }
    }

    fn add_to_group(&mut self, arrivals: &mut Arrivals, state: StateId, fields: Env) {
        let (at, pattern) = (self.program.states[state].span, fields.fields.linear_pattern());
        let groups = arrivals.linear.entry(state).or_default();
        let crowded = groups.len() >= SEPARATE_GROUPS;
        let alike = groups.iter().position(|group| group.pattern == pattern);
        let others = (0..groups.len()).rev().filter(|_| crowded);
        let mut candidates = alike.into_iter().chain(others);
        let found =
            candidates.find(|&group| self.are_consistent(&groups[group].fields, &fields, at));
        let position = found.unwrap_or_else(|| {
            groups.push(Group { pattern, fields: Env::default(), is_pending: false });
            groups.len() - 1
        });
        if groups.len() > limits::FIELD_GROUPS {
            let message = format!(
                "this state is reached with more than {} different sets of linear fields",
                limits::FIELD_GROUPS
            );
            let help = "make the fields optional, or keep them in a `List`";
            self.run.exhausted.get_or_insert(Diagnostic::new(Code::Limit, at, message).help(help));
        }
        let group = &mut groups[position];
        if self.widen(&mut group.fields, &fields, at)
            && !std::mem::replace(&mut group.is_pending, true)
        {
            arrivals.pending.push_back((state, position));
        }
    }

    fn are_consistent(&mut self, left: &Env, right: &Env, at: Span) -> bool {
        let (differences, visited) = left.fields.differences(&right.fields);
        self.spend(visited, at);
        differences
            .into_iter()
            .all(|(_, left, right)| left.join(right, at, &mut self.run.sets).is_some())
    }
}
