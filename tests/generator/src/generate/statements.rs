//! Chooses statements, and writes the simple ones.

use super::body::{Mode, Var};
use super::model::Ty;
use super::{Feature, Generator, Slip, emit};

/// Writes a statement, or nothing if there is none of its kind to write.
type Form = fn(&mut Generator) -> Option<()>;

const SIMPLE: &[(usize, Feature, Form)] = &[
    (6, Feature::Basics, Generator::print),
    (8, Feature::Basics, Generator::new_local),
    (8, Feature::Basics, Generator::assignment),
    (5, Feature::Basics, Generator::update),
    (14, Feature::Basics, Generator::call_statement),
    (4, Feature::Objects, Generator::new_object),
    (3, Feature::Objects, Generator::alias),
    (8, Feature::Lists, Generator::change_collection),
    (4, Feature::Maps, Generator::change_collection),
    (4, Feature::LinearLists, Generator::change_linear_list),
    (5, Feature::Helpers, Generator::helper_statement),
    (3, Feature::Lending, Generator::lending_statement),
    (8, Feature::Callbacks, Generator::call_back),
    (3, Feature::Jumps, Generator::conditional_jump),
    (1, Feature::Failures, Generator::assertion),
    (3, Feature::JoinedStates, Generator::joined_states),
    (10, Feature::Await, Generator::await_statement),
    (6, Feature::Hazards, Generator::use_across_change),
    (1, Feature::Kernels, Generator::kernel),
];

const COMPOUND: &[(usize, Feature, Form)] = &[
    (4, Feature::Branches, Generator::if_statement),
    (3, Feature::Variants, Generator::if_statement),
    (2, Feature::Optionals, Generator::if_statement),
    (2, Feature::Enums, Generator::switch_statement),
    (2, Feature::Loops, Generator::counted_loop),
    (2, Feature::Loops, Generator::while_loop),
    (3, Feature::Loops, Generator::for_each),
    (3, Feature::IndexLoops, Generator::index_loop),
    (2, Feature::Spawn, Generator::spawn_statement),
    (1, Feature::Workers, Generator::workers),
    (1, Feature::Workers, Generator::locking_loop),
    (1, Feature::Channels, Generator::channel),
    (1, Feature::Failures, Generator::dead_end),
];

const IN_KERNEL: &[(usize, Feature, Form)] = &[
    (3, Feature::Basics, Generator::print),
    (3, Feature::Basics, Generator::assignment),
    (3, Feature::Basics, Generator::update),
    (7, Feature::Basics, Generator::change_collection),
    (2, Feature::Basics, Generator::alias),
    (2, Feature::Basics, Generator::if_statement),
    (2, Feature::Basics, Generator::index_loop),
    (1, Feature::Loops, Generator::for_each),
    (1, Feature::Jumps, Generator::conditional_jump),
    (1, Feature::Objects, Generator::call_statement),
];

const DEEPEST: usize = 3;

impl Generator {
    pub(super) fn statements(&mut self, least: usize, most: usize) {
        for _ in 0..self.choices.between(least, most) {
            if self.body.budget > 0 {
                self.body.budget -= 1;
                self.statement();
            }
        }
    }

    fn statement(&mut self) {
        let may_nest = self.body.depth < DEEPEST && self.body.budget > 0;
        let forms: Vec<_> = match self.body.sink {
            Some(_) => IN_KERNEL.iter().collect(),
            None => SIMPLE.iter().chain(if may_nest { COMPOUND } else { &[] }).collect(),
        };
        let weights: Vec<_> = forms.iter().map(|form| form.0 * self.emphasis[&form.1]).collect();
        for _ in 0..6 {
            let &(_, feature, form) = forms[self.choices.weighted(&weights)];
            if form(self).is_some() {
                self.features.insert(feature);
                break;
            }
        }
        self.stray_statement();
    }

    fn print(&mut self) -> Option<()> {
        match self.pick_value(|this, ty| !this.is_linear(ty)) {
            Some((var, _)) if self.choices.one_in(2) => self.show(var),
            _ => {
                let ty = self.printable_type();
                let value = self.value(&ty, 3);
                self.observe(&value, &ty);
            }
        }
        Some(())
    }

    /// Prints what a variable holds, so that a wrong value does not pass unseen.
    pub(super) fn show(&mut self, var: usize) {
        let Var { name, now: Some(now), is_hidden: false, .. } = self.body.vars[var].clone() else {
            return;
        };
        if now.is_printable() {
            self.observe(&name, &now);
        } else if self.body.sink.is_none()
            && now != Ty::Null
            && !self.is_linear(&now)
            && !matches!(now, Ty::Obj(..))
        {
            let shower = self.shower(&now);
            emit!(self, "println({shower}({name}));");
        }
    }

    fn new_local(&mut self) -> Option<()> {
        let ty = self.any_type();
        if self.choices.one_in(8) {
            let name = self.fresh("v");
            emit!(self, "{} {name};", self.spell_bare(&ty));
            self.add(Var { now: None, ..Var::new(name, ty) });
        } else {
            let value = self.take(&ty, None);
            self.declare(&ty, &value);
        }
        Some(())
    }

    fn new_object(&mut self) -> Option<()> {
        let class = self.choices.among(0..self.classes.len())?;
        let ty = Ty::Obj(class, self.choices.below(self.classes[class].states.len()));
        let value = self.value(&ty, 1);
        self.declare(&ty, &value);
        Some(())
    }

    /// Moves or copies a variable to a new one, which may be optional.
    fn alias(&mut self) -> Option<()> {
        let (var, now) =
            self.pick_value(|_, ty| ty.has_objects() || ty.is_collection() || *ty == Ty::Str)?;
        let source = self.move_out(var);
        let alias = self.declare(&now, &source);
        if !self.body.vars[alias].is_pinned && self.wants(Feature::Optionals, 6) {
            let source = self.move_out(alias);
            let optional = self.declare(&now.optional(), &source);
            self.set(optional, Some(now));
        }
        Some(())
    }

    pub(super) fn declare(&mut self, ty: &Ty, value: &str) -> usize {
        if !self.choices.one_in(6) {
            return self.declare_bare(ty, value);
        }
        let name = self.fresh("v");
        emit!(self, "{} {name} = {value};", self.spell(ty));
        self.add(Var { is_pinned: true, ..Var::new(name, ty.clone()) })
    }

    pub(super) fn declare_bare(&mut self, ty: &Ty, value: &str) -> usize {
        let name = self.fresh("v");
        emit!(self, "{} {name} = {value};", self.spell_bare(ty));
        self.add(Var::new(name, ty.clone()))
    }

    fn assignment(&mut self) -> Option<()> {
        let var = self.pick(|_, var| var.is_writable)?;
        self.assign(var);
        Some(())
    }

    pub(super) fn assign(&mut self, var: usize) {
        let mut target = self.body.vars[var].clone();
        if target.is_steady && target.declared.has_objects() && self.slips(Slip::StoreLinearInRacy)
        {
            (target.is_steady, target.declared) = (false, target.declared.in_state(0));
            self.body.vars[var] = target.clone();
        }
        let mut ty = self.assignable_type(&target);
        if ty.is_optional() {
            ty = self.choices.of(&[ty.required().clone(), ty.clone(), Ty::Null]);
        }
        if self.now(var).is_some_and(|now| !self.is_finished(&now)) && !self.slips(Slip::Overwrite)
        {
            self.finish(var);
        }
        let value = self.take(&ty, None);
        emit!(self, "{} = {value};", target.name);
        self.set(var, Some(ty));
    }

    fn update(&mut self) -> Option<()> {
        let is_updatable = |ty: &Ty| matches!(ty, Ty::Int | Ty::Str | Ty::Double | Ty::Bool);
        let var =
            self.pick(|_, var| var.is_writable && var.now.as_ref().is_some_and(is_updatable))?;
        let line = self.update_of(&self.name(var), &self.now(var)?)?;
        self.line(&line);
        Some(())
    }

    pub(super) fn update_of(&mut self, place: &str, ty: &Ty) -> Option<String> {
        let (op, operand) = match ty {
            Ty::Int if self.choices.one_in(4) => {
                return Some(format!("{place}{};", self.choices.of(&["++", "--"])));
            }
            Ty::Int => {
                (self.choices.of(&["+", "-", "*", "^", "&", "|", "<<", ">>", ">>>"]), Ty::Int)
            }
            Ty::Double => (self.choices.of(&["+", "-", "*", "/"]), Ty::Double),
            Ty::Bool => (self.choices.of(&["^", "&", "|"]), Ty::Bool),
            Ty::Str => ("+", self.choices.of(&[Ty::Str, Ty::Int])),
            _ => return None,
        };
        Some(format!("{place} {op}= {};", self.value(&operand, 2)))
    }

    /// Hands `this` out, so that calls made later can overwrite its racy fields.
    fn call_back(&mut self) -> Option<()> {
        let hook = self.hook_type().filter(|_| self.may_hand_out_this())?;
        let name = self.fresh("h");
        emit!(self, "Hook[Ready] {name} = this;");
        self.add_fixed(&name, &hook);
        self.statements(1, 2);
        Some(())
    }

    pub(super) fn may_hand_out_this(&self) -> bool {
        self.body.mode == Mode::Shared && self.body.owner.is_hook && self.body.may_call_back
    }
}
