//! The shapes that an optimiser is most likely to get wrong, and that chance seldom makes: a value
//! in use while the field that it came from changes, and loops that make no calls.

use super::body::{Mode, Role};
use super::model::{Signature, Ty};
use super::{Generator, emit};

impl Generator {
    /// Reads a field, lets something else change it, and then uses what was read.
    pub(super) fn use_across_change(&mut self) -> Option<()> {
        let fields: Vec<_> =
            self.body.vars[..self.field_count()].iter().map(|it| it.name.clone()).collect();
        let var = self.pick(|this, var| {
            let fits = |now: &Ty| *now != Ty::Null && !this.is_linear(now);
            var.is_writable && fields.contains(&var.name) && var.now.as_ref().is_some_and(fits)
        })?;
        let may = self.body.mode != Mode::Static && self.body.level < 2 && self.affords(40);
        let (name, ty) = (self.name(var), self.now(var).filter(|_| may)?);
        let before = self.env();
        match (self.choices.below(5), &ty) {
            (0, Ty::List(element)) => {
                let lines = self.capture(|this| this.hold(element, &format!("{name}[0]")));
                self.emit_if(&format!("!{name}.isEmpty()"), &lines, "");
            }
            (1, Ty::List(element)) => {
                let item = self.fresh("e");
                let lines = self.capture(|this| {
                    this.disturb();
                    let copy = this.declare(element, &item);
                    this.touch(copy);
                });
                emit!(self, "for ({} {item} : {name}) {{\n{lines}}}", self.spell(element));
            }
            (0..=2, _) => {
                let keeper = Signature::new(&self.fresh("keep"), [ty.clone()], Ty::Unit);
                self.write_private(&keeper, |this| {
                    let param = this.field_count();
                    this.disturb();
                    this.touch(param);
                });
                emit!(self, "{}({name});", keeper.name);
            }
            _ => self.hold(&ty, &name),
        }
        self.touch(var);
        self.assume(&before);
        Some(())
    }

    fn hold(&mut self, ty: &Ty, source: &str) {
        let copy = self.declare(ty, source);
        self.disturb();
        self.touch(copy);
    }

    /// Changes fields by a callback, another thread or a self-call, and leaves their states alone.
    fn disturb(&mut self) {
        let before = self.env();
        if self.may_hand_out_this() && self.choices.one_in(2) {
            let hook = self.fresh("h");
            emit!(self, "Hook {hook} = this;\n{hook}.poke(1);");
        } else if self.choices.one_in(2) || self.await_statement().is_none() {
            let changer = Signature::new(&self.fresh("change"), [], Ty::Unit);
            self.write_private(&changer, |this| this.overwrite_fields(None));
            emit!(self, "{}();", changer.name);
        }
        self.coerce(&before);
        self.assume(&before);
    }

    fn write_private(&mut self, signature: &Signature, write: impl FnOnce(&mut Self)) {
        let fields = self.field_env();
        let mut body = self.method_body(self.body.mode, self.body.is_locked, &fields);
        (body.level, body.may_call_back) = (self.body.level + 1, self.body.may_call_back);
        let text = self.write_method("", signature, body, &[fields], write);
        self.members += &text;
        self.spend(signature.cost.get());
    }

    /// Assigns the fields that have `role`, or all, or changes them in place.
    pub(super) fn overwrite_fields(&mut self, role: Option<Role>) {
        for field in 0..self.field_count() {
            let var = &self.body.vars[field];
            if var.is_hidden
                || !var.is_writable
                || role.is_some_and(|it| it != self.body.owner.fields[field].1)
            {
                continue;
            }
            let in_place = match self
                .now(field)
                .filter(|now| !self.is_linear(now))
                .filter(|_| self.choices.one_in(2))
            {
                Some(Ty::List(_) | Ty::Map(..)) => self.change_variable(field),
                Some(now) => self.update_of(&self.name(field), &now).map(|line| self.line(&line)),
                None => None,
            };
            in_place.unwrap_or_else(|| self.assign(field));
        }
    }

    /// Uses a value, so that it had better be there still.
    fn touch(&mut self, var: usize) {
        let Some(Ty::Obj(class, state)) = self.now(var) else { return self.show(var) };
        let steps = self.classes[class].states[state].steps.clone();
        if let Some(step) = self.choices.among(steps) {
            let before = self.env();
            self.take_step(var, class, &step);
            self.coerce(&before);
            self.assume(&before);
        }
    }

    /// Loops that only compute, over lists that have copies. What they find is printed afterwards.
    pub(super) fn kernel(&mut self) -> Option<()> {
        if self.body.sink.is_some() || self.body.repeats > 0 {
            return None;
        }
        let (sink, first) = (self.fresh("k"), self.body.vars.len());
        emit!(self, "int {sink} = 0;");
        let row = self.declare(&Ty::Int.list(), "[3, -1, 4, 1]");
        let (row, ty) = (self.name(row), Ty::Int.list());
        match self.choices.below(4) {
            0 => {}
            1 => _ = self.declare(&ty, &row),
            2 => _ = self.declare(&ty.list(), &format!("[{row}, [], {row}]")),
            _ => _ = self.declare(&ty.list(), &format!("List.filled(2, {row})")),
        }
        self.declare(&Ty::Int, "1");

        let budget = std::mem::replace(&mut self.body.budget, self.choices.between(2, 8));
        let depth = std::mem::take(&mut self.body.depth);
        self.body.sink = Some(sink.clone());
        while self.body.budget > 0 {
            self.body.budget -= 1;
            let forms = [
                Self::index_loop,
                Self::index_loop,
                Self::counted_loop,
                Self::while_loop,
                Self::for_each,
            ];
            self.choices.of(&forms)(self);
        }
        (self.body.budget, self.body.depth, self.body.sink) = (budget, depth, None);
        emit!(self, "println({sink});");
        (first..self.body.vars.len()).for_each(|var| self.show(var));
        Some(())
    }

    /// Makes a printable value count: in a kernel by adding it up, elsewhere by printing it.
    pub(super) fn observe(&mut self, expr: &str, ty: &Ty) {
        match (self.body.sink.clone(), ty) {
            (Some(sink), Ty::Int) => emit!(self, "{sink} = {sink} * 31 + {expr};"),
            (Some(sink), Ty::Bool) => emit!(self, "if ({expr}) {sink}++;"),
            (Some(sink), Ty::Double) => emit!(self, "{sink} ^= ({expr}).toInt();"),
            (Some(sink), Ty::Str) => emit!(self, "{sink} += ({expr}).length();"),
            _ => emit!(self, "println({expr});"),
        }
    }
}
