//! Built-in functions and methods, and the primitives beneath the standard library.

use std::rc::Rc;

use moolc_hir::{Builtin, ExprId, Native};

use super::Turn;
use crate::ending::{Halt, Step};
use crate::operations::{collections, methods, text};
use crate::value::Value;
use crate::world::World;
use crate::{Ending, Event, Point};

impl Turn<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, operands: &[ExprId]) -> Step {
        let receiver = operands.first().filter(|_| builtin.has_receiver());
        let in_place = receiver.and_then(|&receiver| self.body().variable(receiver));
        if let Some(&operand) = operands.get(self.phase() + in_place.iter().len()) {
            return self.evaluate(operand);
        }
        match builtin {
            Builtin::Print | Builtin::Println => self.pass(Point::Print)?,
            Builtin::Sleep if self.machine.world.clock > 0 => self.pass(Point::World)?,
            _ => {}
        }
        if let Some(variable) = in_place {
            let receiver = self.peek(variable)?;
            self.thread.values.insert(self.context().values, receiver);
        }
        let operands = self.take_operands();
        let result = self.apply(builtin, &operands)?;
        let mut owned = operands.iter().skip(in_place.iter().len());
        if builtin != Builtin::ListFilled {
            owned.try_for_each(|operand| self.machine.heap.let_go(operand))?;
        }
        self.finish(result)
    }

    fn apply(&mut self, builtin: Builtin, operands: &[Value]) -> Step<Value> {
        match (builtin, operands) {
            (Builtin::Print | Builtin::Println, _) => {
                let mut line = String::new();
                operands.iter().try_for_each(|part| text::append(&mut line, part, self.program))?;
                line.extend((builtin == Builtin::Println).then_some('\n'));
                self.notice(Event::Print(&line));
            }
            (Builtin::Assert, [holds, ..]) if holds.bool()? => {}
            (Builtin::Assert, [_, why]) => {
                return Err(Halt::error(format!("assertion failed: {}", why.str()?)));
            }
            (Builtin::Assert, _) => return Err(Halt::error("assertion failed")),
            (Builtin::Sleep, [time]) => {
                let millis = time.int()?.max(0) as u64;
                Rc::make_mut(&mut self.machine.world).sleep(millis);
                self.notice(Event::Sleep { millis });
            }
            (Builtin::Exit, [status]) => return Err(Halt::end(Ending::Exit(status.int()? as u8))),
            (Builtin::Fail, [why]) => return Err(Halt::error(why.str()?)),
            (Builtin::ListFilled, [count, element]) => {
                let count =
                    usize::try_from(count.int()?).map_err(|_| collections::out_of_bounds())?;
                self.machine.check_size(count)?;
                match count {
                    0 => self.machine.heap.let_go(element)?,
                    1 => {}
                    _ => drop(self.machine.heap.copy(element)?),
                }
                return Ok(Value::list_of(vec![element.clone(); count]));
            }
            (Builtin::ToString, [value]) => {
                let mut printed = String::new();
                text::append(&mut printed, value, self.program)?;
                return Ok(Value::text(printed));
            }
            _ => {
                let result = methods::apply(builtin, operands)?;
                if let Value::Str(text) = &result {
                    self.machine.check_size(text.len())?;
                }
                // The receiver keeps its elements, so any in the result is a second reference.
                return self.machine.heap.copy(&result);
            }
        }
        Ok(Value::Unit)
    }

    pub(super) fn native(&mut self, native: Native, args: &[ExprId]) -> Step {
        if self.phase() == args.len() && World::is_shared(native) {
            self.pass(Point::World)?;
        }
        self.variadic(args, |turn, args| {
            if let (Native::PrintError, [text]) = (native, &args[..]) {
                turn.notice(Event::PrintError(text.str()?));
            }
            Rc::make_mut(&mut turn.machine.world).call(native, &args, turn.machine.host)
        })
    }
}
