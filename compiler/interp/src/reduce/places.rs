//! Reading, moving and writing locals, fields, and the elements below them.

use std::rc::Rc;

use moolc_hir::{BinaryOp, Change, ExprId, FieldId, LocalId, Place, Variable};

use super::Turn;
use crate::ending::{Halt, Step};
use crate::heap::ObjectId;
use crate::machine::Mode;
use crate::operations::{collections, operators, text};
use crate::value::Value;
use crate::{Access, Event, Fault, Point};

impl Turn<'_, '_> {
    /// R-LinField and R-UnField, for locals too.
    pub(super) fn read(&mut self, variable: Variable) -> Step<Value> {
        let value = self.peek(variable)?;
        self.clear_if_linear(variable, &value)?;
        Ok(value)
    }

    /// Completes the move of `value` out of `variable`, if its state makes it one.
    pub(super) fn clear_if_linear(&mut self, variable: Variable, value: &Value) -> Step {
        let Some(object) = self.machine.heap.linear_in(value) else { return Ok(()) };
        if self.machine.heap[object].in_call {
            return Err(self.machine.heap.fault(
                Fault::Duplicated,
                object,
                "is moved during a call",
            ));
        }
        *self.slot_mut(variable)? = Value::Moved;
        Ok(())
    }

    /// Reads in place: the variable stays the owner.
    pub(super) fn peek(&mut self, variable: Variable) -> Step<Value> {
        self.ask_access(variable, false)?;
        let value = self.slot(variable)?.readable()?.clone();
        self.notice_access(variable, false)?;
        Ok(value)
    }

    pub(super) fn is_null(&mut self, operand: ExprId) -> Step {
        let Some(variable) = self.body().variable(operand) else {
            return self.strict(&[operand], |turn, [value]| {
                turn.machine.heap.let_go(&value)?;
                Ok(Value::Bool(matches!(value, Value::Null)))
            });
        };
        let value = self.peek(variable)?;
        self.finish(Value::Bool(matches!(value, Value::Null)))
    }

    pub(super) fn declare(&mut self, local: LocalId, value: Option<ExprId>) -> Step {
        let value = match value {
            Some(value) if self.phase() == 0 => return self.evaluate(value),
            Some(_) => self.pop(),
            None => Value::Unset,
        };
        self.set_local(local, value)?;
        self.finish(Value::Unit)
    }

    pub(super) fn set_local(&mut self, local: LocalId, value: Value) -> Step {
        let old = std::mem::replace(self.slot_mut(Variable::Local(local))?, value);
        self.machine.heap.let_go(&old)
    }

    /// R-Assign.
    pub(super) fn assign(&mut self, place: &Place, value: ExprId) -> Step {
        if let Some(&operand) = place.indexes.iter().chain([&value]).nth(self.phase()) {
            return self.evaluate(operand);
        }
        self.store(place.variable, place.indexes.len())?;
        self.finish(Value::Unit)
    }

    /// Writes the top operand to a variable, below the `depth` indexes that lie under that operand.
    pub(super) fn store(&mut self, variable: Variable, depth: usize) -> Step {
        self.ask_access(variable, true)?;
        let value = self.pop();
        let indexes = self.thread.values.split_off(self.thread.values.len() - depth);
        self.admit(variable, &value)?;
        let old = collections::replace(self.slot_mut(variable)?, &indexes, value)?;
        self.machine.heap.let_go(&old)?;
        self.notice_access(variable, true)
    }

    pub(super) fn update(&mut self, place: &Place, op: BinaryOp, value: ExprId) -> Step {
        let depth = place.indexes.len();
        if let Some(&index) = place.indexes.get(self.phase()) {
            return self.evaluate(index);
        }
        if self.phase() == depth {
            let whole = self.peek(place.variable)?;
            let indexes = &self.thread.values[self.context().values..];
            let old = indexes.iter().try_fold(&whole, collections::element)?.clone();
            self.thread.values.push(old);
            return self.evaluate(value);
        }
        self.ask_access(place.variable, true)?;
        let (right, left) = (self.pop(), self.pop());
        let indexes = self.take_operands();
        let result = match left {
            Value::Str(mut joined) if op == BinaryOp::Join => {
                // With the variable's reference gone, the text grows in place.
                collections::replace(self.slot_mut(place.variable)?, &indexes, Value::Unit)?;
                text::append(Rc::make_mut(&mut joined), &right, self.program)?;
                self.machine.check_size(joined.len())?;
                Value::Str(joined)
            }
            _ => operators::binary(op, &left, &right)?,
        };
        collections::replace(self.slot_mut(place.variable)?, &indexes, result)?;
        self.notice_access(place.variable, true)?;
        self.finish(Value::Unit)
    }

    pub(super) fn change(&mut self, change: Change, place: &Place, args: &[ExprId]) -> Step {
        if let Some(&operand) = place.indexes.iter().chain(args).nth(self.phase()) {
            return self.evaluate(operand);
        }
        self.ask_access(place.variable, true)?;
        let mut indexes = self.take_operands();
        let args = indexes.split_off(place.indexes.len());
        args.iter().try_for_each(|arg| self.admit(place.variable, arg))?;
        let whole = self.slot_mut(place.variable)?;
        let collection = indexes.iter().try_fold(whole, collections::element_mut)?;
        let changed = collections::change(change, collection, args)?;
        self.machine.check_size(changed.size)?;
        self.machine.heap.let_go(&changed.dropped)?;
        self.notice_access(place.variable, true)?;
        self.finish(changed.result)
    }

    /// Checks that `value` may go into `variable`, where other aliases may find it.
    fn admit(&mut self, variable: Variable, value: &Value) -> Step {
        let (Variable::Field(_), Some(this)) = (variable, self.frame().this) else { return Ok(()) };
        let is_exposed = self.frame().mode == Mode::Shared && !self.frame().holds_lock;
        let heap = &mut self.machine.heap;
        if is_exposed && let Some(object) = heap.linear_in(value) {
            return Err(heap.fault(Fault::Duplicated, object, "is stored in a shared object"));
        }
        if heap[this].escaped {
            heap.escape(value);
        }
        Ok(())
    }

    fn ask_access(&mut self, variable: Variable, writes: bool) -> Step {
        if writes && matches!(variable, Variable::Field(_)) && self.frame().mode == Mode::Captured {
            return Err(Halt::fault(Fault::LostWrite, "a thread writes its copy of a field"));
        }
        match self.shared_field(variable, writes) {
            Some((this, field, access)) if self.machine.heap[this].escaped => {
                self.pass(Point::Field(field, access))
            }
            Some(_) => self.pass(Point::Private),
            None => Ok(()),
        }
    }

    fn notice_access(&mut self, variable: Variable, writes: bool) -> Step {
        if writes && self.frame().holds_lock && matches!(variable, Variable::Field(_)) {
            let this = self.this()?;
            self.machine.heap[this].version += 1;
        }
        if let Some((this, field, access)) = self.shared_field(variable, writes) {
            let value = self.slot(variable)?.clone();
            self.notice(Event::Field(self.machine.heap[this].name, field, access, &value));
        }
        Ok(())
    }

    fn shared_field(
        &self,
        variable: Variable,
        writes: bool,
    ) -> Option<(ObjectId, FieldId, Access)> {
        let Variable::Field(field) = variable else { return None };
        let frame = self.frame();
        let this = frame.this.filter(|_| frame.mode == Mode::Shared)?;
        Some((this, field, Access { writes, locked: frame.holds_lock }))
    }

    pub(super) fn slot(&self, variable: Variable) -> Step<&Value> {
        Ok(match variable {
            Variable::Local(local) => &self.thread.locals[self.local_position(local)],
            Variable::Field(field) => {
                &self.machine.heap[self.this()?].fields[self.field_position(field)]
            }
        })
    }

    fn slot_mut(&mut self, variable: Variable) -> Step<&mut Value> {
        Ok(match variable {
            Variable::Local(local) => {
                let position = self.local_position(local);
                &mut self.thread.locals[position]
            }
            Variable::Field(field) => {
                let (this, position) = (self.this()?, self.field_position(field));
                &mut self.machine.heap[this].fields[position]
            }
        })
    }

    pub(super) fn this(&self) -> Step<ObjectId> {
        self.frame().this.ok_or_else(|| Halt::fault(Fault::Stuck, "there is no `this`"))
    }

    fn local_position(&self, local: LocalId) -> usize {
        self.frame().locals + local.as_u32() as usize
    }

    pub(super) fn field_position(&self, field: FieldId) -> usize {
        let fields = &self.program.classes[self.program.fields[field].class].fields;
        fields.iter().position(|&own| own == field).expect("a field is in its class")
    }
}
