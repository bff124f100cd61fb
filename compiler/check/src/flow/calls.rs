//! Calls as their client sees them: arguments, lending, and the receiver's next state.

use moolc_hir::{Call, ExprId, MethodId, Next, Receiver, Ty, TyKind, Variable};
use moolc_syntax::Span;

use super::Checker;
use super::declared::Declared;
use super::env::Fork;
use super::expr::Position;
use super::value::{Content, Value};
use crate::{Moment, Rule};

/// A variable that a call gives back, with the value that it then holds.
struct Loan {
    variable: Variable,
    returned: Value,
    span: Span,
}

impl<'p> Checker<'p, '_> {
    pub(super) fn call(&mut self, call: &'p Call, position: Position, at: Span) -> Fork {
        let (mut fork, loans, args) = match &call.receiver {
            Receiver::Static(args) => {
                let loans = self.arguments(call.method, args, &call.args);
                (Value::plain().into(), loans, &args[..])
            }
            Receiver::This => {
                let loans = self.arguments(call.method, &[], &call.args);
                (self.self_call(call.method, call.name_span), loans, &[][..])
            }
            Receiver::Object(receiver) => {
                let args = self.type_arguments(self.body()[*receiver].ty);
                let (fork, loans) = self.client_call(*receiver, call, position, at);
                (fork, loans, args)
            }
        };
        self.in_each_arm(&mut fork, |it| it.give_back(&loans));
        fork.value =
            self.value_of(Declared { ty: self.program.methods[call.method].result, args }, at);
        fork
    }

    pub(super) fn new_object(&mut self, args: &[ExprId], ty: Ty, at: Span) -> Value {
        let TyKind::Object { class, .. } = self.program.types[ty] else { return Value::poison() };
        let class = &self.program.classes[class];
        if let Some(constructor) = class.constructor {
            let loans = self.arguments(constructor, self.type_arguments(ty), args);
            self.give_back(&loans);
        }
        self.object_in(class.fresh, at)
    }

    fn type_arguments(&self, ty: Ty) -> &'p [Ty] {
        match &self.program.types[ty] {
            TyKind::Object { args, .. } => args,
            _ => &[],
        }
    }

    fn arguments(&mut self, method: MethodId, type_args: &[Ty], args: &[ExprId]) -> Vec<Loan> {
        let mark = self.frame.operands.len();
        let mut loans = Vec::new();
        for (&arg, param) in args.iter().zip(&self.program.methods[method].params) {
            let (value, span) = (self.value(arg), self.body()[arg].span);
            let passed = self.conform(value, Declared { ty: param.ty, args: type_args }, span);
            // Until the call is made, the caller still owes what the value itself owes.
            self.frame.operands.push((value, span));
            if let Some((ty, variable)) = param.returned.zip(self.body().variable(arg)) {
                let returned = match passed.content {
                    Content::Poison => passed,
                    _ => self.value_of(Declared { ty, args: type_args }, span),
                };
                loans.push(Loan { variable, returned, span });
            }
        }
        self.frame.operands.truncate(mark);
        loans
    }

    fn give_back(&mut self, loans: &[Loan]) {
        loans.iter().for_each(|loan| self.store(loan.variable, loan.returned, loan.span));
    }

    fn client_call(
        &mut self,
        receiver: ExprId,
        call: &Call,
        position: Position,
        at: Span,
    ) -> (Fork, Vec<Loan>) {
        let (variable, span) = (self.body().variable(receiver), self.body()[receiver].span);
        let temporary = if variable.is_none() { self.value(receiver) } else { Value::plain() };
        self.frame.operands.push((temporary, span));
        let loans =
            self.arguments(call.method, self.type_arguments(self.body()[receiver].ty), &call.args);
        self.frame.operands.pop();
        let object = variable.map_or(temporary, |variable| self.peek_at(receiver, variable));
        self.note(span, Moment::At, object);

        let mut after = self.advance(object, variable, call, at);
        if after.len() > 1 && position == Position::Value {
            self.report(Rule::Untested, at, None, |it| it.untested(variable, object, call, at));
            after = vec![Value::poison()];
        }
        let (before, is_variant) = (self.take_env(), after.len() > 1);
        let arms = (0..).zip(after).map(|(arm, value)| {
            self.env = before.clone();
            self.note(at, Moment::After(is_variant.then_some(arm)), value);
            match variable {
                None => self.discard(value, at),
                Some(variable) if !value.same(object) => self.set_slot(variable, value),
                Some(_) => {}
            }
            self.take_env()
        });
        let arms = arms.collect();
        (self.fork_of(arms, Value::plain()), loans)
    }

    /// The receiver after the call: one value, or one for each arm of a variant.
    fn advance(
        &mut self,
        object: Value,
        variable: Option<Variable>,
        call: &Call,
        at: Span,
    ) -> Vec<Value> {
        let program = self.program;
        let states = self.states_of(object);
        let nexts: Option<Vec<&Next>> =
            states.iter().map(|&state| program.states[state].after(call.method)).collect();
        let Some(nexts) = nexts else {
            self.report(Rule::Unavailable, call.name_span, None, |it| {
                it.unavailable(variable, object, call)
            });
            return vec![Value::poison()];
        };
        let arms = nexts.iter().map(|next| next.states().len()).max().unwrap_or(1);
        self.spend(arms, at);
        (0..arms)
            .map(|arm| self.object_in_any(nexts.iter().map(|next| next.arm(arm)).collect(), at))
            .collect()
    }
}
