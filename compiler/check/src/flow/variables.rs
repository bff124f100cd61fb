//! Reading, moving, writing and narrowing locals and fields, and leaving their scopes.

use moolc_hir::{ExprId, ExprKind, FieldId, LocalId, Sharing, Ty, TyKind, Variable};
use moolc_syntax::Span;

use super::Checker;
use super::slots::Sought;
use super::value::{Content, Value, Why};
use crate::{Moment, Rule};

impl Checker<'_, '_> {
    pub(super) fn declared_ty(&self, variable: Variable) -> Ty {
        match variable {
            Variable::Local(local) => self.body().locals[local].ty,
            Variable::Field(field) => self.program.fields[field].ty,
        }
    }

    /// Whether all values of `ty` are alike to the checker.
    pub(super) fn is_plain(&self, ty: Ty) -> bool {
        self.value_of(ty, Span::default()).same(Value::plain())
    }

    pub(super) fn slot(&self, variable: Variable) -> Value {
        match variable {
            _ if !self.env.live => Value::poison(),
            Variable::Local(local) if self.frame.always_plain[local] => Value::plain(),
            Variable::Local(local) => self.env.locals.get(local.as_u32() as usize),
            Variable::Field(field) if self.is_guarded(variable) => {
                self.env.guarded.get(self.field_slot(field))
            }
            Variable::Field(field) => self.env.fields.get(self.field_slot(field)),
        }
    }

    pub(super) fn set_slot(&mut self, variable: Variable, value: Value) {
        if value.same(Value::plain()) && self.slot(variable).same(value) {
            return;
        }
        match variable {
            _ if !self.env.live => {}
            Variable::Local(local) if self.frame.always_plain[local] => {}
            Variable::Local(local) => self.env.locals.set(local.as_u32() as usize, value),
            Variable::Field(field) if self.is_guarded(variable) => {
                self.env.guarded.set(self.field_slot(field), value)
            }
            Variable::Field(field) => self.env.fields.set(self.field_slot(field), value),
        }
    }

    /// Starts a local's life, with a value or unset.
    pub(super) fn bind(&mut self, local: LocalId, value: Value) {
        let declared = &self.body().locals[local];
        self.frame.always_plain[local] = value.is_readable() && self.is_plain(declared.ty);
        self.note(declared.span, Moment::At, value);
        self.set_slot(Variable::Local(local), value);
    }

    /// How other aliases may touch `variable` in the state being checked; none if none can.
    pub(super) fn sharing(&self, variable: Variable) -> Option<(FieldId, Sharing)> {
        match variable {
            Variable::Field(field) if self.shared.is_some() => {
                Some((field, self.accesses.sharing(field)))
            }
            _ => None,
        }
    }

    fn is_guarded(&self, variable: Variable) -> bool {
        matches!(self.sharing(variable), Some((_, Sharing::Guarded)))
    }

    /// Reads `variable` in place.
    pub(super) fn peek(&mut self, variable: Variable, at: Span) -> Value {
        let mut value = self.readable(self.slot(variable), Some(variable), at);
        if let Some((field, Sharing::Racy)) = self.sharing(variable) {
            value = self.racy_read(field, value);
        }
        self.note(at, Moment::At, value);
        value
    }

    /// Reads in place the variable that `expr` names, through any `Unwrap`.
    pub(super) fn peek_at(&mut self, expr: ExprId, variable: Variable) -> Value {
        let at = self.body()[expr].span;
        let value = self.peek(variable, at);
        match self.body()[expr].kind {
            ExprKind::Unwrap(_) => self.non_null(value, Some(variable), at),
            _ => value,
        }
    }

    pub(super) fn readable(&mut self, value: Value, variable: Option<Variable>, at: Span) -> Value {
        let rule = match value.content {
            Content::Unset | Content::Unreadable(Why::MaybeUnset) => Rule::Unset,
            Content::Unreadable(Why::Moved | Why::MaybeMoved) => Rule::Moved,
            Content::Unreadable(Why::Mixed) => Rule::Join,
            _ => return value,
        };
        self.report(rule, at, variable, |it| it.unreadable(variable, value, at));
        self.note_nothing(at);
        self.poison(variable)
    }

    pub(super) fn non_null(&mut self, value: Value, variable: Option<Variable>, at: Span) -> Value {
        if !value.may_be_null() || value.content == Content::Poison {
            return Value { nullable: false, ..value };
        }
        self.report(Rule::Null, at, variable, |it| it.maybe_null(variable, value, at));
        self.poison(variable)
    }

    pub(super) fn poison(&mut self, variable: Option<Variable>) -> Value {
        if let Some(variable) = variable {
            self.set_slot(variable, Value::poison());
        }
        Value::poison()
    }

    /// Moves `value` out of `variable` if it is linear, and records for lowering whether `expr` does.
    pub(super) fn consume(
        &mut self,
        expr: ExprId,
        variable: Variable,
        value: Value,
        at: Span,
    ) -> bool {
        let exclusive = matches!(self.sharing(variable), None | Some((_, Sharing::Guarded)));
        let moves = value.is_linear() || exclusive && value.content == Content::EmptyList;
        if moves {
            self.set_slot(variable, Value::new(Content::Unreadable(Why::Moved), at));
        }
        // Clearing a field that is null changes nothing, so such a read may be compiled either way.
        let either =
            exclusive && value.content == Content::Null && matches!(variable, Variable::Field(_));
        if self.env.live && !either && (moves || !self.is_plain(self.declared_ty(variable))) {
            *self.found.moves.entry((self.frame.method, expr, variable)).or_insert(true) &= moves;
        }
        moves
    }

    /// An assignment in the source: the value takes the state that is written on the variable.
    pub(super) fn assign(&mut self, variable: Variable, value: Value, value_span: Span, at: Span) {
        let value = match variable {
            Variable::Local(local) if self.program.methods[self.frame.method].is_param(local) => {
                value
            }
            _ => self.conform(value, self.declared_ty(variable), value_span),
        };
        self.store(variable, value, at);
    }

    pub(super) fn store(&mut self, variable: Variable, value: Value, at: Span) {
        let old = self.slot(variable);
        if old.is_unfinished() && value.content != Content::Poison {
            self.report(Rule::Overwritten, at, Some(variable), |it| {
                it.overwritten(variable, old, at)
            });
        }
        self.note(at, Moment::At, value);
        self.write(variable, value, at);
    }

    /// Any change of a variable, which leaves `value` in it.
    pub(super) fn write(&mut self, variable: Variable, value: Value, at: Span) {
        let value = match (variable, self.sharing(variable)) {
            _ if !self.env.live => return,
            (_, Some((field, Sharing::Racy))) => self.racy_write(field, value, at),
            (Variable::Field(field), None) if !self.check_not_copied(field, at) => Value::poison(),
            _ => value,
        };
        self.set_slot(variable, value);
    }

    /// What holds if `variable == null` is true, and if it is false.
    pub(super) fn test_null(&mut self, variable: Variable, at: Span) -> [super::Env; 2] {
        let value = self.peek(variable, at);
        let (mut if_null, mut if_not) = (self.env.clone(), self.env.clone());
        match self.program.types[self.declared_ty(variable)] {
            // A type argument may be optional, in which case null is one of its ordinary values.
            _ if value.content == Content::Poison => {}
            TyKind::Param(..) | TyKind::Error => {}
            TyKind::Optional(_) => {
                if_not = match value.content {
                    Content::Null => Default::default(),
                    _ => self.env_with(variable, Value { nullable: false, ..value }),
                };
                if !matches!(self.sharing(variable), Some((_, Sharing::Racy))) {
                    if_null = self
                        .env_with(variable, Value { content: Content::Null, origin: at, ..value });
                }
            }
            _ => if_null = Default::default(),
        }
        [if_null, if_not]
    }

    /// A copy of the environment in which `variable` holds `value`.
    pub(super) fn env_with(&mut self, variable: Variable, value: Value) -> super::Env {
        let current = self.env.clone();
        self.set_slot(variable, value);
        std::mem::replace(&mut self.env, current)
    }

    pub(super) fn discard(&mut self, value: Value, at: Span) {
        if value.is_unfinished() {
            self.report(Rule::Discarded, at, None, |it| it.discarded(value, at));
        }
    }

    /// Ends the life of `first` and of every local declared after it.
    pub(super) fn leave_scope(&mut self, first: LocalId, at: Span) {
        let first = first.as_u32() as usize;
        for (slot, value) in self.env.locals.find(Sought::Unfinished, first) {
            let local = LocalId::from_u32(slot as u32);
            let (variable, declared) = (Variable::Local(local), self.body().locals[local].span);
            // One report for the variable, however many ways out of its scope there are.
            self.report(Rule::OutOfScope, declared, Some(variable), |it| {
                it.left_behind(variable, value, at)
            });
        }
        self.env.locals.clear_from(first);
    }
}
