//! What the checker knows of one value, and how that knowledge joins where paths meet.

use std::rc::Rc;

use moolc_hir::{Program, StateId, StateKind};
use moolc_syntax::Span;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Value {
    pub content: Content,
    /// With `Content::Null`, false means that the path contradicts what was known, so that it adds
    /// no null to a join.
    pub nullable: bool,
    /// Where it came to be as it is. Only messages read this.
    pub origin: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Content {
    #[default]
    Unset,
    Unreadable(Why),
    /// An error about it has been reported, so it satisfies every rule.
    Poison,
    Null,
    /// Anything that has no protocol and may be copied.
    Plain,
    /// Of a linear type parameter.
    Opaque,
    /// A list whose elements would be linear.
    EmptyList,
    LinearList {
        droppable: bool,
    },
    /// The kind is the most demanding of its states'. They are all linear, or all shared.
    Object(SetId, StateKind),
}

/// In rising order of precedence when joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Why {
    MaybeUnset,
    /// Droppable on one path, and shared on another.
    Mixed,
    Moved,
    MaybeMoved,
}

impl Value {
    pub fn new(content: Content, origin: Span) -> Value {
        Value { content, nullable: content == Content::Null, origin }
    }

    pub fn plain() -> Value {
        Value::new(Content::Plain, Span::default())
    }

    pub fn poison() -> Value {
        Value::new(Content::Poison, Span::default())
    }

    pub fn same(self, other: Value) -> bool {
        self.content == other.content && self.nullable == other.nullable
    }

    pub fn may_be_null(self) -> bool {
        self.nullable || self.content == Content::Null
    }

    pub fn is_readable(self) -> bool {
        !matches!(self.content, Content::Unset | Content::Unreadable(_))
    }

    pub fn is_linear(self) -> bool {
        match self.content {
            Content::Opaque | Content::LinearList { .. } => true,
            Content::Object(_, kind) => kind != StateKind::Shared,
            _ => false,
        }
    }

    pub fn is_unfinished(self) -> bool {
        use Content::*;
        matches!(
            self.content,
            Opaque | LinearList { droppable: false } | Object(_, StateKind::Linear)
        )
    }

    /// None if the two are inconsistent. `at` is where the paths meet.
    pub fn join(self, other: Value, at: Span, sets: &mut StateSets) -> Option<Value> {
        use Content::*;
        let nullable = self.nullable || other.nullable;
        let either = |kept: Value| {
            let null_from = if self.nullable { self.origin } else { other.origin };
            let origin = if nullable && !kept.nullable && !kept.is_linear() {
                null_from
            } else {
                kept.origin
            };
            Some(Value { nullable, origin, ..kept })
        };
        let unreadable = |why: Why, origin: Span| {
            let finished = !self.is_unfinished() && !other.is_unfinished();
            finished.then_some(Value::new(Unreadable(why), origin))
        };
        match (self.content, other.content) {
            (left, right) if left == right => either(self),
            (Poison, _) | (_, Poison) => Some(Value::poison()),
            (Unreadable(left), Unreadable(right)) if left < right => other.join(self, at, sets),
            (Unreadable(Why::Moved), _) => unreadable(Why::MaybeMoved, self.origin),
            (Unreadable(why), _) => unreadable(why, self.origin),
            (_, Unreadable(_)) => other.join(self, at, sets),
            (Unset, _) | (_, Unset) => unreadable(Why::MaybeUnset, at),
            (_, Null) | (LinearList { .. }, EmptyList) => either(self),
            (Null, _) | (EmptyList, LinearList { .. }) => either(other),
            (Object(left, left_kind), Object(right, right_kind)) => {
                if self.is_linear() != other.is_linear() {
                    return unreadable(Why::Mixed, at);
                }
                let kind = if left_kind == right_kind { left_kind } else { StateKind::Linear };
                let union = sets.union(left, right);
                let origin = if union == left { self.origin } else { at };
                Some(Value { content: Object(union, kind), nullable, origin })
            }
            // Only a program with a type error puts different kinds of value in one place.
            _ => Some(Value::poison()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SetId(u32);

/// Interned sets of states, each sorted. The set of one state has that state's number.
pub(super) struct StateSets {
    singles: Vec<StateId>,
    several: Vec<Rc<[StateId]>>,
    ids: FxHashMap<Rc<[StateId]>, SetId>,
    /// The members handled so far, which count towards the limit on work.
    pub work: usize,
    pub largest: usize,
}

impl StateSets {
    pub fn new(program: &Program) -> StateSets {
        let singles = program.states.keys().collect();
        StateSets { singles, several: Vec::new(), ids: FxHashMap::default(), work: 0, largest: 1 }
    }

    pub fn single(state: StateId) -> SetId {
        SetId(state.as_u32())
    }

    pub fn members(&self, set: SetId) -> &[StateId] {
        match (set.0 as usize).checked_sub(self.singles.len()) {
            Some(at) => &self.several[at],
            None => std::slice::from_ref(&self.singles[set.0 as usize]),
        }
    }

    pub fn intern(&mut self, mut states: Vec<StateId>) -> SetId {
        self.work += states.len();
        states.sort();
        states.dedup();
        if let [only] = states[..] {
            return StateSets::single(only);
        }
        if let Some(&known) = self.ids.get(&states[..]) {
            return known;
        }
        let id = SetId((self.singles.len() + self.several.len()) as u32);
        let states: Rc<[StateId]> = states.into();
        self.largest = self.largest.max(states.len());
        self.several.push(states.clone());
        self.ids.insert(states, id);
        id
    }

    fn union(&mut self, left: SetId, right: SetId) -> SetId {
        self.intern([self.members(left), self.members(right)].concat())
    }
}
