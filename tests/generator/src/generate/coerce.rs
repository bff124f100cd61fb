//! Writes the calls and assignments that bring variables to the states that a join expects.

use super::body::{Env, Var};
use super::model::Ty;
use super::{Generator, Slip, emit};

impl Generator {
    /// Finishes the locals that `target` lacks, and brings the other variables to it. A value that
    /// is not linear stays readable even where the target has none.
    pub(super) fn coerce(&mut self, target: &[Option<Ty>]) {
        self.finish_from(target.len());
        for (var, wanted) in target.iter().enumerate() {
            self.coerce_var(var, wanted.as_ref());
        }
    }

    /// Ends the scope of the variables from `first` on.
    pub(super) fn close_scope(&mut self, first: usize) {
        for var in first..self.body.vars.len() {
            if self.choices.one_in(2) {
                self.show(var);
            }
        }
        self.finish_from(first);
        self.body.vars.truncate(first);
    }

    pub(super) fn finish_from(&mut self, first: usize) {
        for var in (first..self.body.vars.len()).rev() {
            if self.now(var).is_some_and(|now| !self.is_finished(&now))
                && !self.slips(Slip::SkipFinish)
            {
                self.finish(var);
            }
            if self.holds_linear(var) {
                self.set(var, None);
            }
        }
    }

    pub(super) fn coerce_var(&mut self, var: usize, wanted: Option<&Ty>) {
        let now = self.now(var);
        let Some(wanted) = wanted else {
            if self.holds_linear(var) && !self.slips(Slip::SkipCoercion) {
                self.finish(var);
            }
            return;
        };
        if !now.as_ref().is_some_and(|now| fits(now, wanted)) && !self.slips(Slip::SkipCoercion) {
            self.plainly(|this| this.remake(var, wanted));
        }
        self.set(var, Some(wanted.clone()));
    }

    fn remake(&mut self, var: usize, wanted: &Ty) {
        if let (Some(Ty::Obj(_, from)), &Ty::Obj(_, to)) = (self.now(var), wanted.required())
            && from <= to
        {
            return self.follow_spine(var, to);
        }
        self.finish(var);
        let Var { name, declared, is_pinned, .. } = self.body.vars[var].clone();
        match *wanted.required() {
            Ty::Null => emit!(self, "{name} = null;"),
            Ty::Obj(_, to) if is_pinned => {
                let value = self.value(declared.required(), 1);
                emit!(self, "{name} = {value};");
                self.set(var, Some(declared.required().clone()));
                self.follow_spine(var, to);
            }
            _ => {
                let value = self.value(wanted, 1);
                emit!(self, "{name} = {value};");
            }
        }
    }

    pub(super) fn follow_spine(&mut self, var: usize, to: usize) {
        let Some(Ty::Obj(class, from)) = self.now(var) else { return };
        for state in from..to {
            let step = self.classes[class].states[state].steps[0].clone();
            let call = self.plainly(|this| this.call_on(var, &step.method, false));
            self.set(var, Some(Ty::Obj(class, state + 1)));
            self.use_up(&call, &step.method.result);
        }
    }

    /// Leaves nothing linear in `var`.
    pub(super) fn finish(&mut self, var: usize) {
        let Some(now) = self.now(var).filter(|now| self.is_linear(now)) else { return };
        let name = self.name(var);
        match &now {
            _ if self.is_finished(&now) && self.choices.one_in(2) => emit!(self, "{name};"),
            Ty::Obj(class, state)
                if self.classes[*class].last() - state < 2 || self.choices.one_in(3) =>
            {
                self.follow_spine(var, self.classes[*class].last())
            }
            Ty::Opt(inner) if self.choices.one_in(2) => {
                self.set(var, Some((**inner).clone()));
                let lines = self.capture(|this| this.finish(var));
                emit!(self, "if ({name} != null) {{\n{lines}}}");
            }
            Ty::List(element) if self.choices.one_in(2) => {
                let removal = self.choices.of(&["removeLast()", "removeAt(0)"]);
                let lines = self.capture(|this| this.use_up(&format!("{name}.{removal}"), element));
                emit!(self, "while (!{name}.isEmpty()) {{\n{lines}}}");
            }
            _ => {
                let finisher = self.finisher(&now);
                emit!(self, "{finisher}({name});");
            }
        }
        self.set(var, None);
    }

    /// Makes a statement of an expression, and declares nothing.
    pub(super) fn use_up(&mut self, expr: &str, ty: &Ty) {
        if !self.is_finished(ty) && !self.slips(Slip::DiscardResult) {
            let finisher = self.finisher(ty);
            emit!(self, "{finisher}({expr});");
        } else if ty.is_printable() && !self.choices.one_in(4) {
            self.observe(expr, ty);
        } else {
            emit!(self, "{expr};");
        }
    }

    /// The present environment, less what a branch has learned about optionals since `before`.
    pub(super) fn widened(&self, before: &Env) -> Env {
        let widen = |(var, before): (&Var, &Option<Ty>)| match (&var.now, before) {
            (_, _) if !var.is_writable => before.clone(),
            (now, _) if now == before => before.clone(),
            (Some(Ty::Null), Some(before)) => Some(before.optional()),
            (Some(Ty::Null), None) => Some(var.declared.clone()),
            (Some(now), Some(Ty::Opt(_) | Ty::Null)) => Some(now.optional()),
            (now, _) => now.clone(),
        };
        self.body.vars.iter().zip(before).map(widen).collect()
    }

    /// The join of two environments, if the language's own gives one that the model can hold.
    pub(super) fn join(&self, left: &Env, right: &Env) -> Option<Env> {
        let join = |pair: (&Option<Ty>, &Option<Ty>)| match pair {
            (Some(a), Some(b)) if fits(a, b) => Some(Some(b.clone())),
            (Some(a), Some(b)) if fits(b, a) => Some(Some(a.clone())),
            (Some(Ty::Null), Some(ty)) | (Some(ty), Some(Ty::Null)) => Some(Some(ty.optional())),
            (None, other) | (other, None) => {
                other.as_ref().is_none_or(|ty| !self.is_linear(ty)).then_some(None)
            }
            _ => None,
        };
        left.iter().zip(right).map(join).collect()
    }
}

/// Whether a variable that holds `now` can be taken to hold `wanted`.
pub fn fits(now: &Ty, wanted: &Ty) -> bool {
    now == wanted || (wanted.is_optional() && (*now == Ty::Null || now == wanted.required()))
}
