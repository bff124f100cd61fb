//! Runs a method from given field states, and remembers the result. Recursion is solved in rounds:
//! a call that is still under way answers with what is known so far, at first that it never returns.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::ReservedValue;
use moolc_hir::{ExprId, LocalId, MethodId, Ty, TyKind, Variable};
use moolc_syntax::Span;
use rustc_hash::FxHashMap;

use super::Checker;
use super::control::Turn;
use super::env::{Env, Fork};
use super::expr::Position;
use super::slots::Slots;
use super::value::Value;
use crate::Rule;

/// One run of one method.
pub(super) struct Frame {
    pub method: MethodId,
    pub holds_lock: bool,
    /// Whether it took the lock itself, and so releases it on return.
    took_lock: bool,
    /// The innermost spawn around the expression at hand.
    pub spawn: Option<Span>,
    /// Locals that have a value from the start and no protocol, and so need no slot.
    pub always_plain: SecondaryMap<LocalId, bool>,
    /// Values that are evaluated, and wait for the rest of their expression.
    pub operands: Vec<(Value, Span)>,
    /// The first local of each open scope.
    pub scopes: Vec<LocalId>,
    pub turns: Vec<Turn>,
    pub loop_heads: FxHashMap<ExprId, Env>,
    /// The fields on return, for each result.
    exits: Vec<Env>,
}

impl Default for Frame {
    fn default() -> Frame {
        let (always_plain, operands, scopes, turns, loop_heads, exits) = Default::default();
        let method = MethodId::reserved_value();
        Frame {
            method,
            holds_lock: false,
            took_lock: false,
            spawn: None,
            always_plain,
            operands,
            scopes,
            turns,
            loop_heads,
            exits,
        }
    }
}

#[derive(Default)]
pub(super) struct Summaries {
    /// By method, whether the lock is held, and the fields on entry.
    ids: FxHashMap<(MethodId, bool, Env), usize>,
    all: Vec<Summary>,
    round: usize,
    /// Those that this round has run.
    touched: Vec<usize>,
    /// Whether this round used an answer that then changed.
    stale: bool,
}

#[derive(Default)]
struct Summary {
    exits: Vec<Env>,
    round: usize,
    is_final: bool,
    under_way: bool,
    read_early: bool,
}

impl Checker<'_, '_> {
    /// The fields after a client calls `method`: for each result, or one for all.
    pub(super) fn call_from_outside(&mut self, method: MethodId, fields: &Env) -> Vec<Env> {
        loop {
            self.summaries.round += 1;
            let exits = self.summary(method, false, fields.clone());
            let touched = std::mem::take(&mut self.summaries.touched);
            if !std::mem::take(&mut self.summaries.stale) {
                touched.into_iter().for_each(|id| self.summaries.all[id].is_final = true);
                return exits;
            }
        }
    }

    pub(super) fn self_call(&mut self, method: MethodId, at: Span) -> Fork {
        if !self.env.live || !self.check_spawned_self_call(method, at) {
            return Value::poison().into();
        }
        let mut caller = self.take_env();
        let locals = std::mem::take(&mut caller.locals);
        // The callee's errors are its own, even if the call stands in a faulty expression.
        let quiet = std::mem::take(&mut self.quiet);
        let mut exits = self.summary(method, self.frame.holds_lock, caller);
        self.quiet = quiet;
        self.spend(exits.len(), at);
        exits.iter_mut().filter(|exit| exit.live).for_each(|exit| exit.locals = locals.clone());
        self.fork_of(exits, Value::plain())
    }

    fn summary(&mut self, method: MethodId, holds_lock: bool, fields: Env) -> Vec<Env> {
        // Keeping a summary costs about as much as this many steps.
        const STEPS: usize = 24;
        let summaries = &mut self.summaries;
        let id = *summaries.ids.entry((method, holds_lock, fields.clone())).or_insert_with(|| {
            summaries.all.push(Summary::default());
            summaries.all.len() - 1
        });
        let summary = &mut summaries.all[id];
        if summary.is_final || summary.round == summaries.round {
            summary.read_early |= summary.under_way;
            return summary.exits.clone();
        }
        (summary.round, summary.under_way, summary.read_early) = (summaries.round, true, false);
        summaries.touched.push(id);

        let at = self.program.methods[method].name_span;
        self.spend(STEPS, at);
        let found = self.run_method(method, holds_lock, fields);
        let mut exits = std::mem::take(&mut self.summaries.all[id].exits);
        let changed = self.widen_arms(&mut exits, &found, at);
        let summary = &mut self.summaries.all[id];
        (summary.exits, summary.under_way) = (exits.clone(), false);
        self.summaries.stale |= changed && summary.read_early;
        exits
    }

    fn run_method(&mut self, id: MethodId, holds_lock: bool, fields: Env) -> Vec<Env> {
        let method = &self.program.methods[id];
        self.env = fields;
        let Some(body) = &method.body else {
            self.forget_linear();
            return vec![self.take_env()];
        };
        let took_lock = method.is_sync && !holds_lock;
        let frame = Frame {
            method: id,
            holds_lock: holds_lock || took_lock,
            took_lock,
            ..Frame::default()
        };
        let caller = std::mem::replace(&mut self.frame, frame);
        self.env.locals = Slots::new(body.locals.len());
        if took_lock {
            self.take_lock();
        }
        for (local, param) in body.locals.keys().zip(&method.params) {
            self.bind(local, self.value_of(param.ty, param.span));
        }
        self.leave_with(body.root, body[body.root].span.last_byte());
        std::mem::replace(&mut self.frame, caller).exits
    }

    /// Returns the value of `result` from the method, at `at`.
    pub(super) fn leave_with(&mut self, result: ExprId, at: Span) {
        let ty = self.program.methods[self.frame.method].result;
        let selects = ty == Ty::BOOL || matches!(self.program.types[ty], TyKind::Enum(_));
        let mut fork = self.fork(result, if selects { Position::Result } else { Position::Value });
        if !fork.arms.is_empty() && !selects {
            self.env = self.join_all(std::mem::take(&mut fork.arms), at);
        }
        self.conform(fork.value, ty, self.result_span(result));
        self.in_each_arm(&mut fork, |it| it.close_frame(at));
        let (arms, mut exits) = (self.arms_of(fork), std::mem::take(&mut self.frame.exits));
        self.widen_arms(&mut exits, &arms, at);
        self.frame.exits = exits;
    }

    /// The part of `expr` that gives its value.
    fn result_span(&self, expr: ExprId) -> Span {
        match self.body()[expr].kind {
            moolc_hir::ExprKind::Block(_, Some(tail)) => self.result_span(tail),
            _ => self.body()[expr].span,
        }
    }

    fn close_frame(&mut self, at: Span) {
        if !self.env.live {
            return;
        }
        self.abandon_operands(0, at);
        let params = &self.program.methods[self.frame.method].params;
        self.spend(params.len(), at);
        for (local, param) in self.body().locals.keys().zip(params) {
            let Some(returned) = param.returned else { continue };
            let (variable, value) = (Variable::Local(local), self.slot(Variable::Local(local)));
            if !value.is_readable() {
                self.report(Rule::Moved, at, Some(variable), |it| {
                    it.not_given_back(variable, value, at)
                });
            }
            self.conform_by(Rule::GivenBack, value, returned.into(), param.span);
            self.set_slot(variable, Value::default());
        }
        self.leave_scope(LocalId::from_u32(0), at);
        self.env.locals = Slots::default();
        if self.frame.took_lock {
            self.release_lock(at);
        }
    }
}
