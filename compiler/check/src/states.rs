//! Questions about usage automata: subtyping, reachability and shortest routes.

use std::collections::VecDeque;

use moolc_hir::{ClassId, MethodId, Next, Program, State, StateId, StateKind, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits;

/// Decides subtyping by coinduction, and remembers its answers.
#[derive(Default)]
pub(crate) struct Subtyping {
    known: FxHashMap<(StateId, StateId), bool>,
    /// The method of a class that implements one of an interface.
    pub implementations: FxHashMap<(ClassId, MethodId), MethodId>,
    compared: usize,
    /// Set once the limit is passed. From then on every answer is yes, to add no further errors.
    pub exhausted: Option<Diagnostic>,
}

impl Subtyping {
    pub fn equal(&mut self, program: &Program, left: StateId, right: StateId) -> bool {
        self.holds(program, left, right) && self.holds(program, right, left)
    }

    /// Whether an object in `sub` may be used as `sup`, which may be a state of an interface.
    pub fn holds(&mut self, program: &Program, sub: StateId, sup: StateId) -> bool {
        if sub == sup || self.exhausted.is_some() {
            return true;
        }
        let mut assumed = FxHashSet::default();
        let mut pending = vec![(sub, sup)];
        while let Some(pair) = pending.pop() {
            let known = self.known.get(&pair).copied();
            if pair.0 == pair.1 || known == Some(true) || !assumed.insert(pair) {
                continue;
            }
            if known == Some(false) || !self.step(program, pair, &mut pending) {
                self.known.insert((sub, sup), false);
                return false;
            }
            if self.compared > limits::STATE_PAIRS {
                let limit = limits::STATE_PAIRS;
                let message =
                    format!("subtyping needs to compare more than {limit} pairs of states");
                let fault = Diagnostic::new(Code::Limit, program.states[sup].span, message);
                self.exhausted = Some(fault.help("name the class's own states in types"));
                return true;
            }
        }
        self.known.extend(assumed.into_iter().map(|pair| (pair, true)));
        true
    }

    /// Compares two states on their own, and queues the pairs of their continuations.
    fn step(
        &mut self,
        program: &Program,
        (sub, sup): (StateId, StateId),
        pending: &mut Vec<(StateId, StateId)>,
    ) -> bool {
        let (sub, sup) = (&program.states[sub], &program.states[sup]);
        let dropping = sub.kind == StateKind::Droppable && sup.kind == StateKind::Linear;
        self.compared += 1;
        if sub.kind != sup.kind && !dropping {
            return false;
        }
        for wanted in &sup.transitions {
            let own = self.implementations.get(&(sub.class, wanted.method));
            let Some(next) = sub.after(own.copied().unwrap_or(wanted.method)) else { return false };
            let arms = next.states().len().max(wanted.next.states().len());
            if !has_arms(next, arms) || !has_arms(&wanted.next, arms) {
                return false;
            }
            self.compared += arms;
            pending.extend((0..arms).map(|arm| (next.arm(arm), wanted.next.arm(arm))));
        }
        true
    }
}

fn has_arms(next: &Next, arms: usize) -> bool {
    matches!(next, Next::State(_)) || next.states().len() == arms
}

/// Every state that can follow `start`, itself first, nearest first.
pub(crate) fn reachable(program: &Program, start: StateId) -> Vec<StateId> {
    let mut found = vec![start];
    let mut seen = FxHashSet::from_iter([start]);
    let mut at = 0;
    while let Some(&state) = found.get(at) {
        for step in &program.states[state].transitions {
            found.extend(step.next.states().iter().filter(|&&next| seen.insert(next)));
        }
        at += 1;
    }
    found
}

/// A call on a route, with the arm taken if it leads to a variant.
pub(crate) type Leg = (MethodId, Option<usize>);

/// The fewest calls that lead from `start` to a state that satisfies `goal`.
pub(crate) fn route(
    program: &Program,
    start: StateId,
    goal: impl Fn(&State) -> bool,
) -> Option<Vec<Leg>> {
    let mut came_from: FxHashMap<StateId, (StateId, Leg)> = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(mut state) = queue.pop_front() {
        if goal(&program.states[state]) {
            let mut legs = Vec::new();
            while let Some(&(previous, leg)) = came_from.get(&state) {
                legs.push(leg);
                state = previous;
            }
            legs.reverse();
            return Some(legs);
        }
        for step in &program.states[state].transitions {
            for (arm, &next) in step.next.states().iter().enumerate() {
                if next != start && !came_from.contains_key(&next) {
                    let arm = matches!(step.next, Next::Variant(_)).then_some(arm);
                    came_from.insert(next, (state, (step.method, arm)));
                    queue.push_back(next);
                }
            }
        }
    }
    None
}

/// The state that a bare class name means in a signature or a type argument.
pub(crate) fn bare_state(program: &Program, class: ClassId) -> StateId {
    let fresh = program.classes[class].fresh;
    match &program.states[fresh].transitions[..] {
        [only] if program.methods[only.method].name == "init" => match only.next {
            Next::State(initialised) => initialised,
            Next::Variant(_) => fresh,
        },
        _ => fresh,
    }
}

/// Whether every value of a type with its states written is linear.
pub(crate) fn is_linear(program: &Program, ty: Ty) -> bool {
    match program.types[ty] {
        TyKind::Object { state: Some(state), .. } => program.states[state].is_linear(),
        TyKind::Param(class, at) => !program.classes[class].type_params[at as usize].is_un,
        TyKind::Optional(inner) | TyKind::List(inner) => is_linear(program, inner),
        _ => false,
    }
}
