//! Conditions that tell something: variants and null tests, under `!`, `&&` and `||`.

use super::body::Env;
use super::model::{END, Step, Ty};
use super::{Feature, Generator, Slip};

pub struct Condition {
    pub text: String,
    pub when_true: Env,
    pub when_false: Env,
}

impl Condition {
    fn negated(self) -> Condition {
        let text = format!("!{}", self.text);
        Condition { text, when_true: self.when_false, when_false: self.when_true }
    }
}

impl Generator {
    /// The caller must assume one of the two environments.
    pub(super) fn condition(&mut self, depth: usize) -> Condition {
        let mut left = self.simple_condition();
        if self.choices.one_in(4) {
            left = left.negated();
        }
        if depth == 0 || !self.choices.one_in(3) {
            return left;
        }
        let is_and = self.choices.one_in(2);
        let (going_on, settled) = match is_and {
            true => (&left.when_true, &left.when_false),
            false => (&left.when_false, &left.when_true),
        };
        self.assume(going_on);
        let right = self.condition(depth - 1);
        let (both, either) = match is_and {
            true => (right.when_true, right.when_false),
            false => (right.when_false, right.when_true),
        };
        let Some(either) = self.join(settled, &either) else { return left };
        let text = format!("({} {} {})", left.text, if is_and { "&&" } else { "||" }, right.text);
        let (when_true, when_false) = if is_and { (both, either) } else { (either, both) };
        Condition { text, when_true, when_false }
    }

    fn simple_condition(&mut self) -> Condition {
        let mut tested = if self.choices.one_in(4) { None } else { self.tested_call(2) };
        if tested.is_none() && !self.choices.one_in(3) {
            tested = self.null_test();
        }
        if tested.is_none() && self.wants(Feature::Helpers, 8) {
            tested = self.tested_helper();
        }
        let (text, mut envs) =
            tested.unwrap_or_else(|| (self.value(&Ty::Bool, 2), vec![self.env(); 2]));
        let when_false = envs.swap_remove(1);
        Condition { text, when_true: envs.swap_remove(0), when_false }
    }

    /// A call that leads to a variant with so many arms, and the environment in each.
    pub(super) fn tested_call(&mut self, arms: usize) -> Option<(String, Vec<Env>)> {
        let (var, class, step) = self.pick_step(|step| step.next.len() == arms)?;
        Some(self.test_step(var, class, &step))
    }

    pub(super) fn test_step(
        &mut self,
        var: usize,
        class: usize,
        step: &Step,
    ) -> (String, Vec<Env>) {
        let call = self.call_on(var, &step.method, true);
        let mut envs = vec![self.env(); step.next.len()];
        for (env, &next) in envs.iter_mut().zip(&step.next) {
            env[var] = (next != END).then_some(Ty::Obj(class, next));
        }
        if self.slips(Slip::SwapArms) {
            envs.swap(0, 1);
        }
        (call, envs)
    }

    /// Narrows by `assert`, which ends the program if it is wrong.
    pub(super) fn assertion(&mut self) -> Option<()> {
        let (test, envs) = self.null_test().filter(|(test, _)| test.contains("!="))?;
        self.line(&format!("assert{test};"));
        self.assume(&envs[0]);
        Some(())
    }

    fn null_test(&mut self) -> Option<(String, Vec<Env>)> {
        let (var, now) = self.pick_value(|_, ty| ty.is_optional())?;
        let mut envs = vec![self.env(); 2];
        if !self.body.vars[var].is_steady || self.slips(Slip::NarrowRacyField) {
            envs[0][var] = Some(now.required().clone());
            envs[1][var] = Some(Ty::Null);
        }
        if self.choices.one_in(3) {
            envs.swap(0, 1);
            return Some((format!("({} == null)", self.name(var)), envs));
        }
        Some((format!("({} != null)", self.name(var)), envs))
    }
}
