//! Errors about protocols that are not finished.

use moolc_hir::{MethodId, StateId, Ty, Variable};
use moolc_syntax::{Diagnostic, Span};

use super::{also, error};
use crate::flow::Checker;
use crate::flow::value::{Content, Value};

impl Checker<'_, '_> {
    pub(in crate::flow) fn overwritten(
        &self,
        variable: Variable,
        old: Value,
        at: Span,
    ) -> Diagnostic {
        let fault = error(
            at,
            format!("`{}` is overwritten while it is {}", self.name(variable), self.condition(old)),
        );
        self.unfinished(fault, Some(variable), old, "first")
    }

    pub(in crate::flow) fn discarded(&self, value: Value, at: Span) -> Diagnostic {
        let fault =
            error(at, format!("this value is discarded while it is {}", self.condition(value)));
        self.unfinished(fault, None, value, "keep it in a variable, then")
    }

    pub(in crate::flow) fn left_behind(
        &self,
        variable: Variable,
        value: Value,
        at: Span,
    ) -> Diagnostic {
        let fault = error(
            at,
            format!(
                "`{}` is left behind while it is {}",
                self.name(variable),
                self.condition(value)
            ),
        );
        self.unfinished(fault, Some(variable), value, "pass it on, or")
    }

    pub(in crate::flow) fn jumped(&self, value: Value, operand: Span, at: Span) -> Diagnostic {
        if matches!(value.content, Content::LinearList { .. }) {
            let fault = error(at, "this jump leaves the linear elements of a list behind");
            return also(fault, operand, "the list is moved here, and not yet used up".into())
                .help("let a `for` take every element, or take them one by one with `removeLast`");
        }
        let message =
            format!("this jump leaves a value behind while it is {}", self.condition(value));
        also(error(at, message), operand, "it is evaluated here, and not yet used up".into())
            .help("decide whether to jump before this value is evaluated")
    }

    pub(in crate::flow) fn field_on_entering(
        &self,
        field: Variable,
        value: Value,
        state: StateId,
        by: Option<MethodId>,
        at: Span,
    ) -> Diagnostic {
        let (name, entered) = (self.name(field), &self.program.states[state]);
        let step = by.map_or("new", |by| self.method_name(by));
        let (held, state) = (self.condition(value), self.state(state));
        let (message, lead) = match (entered.is_end(), entered.is_linear()) {
            (true, _) => (
                format!("`{step}` ends the protocol while field `{name}` is {held}"),
                "hand it out, or",
            ),
            (_, true) => (
                format!(
                    "`{step}` enters the droppable state `{state}` while field `{name}` is {held}"
                ),
                "hand it out, or",
            ),
            _ => (
                format!(
                    "`{step}` enters the shared state `{state}` while field `{name}` is {held}"
                ),
                "give the class a linear usage; or hand the field out, or",
            ),
        };
        let mut fault = self.unfinished(error(at, message), Some(field), value, lead);
        if !entered.is_linear() && !entered.is_end() {
            fault = fault.label("from then on, any alias could use the field");
        }
        if by.is_some_and(|by| self.program.methods[by].result == Ty::BOOL) {
            let hint = "; if that depends on the result, return a literal `true` or `false` from each branch";
            fault.help = fault.help.map(|help| help + hint);
        }
        fault
    }
}
