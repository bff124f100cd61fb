//! `spawn`, locks and `await`.

use std::rc::Rc;

use moolc_hir::{ExprId, Spawn, Variable};

use super::Turn;
use crate::ending::{Halt, Step};
use crate::heap::ObjectId;
use crate::machine::{Mode, Thread, Waiting};
use crate::value::Value;
use crate::{Event, Fault, ObjectName, Point, ThreadId};

// The phases of an `await`, after the one that starts its first test.
const TESTED: usize = 1;
const ASLEEP: usize = 2;
const RETESTED: usize = 3;

impl Turn<'_, '_> {
    /// R-Spawn.
    pub(super) fn spawn(&mut self, spawn: &Spawn) -> Step {
        let frame = *self.frame();
        let mut locals = vec![Value::Unset; self.body().locals.len()];
        for &local in &spawn.locals {
            locals[local.as_u32() as usize] = self.capture(Variable::Local(local))?;
        }
        let (this, mode) = match frame.this.filter(|_| spawn.uses_this || !spawn.fields.is_empty())
        {
            None => (None, Mode::Linear),
            Some(this) if frame.mode == Mode::Shared => (Some(this), Mode::Shared),
            Some(this) => {
                let class = self.machine.heap[this].name.class;
                let mut fields = vec![Value::Unset; self.machine.heap[this].fields.len()];
                for &field in &spawn.fields {
                    fields[self.field_position(field)] = self.capture(Variable::Field(field))?;
                }
                (Some(self.machine.heap.allocate(class, None, fields, self.at)), Mode::Captured)
            }
        };
        for value in locals.iter().chain(&this.map(Value::Object)) {
            self.machine.heap.escape(value);
        }
        self.machine.spawned += 1;
        let id = ThreadId(self.machine.spawned);
        let thread = Thread::new(id, frame.method, spawn.body, locals, this, mode);
        self.machine.threads.push(Rc::new(thread));
        self.notice(Event::Spawn(id));
        self.finish(Value::Unit)
    }

    /// Like a read, but an unset or moved variable is a fault only if the new thread reads it.
    fn capture(&mut self, variable: Variable) -> Step<Value> {
        let value = self.slot(variable)?.clone();
        self.clear_if_linear(variable, &value)?;
        Ok(value)
    }

    pub(super) fn end_thread(&mut self) -> Step {
        let heap = &self.machine.heap;
        let captured = self.frame().this.filter(|_| self.frame().mode == Mode::Captured);
        let fields = captured.map_or(&[][..], |record| &heap[record].fields);
        let mut owned = self.thread.values.iter().chain(&self.thread.locals).chain(fields);
        owned.try_for_each(|value| heap.let_go(value))?;
        self.thread.frames.clear();
        Ok(())
    }

    pub(super) fn wait_until(&mut self, condition: ExprId) -> Step {
        if !self.frame().holds_lock {
            return Err(Halt::fault(Fault::BadAwait, "`await` has no lock to release"));
        }
        let (this, phase) = (self.this()?, self.phase());
        match phase {
            ASLEEP => {
                self.take_lock(this, self.frame().mode)?;
                self.notice(Event::Retest(self.machine.heap[this].name));
                self.evaluate(condition)
            }
            TESTED | RETESTED if self.pop().bool()? => {
                if phase == RETESTED {
                    self.notice(Event::Wake(self.machine.heap[this].name));
                }
                self.finish(Value::Unit)
            }
            TESTED | RETESTED => {
                let name = self.release_lock()?;
                let tested = Some(self.machine.heap[this].version);
                self.thread.waiting = Some(Waiting { object: this, at: self.at, tested });
                self.go_to(ASLEEP);
                self.notice(Event::Await(name));
                Err(if phase == RETESTED { Halt::StillWaiting } else { Halt::Blocked })
            }
            _ => self.evaluate(condition),
        }
    }

    /// Locks are not re-entrant: a thread that holds this one blocks like any other.
    pub(super) fn take_lock(&mut self, object: ObjectId, mode: Mode) -> Step {
        self.thread.waiting.get_or_insert(Waiting { object, at: self.at, tested: None });
        let record = &self.machine.heap[object];
        if record.holder.is_some() {
            return Err(Halt::Blocked);
        }
        let is_contended = record.escaped && mode == Mode::Shared;
        self.pass(if is_contended { Point::Lock } else { Point::Private })?;
        self.thread.waiting = None;
        self.machine.heap[object].holder = Some(self.thread.id);
        Ok(())
    }

    pub(super) fn release_lock(&mut self) -> Step<ObjectName> {
        let this = self.this()?;
        // A channel's queue keeps linear messages, and hands each out once.
        if self.frame().mode == Mode::Shared && !self.is_library(self.frame().method) {
            self.check_shareable(this)?;
        }
        let record = &mut self.machine.heap[this];
        record.holder = None;
        Ok(record.name)
    }
}
