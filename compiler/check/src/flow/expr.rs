//! The effect of each kind of expression, control flow and calls aside.

use moolc_hir::{
    BinaryOp, Body, Builtin, Change, ExprId, ExprKind, Literal, Place, Ty, TyKind, UnaryOp,
};
use moolc_syntax::Span;

use super::Checker;
use super::env::{Env, Fork};
use super::slots::Sought;
use super::value::{Content, Value};
use crate::Rule;

/// What is done with an expression's result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Value,
    /// A condition, or the subject of a `switch`: it may lead to a variant.
    Tested,
    /// The result of a method: it may lead to a variant, and a literal feeds only its own arm.
    Result,
}

impl<'p> Checker<'p, '_> {
    pub(super) fn body(&self) -> &'p Body {
        self.program.methods[self.frame.method].body.as_ref().expect("only bodies are run")
    }

    pub(super) fn value(&mut self, expr: ExprId) -> Value {
        let fork = self.fork(expr, Position::Value);
        if !fork.arms.is_empty() {
            self.env = self.join_all(fork.arms, self.body()[expr].span);
        }
        fork.value
    }

    pub(super) fn statement(&mut self, expr: ExprId) {
        let value = self.value(expr);
        self.discard(value, self.body()[expr].span);
    }

    /// What holds if `condition` is true, and if it is false.
    pub(super) fn test(&mut self, condition: ExprId, position: Position) -> [Env; 2] {
        let fork = self.fork(condition, position);
        let arms = self.arms_of(fork);
        <[Env; 2]>::try_from(arms).unwrap_or_else(|arms| {
            let env = self.join_all(arms, self.body()[condition].span);
            [env.clone(), env]
        })
    }

    pub(super) fn fork(&mut self, expr: ExprId, position: Position) -> Fork {
        if !self.env.live || !self.spend(1, self.body()[expr].span) {
            self.env = Env::default();
            return Value::poison().into();
        }
        self.depth += 1;
        let fork = self.evaluate(expr, position);
        self.depth -= 1;
        // Poison satisfies every rule, so without an error it would hide one.
        debug_assert!(fork.value.content != Content::Poison || !self.env.live || self.has_errors());
        fork
    }

    fn evaluate(&mut self, id: ExprId, position: Position) -> Fork {
        let expr = &self.body()[id];
        let at = expr.span;
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal, expr.ty, position, at),
            ExprKind::IsNull(operand) => self.is_null(*operand),
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let mut fork = self.fork(*operand, position);
                fork.arms.reverse();
                fork
            }
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                self.short_circuit(*op, [*left, *right], position, at)
            }
            ExprKind::Call(call) => self.call(call, position, at),
            ExprKind::Builtin(builtin, operands) => self.builtin(*builtin, operands, expr.ty, at),
            ExprKind::Block(statements, tail) => self.block(statements, *tail, position, at),
            ExprKind::If { condition, then, otherwise } => {
                self.branch(*condition, *then, *otherwise, position)
            }
            ExprKind::Switch { subject, arms, default } => {
                self.switch(*subject, arms, *default, position)
            }
            _ => self.unforked(id).into(),
        }
    }

    // Apart from `evaluate`, so that the frames of deep `else if` chains stay small.
    #[inline(never)]
    fn unforked(&mut self, id: ExprId) -> Value {
        let expr = &self.body()[id];
        let at = expr.span;
        match &expr.kind {
            ExprKind::This => return self.this(at),
            ExprKind::Read(variable) => {
                let value = self.peek(*variable, at);
                self.consume(id, *variable, value, at);
                return value;
            }
            ExprKind::Wrap(inner) => return self.value(*inner),
            ExprKind::Unwrap(inner) => {
                let value = self.value(*inner);
                return self.non_null(value, self.body().variable(*inner), at);
            }
            ExprKind::ToInterface(inner) => {
                let value = self.value(*inner);
                return self.convert_to_interface(value, id);
            }
            ExprKind::List(elements) => return self.list(elements, expr.ty, at),
            ExprKind::New(args) => return self.new_object(args, expr.ty, at),
            ExprKind::Change(change, place, args) => return self.change(*change, place, args, at),
            ExprKind::Error(operands) => return self.erroneous(operands),
            ExprKind::Binary(_, left, right) => {
                [*left, *right].into_iter().for_each(|operand| self.compared(operand))
            }
            ExprKind::Let(local, value) => {
                let ty = self.body().locals[*local].ty;
                let value = value.map_or(Value::default(), |value| self.value_for(value, ty));
                self.bind(*local, value);
            }
            ExprKind::Assign(place, value) => self.assignment(place, *value),
            ExprKind::Update(place, _, value) => self.update(place, *value),
            ExprKind::Loop { condition, body, step } => self.repeat(id, *condition, *body, *step),
            ExprKind::ForEach { local, list, body } => self.for_each(id, *local, *list, *body),
            ExprKind::Spawn(spawn) => self.spawn(id, spawn),
            ExprKind::Await(condition) => self.wait(*condition, at),
            ExprKind::Return(value) => self.leave_with(*value, at),
            ExprKind::Break => self.leave_turn(true, at),
            ExprKind::Continue => self.leave_turn(false, at),
            _ => self.body().for_each_child(id, |operand| _ = self.value(operand)),
        }
        Value::plain()
    }

    /// Evaluates `expr` for a place that is declared as `ty`.
    fn value_for(&mut self, expr: ExprId, ty: Ty) -> Value {
        let value = self.value(expr);
        self.conform(value, ty, self.body()[expr].span)
    }

    fn literal(&mut self, literal: &Literal, ty: Ty, position: Position, at: Span) -> Fork {
        let (own, count) = match (literal, &self.program.types[ty]) {
            (Literal::Null, _) => return Value::new(Content::Null, at).into(),
            (Literal::Bool(truth), _) if position == Position::Result => (usize::from(!truth), 2),
            (Literal::Case(case), &TyKind::Enum(id)) if position == Position::Result => {
                (*case as usize, self.program.enums[id].cases.len())
            }
            _ => return Value::plain().into(),
        };
        let mut arms = vec![Env::default(); count];
        arms[own] = self.take_env();
        self.fork_of(arms, Value::plain())
    }

    fn is_null(&mut self, operand: ExprId) -> Fork {
        let Some(variable) = self.body().variable(operand) else {
            self.statement(operand);
            return Value::plain().into();
        };
        let arms = self.test_null(variable, self.body()[operand].span);
        self.fork_of(arms.into(), Value::plain())
    }

    fn short_circuit(
        &mut self,
        op: BinaryOp,
        [left, right]: [ExprId; 2],
        position: Position,
        at: Span,
    ) -> Fork {
        let (goes_on, stops) = if op == BinaryOp::And { (0, 1) } else { (1, 0) };
        let mut first = self.test(left, position);
        self.env = std::mem::take(&mut first[goes_on]);
        let mut second = self.test(right, position);
        self.widen(&mut second[stops], &first[stops], at);
        self.fork_of(second.into(), Value::plain())
    }

    fn compared(&mut self, operand: ExprId) {
        let (value, at) = (self.value(operand), self.body()[operand].span);
        if value.is_linear() {
            self.report(Rule::LinearCompared, at, None, |it| it.linear_compared(value, at));
            self.poison(self.body().variable(operand));
        }
    }

    fn list(&mut self, elements: &[ExprId], ty: Ty, at: Span) -> Value {
        let mark = self.frame.operands.len();
        for &element in elements {
            let value = self.value_for(element, self.element_ty(ty));
            self.frame.operands.push((value, self.body()[element].span));
        }
        self.frame.operands.truncate(mark);
        match self.value_of(ty, at) {
            list if list.is_linear() && elements.is_empty() => Value::new(Content::EmptyList, at),
            list => list,
        }
    }

    /// Of a list, or the values of a map, optional or not.
    pub(super) fn element_ty(&self, collection: Ty) -> Ty {
        match self.program.types[self.program.types.required(collection)] {
            TyKind::List(element) | TyKind::Map(_, element) => element,
            _ => Ty::ERROR,
        }
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[ExprId], ty: Ty, at: Span) -> Fork {
        let (receiver, args) = operands.split_at(builtin.has_receiver().into());
        let receiver = receiver.first().copied();
        let in_place =
            receiver.and_then(|receiver| Some((receiver, self.body().variable(receiver)?)));
        if let (Some(temporary), None) = (receiver, in_place) {
            self.statement(temporary);
        }
        match (builtin, args) {
            (Builtin::ListFilled, &[count, element]) => {
                self.value(count);
                self.value_for(element, self.element_ty(ty));
            }
            // What a failed assertion leaves behind does not matter, if its text changes nothing.
            (Builtin::Assert, [condition, text @ ..])
                if text.iter().all(|&it| matches!(self.body()[it].kind, ExprKind::Literal(_))) =>
            {
                [self.env, _] = self.test(*condition, Position::Value);
            }
            _ => args.iter().for_each(|&arg| self.compared(arg)),
        }
        let held =
            in_place.map(|(receiver, variable)| (variable, self.peek_at(receiver, variable)));
        let element =
            receiver.map_or(Ty::ERROR, |receiver| self.element_ty(self.body()[receiver].ty));
        match (builtin, held) {
            (Builtin::Exit | Builtin::Fail, _) => self.env = Env::default(),
            (Builtin::ListAt | Builtin::MapAt, _) => return self.value_of(element, at).into(),
            (Builtin::MapGet, _) => {
                return Value { nullable: true, ..self.value_of(element, at) }.into();
            }
            (Builtin::ListIsEmpty, Some((_, Value { content: Content::EmptyList, .. }))) => {
                return vec![self.take_env(), Env::default()].into();
            }
            (Builtin::ListIsEmpty, Some((variable, list))) if list.is_linear() => {
                return vec![
                    self.env_with(variable, Value::new(Content::EmptyList, at)),
                    self.take_env(),
                ]
                .into();
            }
            _ => {}
        }
        self.value_of(ty, at).into()
    }

    /// Evaluates the indexes of `place`, and gives the declared type of what it names.
    fn locate(&mut self, place: &Place) -> Ty {
        place.indexes.iter().fold(self.declared_ty(place.variable), |ty, &index| {
            self.value(index);
            self.element_ty(ty)
        })
    }

    fn peek_root(&mut self, place: &Place) -> Value {
        let value = self.peek(place.variable, place.variable_span);
        self.non_null(value, Some(place.variable), place.variable_span)
    }

    fn assignment(&mut self, place: &Place, value: ExprId) {
        let ty = self.locate(place);
        if place.indexes.is_empty() {
            let assigned = self.value(value);
            return self.assign(
                place.variable,
                assigned,
                self.body()[value].span,
                place.variable_span,
            );
        }
        self.value_for(value, ty);
        let root = self.peek_root(place);
        self.write(place.variable, root, place.variable_span);
    }

    fn update(&mut self, place: &Place, value: ExprId) {
        self.locate(place);
        self.peek_root(place);
        self.value(value);
        let root = if place.indexes.is_empty() { Value::plain() } else { self.peek_root(place) };
        self.write(place.variable, root, place.variable_span);
    }

    fn change(&mut self, change: Change, place: &Place, args: &[ExprId], at: Span) -> Value {
        let collection = self.locate(place);
        let element = self.element_ty(collection);
        let adds = matches!(change, Change::ListAdd | Change::ListInsert);
        for (position, &arg) in args.iter().enumerate() {
            self.value_for(arg, if adds && position + 1 == args.len() { element } else { Ty::INT });
        }
        let mut root = self.peek_root(place);
        if adds && root.content == Content::EmptyList {
            root = self.value_of(self.program.types.required(collection), at);
        }
        self.write(place.variable, root, place.variable_span);
        match change {
            Change::ListRemoveAt | Change::ListRemoveLast => self.value_of(element, at),
            Change::MapRemove => Value { nullable: true, ..self.value_of(element, at) },
            _ => Value::plain(),
        }
    }

    /// Forgets what a reported expression may have touched.
    fn erroneous(&mut self, operands: &[ExprId]) -> Value {
        self.quiet += 1;
        for &operand in operands {
            let value = self.value(operand);
            self.note(self.body()[operand].span, crate::Moment::At, value);
            self.poison(self.body().variable(operand));
        }
        self.quiet -= 1;
        if operands.is_empty() {
            self.forget_linear();
        }
        Value::poison()
    }

    pub(super) fn forget_linear(&mut self) {
        self.env.tainted = self.env.live;
        for slots in [&mut self.env.locals, &mut self.env.fields, &mut self.env.guarded] {
            slots
                .find(Sought::Linear, 0)
                .into_iter()
                .for_each(|(slot, _)| slots.set(slot, Value::poison()));
        }
    }
}
