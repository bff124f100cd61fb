//! Threads, `await` and channels. Unless the style is unordered, one thread prints at a time.

use super::body::{Body, Loop, Mode, Role, Var};
use super::model::{Signature, Ty};
use super::{Generator, Slip, emit};

impl Generator {
    pub(super) fn spawn_statement(&mut self) -> Option<()> {
        self.may_spawn()?;
        let is_joined = !self.style.unordered || self.choices.one_in(4);
        let gate = is_joined.then(|| self.new_gate(1));
        let (mut body, moved) = self.thread_body(true);
        // The spawner would wait for a thread that waits for its lock.
        if is_joined && self.body.is_locked {
            body.mode = Mode::Static;
        }
        let lines = self.write_thread(body, |this| {
            let first = this.body.vars.len();
            moved.iter().for_each(|(name, ty)| this.add_fixed(name, ty));
            this.statements(1, 3);
            this.close_scope(first);
        });
        let Some((open, pass)) = gate else {
            emit!(self, "spawn {{\n{lines}}}");
            return Some(());
        };
        emit!(self, "spawn {{\n{lines}{open}\n}}");
        self.change_copies();
        self.line(&pass);
        Some(())
    }

    /// Threads that really run side by side, on copies of the same values and on one `Tally`.
    pub(super) fn workers(&mut self) -> Option<()> {
        self.may_spawn()?;
        let (count, rounds) = (self.choices.between(2, 3), self.choices.of(&[1, 2, 8]));
        let (tally, worker, round) = (self.fresh("t"), self.fresh("w"), self.fresh("i"));
        let (open, pass) = self.new_gate(count);
        let (mut body, _) = self.thread_body(false);
        body.vars.iter_mut().filter(|var| var.is_steady).for_each(|var| var.is_hidden = true);
        body.is_plain = true;
        let lines = self.write_thread(body, |this| {
            this.add_counter(&worker);
            this.add_counter(&round);
            for _ in 0..2 {
                if let Some((var, ty)) = this.pick_value(|_, ty| *ty != Ty::Null) {
                    this.declare(&ty, &this.name(var));
                }
            }
            this.change_copies();
            let (number, text) = (this.quiet_value(&Ty::Int), this.quiet_value(&Ty::Str));
            emit!(this, "{tally}.add({number});\n{tally}.mark({text});");
        });
        self.spend(count * rounds * 8);
        emit!(
            self,
            "Tally {tally} = new Tally();\nfor (int {worker} = 0; {worker} < {count}; {worker}++) {{"
        );
        emit!(
            self,
            "spawn {{\nfor (int {round} = 0; {round} < {rounds}; {round}++) {{\n{lines}}}\n{open}\n}}\n}}"
        );
        self.change_copies();
        emit!(self, "{pass}\nprintln({tally}.total());");
        Some(())
    }

    /// A long loop of short `sync` calls, across which the optimiser may keep the lock.
    pub(super) fn locking_loop(&mut self) -> Option<()> {
        self.may_spawn()?;
        let ([meter, other, sum, i], rounds) =
            (["m", "m", "k", "i"].map(|it| self.fresh(it)), self.choices.of(&[5, 17, 35]));
        let (is_alias, is_contended) = (self.value(&Ty::Bool, 1), self.choices.one_in(2));
        emit!(
            self,
            "Meter {meter} = new Meter();\nMeter {other} = if ({is_alias}) {meter} else new Meter();\nint {sum} = 0;"
        );
        let (open, pass) = self.new_gate(1);
        emit!(
            self,
            "spawn {{\nfor (int {i} = 0; {i} < {}; {i}++) {meter}.add(2);\n{open}\n}}",
            rounds
        );
        if !is_contended {
            self.line(&pass);
        }
        // Beside the other thread, only calls whose order does not matter.
        let calls = [
            format!("{meter}.add({i});"),
            format!("{meter}.take();"),
            format!("{meter}.note({i});"),
            format!("{other}.add(1);"),
            format!("{sum} += {meter}.step({i});"),
            format!("{sum} ^= {meter}.reading();"),
        ];
        let head = self.env();
        self.body.loops.push(Loop { head: head.clone(), exit: Some(head), owed: self.body.owed });
        let lines = self.capture(|this| {
            for _ in 0..this.choices.between(1, 2) {
                let call = this.choices.of(&calls[..if is_contended { 4 } else { calls.len() }]);
                this.line(&call);
                let (before, test) = (this.env(), this.choices.of(&["== 20", "% 7 == 3"]));
                let jump = this.capture(|this| _ = this.choices.one_in(2).then(|| this.jump()));
                this.assume(&before);
                if !jump.is_empty() {
                    this.emit_if(&format!("{i} {test}"), &jump, "");
                }
            }
        });
        self.body.loops.pop();
        self.spend(rounds * 6);
        emit!(self, "for (int {i} = 0; {i} < {rounds}; {i}++) {{\n{lines}}}\n{pass}");
        emit!(self, "println({sum} + \" \" + {meter}.reading() + \" \" + {other}.reading());");
        Some(())
    }

    /// Sends ready-made values of any type through a channel, from one thread or two.
    pub(super) fn channel(&mut self) -> Option<()> {
        self.may_spawn()?;
        let ty = self.any_type();
        let spelled = self.spell(&ty);
        let [messages, channel, sender, receiver, item] =
            ["q", "c", "tx", "rx", "e"].map(|name| self.fresh(name));
        let (list, capacity) = (self.take(&ty.list(), None), self.choices.between(1, 2));
        emit!(
            self,
            "List<{spelled}> {messages} = {list};\nvar {channel} = new Channel<{spelled}>({capacity});"
        );
        emit!(self, "var {sender} = {channel}.sender();\nvar {receiver} = {channel}.receiver();");
        if self.choices.one_in(3) {
            let fork = self.fresh("tx");
            emit!(self, "var {fork} = {sender}.fork();\nspawn {fork}.close();");
        }
        emit!(
            self,
            "spawn {{\nfor ({spelled} {item} : {messages}) {{\n{sender}.send({item});\n}}\n{sender}.close();\n}}"
        );

        let head = self.env();
        self.body.owed += 1;
        let lines = self.loop_body(
            &head,
            None,
            |this| _ = this.declare(&ty, &format!("{receiver}.next()")),
            |_| {},
        );
        self.body.owed -= 1;
        self.assume(&head);
        emit!(self, "while ({receiver}.hasNext()) {{\n{lines}}}");
        Some(())
    }

    /// Waits for a thread that takes the lock, and changes the guarded fields meanwhile.
    pub(super) fn await_statement(&mut self) -> Option<()> {
        let may = self.body.mode == Mode::Shared && self.body.is_locked && self.body.may_call_back;
        self.may_spawn().filter(|()| may)?;
        let at_rest = self.body.owner.at_rest.clone();
        let mut body = self.method_body(Mode::Shared, true, &at_rest);
        (body.budget, body.level) = (self.choices.between(1, 3), self.body.level + 1);
        let waker = Signature::new(&self.fresh("wake"), [], Ty::Unit);
        let text =
            self.write_method("sync ", &waker, body, std::slice::from_ref(&at_rest), |this| {
                this.line("turn++;");
                this.overwrite_fields(Some(Role::Guarded));
            });
        self.members += &text;
        self.spend(waker.cost.get());

        if self.choices.one_in(3) {
            self.overwrite_fields(Some(Role::Guarded));
        }
        for (field, wanted) in at_rest.iter().enumerate() {
            let is_guarded = self.body.owner.fields[field].1 == Role::Guarded;
            if is_guarded && self.now(field) != *wanted && !self.slips(Slip::ForgetAwait) {
                self.coerce_var(field, wanted.as_ref());
                self.set(field, wanted.clone());
            }
        }
        let seen = self.fresh("n");
        let wake = if self.slips(Slip::WakeWithoutLock) {
            "turn++".to_owned()
        } else {
            format!("{}()", waker.name)
        };
        emit!(self, "int {seen} = turn;\nspawn {wake};\nawait turn > {seen};");
        Some(())
    }

    fn may_spawn(&self) -> Option<()> {
        (self.body.repeats < 4 && self.body.level < 2).then_some(())
    }

    /// Declares something to wait on, and gives the lines that count down and wait.
    fn new_gate(&mut self, count: usize) -> (String, String) {
        let name = self.fresh("g");
        if self.choices.one_in(6) {
            emit!(self, "Latch {name} = new Latch({count});");
            return (format!("{name}.countDown();"), format!("{name}.wait();"));
        }
        emit!(self, "Gate {name} = new Gate();");
        (format!("{name}.open();"), format!("{name}.pass({count});"))
    }

    /// What a new thread sees, and the linear variables that move to it.
    fn thread_body(&mut self, may_move: bool) -> (Body, Vec<(String, Ty)>) {
        let (mode, fields) = (self.body.mode, self.field_count());
        let mut body = self.method_body(mode, false, &self.body.owner.at_rest.clone());
        let sees_all = fields > 0 && self.slips(Slip::SpawnWithAllFields);
        if mode != Mode::Shared && (mode == Mode::Static || !self.slips(Slip::SpawnSelfCall)) {
            body.mode = Mode::Static;
        }
        let mut moved = Vec::new();
        for (at, var) in self.body.vars.clone().into_iter().enumerate() {
            let is_linear = self.holds_linear(at);
            // A field that the checker knows to be null would be copied, and so become read-only.
            let may_be_null = var.now.as_ref().is_some_and(Ty::is_optional);
            let is_movable = at >= fields || (mode == Mode::Linear && !may_be_null) || sees_all;
            if is_linear && is_movable && may_move && !var.is_hidden && self.choices.one_in(2) {
                moved.extend(var.now.clone().map(|now| (self.move_out(at), now)));
            }
            let is_writable = var.is_writable && !is_linear && self.slips(Slip::WriteCaptured);
            let copy = Var { is_writable, is_hidden: var.is_hidden || is_linear, ..var };
            if at >= fields {
                body.vars.push(Var { now: copy.now.filter(|_| !is_linear), ..copy });
            } else if sees_all && !is_linear {
                body.vars[at] = copy;
            } else if mode != Mode::Shared {
                // Any other field might be assigned later in the call.
                let is_frozen = self.body.owner.fields[at].1 == Role::Frozen;
                body.vars[at].is_hidden = !is_frozen || copy.is_hidden;
            }
        }
        body.level = self.body.level + 1;
        (body, moved)
    }

    fn write_thread(&mut self, body: Body, write: impl FnOnce(&mut Self)) -> String {
        let budget = self.body.budget.min(4);
        let body = self.within(Body { budget, depth: self.body.depth + 1, ..body }, write);
        self.body.budget -= budget - body.budget;
        self.spend(body.cost + 10);
        body.lines
    }

    /// Changes locals of which another thread may hold a copy. It prints nothing, and cannot fail.
    fn change_copies(&mut self) {
        let first_local = self.field_count();
        let locals =
            self.body.vars[first_local..].iter().filter(|var| var.is_writable && !var.is_hidden);
        let locals: Vec<_> =
            locals.filter_map(|var| Some((var.name.clone(), var.now.clone()?))).collect();
        for (name, ty) in locals {
            match &ty {
                _ if self.is_linear(&ty) || self.choices.one_in(3) => {}
                Ty::Int | Ty::Str => emit!(self, "{name} += 1;"),
                Ty::List(_) => emit!(
                    self,
                    "if (!{name}.isEmpty()) {{\n{name}[0] = {name}[{name}.size() - 1];\n}}"
                ),
                Ty::Map(key, _) => emit!(self, "{name}.remove({});", self.literal(key, 0)),
                _ => {}
            }
        }
    }

    /// A value that makes no object, since a constructor may print.
    fn quiet_value(&mut self, ty: &Ty) -> String {
        self.body.vars.iter_mut().for_each(|var| var.is_hidden |= var.declared.has_objects());
        self.value(ty, 2)
    }
}
