//! Object records, and the paper's predicates on them: which values are linear, and which finished.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use moolc_hir::{ClassId, Program, StateId, StateKind};
use moolc_syntax::Span;

use crate::ending::{Halt, Step};
use crate::value::Value;
use crate::{Fault, ObjectName, ThreadId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ObjectId(u32);

impl ObjectId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The paper's record: a state, a lock and fields.
#[derive(Clone, Debug)]
pub struct Object {
    pub name: ObjectName,
    pub made_at: Span,
    /// Absent in the record that holds the fields captured by a `spawn` from a linear state.
    pub state: Option<StateId>,
    pub holder: Option<ThreadId>,
    pub fields: Vec<Value>,
    /// Whether a method is running from its linear state, so that it has an owner already.
    pub in_call: bool,
    /// Whether a second thread may have reached it. All that such an object refers to has escaped.
    pub escaped: bool,
    /// Counts writes under the lock. An `await` is worth testing again once it has changed.
    pub version: u64,
}

#[derive(Clone)]
pub struct Heap<'p> {
    program: &'p Program,
    /// Records are shared between the copies of a machine until one writes.
    slots: Vec<Option<Rc<Object>>>,
    free: Vec<ObjectId>,
    made: u64,
    collect_at: usize,
    collected_a_cycle: bool,
}

const FIRST_COLLECTION: usize = 256;

impl<'p> Heap<'p> {
    pub fn new(program: &'p Program) -> Self {
        Heap {
            program,
            slots: Vec::new(),
            free: Vec::new(),
            made: 0,
            collect_at: FIRST_COLLECTION,
            collected_a_cycle: false,
        }
    }

    pub fn allocate(
        &mut self,
        class: ClassId,
        state: Option<StateId>,
        fields: Vec<Value>,
        made_at: Span,
    ) -> ObjectId {
        self.made += 1;
        let object = Rc::new(Object {
            name: ObjectName { class, serial: self.made },
            made_at,
            state,
            holder: None,
            fields,
            in_call: false,
            escaped: false,
            version: 0,
        });
        let id = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            ObjectId(self.slots.len() as u32 - 1)
        });
        self.slots[id.index()] = Some(object);
        id
    }

    /// One more than the highest index of an object.
    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    pub fn kind(&self, object: ObjectId) -> StateKind {
        self[object].state.map_or(StateKind::Shared, |state| self.program.states[state].kind)
    }

    /// The paper's `lin(v)`: a linear object that `value` is or lists, if there is one.
    pub fn linear_in(&self, value: &Value) -> Option<ObjectId> {
        let mut found = None;
        value.for_each_object(&mut |object| {
            if self.kind(object) != StateKind::Shared {
                found = Some(object);
            }
        });
        found
    }

    /// A second reference to `value`.
    pub fn copy(&self, value: &Value) -> Step<Value> {
        match self.linear_in(value) {
            Some(object) => Err(self.fault(Fault::Duplicated, object, "is copied")),
            None => Ok(value.clone()),
        }
    }

    /// Checks that the last reference to `value` may end.
    pub fn let_go(&self, value: &Value) -> Step {
        let mut dropped = Vec::new();
        let note_linear = |value: &Value, dropped: &mut Vec<ObjectId>| {
            value.for_each_object(&mut |object| {
                if self.kind(object) != StateKind::Shared {
                    dropped.push(object);
                }
            })
        };
        note_linear(value, &mut dropped);
        while let Some(object) = dropped.pop() {
            if self.kind(object) == StateKind::Linear {
                return Err(self.fault(Fault::Abandoned, object, "is abandoned"));
            }
            self[object].fields.iter().for_each(|field| note_linear(field, &mut dropped));
        }
        Ok(())
    }

    /// An object that still owes a call, wherever it is.
    pub fn unfinished(&self) -> Option<ObjectId> {
        self.ids().find(|&object| self.kind(object) == StateKind::Linear)
    }

    pub fn fault(&self, fault: Fault, object: ObjectId, predicate: &str) -> Halt {
        Halt::fault(fault, format!("{} {predicate}", self.describe(object)))
    }

    pub fn describe(&self, object: ObjectId) -> String {
        let class = &self.program.classes[self[object].name.class].name;
        let Some(state) = self[object].state else { return format!("a linear `{class}`") };
        let steps = &self.program.states[state].transitions;
        let offered: Vec<_> =
            steps.iter().map(|step| self.program.methods[step.method].name.as_str()).collect();
        format!("a `{class}` that offers {{{}}}", offered.join(" + "))
    }

    /// Notes that another thread may reach `value`.
    pub fn escape(&mut self, value: &Value) {
        let mut pending = Vec::new();
        value.for_each_object(&mut |object| pending.push(object));
        while let Some(object) = pending.pop() {
            if !self[object].escaped {
                self[object].escaped = true;
                self.push_children(object, &mut pending);
            }
        }
    }

    pub fn wants_collection(&self) -> bool {
        self.slots.len() - self.free.len() >= self.collect_at
    }

    /// Frees what `pending` does not reach. Unfinished objects stay, to be reported at the end.
    pub fn collect(&mut self, mut pending: Vec<ObjectId>) {
        pending.extend(self.ids().filter(|&object| self.kind(object) == StateKind::Linear));
        let mut is_live = vec![false; self.slots.len()];
        let mut work = pending.len();
        while let Some(object) = pending.pop() {
            if !std::mem::replace(&mut is_live[object.index()], true) {
                work += 2;
                self.push_children(object, &mut pending);
            }
        }
        let dead: Vec<_> = self.ids().filter(|object| !is_live[object.index()]).collect();
        self.collected_a_cycle |= self.forms_cycle(&dead);
        dead.iter().for_each(|object| self.slots[object.index()] = None);
        self.free.extend(dead);
        self.collect_at = work.max(FIRST_COLLECTION);
    }

    /// Whether objects refer, or have died referring, to each other in a ring, which counts
    /// cannot free.
    pub fn has_cycle(&self) -> bool {
        self.collected_a_cycle || self.forms_cycle(&self.ids().collect::<Vec<_>>())
    }

    /// Frees `dead` in thought, as counts would, and tells whether any is left.
    fn forms_cycle(&self, dead: &[ObjectId]) -> bool {
        let mut counts = vec![0u32; self.slots.len()];
        let mut children = Vec::new();
        dead.iter().for_each(|&object| self.push_children(object, &mut children));
        children.drain(..).for_each(|child| counts[child.index()] += 1);
        let mut is_dead = vec![false; self.slots.len()];
        dead.iter().for_each(|object| is_dead[object.index()] = true);

        let mut ready: Vec<_> = dead.iter().copied().filter(|id| counts[id.index()] == 0).collect();
        let mut freed = 0;
        while let Some(object) = ready.pop() {
            freed += 1;
            self.push_children(object, &mut children);
            for child in children.drain(..) {
                counts[child.index()] -= 1;
                if counts[child.index()] == 0 && is_dead[child.index()] {
                    ready.push(child);
                }
            }
        }
        freed < dead.len()
    }

    fn push_children(&self, object: ObjectId, children: &mut Vec<ObjectId>) {
        for field in &self[object].fields {
            field.for_each_object(&mut |child| children.push(child));
        }
    }

    fn ids(&self) -> impl Iterator<Item = ObjectId> {
        (0..).zip(&self.slots).filter(|(_, slot)| slot.is_some()).map(|(at, _)| ObjectId(at))
    }
}

impl Index<ObjectId> for Heap<'_> {
    type Output = Object;

    fn index(&self, object: ObjectId) -> &Object {
        self.slots[object.index()].as_ref().expect("only unreachable objects are freed")
    }
}

impl IndexMut<ObjectId> for Heap<'_> {
    fn index_mut(&mut self, object: ObjectId) -> &mut Object {
        let slot = self.slots[object.index()].as_mut();
        Rc::make_mut(slot.expect("only unreachable objects are freed"))
    }
}
