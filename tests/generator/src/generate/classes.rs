//! Writes a class that has a given usage: its fields, what they hold in each state, its methods.

use std::rc::Rc;

use super::body::{Body, Env, Mode, Owner, Role, Var};
use super::model::{Class, Origin, Signature, Step, Ty};
use super::protocols::{PHASES, Protocol};
use super::{Generator, Slip};

impl Generator {
    pub(super) fn write_class(&mut self, protocol: &Protocol, interface: Option<&str>) -> Class {
        let name = self.fresh("C");
        let shared = &protocol.states[protocol.states.len() - 1].steps;
        let is_hook = shared.iter().any(|step| step.method.name == "poke");
        let count = self.choices.between(1, if self.is_short { 3 } else { 4 });
        let mut envs = self.begin_class(count, is_hook);
        for (_, step) in protocol.methods() {
            self.prepare_forwarding(protocol, step, &mut envs);
        }

        let first = &envs[protocol.phases[0]];
        let (fields, initial) = self.write_fields(first, protocol.constructor.is_some());
        let constructor =
            Signature::new(&name, protocol.constructor.iter().flatten().cloned(), Ty::Unit);
        if protocol.constructor.is_some() {
            self.write_constructor(&constructor, &initial, first);
        }
        for (state, step) in protocol.methods() {
            self.write_step(protocol, state, step, &envs);
        }

        let implemented: Vec<_> = interface.into_iter().chain(is_hook.then_some("Hook")).collect();
        let implements = if implemented.is_empty() { "" } else { " implements " };
        let usage =
            self.usage(&protocol.states, protocol.constructor.as_ref().map(|_| name.as_str()));
        self.end_class(&format!(
            "class {name}{implements}{} {{\n{usage}\n{fields}",
            implemented.join(", ")
        ));
        Class { name, states: protocol.states.clone(), origin: Origin::New(constructor) }
    }

    pub(super) fn write_main(&mut self) {
        let count = self.choices.below(3);
        let envs = self.begin_class(count, false);
        let (fields, initial) = self.write_fields(&envs[1], false);
        let mut body = self.method_body(Mode::Linear, false, &initial);
        body.budget =
            if self.is_short { self.choices.between(3, 7) } else { self.choices.between(4, 20) };
        let main = Signature::new("main", [], Ty::Unit);
        let text = self.write_method("", &main, body, &envs[..1], Generator::use_every_class);
        self.members += &text;
        self.end_class(&format!("class Main {{\n{fields}"));
    }

    fn use_every_class(&mut self) {
        // An early `return` would leave most of the program unused.
        let exits = self.body.exits.take();
        for class in 0..self.classes.len() {
            let protocol = self.classes[class].clone();
            for (at, state) in protocol.states.iter().enumerate() {
                // The spine is followed anyway, whenever an object is finished.
                let spine = usize::from(at < protocol.last());
                state.steps.iter().skip(spine).for_each(|step| self.try_step(class, at, step));
            }
            self.object_in(class, 0);
            self.statements(1, 1);
        }
        self.statements(self.body.budget / 2, self.body.budget / 2);
        self.body.exits = exits;
    }

    /// Takes a step at least once, since a fault in a method that never runs would pass unseen.
    fn try_step(&mut self, class: usize, state: usize, step: &Step) {
        let var = self.object_in(class, state);
        if step.next.len() == 1 {
            return self.take_step(var, class, step);
        }
        let before = self.env();
        let (call, starts) = self.test_step(var, class, step);
        self.branch_on(&before, &call, starts);
    }

    pub(super) fn object_in(&mut self, class: usize, state: usize) -> usize {
        let ty = Ty::Obj(class, state);
        let found = self.pick(|_, var| var.now.as_ref() == Some(&ty) && !var.is_pinned);
        found.unwrap_or_else(|| {
            let value = self.value(&ty, 1);
            self.declare_bare(&ty, &value)
        })
    }

    /// Chooses the fields, and what they hold in each phase.
    fn begin_class(&mut self, count: usize, is_hook: bool) -> Vec<Env> {
        let mut owner = Owner { is_hook, ..Owner::default() };
        let mut envs = vec![Env::new(); PHASES];
        for _ in 0..count {
            let role = self.choices.of(&[
                Role::Racy,
                Role::Guarded,
                Role::Racy,
                Role::Guarded,
                Role::Frozen,
            ]);
            let ty = if role == Role::Frozen { self.copyable_type(2) } else { self.any_type() };
            let is_linear = self.is_linear(&ty);
            let is_pinned = !is_linear && (role == Role::Frozen || self.choices.one_in(2));
            let var = Var { is_pinned, ..Var::new(self.fresh("f"), ty.clone()) };
            let at_rest = match *ty.required() {
                _ if !is_linear || self.slips(Slip::LeaveFieldLinear) => Some(ty.clone()),
                Ty::Obj(class, _) if self.choices.one_in(2) => {
                    Some(ty.in_state(self.classes[class].last()))
                }
                _ => None,
            };
            envs[0].push(at_rest.clone());
            for env in &mut envs[1..] {
                let is_gone = is_linear && self.choices.one_in(4);
                env.push((!is_gone).then(|| self.assignable_type(&var)));
            }
            owner.at_rest.push(at_rest);
            owner.fields.push((var, role));
        }
        self.body = Body { owner: Rc::new(owner), ..Body::default() };
        envs
    }

    /// Makes the two phases after a variant differ just as a field's own variant does.
    fn prepare_forwarding(
        &mut self,
        protocol: &Protocol,
        step: &Step,
        envs: &mut [Env],
    ) -> Option<()> {
        let [yes, no] = step.next[..] else { return None };
        let (yes, no) = (protocol.phase(yes), protocol.phase(no));
        let mut options = Vec::new();
        for (field, (var, _)) in self.body.owner.fields.iter().enumerate() {
            let Ty::Obj(class, _) = var.declared else { continue };
            let states = &self.classes[class].states;
            let variants = states.iter().flat_map(|state| &state.steps).filter_map(
                |step| match step.next[..] {
                    [a, b] if a != b && a.max(b) < states.len() && !var.is_pinned => {
                        Some((field, class, a, b))
                    }
                    _ => None,
                },
            );
            options.extend(variants);
        }
        let (field, class, a, b) = self.choices.among(options).filter(|_| yes != no)?;
        let (kept, changed) = (yes.min(no), yes.max(no));
        let (a, b) = if envs[kept][field] == Some(Ty::Obj(class, b)) { (b, a) } else { (a, b) };
        if kept != 0 {
            envs[kept][field] = Some(Ty::Obj(class, a));
        }
        envs[changed] = envs[kept].clone();
        envs[changed][field] = Some(Ty::Obj(class, b));
        Some(())
    }

    /// The declarations, and what the fields then hold. Without a constructor, that is `first`.
    fn write_fields(&mut self, first: &Env, has_constructor: bool) -> (String, Env) {
        let owner = self.body.owner.clone();
        let mut text = "int turn;\n".to_owned();
        let mut env = Env::new();
        for ((var, _), wanted) in owner.fields.iter().zip(first) {
            let has_default = !matches!(var.declared, Ty::Obj(..) | Ty::Color);
            let can_wait = has_constructor
                || (has_default
                    && wanted.as_ref().is_some_and(Ty::is_optional) == var.declared.is_optional());
            let spelled = if var.is_pinned {
                self.spell(&var.declared)
            } else {
                self.spell_bare(&var.declared)
            };
            match wanted.as_ref().filter(|_| !can_wait || self.choices.one_in(2)) {
                Some(ty) => {
                    let mut value = String::new();
                    self.within(Body::default(), |this| value = this.value(ty, 1));
                    text += &format!("{spelled} {} = {value};\n", var.name);
                    env.push(Some(ty.clone()));
                }
                None => {
                    text += &format!("{spelled} {};\n", var.name);
                    let is_optional = var.declared.is_optional();
                    let default = if is_optional { Ty::Null } else { var.declared.clone() };
                    env.push(if has_constructor {
                        has_default.then_some(default)
                    } else {
                        wanted.clone()
                    });
                }
            }
        }
        (text, env)
    }

    fn write_constructor(&mut self, signature: &Signature, initial: &Env, first: &Env) {
        let mut body = self.method_body(Mode::Linear, false, initial);
        body.budget = self.choices.below(3);
        let owner = self.body.owner.clone();
        let set_frozen_fields = |this: &mut Self| {
            for (field, (var, _)) in
                owner.fields.iter().enumerate().filter(|(_, field)| field.1 == Role::Frozen)
            {
                let value = this.plainly(|this| this.value(&var.declared, 1));
                this.line(&format!("{} = {value};", var.name));
                this.set(field, Some(var.declared.clone()));
            }
        };
        let text =
            self.write_method("", signature, body, std::slice::from_ref(first), set_frozen_fields);
        self.members += &text;
    }

    fn write_step(&mut self, protocol: &Protocol, state: usize, step: &Step, envs: &[Env]) {
        let (last, name) = (protocol.states.len() - 1, &step.method.name);
        let is_linear_too =
            protocol.states[..last].iter().flat_map(|s| &s.steps).any(|s| s.method.name == *name);
        let mode = match (state == last, is_linear_too) {
            (false, _) => Mode::Linear,
            (true, true) => Mode::Both,
            (true, false) => Mode::Shared,
        };
        let is_poke = name == "poke";
        let is_sync = !is_poke && self.choices.one_in(if mode == Mode::Linear { 8 } else { 2 });
        let mut body = self.method_body(mode, is_sync, &envs[protocol.phases[state]]);
        body.budget =
            if is_poke { 1 } else { self.choices.between(1, if self.is_short { 2 } else { 6 }) };
        body.may_call_back = !is_poke;
        let mut afters: Vec<_> =
            step.next.iter().map(|&next| envs[protocol.phase(next)].clone()).collect();
        for (field, (var, role)) in self.body.owner.clone().fields.iter().enumerate() {
            let may_hold = mode == Mode::Shared
                && is_sync
                && *role == Role::Guarded
                && self.is_linear(&var.declared);
            if may_hold && self.slips(Slip::HoldPastRelease) {
                afters[0][field] = Some(var.declared.clone());
            }
        }
        let text = self.write_method(
            if is_sync { "sync " } else { "" },
            &step.method,
            body,
            &afters,
            |this| {
                if is_poke {
                    this.overwrite_fields(Some(Role::Racy));
                }
            },
        );
        self.members += &text;
    }

    fn end_class(&mut self, head: &str) {
        let members = std::mem::take(&mut self.members);
        let head =
            if members.contains("turn++") { head } else { &head.replacen("int turn;\n", "", 1) };
        self.declarations += &format!("{head}{members}}}\n");
        self.forget_private_helpers();
    }
}
