//! Where values meet declared types: what a declaration promises, and what it demands.

use moolc_hir::{ExprId, StateId, StateKind, Ty, TyKind};
use moolc_syntax::Span;

use super::Checker;
use super::value::{Content, StateSets, Value};
use crate::Rule;
use crate::states::{bare_state, reachable};

/// A declared type, with the arguments for the parameters in it. With none, they stand for themselves.
#[derive(Clone, Copy)]
pub(super) struct Declared<'p> {
    pub ty: Ty,
    pub args: &'p [Ty],
}

impl From<Ty> for Declared<'_> {
    fn from(ty: Ty) -> Self {
        Declared { ty, args: &[] }
    }
}

impl Checker<'_, '_> {
    /// All that is known of a value from its declared type alone.
    pub(super) fn value_of<'t>(&self, declared: impl Into<Declared<'t>>, origin: Span) -> Value {
        let Declared { ty, args } = declared.into();
        let content = match self.program.types[ty] {
            TyKind::Param(_, at) if !args.is_empty() => {
                return self.value_of(args[at as usize], origin);
            }
            TyKind::Param(class, at)
                if !self.program.classes[class].type_params[at as usize].is_un =>
            {
                Content::Opaque
            }
            TyKind::Optional(ty) => {
                return Value { nullable: true, ..self.value_of(Declared { ty, args }, origin) };
            }
            TyKind::List(ty) => match self.value_of(Declared { ty, args }, origin) {
                element if element.is_linear() => {
                    Content::LinearList { droppable: !element.is_unfinished() }
                }
                _ => Content::Plain,
            },
            TyKind::Object { state: Some(state), .. } => return self.object_in(state, origin),
            TyKind::Object { state: None, .. } | TyKind::Error | TyKind::Never => Content::Poison,
            TyKind::Null => Content::Null,
            _ => Content::Plain,
        };
        Value::new(content, origin)
    }

    pub(super) fn object_in(&self, state: StateId, origin: Span) -> Value {
        let declared = &self.program.states[state];
        if self.resolved.broken_usages.contains(&declared.class) {
            return Value::poison();
        }
        Value::new(Content::Object(StateSets::single(state), declared.kind), origin)
    }

    /// Checks that `value` may go where `declared` is wanted, and gives it in exactly that state.
    pub(super) fn conform<'t>(
        &mut self,
        value: Value,
        declared: impl Into<Declared<'t>>,
        at: Span,
    ) -> Value {
        self.conform_by(Rule::WrongState, value, declared.into(), at)
    }

    pub(super) fn conform_by(
        &mut self,
        rule: Rule,
        value: Value,
        declared: Declared,
        at: Span,
    ) -> Value {
        let wanted = self.value_of(declared, at);
        match (value.content, self.states_of(wanted)) {
            (Content::Object(..), &[wanted]) => self.view(rule, value, wanted, at),
            _ => value,
        }
    }

    fn view(&mut self, rule: Rule, value: Value, wanted: StateId, at: Span) -> Value {
        if let Some(misfit) = self.misfit(value, wanted, at) {
            self.report(rule, at, None, |it| it.wrong_state(rule, value, misfit, wanted, at));
            return Value::poison();
        }
        let viewed = Value { nullable: value.nullable, ..self.object_in(wanted, at) };
        if viewed.same(value) { value } else { viewed }
    }

    /// A state of `value` that is no subtype of `wanted`.
    fn misfit(&mut self, value: Value, wanted: StateId, at: Span) -> Option<StateId> {
        let Content::Object(set, _) = value.content else { return None };
        self.spend(self.run.sets.members(set).len(), at);
        let (sets, subtyping) = (&self.run.sets, &mut self.run.subtyping);
        sets.members(set)
            .iter()
            .copied()
            .find(|&state| !subtyping.holds(self.program, state, wanted))
    }

    /// Where no state is declared, the object takes the first of the interface's that fits it,
    /// leaving `end`, which would hide every method, until last.
    pub(super) fn convert_to_interface(&mut self, value: Value, expr: ExprId) -> Value {
        let (ty, at) = (self.body()[expr].ty, self.body()[expr].span);
        let program = self.program;
        let (Content::Object(..), &TyKind::Object { class, .. }) =
            (value.content, &program.types[program.types.required(ty)])
        else {
            return value;
        };
        if self.resolved.broken_usages.contains(&class) {
            return Value::poison();
        }
        let declared = self.resolved.interface_states.get(&(self.frame.method, expr)).copied();
        let wanted = declared.unwrap_or_else(|| {
            let bare = bare_state(program, class);
            if self.misfit(value, bare, at).is_none() {
                return bare;
            }
            let mut states = reachable(program, program.classes[class].start);
            states.sort_by_key(|&state| program.states[state].is_end());
            states
                .into_iter()
                .find(|&state| self.misfit(value, state, at).is_none())
                .unwrap_or(bare)
        });
        self.view(Rule::WrongState, value, wanted, at)
    }

    /// The object that is in one of `states`; an error if they do not join.
    pub(super) fn object_in_any(&mut self, states: Vec<StateId>, at: Span) -> Value {
        let kind_of = |state: &StateId| self.program.states[*state].kind;
        let with_kind =
            |kind: StateKind| states.iter().copied().find(|state| kind_of(state) == kind);
        let linear = with_kind(StateKind::Linear).or_else(|| with_kind(StateKind::Droppable));
        match (linear, with_kind(StateKind::Shared)) {
            (Some(linear), Some(shared)) => {
                self.join_values(self.object_in(linear, at), self.object_in(shared, at), at, None)
            }
            (Some(example), None) | (None, Some(example)) => {
                let kind = kind_of(&example);
                Value::new(Content::Object(self.run.sets.intern(states), kind), at)
            }
            (None, None) => Value::poison(),
        }
    }
}
