//! Loops of every form. Each runs a few times at most.

use super::body::{Env, Loop, Var};
use super::model::Ty;
use super::{Feature, Generator, emit};

/// About how often a body runs.
const ROUNDS: usize = 4;

impl Generator {
    pub(super) fn counted_loop(&mut self) -> Option<()> {
        let head = self.loop_head()?;
        let (counter, rounds) = (self.fresh("i"), self.choices.between(0, ROUNDS));
        let lines = self.loop_body(&head, Some(&head), |this| this.add_counter(&counter), |_| {});
        self.assume(&head);
        match self.choices.one_in(3) {
            true => emit!(
                self,
                "for (int {counter} = {rounds}; {counter} > 0; {counter}--) {{\n{lines}}}"
            ),
            false => emit!(
                self,
                "for (int {counter} = 0; {counter} < {rounds}; {counter}++) {{\n{lines}}}"
            ),
        }
        Some(())
    }

    /// A loop on a condition that may change states, or on none. A counter breaks out of it.
    pub(super) fn while_loop(&mut self) -> Option<()> {
        let head = self.loop_head()?;
        let counter = self.fresh("n");
        emit!(self, "int {counter} = 0;");
        let (test, exit) = if self.choices.one_in(4) {
            ("true".to_owned(), head.clone())
        } else {
            // A jump in the condition would belong to this loop.
            let outer = std::mem::take(&mut self.body.loops);
            let test = self.condition(1);
            self.body.loops = outer;
            self.assume(&test.when_false);
            let exit = self.widened(&head);
            self.assume(&test.when_true);
            (test.text, exit)
        };
        let rounds = self.choices.between(1, ROUNDS);
        let count = |this: &mut Self| {
            let entry = this.env();
            let lines = this.capture(|this| this.coerce(&exit));
            this.assume(&entry);
            emit!(this, "{counter}++;\nif ({counter} > {rounds}) {{\n{lines}break;\n}}");
        };
        let lines = self.loop_body(&head, Some(&exit), count, |_| {});
        self.assume(&exit);
        emit!(self, "while ({test}) {{\n{lines}}}");
        Some(())
    }

    pub(super) fn for_each(&mut self) -> Option<()> {
        self.loop_head()?;
        let (var, now) =
            self.pick_value(|_, ty| matches!(ty, Ty::List(_) | Ty::Map(..) | Ty::Str))?;
        let name = self.name(var);
        let (source, element) = match &now {
            Ty::List(element) => (name, (**element).clone()),
            Ty::Map(key, _) if self.choices.one_in(2) => {
                (format!("{name}.keys()"), (**key).clone())
            }
            Ty::Map(_, value) => (format!("{name}.values()"), (**value).clone()),
            _ => (format!("{name}.{}", self.choices.of(&["split(\"b\")", "chars()"])), Ty::Str),
        };
        let is_linear = self.is_linear(&element);
        if is_linear {
            self.set(var, None);
        }
        let (head, item) = (self.env(), self.fresh("e"));
        self.body.owed += usize::from(is_linear);
        let bind = |this: &mut Self| this.add_fixed(&item, &element);
        let lines = self.loop_body(&head, (!is_linear).then_some(&head), bind, |_| {});
        self.body.owed -= usize::from(is_linear);
        self.assume(&head);
        emit!(self, "for ({} {item} : {source}) {{\n{lines}}}", self.spell(&element));
        Some(())
    }

    /// Indexes a list or string right up to its bounds, while the body may change it.
    pub(super) fn index_loop(&mut self) -> Option<()> {
        let head = self.loop_head()?;
        let (var, now) =
            self.pick_value(|this, ty| matches!(ty, Ty::List(_) | Ty::Str) && !this.is_linear(ty))?;
        let (name, i) = (self.name(var), self.fresh("i"));
        let mut size = format!("{name}.{}()", if now == Ty::Str { "length" } else { "size" });
        if self.choices.one_in(4) {
            let cached = self.fresh("n");
            emit!(self, "int {cached} = {size};");
            size = cached;
        }
        let (header, offset) = match self.choices.below(7) {
            0 | 1 => (format!("{i} = 0; {i} < {size}; {i}++"), 0),
            2 => (format!("{i} = {size} - 1; {i} >= 0; {i}--"), 0),
            3 => (format!("{i} = 0; {i} + 1 < {size}; {i} += 2"), 1),
            4 => (format!("{i} = 1; {i} <= {size}; {i}++"), -1),
            5 => (format!("{i} = {size}; {i} > 0; {i}--"), -1),
            _ => (format!("{i} = 0; {i} < {size} - 1 && {i} < 5; {i}++"), 1),
        };
        let access = |this: &mut Self| {
            let error =
                if this.wants(Feature::Failures, 30) { this.choices.of(&[1, -1]) } else { 0 };
            let index = match offset + error {
                0 => i.clone(),
                shift => format!("{i} {} {}", if shift > 0 { '+' } else { '-' }, i32::abs(shift)),
            };
            this.index_access(var, &now, &index);
        };
        let (early, late) =
            self.choices.of(&[(true, false), (true, false), (false, true), (true, true)]);
        // A body that may shorten it may also end the program, so most do not.
        let (is_writable, may_shorten) =
            (self.body.vars[var].is_writable, self.wants(Feature::Failures, 4));
        let is_local = var >= self.field_count();
        let start = |this: &mut Self| {
            this.add_counter(&i);
            if early {
                access(this);
            }
            this.body.vars[var].is_writable &= may_shorten || !is_local;
        };
        let end = |this: &mut Self| {
            this.body.vars[var].is_writable = is_writable;
            if late {
                access(this);
            }
        };
        let lines = self.loop_body(&head, Some(&head), start, end);
        self.assume(&head);
        emit!(self, "for (int {header}) {{\n{lines}}}");
        Some(())
    }

    fn loop_head(&mut self) -> Option<Env> {
        (self.body.repeats < ROUNDS * ROUNDS).then(|| self.env())
    }

    pub(super) fn loop_body(
        &mut self,
        head: &Env,
        exit: Option<&Env>,
        start: impl FnOnce(&mut Self),
        end: impl FnOnce(&mut Self),
    ) -> String {
        self.body.loops.push(Loop {
            head: head.clone(),
            exit: exit.cloned(),
            owed: self.body.owed,
        });
        let repeats = self.body.repeats;
        self.body.repeats = (repeats + 1) * ROUNDS - 1;
        let lines = self.capture(|this| {
            start(this);
            this.statements(1, 3);
            this.coerce(head);
            end(this);
        });
        self.body.repeats = repeats;
        self.body.loops.pop();
        lines
    }

    pub(super) fn add_counter(&mut self, name: &str) {
        self.add_fixed(name, &Ty::Int);
    }

    /// Brings a name that cannot be assigned into scope. A linear value moves to one that can.
    pub(super) fn add_fixed(&mut self, name: &str, ty: &Ty) {
        if self.is_linear(ty) {
            self.declare(ty, name);
        } else {
            self.add(Var {
                is_writable: false,
                is_pinned: true,
                ..Var::new(name.to_owned(), ty.clone())
            });
        }
    }
}
