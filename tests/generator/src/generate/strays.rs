//! The slips that no valid statement comes close to.

use super::body::Mode;
use super::model::Ty;
use super::{Generator, Slip, emit};

impl Generator {
    pub(super) fn stray_statement(&mut self) {
        if matches!(self.body.mode, Mode::Linear | Mode::Both) {
            self.misuse_linear_this();
        }
        if self.body.mode == Mode::Shared
            && !self.body.is_locked
            && self.slips(Slip::AwaitWithoutLock)
        {
            self.line("await 1 < 2;");
        }
        let linear = self.in_sight().rfind(|&var| self.holds_linear(var));
        if let Some(var) = linear.filter(|_| self.slips(Slip::CompareLinear)) {
            let other = self.now(var).map(|ty| self.value(&ty, 0)).unwrap_or_default();
            emit!(self, "println({} == {other});", self.name(var));
            self.set(var, None);
        }
    }

    fn misuse_linear_this(&mut self) {
        if self.slips(Slip::LeakThis) {
            let alias = format!("var {} = this;", self.fresh("v"));
            let line = self.choices.of(&[&alias, "println(this == null);", "this;"]);
            self.line(line);
        }
        if self.slips(Slip::SpawnSelfCall) {
            let name = self.fresh("help");
            self.members += &format!("unit {name}() {{\n}}\n");
            emit!(self, "spawn {name}();");
        }
        let field =
            self.in_sight().find(|&var| var < self.field_count() && self.now(var) == Some(Ty::Int));
        if let Some(field) = field.filter(|_| self.slips(Slip::WriteCaptured)) {
            emit!(self, "spawn {}++;", self.name(field));
        }
    }

    /// An argument that jumps, though the ones before it are linear.
    pub(super) fn jumping_argument(&mut self, ty: &Ty) -> String {
        let owed = std::mem::take(&mut self.body.owed);
        let lines = self.capture(|this| _ = this.conditional_jump());
        self.body.owed = owed;
        format!("({{\n{lines}{}\n}})", self.value(ty, 1))
    }

    fn in_sight(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.body.vars.len()).filter(|&var| !self.body.vars[var].is_hidden)
    }
}
