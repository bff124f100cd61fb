//! The method being written: its variables, what each holds now, and its lines so far.

use std::rc::Rc;

use super::Generator;
use super::model::Ty;

/// What each variable holds: nothing if it is unset, moved, or finished and forgotten.
pub type Env = Vec<Option<Ty>>;

#[derive(Clone, Debug)]
pub struct Var {
    pub name: String,
    pub declared: Ty,
    pub now: Option<Ty>,
    /// Whether its declaration names a state, which each assigned value then has.
    pub is_pinned: bool,
    /// Every linear variable is writable, so that any state can be restored.
    pub is_writable: bool,
    /// A racy field, which always has its declared type.
    pub is_steady: bool,
    pub is_hidden: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Frozen,
    Guarded,
    Racy,
}

/// The class being written.
#[derive(Clone, Debug, Default)]
pub struct Owner {
    pub fields: Vec<(Var, Role)>,
    /// What the fields hold in the shared state.
    pub at_rest: Env,
    pub is_hook: bool,
}

/// The states that a method runs from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// Also a thread that may not use `this`.
    #[default]
    Static,
    Linear,
    Shared,
    Both,
}

#[derive(Clone, Debug)]
pub struct Exits {
    pub result: Ty,
    /// What the fields and parameters hold on return: for each result, if they differ by it.
    pub envs: Vec<Env>,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub head: Env,
    /// Absent if it may not be left early.
    pub exit: Option<Env>,
    pub owed: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Body {
    /// The fields, then the parameters, then the locals in scope.
    pub vars: Vec<Var>,
    pub owner: Rc<Owner>,
    pub mode: Mode,
    pub is_locked: bool,
    /// Whether `this` may be handed out, and `await` used: neither where that could recurse.
    pub may_call_back: bool,
    /// Absent where `return` is not allowed.
    pub exits: Option<Rc<Exits>>,
    pub loops: Vec<Loop>,
    /// Linear operands that are evaluated but not yet used, which a jump would abandon.
    pub owed: usize,
    /// While set, expressions have no effects and cannot fail, but for making objects.
    pub is_plain: bool,
    /// In a kernel, the variable that takes what would be printed.
    pub sink: Option<String>,
    pub lines: String,
    /// The statements that may still be written.
    pub budget: usize,
    pub depth: usize,
    /// How many helpers this one is written inside.
    pub level: usize,
    /// How many more times than once the present line may run for each call.
    pub repeats: usize,
    pub cost: usize,
}

/// The most statements that one call site may run.
const COST_LIMIT: usize = 400;

impl Var {
    pub fn new(name: String, declared: Ty) -> Var {
        Var {
            name,
            now: Some(declared.clone()),
            declared,
            is_pinned: false,
            is_writable: true,
            is_steady: false,
            is_hidden: false,
        }
    }
}

impl Generator {
    pub(super) fn line(&mut self, line: &str) {
        self.body.lines.push_str(line);
        self.body.lines.push('\n');
        self.spend(1);
    }

    pub(super) fn spend(&mut self, cost: usize) {
        self.body.cost = self.body.cost.saturating_add(cost.saturating_mul(self.body.repeats + 1));
    }

    pub(super) fn affords(&self, cost: usize) -> bool {
        cost.saturating_mul(self.body.repeats + 1) <= COST_LIMIT
    }

    /// The lines that `write` adds, taken aside.
    pub(super) fn capture(&mut self, write: impl FnOnce(&mut Self)) -> String {
        let outer = std::mem::take(&mut self.body.lines);
        self.body.depth += 1;
        write(self);
        self.body.depth -= 1;
        std::mem::replace(&mut self.body.lines, outer)
    }

    /// Writes another body, in the middle of this one.
    pub(super) fn within(&mut self, body: Body, write: impl FnOnce(&mut Self)) -> Body {
        let outer = std::mem::replace(&mut self.body, body);
        write(self);
        std::mem::replace(&mut self.body, outer)
    }

    pub(super) fn plainly<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let was_plain = std::mem::replace(&mut self.body.is_plain, true);
        let result = write(self);
        self.body.is_plain = was_plain;
        result
    }

    pub(super) fn env(&self) -> Env {
        self.body.vars.iter().map(|var| var.now.clone()).collect()
    }

    /// Takes `env` as given, with the variables that it has.
    pub(super) fn assume(&mut self, env: &Env) {
        self.body.vars.truncate(env.len());
        self.body.vars.iter_mut().zip(env).for_each(|(var, now)| var.now.clone_from(now));
    }

    pub(super) fn name(&self, var: usize) -> String {
        self.body.vars[var].name.clone()
    }

    pub(super) fn now(&self, var: usize) -> Option<Ty> {
        self.body.vars[var].now.clone()
    }

    pub(super) fn set(&mut self, var: usize, now: Option<Ty>) {
        let var = &mut self.body.vars[var];
        if !var.is_steady {
            var.now = now;
        }
    }

    pub(super) fn add(&mut self, var: Var) -> usize {
        self.body.vars.push(var);
        self.body.vars.len() - 1
    }

    pub(super) fn field_count(&self) -> usize {
        self.body.owner.fields.len()
    }

    /// A variable in sight that `fits`.
    pub(super) fn pick(&mut self, fits: impl Fn(&Self, &Var) -> bool) -> Option<usize> {
        let vars = self.body.vars.iter().enumerate();
        let fitting: Vec<_> = vars.filter(|(_, var)| !var.is_hidden && fits(self, var)).collect();
        self.choices.among(fitting.into_iter().map(|(at, _)| at))
    }

    /// A variable that holds a value that `fits`, with the type of that value.
    pub(super) fn pick_value(&mut self, fits: impl Fn(&Self, &Ty) -> bool) -> Option<(usize, Ty)> {
        let var = self.pick(|this, var| var.now.as_ref().is_some_and(|now| fits(this, now)))?;
        Some((var, self.now(var)?))
    }

    pub(super) fn holds_linear(&self, var: usize) -> bool {
        self.body.vars[var].now.as_ref().is_some_and(|now| self.is_linear(now))
    }

    /// A type that could be assigned to `var`.
    pub(super) fn assignable_type(&mut self, var: &Var) -> Ty {
        match *var.declared.required() {
            Ty::Obj(class, _) if !var.is_pinned && !var.is_steady => {
                var.declared.in_state(self.choices.below(self.classes[class].states.len()))
            }
            _ => var.declared.clone(),
        }
    }
}
