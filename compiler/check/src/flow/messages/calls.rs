//! Errors about calls, and the states that they need.

use moolc_hir::{Call, MethodId, Next, State, StateId, Ty, Variable};
use moolc_syntax::{Diagnostic, Span};

use super::error;
use crate::flow::Checker;
use crate::flow::value::Value;
use crate::states::route;
use crate::{Rule, describe};

impl Checker<'_, '_> {
    pub(in crate::flow) fn unavailable(
        &self,
        variable: Option<Variable>,
        object: Value,
        call: &Call,
    ) -> Diagnostic {
        let program = self.program;
        let (name, who) = (self.method_name(call.method), self.subject(variable));
        let offers = |state: &State| state.after(call.method).is_some();
        let states = self.states_of(object);
        let lacking = states
            .iter()
            .copied()
            .find(|&state| !offers(&program.states[state]))
            .unwrap_or(states[0]);
        let class = &program.classes[program.states[lacking].class];
        if route(program, class.start, offers).is_none() || class.constructor == Some(call.method) {
            let help = match class.constructor == Some(call.method) {
                true => "it is the constructor, which only `new` runs".into(),
                false => format!(
                    "only `{}` itself can call it; to offer it, name it in the usage",
                    class.name
                ),
            };
            let fault = error(call.name_span, format!("`{name}` is private to `{}`", class.name));
            return fault.label(self.offering(lacking)).help(help);
        }
        let verb = if states.len() > 1 { "may be" } else { "is" };
        let message = format!(
            "`{name}` is not available while {who} {verb} in state `{}`",
            self.state(lacking)
        );
        let help = match route(program, lacking, offers) {
            Some(legs) => format!(
                "`{name}` comes after {}{}",
                self.route(&legs),
                self.example(variable, &legs)
            ),
            None if states.iter().any(|&state| offers(&program.states[state])) => {
                "only some of the paths to here allow this call: move it into those".into()
            }
            None if program.states[lacking].is_end() => format!(
                "its protocol is over: call `{name}` earlier, or make a new `{}`",
                class.name
            ),
            None => format!("no later state offers `{name}`: call it earlier"),
        };
        let fault = error(call.name_span, message).label(self.offering(lacking)).help(help);
        self.with_origin(fault, variable, object)
    }

    pub(in crate::flow) fn untested(
        &self,
        variable: Option<Variable>,
        object: Value,
        call: &Call,
        at: Span,
    ) -> Diagnostic {
        let (name, who) = (self.method_name(call.method), self.subject(variable));
        let nexts = self
            .states_of(object)
            .iter()
            .filter_map(|&state| self.program.states[state].after(call.method));
        let variant = nexts
            .into_iter()
            .find(|next| matches!(next, Next::Variant(_)))
            .map_or(&[][..], Next::states);
        let arms = variant.iter().take(4).enumerate().map(|(arm, &state)| {
            format!(
                "in `{}` if {}",
                self.state(state),
                describe::arm(self.program, call.method, arm)
            )
        });
        let written = self.written_call(variable, call.method);
        let help = match self.program.methods[call.method].result {
            Ty::BOOL => format!(
                "make the call itself the condition: `if ({written}) {{ ... }} else {{ ... }}`"
            ),
            _ => format!("make the call itself the subject: `switch ({written}) {{ ... }}`"),
        };
        let fault = error(
            at,
            format!("the result of `{name}` must be tested, as it decides the state of {who}"),
        )
        .label(format!("this leaves it {}", arms.collect::<Vec<_>>().join(", ")));
        self.with_origin(fault.help(help), variable, object)
    }

    pub(in crate::flow) fn wrong_state(
        &self,
        rule: Rule,
        value: Value,
        found: StateId,
        wanted: StateId,
        at: Span,
    ) -> Diagnostic {
        let program = self.program;
        let (have, want) = (&program.states[found], &program.states[wanted]);
        let (class, found_text, wanted_text) =
            (&program.classes[want.class].name, self.state(found), self.state(wanted));
        let message = match rule {
            Rule::GivenBack => format!(
                "this `{class}` must be given back in state `{wanted_text}`, not `{found_text}`"
            ),
            _ => format!("expected `{class}` in state `{wanted_text}`, found state `{found_text}`"),
        };
        let by_name = |state: &State, method: MethodId| {
            state
                .transitions
                .iter()
                .any(|it| self.method_name(it.method) == self.method_name(method))
        };
        let missing = want.transitions.iter().take(100).find(|step| !by_name(have, step.method));
        let help = match (route(program, found, |state| std::ptr::eq(state, want)), missing) {
            (Some(legs), _) => format!("`{wanted_text}` comes after {}", self.route(&legs)),
            _ if rule == Rule::GivenBack => format!(
                "to give it back changed, declare it `{class}[{wanted_text} -> {found_text}]`"
            ),
            (_, Some(step)) => format!(
                "`{wanted_text}` must offer `{}`: bring the object there first, or declare the state that it is in",
                self.method_name(step.method)
            ),
            _ if have.is_linear() != want.is_linear() => {
                "a linear state never stands for a shared one, nor the other way round".into()
            }
            _ if want.is_finished() && !have.is_finished() => format!(
                "`{wanted_text}` would let the object be dropped, which `{found_text}` does not"
            ),
            _ => "the two part ways after a later call; variants are compared arm by arm".into(),
        };
        self.with_origin(error(at, message).label(self.offering(found)).help(help), None, value)
    }

    pub(in crate::flow) fn linear_compared(&self, value: Value, at: Span) -> Diagnostic {
        error(at, "a linear object cannot be compared, except with `null`")
            .label(format!("this is {}", self.condition(value)))
            .help(
                "it has only one reference, so it equals no other; compare what its methods return",
            )
    }
}
