//! Blocks, branches, loops and jumps.

use moolc_hir::{ExprId, ExprKind, Literal, LocalId, SwitchArm};
use moolc_syntax::Span;

use super::Checker;
use super::env::{Env, Fork, Merge};
use super::expr::Position;
use super::value::Value;
use crate::Rule;

/// A loop that is being run.
#[derive(Default)]
pub(super) struct Turn {
    /// How many scopes are open outside it.
    scopes: usize,
    /// How many operands wait outside it, and how many a `continue` keeps.
    operands: (usize, usize),
    breaks: Env,
    first_break: Option<Span>,
    continues: Env,
}

impl Checker<'_, '_> {
    pub(super) fn block(
        &mut self,
        statements: &[ExprId],
        tail: Option<ExprId>,
        position: Position,
        at: Span,
    ) -> Fork {
        let body = self.body();
        let first_local = statements.iter().find_map(|&statement| match body[statement].kind {
            ExprKind::Let(local, _) => Some(local),
            _ => None,
        });
        self.frame.scopes.extend(first_local);
        statements.iter().for_each(|&statement| self.statement(statement));
        let mut fork = tail.map_or(Value::plain().into(), |tail| self.fork(tail, position));
        if let Some(first) = first_local {
            self.frame.scopes.pop();
            self.in_each_arm(&mut fork, |it| it.leave_scope(first, at.last_byte()));
        }
        fork
    }

    pub(super) fn branch(
        &mut self,
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
        position: Position,
    ) -> Fork {
        let at = self.body()[condition].span;
        let mut merge = Merge::default();
        for (env, arm) in
            self.test(condition, Position::Tested).into_iter().zip([Some(then), otherwise])
        {
            self.env = env;
            let fork = arm.map_or(Value::plain().into(), |arm| self.fork(arm, position));
            self.merge(&mut merge, fork, at);
        }
        self.merged(merge, at)
    }

    pub(super) fn switch(
        &mut self,
        subject: ExprId,
        arms: &[SwitchArm],
        default: Option<ExprId>,
        position: Position,
    ) -> Fork {
        let at = self.body()[subject].span;
        let fork = self.fork(subject, Position::Tested);
        let mut by_case = self.arms_of(fork);
        let is_split = by_case.len() > 1;
        let mut merge = Merge::default();
        for arm in arms {
            let envs: Vec<Env> = arm
                .labels
                .iter()
                .map(|label| match label {
                    Literal::Case(case) if is_split => std::mem::take(&mut by_case[*case as usize]),
                    _ => by_case[0].clone(),
                })
                .collect();
            self.env = self.join_all(envs, at);
            let fork = self.fork(arm.body, position);
            self.merge(&mut merge, fork, at);
        }
        if let Some(default) = default {
            self.env = self.join_all(by_case, at);
            let fork = self.fork(default, position);
            self.merge(&mut merge, fork, at);
        }
        self.merged(merge, at)
    }

    pub(super) fn repeat(
        &mut self,
        id: ExprId,
        condition: Option<ExprId>,
        body: ExprId,
        step: Option<ExprId>,
    ) {
        let at = condition
            .map_or(self.body()[id].span.last_byte(), |condition| self.body()[condition].span);
        let operands = self.frame.operands.len();
        self.run_loop(id, at, (operands, operands), |it| {
            let [entered, left] = match condition {
                Some(condition) => it.test(condition, Position::Tested),
                None => [it.take_env(), Env::default()],
            };
            it.env = entered;
            it.value(body);
            let mut before_step = it.take_env();
            // A `continue` in the step itself comes back here.
            it.collect_continues(&mut before_step, at);
            loop {
                it.env = before_step.clone();
                step.map(|step| it.value(step));
                if !it.collect_continues(&mut before_step, at) {
                    return left;
                }
            }
        });
    }

    pub(super) fn for_each(&mut self, id: ExprId, local: LocalId, list: ExprId, body: ExprId) {
        let (at, ty) = (self.body()[list].span, self.element_ty(self.body()[list].ty));
        let (rest, outside) = (self.value(list), self.frame.operands.len());
        self.frame.operands.push((rest, at));
        self.run_loop(id, at, (outside, outside + 1), |it| {
            let left = it.env.clone();
            it.frame.scopes.push(local);
            it.bind(local, it.value_of(ty, it.body().locals[local].span));
            it.value(body);
            it.frame.scopes.pop();
            it.leave_scope(local, it.body()[body].span.last_byte());
            let mut next = it.take_env();
            it.collect_continues(&mut next, at);
            it.env = next;
            left
        });
        self.frame.operands.pop();
    }

    /// Runs `turn`, which gives what holds when the loop ends by itself, until the head is stable.
    fn run_loop(
        &mut self,
        id: ExprId,
        at: Span,
        operands: (usize, usize),
        turn: impl Fn(&mut Self) -> Env,
    ) {
        // Starting from the last fixed point keeps nested loops from multiplying their turns.
        let mut head = self.take_env();
        let earlier = self.frame.loop_heads.remove(&id).unwrap_or_default();
        self.widen(&mut head, &earlier, at);
        let (left, last_turn) = loop {
            self.frame.turns.push(Turn {
                scopes: self.frame.scopes.len(),
                operands,
                ..Turn::default()
            });
            self.env = head.clone();
            let left = turn(self);
            let (back, turn) = (self.take_env(), self.frame.turns.pop().unwrap_or_default());
            if !self.widen(&mut head, &back, at) {
                break (left, turn);
            }
        };
        if !self.frame.turns.is_empty() {
            self.frame.loop_heads.insert(id, head);
        }
        self.env = self.join_all([left, last_turn.breaks], last_turn.first_break.unwrap_or(at));
    }

    fn collect_continues(&mut self, into: &mut Env, at: Span) -> bool {
        let continues = self.frame.turns.last_mut().map(|turn| std::mem::take(&mut turn.continues));
        self.widen(into, &continues.unwrap_or_default(), at)
    }

    pub(super) fn leave_turn(&mut self, is_break: bool, at: Span) {
        let Some(mut turn) = self.frame.turns.pop() else { return };
        self.abandon_operands(if is_break { turn.operands.0 } else { turn.operands.1 }, at);
        if let Some(&first) = self.frame.scopes[turn.scopes..].iter().min() {
            self.leave_scope(first, at);
        }
        let env = self.take_env();
        turn.first_break = turn.first_break.or(is_break.then_some(at));
        self.widen(if is_break { &mut turn.breaks } else { &mut turn.continues }, &env, at);
        self.frame.turns.push(turn);
    }

    /// Checks that a jump at `at` leaves nothing unfinished among the operands from `first` on.
    pub(super) fn abandon_operands(&mut self, first: usize, at: Span) {
        self.spend(self.frame.operands.len() - first, at);
        let unfinished =
            self.frame.operands[first..].iter().find(|operand| operand.0.is_unfinished());
        if let Some(&(value, span)) = unfinished {
            self.report(Rule::Jumped, at, None, |it| it.jumped(value, span, at));
        }
    }
}
