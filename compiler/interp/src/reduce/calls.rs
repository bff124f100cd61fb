//! Making objects, calling methods and returning from them, which is when a usage advances.

use moolc_hir::{Call, ExprId, MethodId, Receiver, StateId, StateKind, Ty, TyKind};

use super::Turn;
use crate::ending::{Halt, Step};
use crate::heap::ObjectId;
use crate::machine::{Entry, Frame, Mode};
use crate::value::Value;
use crate::{Event, Fault, Point};

impl Turn<'_, '_> {
    /// R-New. The new object is the first operand from its allocation on.
    pub(super) fn new_object(&mut self, ty: Ty, args: &[ExprId]) -> Step {
        let TyKind::Object { class: id, .. } = self.program.types[ty] else {
            return Err(Halt::fault(Fault::Stuck, "`new` makes no object"));
        };
        let class = &self.program.classes[id];
        let (phase, base) = (self.phase(), self.context().values);
        if let Some(&arg) = args.get(phase) {
            return self.evaluate(arg);
        }
        if phase == args.len() {
            self.collect_garbage();
            let types = class.fields.iter().map(|&field| self.program.fields[field].ty);
            let fields = types.map(|ty| Value::initial(&self.program.types[ty])).collect();
            let object = self.machine.heap.allocate(id, Some(class.start), fields, self.at);
            self.thread.values.insert(base, Value::Object(object));
            self.go_to(phase + 1);
            return Ok(());
        }
        let object = self.thread.values[base].object()?;
        match (phase - args.len(), class.initializer, class.constructor) {
            (1, Some(initializer), _) => {
                self.push_frame(initializer, Some(object), Mode::Linear, Entry::Private)
            }
            (1, None, _) => {
                self.thread.values.push(Value::Unit);
                self.go_to(phase + 1);
                Ok(())
            }
            (2, ..) => {
                self.pop();
                self.go_to(phase + 1);
                self.enter_state(object, class.start)
            }
            (3, _, Some(constructor)) => self.call_object(object, constructor),
            (after, _, Some(constructor)) if self.is_lending(constructor, after - 4) => {
                self.give_back(constructor, args, after - 4)
            }
            _ => {
                self.thread.values.truncate(base);
                self.finish(Value::Object(object))
            }
        }
    }

    /// R-SelfCall, R-Call and R-SCall. An object receiver is the first operand.
    pub(super) fn call(&mut self, call: &Call) -> Step {
        let (phase, base) = (self.phase(), self.context().values);
        let (variable, temporary) = match call.receiver {
            Receiver::Object(receiver) => match self.body().variable(receiver) {
                Some(variable) => (Some(variable), None),
                None => (None, Some(receiver)),
            },
            _ => (None, None),
        };
        if let Some(&operand) = temporary.iter().chain(&call.args).nth(phase) {
            return self.evaluate(operand);
        }
        match phase - temporary.iter().len() - call.args.len() {
            0 => {
                if let Some(variable) = variable {
                    let receiver = self.peek(variable)?;
                    self.thread.values.insert(base, receiver);
                }
                self.go_to(phase + 1);
                Ok(())
            }
            1 => match call.receiver {
                Receiver::This => self.call_self(call.method),
                Receiver::Static(_) => {
                    self.push_frame(call.method, None, Mode::Linear, Entry::Private)
                }
                Receiver::Object(_) => {
                    self.call_object(self.thread.values[base].object()?, call.method)
                }
            },
            after if self.is_lending(call.method, after - 2) => {
                self.give_back(call.method, &call.args, after - 2)
            }
            _ => {
                let result = self.pop();
                if temporary.is_some() {
                    self.discard()?;
                } else if variable.is_some() {
                    self.pop();
                }
                self.finish(result)
            }
        }
    }

    fn call_self(&mut self, method: MethodId) -> Step {
        let this = self.this()?;
        match self.frame().mode {
            Mode::Captured => {
                Err(self.machine.heap.fault(Fault::Duplicated, this, "is used by two threads"))
            }
            mode => self.push_frame(method, Some(this), mode, Entry::Private),
        }
    }

    fn call_object(&mut self, object: ObjectId, named: MethodId) -> Step {
        let heap = &self.machine.heap;
        let (class, name) = (heap[object].name.class, &self.program.methods[named].name);
        let dispatched = match self.program.methods[named].class == class {
            true => Some(named),
            false => self.program.method_named(class, name),
        };
        let state = heap[object].state.map(|state| &self.program.states[state]);
        let Some(method) = dispatched.filter(|&own| state.is_some_and(|s| s.after(own).is_some()))
        else {
            return Err(heap.fault(
                Fault::UnavailableCall,
                object,
                &format!("is asked for `{name}`"),
            ));
        };
        if heap.kind(object) == StateKind::Shared {
            return self.push_frame(method, Some(object), Mode::Shared, Entry::Client);
        }
        if heap[object].in_call {
            return Err(heap.fault(Fault::Duplicated, object, "is called during a call"));
        }
        self.push_frame(method, Some(object), Mode::Linear, Entry::Client)?;
        self.machine.heap[object].in_call = true;
        Ok(())
    }

    /// Starts `method` on the top operands. The caller takes its next phase on the return.
    fn push_frame(
        &mut self,
        id: MethodId,
        this: Option<ObjectId>,
        mode: Mode,
        entry: Entry,
    ) -> Step {
        let method = &self.program.methods[id];
        let body = method.body.as_ref().expect("only interfaces lack bodies");
        let caller = *self.frame();
        let inherits_lock = entry == Entry::Private && caller.holds_lock && caller.this == this;
        let lock = this.filter(|_| method.is_sync && !inherits_lock);
        match lock {
            Some(object) => self.take_lock(object, mode)?,
            None => self.pass(Point::Progress)?,
        }
        if self.thread.frames.len() >= self.machine.limits.depth {
            return Err(Halt::error("stack overflow"));
        }
        if self.is_library(id) && !self.is_library(caller.method) {
            self.notice(Event::EnterLibrary(id));
        }
        if let Some(object) = lock {
            self.notice(Event::Lock(self.machine.heap[object].name, id));
        }

        self.go_to(self.phase() + 1);
        let thread = &mut *self.thread;
        let locals = thread.locals.len();
        thread.locals.extend(thread.values.drain(thread.values.len() - method.params.len()..));
        thread.locals.resize(locals + body.locals.len(), Value::Unset);
        thread.frames.push(Frame {
            method: id,
            this,
            mode,
            entry,
            took_lock: lock.is_some(),
            holds_lock: lock.is_some() || inherits_lock,
            locals,
            contexts: thread.contexts.len(),
        });
        self.enter(body.root);
        Ok(())
    }

    /// Returns the top operand, and above it the `ref` parameters, first on top. Also R-InSync.
    pub(super) fn leave_frame(&mut self) -> Step {
        let frame = *self.frame();
        if frame.entry == Entry::Thread {
            return self.end_thread();
        }
        self.at = self.body()[self.body().root].span.last_byte();
        let result = self.thread.values.last().expect("a body has a value");
        let arm = match *result {
            Value::Bool(flag) => usize::from(!flag),
            Value::Case(_, case) => case as usize,
            _ => 0,
        };
        let params = &self.program.methods[frame.method].params;
        while self.thread.locals.len() > frame.locals {
            let value = self.thread.locals.pop().expect("the frame has a local");
            match params.get(self.thread.locals.len() - frame.locals) {
                Some(param) if param.returned.is_some() => {
                    value.readable()?;
                    self.thread.values.push(value);
                }
                _ => self.machine.heap.let_go(&value)?,
            }
        }
        if frame.took_lock {
            let name = self.release_lock()?;
            self.notice(Event::Unlock(name));
        }
        if let (Entry::Client, Mode::Linear, Some(this)) = (frame.entry, frame.mode, frame.this) {
            let state = self.machine.heap[this].state.map(|state| &self.program.states[state]);
            let next = state.and_then(|state| state.after(frame.method));
            self.enter_state(this, next.expect("the call was available").arm(arm))?;
        }
        self.thread.frames.pop();
        if self.is_library(frame.method) && !self.is_library(self.frame().method) {
            self.notice(Event::LeaveLibrary);
        }
        Ok(())
    }

    fn enter_state(&mut self, object: ObjectId, state: StateId) -> Step {
        let record = &mut self.machine.heap[object];
        (record.state, record.in_call) = (Some(state), false);
        let heap = &self.machine.heap;
        match &self.program.states[state] {
            state if state.is_linear() => Ok(()),
            state if state.is_end() => heap[object].fields.iter().try_for_each(|f| heap.let_go(f)),
            _ => self.check_shareable(object),
        }
    }

    /// Any alias of a shared object could take what its fields hold, so none may be linear.
    pub(super) fn check_shareable(&self, object: ObjectId) -> Step {
        let heap = &self.machine.heap;
        match heap[object].fields.iter().find_map(|field| heap.linear_in(field)) {
            Some(inner) => Err(heap.fault(Fault::Duplicated, inner, "is left in a shared object")),
            None => Ok(()),
        }
    }

    pub(super) fn this_value(&mut self) -> Step {
        let this = self.this()?;
        if self.frame().mode != Mode::Shared {
            return Err(self.machine.heap.fault(Fault::Duplicated, this, "is aliased by `this`"));
        }
        self.finish(Value::Object(this))
    }

    /// Whether `method` has a parameter at `position` that may still have to be given back.
    fn is_lending(&self, method: MethodId, position: usize) -> bool {
        let rest = self.program.methods[method].params.get(position..).unwrap_or_default();
        rest.iter().any(|param| param.returned.is_some())
    }

    fn give_back(&mut self, method: MethodId, args: &[ExprId], position: usize) -> Step {
        if self.program.methods[method].params[position].returned.is_some() {
            let place = self.body().variable(args[position]);
            self.store(place.ok_or_else(|| Halt::fault(Fault::Stuck, "a value is lent"))?, 0)?;
        }
        self.go_to(self.phase() + 1);
        Ok(())
    }

    pub(super) fn is_library(&self, method: MethodId) -> bool {
        self.program.classes[self.program.methods[method].class].is_std()
    }

    fn collect_garbage(&mut self) {
        if self.machine.heap.wants_collection() {
            let mut roots = Vec::new();
            self.thread.push_roots(&mut roots);
            self.machine.threads.iter().for_each(|thread| thread.push_roots(&mut roots));
            self.machine.heap.collect(roots);
        }
    }
}
