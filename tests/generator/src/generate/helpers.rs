//! Private and static methods. Each is written when its first call is, to suit that call.

use std::rc::Rc;

use super::body::{Body, Env, Mode};
use super::model::{Param, Signature, Ty};
use super::{Feature, Generator, Slip};

pub struct Helper {
    signature: Signature,
    /// Where it may be called again.
    setting: (Mode, bool, bool),
    fields: Env,
}

/// How many helpers deep a chain of first calls may go.
const DEEPEST: usize = 2;

impl Generator {
    pub(super) fn helper_statement(&mut self) -> Option<()> {
        let result = if self.choices.one_in(2) { self.any_type() } else { Ty::Unit };
        if self.choices.one_in(3)
            && let Some(call) = self.helper_value(&result)
        {
            self.bind(&call, &result);
            return Some(());
        }
        self.call_with_effects(&[], result)
    }

    pub(super) fn lending_statement(&mut self) -> Option<()> {
        let mut loans = Vec::new();
        for _ in 0..self.choices.between(1, 2) {
            let var = self.pick(|this, var| this.lent_type(var).is_some())?;
            // A value that is not linear may be lent twice: the last copy wins.
            if !loans.contains(&var) || !self.body.vars[var].declared.has_objects() {
                loans.push(var);
            }
        }
        let result = if self.choices.one_in(3) { self.any_type() } else { Ty::Unit };
        self.call_with_effects(&loans, result)
    }

    fn call_with_effects(&mut self, loans: &[usize], result: Ty) -> Option<()> {
        let (call, mut envs) = self.new_helper(loans, &result, Some(1))?;
        self.assume(&envs.swap_remove(0));
        self.bind(&call, &result);
        Some(())
    }

    /// A self-call that leaves one set of field states for each result.
    pub(super) fn tested_helper(&mut self) -> Option<(String, Vec<Env>)> {
        self.new_helper(&[], &Ty::Bool, Some(2))
    }

    /// A call that changes no state.
    pub(super) fn helper_value(&mut self, ty: &Ty) -> Option<String> {
        let (setting, fields) = (self.setting(), self.field_env());
        let known = self.helpers.iter().filter(|helper| {
            let suits = helper.setting.0 == Mode::Static
                || (helper.setting == setting && helper.fields == fields);
            suits && helper.signature.result == *ty && self.affords(helper.signature.cost.get())
        });
        let known: Vec<_> = known.cloned().collect();
        match self.choices.among(known) {
            Some(helper) => {
                let (args, _) = self.arguments(&helper.signature, &[], None, false);
                Some(format!("{}({args})", helper.signature.name))
            }
            None => self.new_helper(&[], ty, None).map(|(call, _)| call),
        }
    }

    /// Writes a helper and a call of it. With `outcomes` it may move arguments, and leave the
    /// fields in so many other states; the environment after each is given.
    fn new_helper(
        &mut self,
        loans: &[usize],
        result: &Ty,
        outcomes: Option<usize>,
    ) -> Option<(String, Vec<Env>)> {
        if self.body.level >= DEEPEST || self.body.budget == 0 || !self.affords(30) {
            return None;
        }
        self.body.budget -= 1;
        let is_static = self.body.mode == Mode::Static || self.choices.one_in(4);
        let signature = self.helper_signature(loans, result);
        let (args, returns) = self.arguments(&signature, loans, None, outcomes.is_some());

        let takes_lock = !is_static && self.choices.one_in(3);
        let mut body = match is_static {
            true => Body::default(),
            false => self.method_body(
                self.body.mode,
                self.body.is_locked || takes_lock,
                &self.field_env(),
            ),
        };
        (body.level, body.budget) = (self.body.level + 1, self.choices.between(1, 5));
        body.may_call_back = self.body.may_call_back;
        let before: Env = body.vars.iter().map(|var| var.now.clone()).collect();
        let afters: Vec<Env> = match outcomes {
            Some(count) if !is_static => (0..count).map(|_| self.changed_fields(loans)).collect(),
            _ => vec![before.clone(); outcomes.unwrap_or(1)],
        };
        let keeps_fields = afters == [before.clone()];
        let recurses = keeps_fields && loans.is_empty() && self.wants(Feature::Recursion, 3);

        let qualifier = if is_static {
            "static "
        } else if takes_lock {
            "sync "
        } else {
            ""
        };
        let setting = (body.mode, self.body.is_locked, body.may_call_back);
        let text = self.write_method(qualifier, &signature, body, &afters, |this| {
            if recurses {
                this.recurse(&signature, &before);
            }
        });
        let text = if recurses { with_depth(&text, &signature.name) } else { text };
        *(if is_static { &mut self.statics } else { &mut self.members }) += &text;
        self.spend(signature.cost.get());

        let name = format!("{}{}", if is_static { "Util." } else { "" }, signature.name);
        let depth = if recurses {
            ["2", ", "][..1 + usize::from(!args.is_empty())].concat()
        } else {
            String::new()
        };
        if keeps_fields && loans.is_empty() && !recurses {
            let signature = Signature { name: name.clone(), ..signature };
            self.helpers.push(Rc::new(Helper { signature, setting, fields: before }));
        }
        let now = self.env();
        let forgets = !keeps_fields && !is_static && self.slips(Slip::ForgetSelfCall);
        let mut envs = Vec::new();
        for after in afters {
            self.assume(&now);
            for (field, state) in after.into_iter().enumerate().filter(|_| !forgets) {
                if self.body.vars[field].is_writable {
                    self.set(field, state);
                }
            }
            self.take_back(returns.clone());
            envs.push(self.env());
        }
        Some((format!("{name}({depth}{args})"), envs))
    }

    fn helper_signature(&mut self, loans: &[usize], result: &Ty) -> Signature {
        let mut params = Vec::new();
        for &loan in loans {
            let var = self.body.vars[loan].clone();
            let ty = self.lent_type(&var).expect("only such variables are lent");
            let ty = var
                .now
                .clone()
                .filter(|now| now == ty.required() && self.choices.one_in(2))
                .unwrap_or(ty);
            let returned = match *ty.required() {
                Ty::Obj(class, state) if !var.is_steady => {
                    ty.in_state(self.choices.between(state, self.classes[class].last()))
                }
                _ => ty.clone(),
            };
            params.push(Param { ty, returned: Some(returned) });
        }
        for _ in 0..self.choices.below(3) {
            // The type of something at hand, so that the argument is often a variable.
            let at_hand =
                self.pick_value(|_, ty| *ty != Ty::Null).filter(|_| !self.choices.one_in(4));
            let ty = at_hand.map_or_else(|| self.any_type(), |(_, ty)| ty);
            params.insert(self.choices.below(params.len() + 1), Param { ty, returned: None });
        }
        Signature { name: self.fresh("help"), params, result: result.clone(), cost: 0.into() }
    }

    fn recurse(&mut self, signature: &Signature, fields: &Env) {
        self.body.repeats = 2;
        self.statements(0, 2);
        for (field, wanted) in fields.iter().enumerate() {
            self.coerce_var(field, wanted.as_ref());
            if self.body.vars[field].is_writable {
                self.set(field, wanted.clone());
            }
        }
        let lines = self.capture(|this| {
            let (args, _) = this.arguments(signature, &[], None, false);
            let comma = if args.is_empty() { "" } else { ", " };
            this.use_up(&format!("{}(depth - 1{comma}{args})", signature.name), &signature.result);
        });
        self.emit_if("depth > 0", &lines, "");
    }

    fn setting(&self) -> (Mode, bool, bool) {
        (self.body.mode, self.body.is_locked, self.body.may_call_back)
    }

    pub(super) fn field_env(&self) -> Env {
        self.env()[..self.field_count()].to_vec()
    }

    fn changed_fields(&mut self, loans: &[usize]) -> Env {
        let mut env = self.field_env();
        for (field, state) in env.iter_mut().enumerate() {
            let var = self.body.vars[field].clone();
            let may_change =
                var.is_writable && !var.is_steady && !var.is_hidden && !loans.contains(&field);
            if may_change && self.choices.one_in(2) {
                let is_gone = var.declared.has_objects() && self.choices.one_in(4);
                *state = (!is_gone).then(|| self.assignable_type(&var));
            }
        }
        env
    }

    /// Forgets the helpers of a class that is complete.
    pub(super) fn forget_private_helpers(&mut self) {
        self.helpers.retain(|helper| helper.setting.0 == Mode::Static);
    }
}

/// Gives a method a first parameter that bounds its recursion.
fn with_depth(method: &str, name: &str) -> String {
    method.replacen(&format!("{name}("), &format!("{name}(int depth, "), 1).replacen(
        "int depth, )",
        "int depth)",
        1,
    )
}
