//! `spawn`: what the new thread captures, and what that forbids to both threads.

use moolc_hir::{ExprId, FieldId, LocalId, MethodId, Spawn, Variable};
use moolc_syntax::Span;

use super::Checker;
use super::env::Env;
use super::slots::Sought;
use super::value::{Content, Value};
use crate::Rule;

impl Checker<'_, '_> {
    pub(super) fn spawn(&mut self, id: ExprId, spawn: &Spawn) {
        let whole = self.body()[id].span;
        let keyword = crate::sharing::spawn_keyword(whole);
        let is_shared = self.shared.is_some();
        let modes = self.found.spawns.entry((self.frame.method, id)).or_default();
        *modes = (modes.0 || !is_shared, modes.1 || is_shared);

        let fields =
            spawn.fields.iter().filter(|_| !is_shared).map(|&field| Variable::Field(field));
        let captured = spawn.locals.iter().map(|&local| Variable::Local(local)).chain(fields);
        let captured: Vec<_> =
            captured.map(|variable| (variable, self.capture(id, variable, keyword))).collect();
        self.spend(captured.len(), keyword);

        let parent = self.take_env();
        let fields = if is_shared { parent.fields.clone() } else { parent.fields.emptied() };
        let (locals, guarded) = (parent.locals.emptied(), parent.guarded.emptied());
        self.env = Env { locals, fields, guarded, ..parent.clone() };
        captured.into_iter().for_each(|(variable, value)| self.set_slot(variable, value));
        self.run_thread(spawn.body, keyword, whole.last_byte());
        self.env = parent;
    }

    fn capture(&mut self, spawn: ExprId, variable: Variable, at: Span) -> Value {
        let value = self.slot(variable);
        if !self.consume(spawn, variable, value, at)
            && let Variable::Field(field) = variable
            && value.content != Content::Poison
        {
            let slot = self.field_slot(field);
            self.env.copied.set(slot, Value::new(Content::Plain, at));
        }
        value
    }

    fn run_thread(&mut self, body: ExprId, keyword: Span, end: Span) {
        let holds_lock = std::mem::take(&mut self.frame.holds_lock);
        let outer = self.frame.spawn.replace(keyword);
        self.value(body);
        self.leave_scope(LocalId::from_u32(0), end);
        for (slot, value) in self.env.fields.find(Sought::Unfinished, 0) {
            let field = self.field_at(slot);
            self.report(Rule::OutOfScope, end, Some(field), |it| it.left_behind(field, value, end));
        }
        (self.frame.holds_lock, self.frame.spawn) = (holds_lock, outer);
    }

    /// Whether a self-call may be made here; if not, that is reported.
    pub(super) fn check_spawned_self_call(&mut self, method: MethodId, at: Span) -> bool {
        let Some(spawn) = self.frame.spawn.filter(|_| self.shared.is_none()) else { return true };
        self.report(Rule::SpawnedSelfCall, at, None, |it| it.spawned_self_call(method, spawn, at));
        self.forget_linear();
        false
    }

    /// Whether a field of a linear object may be written here; if not, that is reported.
    pub(super) fn check_not_copied(&mut self, field: FieldId, at: Span) -> bool {
        let copied = self.env.copied.get(self.field_slot(field));
        let Some(spawn) = self.frame.spawn.or(copied.is_readable().then_some(copied.origin)) else {
            return true;
        };
        self.report(Rule::CopiedField, at, Some(Variable::Field(field)), |it| {
            it.copied_field(field, spawn, at)
        });
        false
    }
}
