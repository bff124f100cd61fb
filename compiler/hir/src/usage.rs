//! Usages as automata. Names and `mu` binders are gone: recursion is a cycle in the graph.

use cranelift_entity::PrimaryMap;
use moolc_syntax::{Name, Span};

use crate::{ClassId, MethodId, ids};

ids!(StateId);

/// The states of every usage in a program, those written in types included.
pub type States = PrimaryMap<StateId, State>;

#[derive(Clone, Debug)]
pub struct State {
    pub class: ClassId,
    /// From `where` or `mu`.
    pub name: Option<Name>,
    pub span: Span,
    pub kind: StateKind,
    /// Sorted by method. In a shared state, each leads straight back to that state.
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StateKind {
    Linear,
    /// Linear, with `end` as an alternative.
    Droppable,
    /// `end` is the shared state with no method.
    Shared,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub method: MethodId,
    pub next: Next,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Next {
    State(StateId),
    /// One state for each result: `true` then `false`, or an enum's cases as it declares them.
    Variant(Vec<StateId>),
}

impl Next {
    /// The state after the result with this position.
    pub fn arm(&self, position: usize) -> StateId {
        match self {
            Next::State(state) => *state,
            Next::Variant(arms) => arms[position],
        }
    }

    pub fn states(&self) -> &[StateId] {
        match self {
            Next::State(state) => std::slice::from_ref(state),
            Next::Variant(arms) => arms,
        }
    }
}

impl State {
    pub fn after(&self, method: MethodId) -> Option<&Next> {
        let at = self.transitions.binary_search_by_key(&method, |step| step.method).ok()?;
        Some(&self.transitions[at].next)
    }

    pub fn is_linear(&self) -> bool {
        self.kind != StateKind::Shared
    }

    /// Whether an object may be let go here.
    pub fn is_finished(&self) -> bool {
        self.kind != StateKind::Linear
    }

    pub fn is_end(&self) -> bool {
        self.kind == StateKind::Shared && self.transitions.is_empty()
    }
}
