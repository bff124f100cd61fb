//! The words of each typestate error: the object's state, what that offers, how it got there, and
//! how to go on. `report` gives each its code.

mod calls;
mod threads;
mod unfinished;
mod unreadable;

use moolc_hir::{MethodId, StateId, Ty, TyKind, Variable};
use moolc_syntax::{Code, Diagnostic, Span};

use crate::describe;
use crate::flow::Checker;
use crate::flow::value::{Content, Value, Why};
use crate::states::{Leg, route};

fn error(at: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::WrongState, at, message)
}

/// Adds a label, unless it would point at nothing or at what is already pointed at.
fn also(fault: Diagnostic, span: Span, text: String) -> Diagnostic {
    let taken = span == fault.primary.span || fault.related.iter().any(|label| label.span == span);
    if taken || span == Span::default() { fault } else { fault.related(span, text) }
}

/// The phrases that messages share.
impl Checker<'_, '_> {
    fn name(&self, variable: Variable) -> &str {
        match variable {
            Variable::Local(local) => &self.body().locals[local].name,
            Variable::Field(field) => &self.program.fields[field].name,
        }
    }

    fn declaration(&self, variable: Variable) -> Span {
        match variable {
            Variable::Local(local) => self.body().locals[local].span,
            Variable::Field(field) => self.program.fields[field].name_span,
        }
    }

    fn subject(&self, variable: Option<Variable>) -> String {
        let name = variable.map(|it| self.name(it)).filter(|name| !name.is_empty());
        name.map_or("the object".into(), |name| format!("`{name}`"))
    }

    fn method_name(&self, method: MethodId) -> &str {
        &self.program.methods[method].name
    }

    fn state(&self, state: StateId) -> String {
        describe::state(self.program, state)
    }

    /// What follows "it is".
    fn condition(&self, value: Value) -> String {
        match value.content {
            Content::Object(..) => {
                format!(
                    "in state {}",
                    describe::list(self.states_of(value).iter().map(|&it| self.state(it)), "or")
                )
            }
            Content::Opaque => "possibly linear".into(),
            Content::LinearList { .. } => "holding linear elements".into(),
            Content::Unset | Content::Unreadable(Why::MaybeUnset) => "unset".into(),
            Content::Unreadable(Why::Moved | Why::MaybeMoved) => "moved".into(),
            _ => "finished".into(),
        }
    }

    fn with_origin(
        &self,
        fault: Diagnostic,
        variable: Option<Variable>,
        value: Value,
    ) -> Diagnostic {
        let who = variable.map_or("it".into(), |variable| self.subject(Some(variable)));
        also(fault, value.origin, format!("{who} is {} from here", self.condition(value)))
    }

    fn offering(&self, id: StateId) -> String {
        let state = &self.program.states[id];
        let methods = describe::list(
            state.transitions.iter().map(|step| self.method_name(step.method)),
            "and",
        );
        let name = state.name.as_ref().map_or("that state".into(), |name| format!("`{name}`"));
        if methods.is_empty() {
            format!("{name} offers no method")
        } else {
            format!("{name} offers only {methods}")
        }
    }

    fn owing_state(&self, value: Value) -> Option<StateId> {
        let states = self.states_of(value);
        states
            .iter()
            .find(|&&state| !self.program.states[state].is_finished())
            .or(states.first())
            .copied()
    }

    fn way_to_finish(&self, value: Value) -> String {
        let finish = self
            .owing_state(value)
            .map(|state| route(self.program, state, |state| !state.is_linear()));
        let finish = match (value.content, finish) {
            (_, Some(Some(legs))) => format!("finish it with {}", self.route(&legs)),
            (_, Some(None)) => "give its usage a way to `end`, which it lacks".into(),
            (Content::Opaque, _) => self.ask_for_un(),
            _ => "empty it with a `for`, or until `isEmpty()`".into(),
        };
        if value.nullable { format!("{finish}, if it is not null") } else { finish }
    }

    fn ask_for_un(&self) -> String {
        let class = &self.program.classes[self.class];
        let params = class.type_params.iter().map(|param| format!("un {}", param.name));
        let params = params.collect::<Vec<_>>().join(", ");
        format!(
            "declare the class as `{}<{params}>`, so that it may copy and discard such values",
            class.name
        )
    }

    /// How to get a second object instead of moving `variable`, if its class has a way.
    fn way_to_fork(&self, variable: Option<Variable>) -> Option<String> {
        let (program, ty) = (self.program, self.declared_ty(variable?));
        let TyKind::Object { class, .. } = program.types[program.types.required(ty)] else {
            return None;
        };
        let fresh = program.classes[class].fresh;
        let gives_another =
            |method| program.types.state(program.methods[method].result) == Some(fresh);
        let mut steps = program.states[fresh].transitions.iter();
        let fork =
            steps.find(|step| step.next.states() == [fresh] && gives_another(step.method))?;
        Some(format!(
            "make another first, `var own = {};`, and move that one",
            self.written_call(variable, fork.method)
        ))
    }

    fn route(&self, legs: &[Leg]) -> String {
        const SHOWN: usize = 5;
        let calls = legs.iter().take(SHOWN).map(|&(method, arm)| match arm {
            Some(arm) => format!(
                "`{}` returning {}",
                self.method_name(method),
                describe::arm(self.program, method, arm)
            ),
            None => format!("`{}`", self.method_name(method)),
        });
        let rest = (legs.len() > SHOWN).then(|| format!("{} more calls", legs.len() - SHOWN));
        calls.chain(rest).collect::<Vec<_>>().join(", then ")
    }

    /// The code for a route of one call.
    fn example(&self, variable: Option<Variable>, legs: &[Leg]) -> String {
        let &[(method, arm)] = legs else { return String::new() };
        let call = self.written_call(variable, method);
        match (arm, self.program.methods[method].result) {
            (None, _) => format!(": `{call};`"),
            (Some(arm), Ty::BOOL) => {
                format!(": `if ({}{call}) {{ ... }}`", if arm == 0 { "" } else { "!" })
            }
            (Some(arm), _) => format!(
                ": `switch ({call}) {{ case {} -> ... }}`",
                describe::arm(self.program, method, arm)
            ),
        }
    }

    fn written_call(&self, variable: Option<Variable>, method: MethodId) -> String {
        let args = if self.program.methods[method].params.is_empty() { "" } else { "..." };
        format!(
            "{}.{}({args})",
            variable.map_or("x", |variable| self.name(variable)),
            self.method_name(method)
        )
    }

    fn unfinished(
        &self,
        fault: Diagnostic,
        variable: Option<Variable>,
        value: Value,
        lead: &str,
    ) -> Diagnostic {
        let label = self.owing_state(value).map_or(String::new(), |state| self.offering(state));
        self.with_origin(fault.label(label), variable, value)
            .help(format!("{lead} {}", self.way_to_finish(value)))
    }
}
