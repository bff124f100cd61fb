//! The words of each typestate error: the object's state, what that offers, how it got there, and
//! how to go on. `report` gives each its code.

use moolc_hir::{Call, FieldId, MethodId, Next, State, StateId, Ty, TyKind, Variable};
use moolc_syntax::{Code, Diagnostic, Span};

use super::Checker;
use super::value::{Content, Value, Why};
use crate::states::{Leg, route};
use crate::{Rule, describe};

fn error(at: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::WrongState, at, message)
}

/// Adds a label, unless it would point at nothing or at what is already pointed at.
fn also(fault: Diagnostic, span: Span, text: String) -> Diagnostic {
    let taken = span == fault.primary.span || fault.related.iter().any(|label| label.span == span);
    if taken || span == Span::default() { fault } else { fault.related(span, text) }
}

/// Calls, and the states that they need.
impl Checker<'_, '_> {
    pub(super) fn unavailable(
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
            None if program.states[lacking].is_end() => format!(
                "its protocol is over: call `{name}` earlier, or make a new `{}`",
                class.name
            ),
            None => format!(
                "no later state offers `{name}`: call it earlier, or declare a state that has it"
            ),
        };
        let fault = error(call.name_span, message).label(self.offering(lacking)).help(help);
        self.with_origin(fault, variable, object)
    }

    pub(super) fn untested(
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

    pub(super) fn wrong_state(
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

    pub(super) fn linear_compared(&self, value: Value, at: Span) -> Diagnostic {
        error(at, "a linear object cannot be compared, except with `null`")
            .label(format!("this is {}", self.condition(value)))
            .help(
                "it has only one reference, so it equals no other; compare what its methods return",
            )
    }
}

/// Variables that cannot be read.
impl Checker<'_, '_> {
    pub(super) fn unreadable(
        &self,
        variable: Option<Variable>,
        value: Value,
        at: Span,
    ) -> Diagnostic {
        let who = self.subject(variable);
        let is_field = matches!(variable, Some(Variable::Field(_)));
        match value.content {
            Content::Unreadable(why @ (Why::Moved | Why::MaybeMoved)) => {
                let when = if why == Why::Moved { "was" } else { "may have been" };
                let label = match value.origin == at {
                    true => "this moves it, and can be reached again",
                    false => "used again here",
                };
                let fault = error(at, format!("{who} is used after it {when} moved")).label(label);
                let ty = variable.map(|it| self.program.types.required(self.declared_ty(it)));
                let help = match ty.map(|ty| &self.program.types[ty]) {
                    Some(TyKind::Param(..)) => "a type parameter may stand for a linear type: to copy its values, declare it as `un T`".into(),
                    _ => format!("a linear value has one owner: use it before the move, lend it to a `ref` parameter, or assign {who} again"),
                };
                also(fault, value.origin, format!("{who} is linear, so this moves it")).help(help)
            }
            Content::Unreadable(Why::Mixed) => {
                let fault =
                    error(at, format!("{who} is linear on one path, and shared on another"));
                also(fault, value.origin, "the paths meet here".into())
                    .help("it may be dropped on both, but to use it, bring them to the same state")
            }
            content => {
                let verb = if content == Content::Unset { "is" } else { "may be" };
                let mut fault = error(at, format!("{who} {verb} read before it is set"));
                if let Some(variable) = variable {
                    fault =
                        also(fault, self.declaration(variable), "it starts with no value".into());
                }
                also(fault, value.origin, "some path comes through here without setting it".into()).help(match is_field {
                    true => "set it in the constructor, or on every route of the usage to this method; or make it optional",
                    false => "give it a value where it is declared, or on every path",
                })
            }
        }
    }

    pub(super) fn not_given_back(&self, variable: Variable, value: Value, at: Span) -> Diagnostic {
        let name = self.name(variable);
        let fault = error(at, format!("`{name}` must be given back, but it was moved"))
            .label("the method returns here");
        also(fault, value.origin, "moved here".into())
            .help(format!("a `ref` parameter is only lent: assign `{name}` again, or remove `ref`"))
    }

    pub(super) fn maybe_null(
        &self,
        variable: Option<Variable>,
        value: Value,
        at: Span,
    ) -> Diagnostic {
        let Some(variable) = variable.filter(|&it| !self.name(it).is_empty()) else {
            return error(at, "this value may be null")
                .help("keep it in an optional local, and test that: `if (x != null) ...`");
        };
        let name = self.name(variable);
        let verb = if value.content == Content::Null { "is" } else { "may be" };
        let fault = error(at, format!("`{name}` {verb} null here"));
        match self.racing_null_store(variable) {
            Some(store) => also(
                fault,
                store,
                "another alias may run this at any moment, even after a test".into(),
            )
            .help(format!(
                "test a copy, `var own = {name};`, or make every method that uses it `sync`"
            )),
            None => also(fault, value.origin, format!("it {verb} null from here"))
                .help(format!("test it first: `if ({name} != null) ...`")),
        }
    }

    pub(super) fn inconsistent(
        &self,
        variable: Option<Variable>,
        left: Value,
        right: Value,
        at: Span,
    ) -> Diagnostic {
        let who = self.subject(variable);
        let (owing, other) = if left.is_unfinished() { (left, right) } else { (right, left) };
        let (owing_text, other_text) = (self.condition(owing), self.condition(other));
        let fault =
            error(at, format!("{who} is {owing_text} on one path, and {other_text} on another"));
        let fault = also(
            fault.label("the paths that meet after this must agree"),
            owing.origin,
            format!("{owing_text} from here"),
        );
        let help = match other.content {
            Content::Unset | Content::Unreadable(Why::MaybeUnset) => {
                "set it on every path, or make it optional and start it as `null`".into()
            }
            Content::Unreadable(_) => {
                "move it on every path or on none; in a loop, assign it again before the next turn"
                    .into()
            }
            _ => format!("on the unfinished path too, {}", self.way_to_finish(owing)),
        };
        also(fault, other.origin, format!("{other_text} from here")).help(help)
    }
}

/// Protocols that are not finished.
impl Checker<'_, '_> {
    pub(super) fn overwritten(&self, variable: Variable, old: Value, at: Span) -> Diagnostic {
        let fault = error(
            at,
            format!("`{}` is overwritten while it is {}", self.name(variable), self.condition(old)),
        );
        self.unfinished(fault, Some(variable), old, "first")
    }

    pub(super) fn discarded(&self, value: Value, at: Span) -> Diagnostic {
        let fault =
            error(at, format!("this value is discarded while it is {}", self.condition(value)));
        self.unfinished(fault, None, value, "keep it in a variable, then")
    }

    pub(super) fn left_behind(&self, variable: Variable, value: Value, at: Span) -> Diagnostic {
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

    pub(super) fn jumped(&self, value: Value, operand: Span, at: Span) -> Diagnostic {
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

    pub(super) fn field_on_entering(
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

/// Sharing and threads.
impl Checker<'_, '_> {
    pub(super) fn linear_at_release(&self, field: Variable, value: Value, at: Span) -> Diagnostic {
        let message = format!(
            "the lock is released while field `{}` is {}",
            self.name(field),
            self.condition(value)
        );
        let fault =
            self.unfinished(error(at, message), Some(field), value, "keep it in a local, or");
        fault.label("from here on, another thread could use the field")
    }

    pub(super) fn linear_in_racy(&self, field: FieldId, value: Value, at: Span) -> Diagnostic {
        let name = &self.program.fields[field].name;
        let fault =
            error(at, format!("field `{name}` of a shared object cannot take a linear value"))
                .label(format!("the value is {}", self.condition(value)));
        let unlocked = self.accesses.unlocked(field).unwrap_or_default();
        also(fault, unlocked, format!("any alias can reach `{name}` here, without the lock"))
            .help("keep it in a local, make every method that uses the field `sync`, or give the class a linear usage")
    }

    pub(super) fn linear_this(&self, at: Span) -> Diagnostic {
        error(
            at,
            format!(
                "`this` is not a value in `{}`, which runs from a linear state",
                self.method_name(self.frame.method)
            ),
        )
        .label("this would be a second reference to a linear object")
        .help(
            "pass it on from a method of a shared state, or let the client pass the object itself",
        )
    }

    pub(super) fn spawned_self_call(&self, method: MethodId, spawn: Span, at: Span) -> Diagnostic {
        error(
            at,
            format!(
                "a thread spawned from a linear state cannot call `{}` on `this`",
                self.method_name(method)
            ),
        )
        .related(spawn, "two threads would then use one linear object")
        .help(
            "make the method `static` and pass it what it needs, or let the client spawn the call",
        )
    }

    pub(super) fn copied_field(&self, field: FieldId, spawn: Span, at: Span) -> Diagnostic {
        let name = &self.program.fields[field].name;
        error(at, format!("field `{name}` cannot be changed here, as a `spawn` captured it"))
            .related(spawn, "from a linear state, the thread gets a value of its own, so neither would see the other's change")
            .help(format!("copy `{name}` to a local for the thread, or keep it in a shared object with `sync` methods"))
    }

    pub(super) fn await_unlocked(&self, at: Span) -> Diagnostic {
        let fault = error(at, "`await` needs the object's lock, which is not held here");
        match self.frame.spawn {
            Some(spawn) => fault
                .related(spawn, "a new thread holds no lock")
                .help("put the `await` in a `sync` method, and call that"),
            None if self.program.methods[self.frame.method].is_static => {
                fault.help("put it in a `sync` method of a shared object")
            }
            None => {
                fault.help(format!("declare `{}` as `sync`", self.method_name(self.frame.method)))
            }
        }
    }
}

/// Phrases.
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
            (Content::Opaque, _) => {
                "declare the parameter as `un T`, which admits nothing linear".into()
            }
            _ => "empty it with a `for`, or until `isEmpty()`".into(),
        };
        if value.nullable { format!("{finish}, if it is not null") } else { finish }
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
}
