//! One thread's turn: finds the next redex (R-Context) and applies its rule.
//!
//! A rule that meets a [`Point`] asks for it before it changes anything, so that a paused step can
//! simply be taken again.

mod calls;
mod control;
mod library;
mod places;
mod threads;

use moolc_hir::{BinaryOp, Body, ExprId, ExprKind, Program, TyKind};
use moolc_syntax::Span;

use crate::ending::{Halt, Step};
use crate::machine::{Context, Frame, Machine, Outcome, Thread};
use crate::operations::{operators, text};
use crate::value::Value;
use crate::{Ending, Event, Fault, Observer, Point};

pub(crate) struct Turn<'t, 'p> {
    machine: &'t mut Machine<'p>,
    thread: &'t mut Thread,
    observer: &'t mut dyn Observer,
    program: &'p Program,
    /// The expression of the current step.
    at: Span,
}

impl<'t, 'p> Turn<'t, 'p> {
    pub fn new(
        machine: &'t mut Machine<'p>,
        thread: &'t mut Thread,
        observer: &'t mut dyn Observer,
    ) -> Self {
        Turn { program: machine.program, machine, thread, observer, at: Span::default() }
    }

    pub fn run(mut self) -> Outcome {
        while self.thread.ending.is_none() && !self.thread.frames.is_empty() {
            match self.step() {
                Ok(()) => {}
                Err(Halt::Paused | Halt::Blocked) => return Outcome::Yielded,
                Err(Halt::StillWaiting) => return Outcome::StillWaiting,
                Err(Halt::End(mut ending)) => {
                    match &mut *ending {
                        Ending::Error { at, .. } => *at = Some(self.at),
                        Ending::Broken { at, .. } => *at = self.at,
                        _ => {}
                    }
                    self.thread.ending = Some(Box::new((*ending, self.at)));
                }
            }
        }
        let Some((ending, at)) = self.thread.ending.as_deref().cloned() else {
            return Outcome::Yielded;
        };
        if self.pass(if ending.is_failure() { Point::Failure } else { Point::Exit }).is_err() {
            return Outcome::Yielded;
        }
        self.observer.notice(self.thread.id, at, Event::End(&ending));
        Outcome::Ended(ending)
    }

    fn step(&mut self) -> Step {
        if self.thread.contexts.len() == self.frame().contexts {
            return self.leave_frame();
        }
        let expr = &self.body()[self.context().expr];
        self.at = expr.span;
        match &expr.kind {
            ExprKind::Literal(literal) => {
                self.finish(Value::literal(literal, expr.ty, self.program)?)
            }
            ExprKind::This => self.this_value(),
            ExprKind::Read(variable) => self.read(*variable).and_then(|value| self.finish(value)),
            ExprKind::Wrap(inner) | ExprKind::ToInterface(inner) => self.become_(*inner),
            ExprKind::Unwrap(inner) => self.strict(&[*inner], |turn, [value]| {
                // A type parameter may stand for an optional. If it does not, the use will tell.
                let may_be_null =
                    matches!(turn.program.types[expr.ty], TyKind::Param(..) | TyKind::Optional(_));
                match value {
                    Value::Null if !may_be_null => Err(value.unusable()),
                    _ => Ok(value),
                }
            }),
            ExprKind::IsNull(inner) => self.is_null(*inner),
            ExprKind::Unary(op, inner) => {
                self.strict(&[*inner], |_, [value]| operators::unary(*op, &value))
            }
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                self.short_circuit(*op == BinaryOp::Or, *left, *right)
            }
            ExprKind::Binary(op, left, right) => self.strict(&[*left, *right], |turn, pair| {
                pair.iter().try_for_each(|operand| turn.machine.heap.let_go(operand))?;
                operators::binary(*op, &pair[0], &pair[1])
            }),
            ExprKind::Concat(parts) => self.variadic(parts, |turn, parts| {
                let mut joined = String::new();
                parts.iter().try_for_each(|part| text::append(&mut joined, part, turn.program))?;
                turn.machine.check_size(joined.len())?;
                Ok(Value::text(joined))
            }),
            ExprKind::List(elements) => self.variadic(elements, |_, all| Ok(Value::list_of(all))),
            ExprKind::NewMap => self.finish(Value::Map(Default::default())),
            ExprKind::New(args) => self.new_object(expr.ty, args),
            ExprKind::Call(call) => self.call(call),
            ExprKind::Builtin(builtin, operands) => self.builtin(*builtin, operands),
            ExprKind::Change(change, place, args) => self.change(*change, place, args),
            ExprKind::Native(native, args) => self.native(*native, args),
            ExprKind::Let(local, value) => self.declare(*local, *value),
            ExprKind::Assign(place, value) => self.assign(place, *value),
            ExprKind::Update(place, op, value) => self.update(place, *op, *value),
            ExprKind::Block(statements, tail) => self.block(statements, *tail),
            ExprKind::If { condition, then, otherwise } => {
                self.branch(*condition, *then, *otherwise)
            }
            ExprKind::Loop { condition, body, step } => self.repeat(*condition, *body, *step),
            ExprKind::ForEach { local, list, body } => self.for_each(*local, *list, *body),
            ExprKind::Switch { subject, arms, default } => self.switch(*subject, arms, *default),
            ExprKind::Spawn(spawn) => self.spawn(spawn),
            ExprKind::Await(condition) => self.wait_until(*condition),
            ExprKind::Return(value) => self.return_(*value),
            ExprKind::Break => self.break_(),
            ExprKind::Continue => self.continue_(),
            ExprKind::Error(_) => Err(Halt::fault(Fault::Stuck, "the program is not well typed")),
        }
    }

    /// Evaluates a fixed number of operands, and then gives `rule` of their values.
    fn strict<const N: usize>(
        &mut self,
        operands: &[ExprId; N],
        rule: impl FnOnce(&mut Self, [Value; N]) -> Step<Value>,
    ) -> Step {
        if let Some(&operand) = operands.get(self.phase()) {
            return self.evaluate(operand);
        }
        let mut values = std::array::from_fn(|_| self.pop());
        values.reverse();
        let result = rule(self, values)?;
        self.finish(result)
    }

    fn variadic(
        &mut self,
        operands: &[ExprId],
        rule: impl FnOnce(&mut Self, Vec<Value>) -> Step<Value>,
    ) -> Step {
        if let Some(&operand) = operands.get(self.phase()) {
            return self.evaluate(operand);
        }
        let values = self.take_operands();
        let result = rule(self, values)?;
        self.finish(result)
    }

    /// Goes into `operand`. The current expression takes its next phase once that is a value.
    fn evaluate(&mut self, operand: ExprId) -> Step {
        self.go_to(self.phase() + 1);
        self.enter(operand);
        Ok(())
    }

    fn enter(&mut self, expr: ExprId) {
        self.thread.contexts.push(Context { expr, phase: 0, values: self.thread.values.len() });
    }

    /// Reduces the current expression to another.
    fn become_(&mut self, expr: ExprId) -> Step {
        self.thread.contexts.pop();
        self.enter(expr);
        Ok(())
    }

    /// Reduces the current expression, whose operands are all used, to a value.
    fn finish(&mut self, value: Value) -> Step {
        debug_assert_eq!(self.context().values, self.thread.values.len());
        self.thread.contexts.pop();
        self.thread.values.push(value);
        Ok(())
    }

    fn pop(&mut self) -> Value {
        self.thread.values.pop().expect("an operand was evaluated")
    }

    fn discard(&mut self) -> Step {
        let value = self.pop();
        self.machine.heap.let_go(&value)
    }

    fn take_operands(&mut self) -> Vec<Value> {
        self.thread.values.split_off(self.context().values)
    }

    fn pass(&mut self, point: Point) -> Step {
        let alone = self.machine.threads.is_empty();
        if self.observer.permit(point, alone) { Ok(()) } else { Err(Halt::Paused) }
    }

    fn notice(&mut self, event: Event<'_>) {
        self.observer.notice(self.thread.id, self.at, event);
    }

    fn phase(&self) -> usize {
        self.context().phase as usize
    }

    fn go_to(&mut self, phase: usize) {
        self.thread.contexts.last_mut().expect("a step has a context").phase = phase as u32;
    }

    fn context(&self) -> Context {
        *self.thread.contexts.last().expect("a step has a context")
    }

    fn frame(&self) -> &Frame {
        self.thread.frames.last().expect("a live thread has a frame")
    }

    fn body(&self) -> &'p Body {
        self.program.methods[self.frame().method]
            .body
            .as_ref()
            .expect("a running method has a body")
    }
}
