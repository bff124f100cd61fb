//! Calls on objects, their arguments, and the moves and loans that those make.

use super::body::Var;
use super::coerce::fits;
use super::model::{END, Origin, Param, Signature, Step, Ty};
use super::{Generator, Slip, emit};

impl Generator {
    pub(super) fn call_statement(&mut self) -> Option<()> {
        let (var, class, mut step) = self.pick_step(|step| step.next.len() == 1)?;
        let protocol = self.classes[class].clone();
        let all = || protocol.states.iter().flat_map(|state| &state.steps);
        let Some(Ty::Obj(_, state)) = self.now(var) else { return None };
        let variants: Vec<_> =
            protocol.states[state].steps.iter().filter(|s| s.next.len() > 1).collect();
        if self.slips(Slip::WrongMethod) {
            step = self.choices.among(all())?.clone();
        } else if !variants.is_empty() && self.slips(Slip::IgnoreVariant) {
            step = self.choices.of(&variants).clone();
        }

        self.take_step(var, class, &step);
        Some(())
    }

    pub(super) fn take_step(&mut self, var: usize, class: usize, step: &Step) {
        let loans = self.declare_loans(&step.method, var);
        let (args, returns) = self.arguments(&step.method, &loans, Some(var), true);
        let call = format!("{}.{}({args})", self.name(var), step.method.name);
        let next = self.choices.of(&step.next);
        self.set(var, (next != END).then_some(Ty::Obj(class, next)));
        self.take_back(returns);
        self.bind(&call, &step.method.result);
    }

    /// A variable and a step that it can take now.
    pub(super) fn pick_step(
        &mut self,
        fits: impl Fn(&Step) -> bool,
    ) -> Option<(usize, usize, Step)> {
        let mut options = Vec::new();
        for (at, var) in self.body.vars.iter().enumerate().filter(|(_, var)| !var.is_hidden) {
            let Some(Ty::Obj(class, state)) = var.now else { continue };
            // A pinned variable could not be brought back to a state before its declared one.
            let earliest = match *var.declared.required() {
                Ty::Obj(_, pin) if var.is_pinned => pin,
                _ => 0,
            };
            let steps = self.classes[class].states[state].steps.iter().filter(|step| {
                let stays = step.next.iter().all(|&next| next >= earliest);
                fits(step) && stays && self.affords(step.method.cost.get())
            });
            options.extend(steps.map(|step| (at, class, step)));
        }
        self.choices.among(options).map(|(var, class, step)| (var, class, step.clone()))
    }

    /// The text of a call that lends nothing. The caller advances the receiver.
    pub(super) fn call_on(&mut self, var: usize, method: &Signature, may_move: bool) -> String {
        let (args, _) = self.arguments(method, &[], Some(var), may_move);
        format!("{}.{}({args})", self.name(var), method.name)
    }

    /// A call on a shared object that gives `ty`.
    pub(super) fn shared_call(&mut self, ty: &Ty) -> Option<String> {
        let gives =
            |step: &Step| step.next.len() == 1 && step.method.result == *ty && !step.method.lends();
        let (var, class, step) = self.pick_step(gives)?;
        let stays = self.now(var) == Some(Ty::Obj(class, step.next[0]));
        stays.then(|| self.call_on(var, &step.method, false))
    }

    /// The arguments of a call, and what each of `loans` will hold after it.
    pub(super) fn arguments(
        &mut self,
        method: &Signature,
        loans: &[usize],
        receiver: Option<usize>,
        may_move: bool,
    ) -> (String, Vec<(usize, Ty)>) {
        self.spend(method.cost.get());
        let owed = self.body.owed;
        let mut returns = Vec::new();
        let mut args = Vec::new();
        for Param { ty, returned } in &method.params {
            args.push(match returned {
                Some(returned) => {
                    returns.push((loans[returns.len()], returned.clone()));
                    self.move_out(loans[returns.len() - 1])
                }
                None if self.body.owed > owed
                    && !self.body.is_plain
                    && self.slips(Slip::JumpOverOperand) =>
                {
                    self.jumping_argument(ty)
                }
                None if may_move && loans.is_empty() => self.take_converted(ty, receiver),
                None => self.value(ty, 1),
            });
            self.body.owed += usize::from(self.is_linear(ty));
        }
        self.body.owed = owed;
        (args.join(", "), returns)
    }

    pub(super) fn take_back(&mut self, returns: Vec<(usize, Ty)>) {
        for (var, returned) in returns {
            let known = self.now(var).filter(|_| self.slips(Slip::ForgetLoan));
            self.set(var, known.or(Some(returned)));
        }
    }

    /// A place for each `ref` parameter, declared now if there is none.
    fn declare_loans(&mut self, method: &Signature, receiver: usize) -> Vec<usize> {
        let mut loans = Vec::new();
        for param in method.params.iter().filter(|param| param.returned.is_some()) {
            let taken: Vec<_> =
                loans.iter().chain([&receiver]).map(|&var| self.name(var)).collect();
            let found = self.pick(|this, var| {
                let is_free = !taken.contains(&var.name) && !var.is_steady;
                is_free && this.lent_type(var).as_ref() == Some(&param.ty)
            });
            loans.push(found.unwrap_or_else(|| {
                let value = self.value(&param.ty, 1);
                self.declare_bare(&param.ty, &value)
            }));
        }
        loans
    }

    /// The type of the `ref` parameter that `var` can be lent to.
    pub(super) fn lent_type(&self, var: &Var) -> Option<Ty> {
        let is_pinned = var.is_pinned && matches!(var.declared.required(), Ty::Obj(..));
        match var.now.clone().filter(|_| var.is_writable && !is_pinned)? {
            Ty::Null => Some(var.declared.clone()),
            now if var.declared.is_optional() => Some(now.optional()),
            now => Some(now),
        }
    }

    /// Keeps or uses up the result of a call.
    pub(super) fn bind(&mut self, call: &str, ty: &Ty) {
        if *ty == Ty::Unit || self.choices.one_in(if ty.is_printable() { 2 } else { 6 }) {
            self.use_up(call, ty);
        } else if self.choices.one_in(3) {
            let name = self.fresh("v");
            emit!(self, "var {name} = {call};");
            self.add(Var::new(name, ty.clone()));
        } else {
            self.declare(ty, call);
        }
    }

    /// Like `take`, where the state is declared, so that a subtype will do.
    fn take_converted(&mut self, ty: &Ty, except: Option<usize>) -> String {
        if let Ty::Obj(class, state) = *ty.required() {
            if self.classes[class].states.len() > 1 && self.slips(Slip::WrongState) {
                let other = self.choices.below(self.classes[class].states.len());
                return self.take(&ty.in_state(other), except);
            }
            if let Origin::Converted(sources) = self.classes[class].origin.clone()
                && self.choices.one_in(2)
            {
                let source = self.choices.of(&sources);
                return self.take(&Ty::Obj(source, state), except);
            }
        }
        self.take(ty, except)
    }

    /// A value that may be moved out of a variable, though not out of `except`.
    pub(super) fn take(&mut self, ty: &Ty, except: Option<usize>) -> String {
        if self.is_linear(ty) && !self.choices.one_in(5) {
            let except = except.map(|var| self.name(var));
            let found = self.pick(|_, var| {
                let has_it = var.now.as_ref().is_some_and(|now| *now != Ty::Null && fits(now, ty));
                has_it && Some(&var.name) != except.as_ref()
            });
            if let Some(var) = found {
                return self.move_out(var);
            }
        }
        self.value(ty, 2)
    }

    pub(super) fn move_out(&mut self, var: usize) -> String {
        if self.holds_linear(var) && !self.slips(Slip::ForgetMove) {
            self.set(var, None);
        }
        self.name(var)
    }

    /// A new object in any state.
    pub(super) fn object(&mut self, class: usize, state: usize, depth: usize) -> String {
        match self.classes[class].origin.clone() {
            Origin::New(constructor)
                if state == 0 && depth > 0 && !self.has_itself(class, &constructor) =>
            {
                let (args, _) = self.arguments(&constructor, &[], None, false);
                format!("new {}({args})", self.classes[class].name)
            }
            _ => {
                let (maker, seed) =
                    (self.maker(class, state), self.plainly(|this| this.value(&Ty::Int, 0)));
                format!("{maker}({seed})")
            }
        }
    }

    fn has_itself(&self, class: usize, constructor: &Signature) -> bool {
        constructor
            .params
            .iter()
            .any(|param| matches!(*param.ty.required(), Ty::Obj(own, _) if own == class))
    }
}
