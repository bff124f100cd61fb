//! What every generated method has: fields in sight, parameters, statements and an end.

use std::rc::Rc;

use super::body::{Body, Env, Exits, Mode, Role, Var};
use super::model::{Param, Signature, Ty};
use super::{Generator, Slip};

impl Generator {
    /// The start of a method of the present class, whose fields hold `fields`.
    pub(super) fn method_body(&mut self, mode: Mode, is_locked: bool, fields: &Env) -> Body {
        let owner = self.body.owner.clone();
        let is_shared = matches!(mode, Mode::Shared | Mode::Both);
        let has_guarded = owner.fields.iter().any(|field| field.1 == Role::Guarded);
        let sees_guarded = is_locked || (is_shared && has_guarded && self.slips(Slip::SkipLock));
        let mut vars = Vec::new();
        for ((field, role), now) in owner.fields.iter().zip(fields) {
            let mut var =
                Var { now: now.clone(), is_writable: *role != Role::Frozen, ..field.clone() };
            match role {
                Role::Racy if is_shared => {
                    (var.is_steady, var.is_hidden) = (true, now.is_none());
                    var.declared = now.clone().unwrap_or(var.declared);
                }
                Role::Guarded if is_shared => var.is_hidden = !sees_guarded,
                _ => {}
            }
            vars.push(var);
        }
        Body { vars, owner, mode, is_locked, ..Body::default() }
    }

    /// The text of a method that leaves the fields as one of `afters` says.
    pub(super) fn write_method(
        &mut self,
        qualifier: &str,
        signature: &Signature,
        body: Body,
        afters: &[Env],
        prologue: impl FnOnce(&mut Self),
    ) -> String {
        let names: Vec<_> = signature.params.iter().map(|_| self.fresh("p")).collect();
        let body = self.within(body, |this| {
            let mut returned = Vec::new();
            let mut fixed = Vec::new();
            for (name, param) in names.iter().zip(&signature.params) {
                if param.ty.is_collection() && param.returned.is_none() {
                    fixed.push((name, &param.ty));
                    continue;
                }
                this.add(Var { is_pinned: true, ..Var::new(name.clone(), param.ty.clone()) });
                let keeps = param.returned.is_some() && this.slips(Slip::KeepLoan);
                returned.push(if keeps {
                    this.is_linear(&param.ty).then(|| param.ty.clone())
                } else {
                    param.returned.clone()
                });
            }
            fixed.into_iter().for_each(|(name, ty)| this.add_fixed(name, ty));
            let envs = afters.iter().map(|after| [&after[..], &returned].concat()).collect();
            this.body.exits = Some(Rc::new(Exits { result: signature.result.clone(), envs }));
            prologue(this);
            this.statements(this.body.budget.div_ceil(2), this.body.budget);
            if let Some(var) = this.choices.among(0..this.body.vars.len()) {
                this.show(var);
            }
            this.end_method();
        });
        signature.cost.set(signature.cost.get().max(body.cost));
        format!("{qualifier}{} {{\n{}}}\n", self.header(signature, &names), body.lines)
    }

    pub(super) fn header(&self, signature: &Signature, names: &[String]) -> String {
        let param = |(param, name): (&Param, &String)| {
            let spelled = self.spell(&param.ty);
            match param.returned.as_ref().map(|returned| (returned, returned.required())) {
                None => format!("{spelled} {name}"),
                Some((returned, &Ty::Obj(class, state))) if *returned != param.ty => {
                    let (start, rest) =
                        spelled.split_at(spelled.rfind(']').expect("it has a state"));
                    format!(
                        "ref {start} -> {}{rest} {name}",
                        self.classes[class].states[state].name
                    )
                }
                Some(_) => format!("ref {spelled} {name}"),
            }
        };
        let params: Vec<_> = signature.params.iter().zip(names).map(param).collect();
        format!("{} {}({})", self.spell(&signature.result), signature.name, params.join(", "))
    }
}
