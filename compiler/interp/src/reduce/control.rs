//! Sequences, branches, loops and jumps.

use moolc_hir::{ExprId, ExprKind, Literal, LocalId, SwitchArm};

use super::Turn;
use crate::ending::{Halt, Step};
use crate::value::Value;
use crate::{Fault, Point};

// The phases of a loop. A `for` over a list has no test and no step, but a phase for its list.
const HEAD: usize = 0;
const TESTED: usize = 1;
const AFTER_BODY: usize = 2;
const AFTER_STEP: usize = 3;
const AFTER_LIST: usize = 1;
const NEXT_ELEMENT: usize = 3;

impl Turn<'_, '_> {
    /// R-Seq.
    pub(super) fn block(&mut self, statements: &[ExprId], tail: Option<ExprId>) -> Step {
        let done = self.phase();
        if (1..=statements.len()).contains(&done) {
            self.at = self.body()[statements[done - 1]].span;
            self.discard()?;
        }
        let result = match (statements.get(done), tail) {
            (Some(&next), _) => return self.evaluate(next),
            (None, Some(tail)) if done == statements.len() => return self.evaluate(tail),
            (None, Some(_)) => self.pop(),
            (None, None) => Value::Unit,
        };
        self.at = self.body()[self.context().expr].span.last_byte();
        self.end_scope()?;
        self.finish(result)
    }

    /// R-IfTrue and R-IfFalse.
    pub(super) fn branch(&mut self, test: ExprId, then: ExprId, otherwise: Option<ExprId>) -> Step {
        if self.phase() == 0 {
            return self.evaluate(test);
        }
        match if self.pop().bool()? { Some(then) } else { otherwise } {
            Some(taken) => self.become_(taken),
            None => self.finish(Value::Unit),
        }
    }

    /// `&&` or `||`, which `decisive` on the left settles.
    pub(super) fn short_circuit(&mut self, decisive: bool, left: ExprId, right: ExprId) -> Step {
        if self.phase() == 0 {
            self.evaluate(left)
        } else if self.pop().bool()? == decisive {
            self.finish(Value::Bool(decisive))
        } else {
            self.become_(right)
        }
    }

    pub(super) fn switch(
        &mut self,
        subject: ExprId,
        arms: &[SwitchArm],
        default: Option<ExprId>,
    ) -> Step {
        if self.phase() == 0 {
            return self.evaluate(subject);
        }
        let value = self.pop();
        let label = match &value {
            Value::Int(number) => Literal::Int(*number),
            Value::Case(_, case) => Literal::Case(*case),
            other => Literal::Str(other.str()?.to_owned()),
        };
        let arm = arms.iter().find(|arm| arm.labels.contains(&label)).map(|arm| arm.body);
        self.become_(arm.or(default).ok_or_else(|| value.unusable())?)
    }

    /// R-While.
    pub(super) fn repeat(
        &mut self,
        test: Option<ExprId>,
        body: ExprId,
        step: Option<ExprId>,
    ) -> Step {
        match self.phase() {
            HEAD => {
                self.pass(Point::Progress)?;
                self.go_to(TESTED);
                match test {
                    Some(test) => self.enter(test),
                    None => self.thread.values.push(Value::Bool(true)),
                }
            }
            TESTED if self.pop().bool()? => return self.evaluate(body),
            TESTED => return self.finish(Value::Unit),
            phase => {
                self.discard()?;
                match step.filter(|_| phase != AFTER_STEP) {
                    Some(step) => return self.evaluate(step),
                    None => self.go_to(HEAD),
                }
            }
        }
        Ok(())
    }

    /// The elements still to come are the loop's operand, last first, so a jump lets go of them.
    pub(super) fn for_each(&mut self, local: LocalId, list: ExprId, body: ExprId) -> Step {
        match self.phase() {
            0 => return self.evaluate(list),
            AFTER_LIST => self.rest_of_list()?.reverse(),
            AFTER_BODY => {
                self.discard()?;
                self.set_local(local, Value::Unset)?;
            }
            _ => {
                self.pass(Point::Progress)?;
                let Some(element) = self.rest_of_list()?.pop() else {
                    self.pop();
                    return self.finish(Value::Unit);
                };
                self.set_local(local, element)?;
                self.go_to(AFTER_BODY);
                self.enter(body);
                return Ok(());
            }
        }
        self.go_to(NEXT_ELEMENT);
        Ok(())
    }

    fn rest_of_list(&mut self) -> Step<&mut Vec<Value>> {
        self.thread.values.last_mut().expect("the list was evaluated").list_mut()
    }

    pub(super) fn return_(&mut self, value: ExprId) -> Step {
        if self.phase() == 0 {
            return self.evaluate(value);
        }
        let result = self.pop();
        while self.thread.contexts.len() > self.frame().contexts {
            self.abandon_context()?;
        }
        self.thread.values.push(result);
        Ok(())
    }

    pub(super) fn break_(&mut self) -> Step {
        self.unwind_to_loop()?;
        self.abandon_context()?;
        self.thread.values.push(Value::Unit);
        Ok(())
    }

    pub(super) fn continue_(&mut self) -> Step {
        // In a loop's step, it would otherwise go round for ever without a point.
        self.pass(Point::Progress)?;
        self.unwind_to_loop()?;
        self.go_to(AFTER_BODY);
        self.thread.values.push(Value::Unit);
        Ok(())
    }

    fn unwind_to_loop(&mut self) -> Step {
        while self.thread.contexts.len() > self.frame().contexts {
            match self.body()[self.context().expr].kind {
                ExprKind::Loop { .. } => return Ok(()),
                ExprKind::ForEach { .. } if self.phase() == AFTER_BODY => return Ok(()),
                _ => self.abandon_context()?,
            }
        }
        Err(Halt::fault(Fault::Stuck, "a jump has no loop"))
    }

    /// Leaves a half-evaluated expression, with its operands and its locals.
    fn abandon_context(&mut self) -> Step {
        while self.thread.values.len() > self.context().values {
            self.discard()?;
        }
        self.end_scope()?;
        self.thread.contexts.pop();
        Ok(())
    }

    /// Lets go of the locals that the current expression declares.
    fn end_scope(&mut self) -> Step {
        let body = self.body();
        match &body[self.context().expr].kind {
            ExprKind::ForEach { local, .. } => self.set_local(*local, Value::Unset),
            ExprKind::Block(statements, tail) => {
                statements.iter().chain(tail).try_for_each(|&part| match body[part].kind {
                    ExprKind::Let(local, _) => self.set_local(local, Value::Unset),
                    _ => Ok(()),
                })
            }
            _ => Ok(()),
        }
    }
}
