//! Branches, jumps and the ends of methods.

use super::body::Env;
use super::model::{END, Step, Ty};
use super::{Feature, Generator, Slip, emit};

pub const COLORS: [&str; 3] = ["RED", "GREEN", "BLUE"];

impl Generator {
    pub(super) fn if_statement(&mut self) -> Option<()> {
        let before = self.env();
        let test = self.condition(2);
        let arms = self.arms(&before, vec![test.when_true, test.when_false]);
        self.emit_if(&test.text, &arms[0], &arms[1]);
        Some(())
    }

    pub(super) fn emit_if(&mut self, test: &str, then: &str, otherwise: &str) {
        match otherwise {
            "" => emit!(self, "if ({test}) {{\n{then}}}"),
            _ => emit!(self, "if ({test}) {{\n{then}}} else {{\n{otherwise}}}"),
        }
    }

    pub(super) fn switch_statement(&mut self) -> Option<()> {
        let before = self.env();
        if let Some((call, starts)) = self.tested_call(COLORS.len()) {
            self.branch_on(&before, &call, starts);
        } else {
            let (subject, labels) = self.switch_head(2);
            let arms = self.arms(&before, vec![before.clone(); labels.len()]);
            self.emit_switch(&subject, &labels, &arms);
        }
        Some(())
    }

    /// Tests a call that leads to a variant.
    pub(super) fn branch_on(&mut self, before: &Env, call: &str, starts: Vec<Env>) {
        match &self.arms(before, starts)[..] {
            [then, otherwise] => self.emit_if(call, then, otherwise),
            arms => self.emit_switch(call, &COLORS.map(|color| format!("case {color}")), arms),
        }
    }

    fn emit_switch(&mut self, subject: &str, labels: &[String], arms: &[String]) {
        let arms: String =
            labels.iter().zip(arms).map(|(l, arm)| format!("{l} -> {{\n{arm}}}\n")).collect();
        emit!(self, "switch ({subject}) {{\n{arms}}}");
    }

    pub(super) fn switch_head(&mut self, depth: usize) -> (String, Vec<String>) {
        let (ty, labels): (_, &[&str]) = self.choices.of(&[
            (Ty::Int, &["case 0", "case 1, 3", "default"][..]),
            (Ty::Int, &["case -1, 2, 100", "default"]),
            (Ty::Str, &["case \"a\", \"\"", "case \"ab\"", "default"]),
            (Ty::Color, &["case RED", "case GREEN, BLUE"]),
            (Ty::Color, &["case BLUE", "default"]),
        ]);
        (self.value(&ty, depth), labels.iter().map(|&label| label.to_owned()).collect())
    }

    /// Writes one arm from each of `starts`. The first that does not jump decides how all end.
    fn arms(&mut self, before: &Env, starts: Vec<Env>) -> Vec<String> {
        let mut target: Option<Env> = None;
        let mut arms = Vec::new();
        for (at, start) in starts.iter().enumerate() {
            self.assume(start);
            let is_only_way_on = at + 1 == starts.len() && target.is_none();
            arms.push(self.capture(|this| {
                this.statements(if at == 0 { 1 } else { 0 }, 3);
                if !is_only_way_on && this.wants(Feature::Jumps, 4) && this.jump().is_some() {
                    return;
                }
                this.close_scope(before.len());
                let own = if is_only_way_on { this.env() } else { this.widened(before) };
                this.coerce(&target.get_or_insert(own).clone());
            }));
        }
        self.assume(&target.expect("the last arm does not jump if all others do"));
        arms
    }

    pub(super) fn conditional_jump(&mut self) -> Option<()> {
        let before = self.env();
        let test = self.value(&Ty::Bool, 1);
        let lines = self.capture(|this| _ = this.jump());
        self.assume(&before);
        (!lines.is_empty()).then(|| emit!(self, "if ({test}) {{\n{lines}}}"))
    }

    pub(super) fn jump(&mut self) -> Option<()> {
        let innermost = self.body.loops.last().cloned();
        let to_loop = innermost.filter(|_| self.body.exits.is_none() || !self.choices.one_in(4));
        let allowed_debt = to_loop.as_ref().map_or(0, |target| target.owed);
        if self.body.owed > allowed_debt && !self.slips(Slip::JumpOverOperand) {
            return None;
        }
        let Some(target) = to_loop else {
            let arms = self.body.exits.as_ref()?.envs.len();
            let arm = self.choices.below(arms);
            self.leave(arm, true);
            return Some(());
        };
        let breaks =
            self.choices.one_in(2) && (target.exit.is_some() || self.slips(Slip::JumpOverOperand));
        self.coerce(target.exit.as_ref().filter(|_| breaks).unwrap_or(&target.head));
        emit!(self, "{};", if breaks { "break" } else { "continue" });
        Some(())
    }

    /// A path that never ends owes nothing.
    pub(super) fn dead_end(&mut self) -> Option<()> {
        let before = self.env();
        let (left, right) = (self.value(&Ty::Int, 1), self.choices.of(&[977, 977, 977, 3]));
        let lines = self.capture(|this| {
            this.statements(0, 2);
            let end = this.choices.of(&["fail(\"gave up\");", "exit(259);", "exit(0);"]);
            this.line(end);
        });
        self.assume(&before);
        emit!(self, "if ({left} == {right}) {{\n{lines}}}");
        Some(())
    }

    /// Ends a method, with each of its results.
    pub(super) fn end_method(&mut self) {
        let Some(exits) = self.body.exits.clone() else { return };
        if exits.envs.len() == 2 && self.forward_test(&exits.envs[0], &exits.envs[1]).is_some() {
            return;
        }
        for arm in 1..exits.envs.len() {
            let test = self.condition(1);
            self.assume(&test.when_true);
            let lines = self.capture(|this| this.leave(arm, true));
            self.assume(&test.when_false);
            self.emit_if(&test.text, &lines, "");
        }
        let explicit = self.choices.one_in(3);
        self.leave(0, explicit);
    }

    fn leave(&mut self, arm: usize, explicit: bool) {
        let Some(exits) = self.body.exits.clone() else { return };
        let (ty, env) = (&exits.result, &exits.envs[arm]);
        let keyword = if explicit { "return " } else { "" };
        if *ty == Ty::Unit {
            self.coerce(env);
            return if explicit {
                self.line("return;")
            };
        }
        let result = if exits.envs.len() > 1 {
            self.coerce(env);
            let arm = if self.slips(Slip::SwapArms) { (arm + 1) % exits.envs.len() } else { arm };
            if *ty == Ty::Bool { (arm == 0).to_string() } else { format!("Color.{}", COLORS[arm]) }
        } else if self.is_linear(ty) {
            let (name, value) = (self.fresh("r"), self.take(ty, None));
            emit!(self, "{} {name} = {value};", self.spell(ty));
            self.coerce(env);
            name
        } else {
            self.coerce(env);
            self.value(ty, 2)
        };
        emit!(self, "{keyword}{result};");
    }

    /// Makes a field's tested call the method's result, if its arms are what the exits want.
    fn forward_test(&mut self, when_true: &Env, when_false: &Env) -> Option<()> {
        let mut differing = (0..when_true.len()).filter(|&var| when_true[var] != when_false[var]);
        let var = differing.next().filter(|_| differing.next().is_none())?;
        let (Some(Ty::Obj(class, yes)), Some(Ty::Obj(_, no))) = (&when_true[var], &when_false[var])
        else {
            return None;
        };
        let protocol = self.classes[*class].clone();
        let steps = protocol
            .states
            .iter()
            .enumerate()
            .flat_map(|(at, state)| state.steps.iter().map(move |step| (at, step)));
        let (from, step) = self.choices.among(
            steps.filter(|(_, step)| step.next == [*yes, *no] || step.next == [*no, *yes]),
        )?;
        let mut env = when_true.clone();
        env[var] = Some(Ty::Obj(*class, from));
        self.coerce(&env);
        let call = self.call_on(var, &step.method, false);
        let negates = (step.next[0] == *no) != self.slips(Slip::SwapArms);
        emit!(self, "return {}{call};", if negates { "!" } else { "" });
        Some(())
    }

    /// Leaves an object in either of two states, and calls a method that both offer.
    pub(super) fn joined_states(&mut self) -> Option<()> {
        let mut options = Vec::new();
        for (class, protocol) in self.classes.iter().enumerate() {
            for (state, pair) in protocol.states[..protocol.last()].windows(2).enumerate() {
                let is_common = |step: &&Step| {
                    let same =
                        |it: &Step| it.method.name == step.method.name && it.next == step.next;
                    step.next.len() == 1 && !step.method.lends() && pair[1].steps.iter().any(same)
                };
                options.extend(
                    pair[0].steps.iter().filter(is_common).map(|it| (class, state, it.clone())),
                );
            }
        }
        let (class, state, step) = self.choices.among(options)?;
        let var = self.object_in(class, state);
        let test = self.value(&Ty::Bool, 1);
        let lines = self.capture(|this| this.follow_spine(var, state + 1));
        self.emit_if(&test, &lines, "");
        let call = self.plainly(|this| this.call_on(var, &step.method, false));
        self.set(var, (step.next[0] != END).then_some(Ty::Obj(class, step.next[0])));
        self.use_up(&call, &step.method.result);
        Some(())
    }
}
