//! Branches, loops and jumps.

use mool_abi::Symbol;
use moolc_hir::{BinaryOp, ExprId, ExprKind, Literal, LocalId, SwitchArm, UnaryOp, Variable};

use super::expr::{Lowering, Outcome};
use super::layout::Concrete;
use crate::*;

#[derive(Clone, Copy)]
pub struct LoopExits {
    pub step: Block,
    pub after: Block,
}

impl Lowering<'_, '_> {
    pub fn statements(&mut self, statements: &[ExprId]) -> Option<()> {
        statements.iter().try_for_each(|&statement| self.expr(statement).map(drop))
    }

    /// An `if` or a `switch`.
    pub fn choice(&mut self, id: ExprId) -> Outcome {
        let (join, types) = (self.b.block(), self.parts_of(id));
        let results = self.b.params(join, &types);
        self.flow_into(id, join);
        self.b.enter(join);
        Some(results)
    }

    /// Passes the value of `id` to `join`, which all the arms of an `else if` chain share.
    fn flow_into(&mut self, id: ExprId, join: Block) -> Option<()> {
        let body = self.body;
        self.at(id, |this| match &body[id].kind {
            ExprKind::Block(statements, Some(tail)) => {
                this.statements(statements)?;
                this.flow_into(*tail, join)
            }
            ExprKind::If { condition, then, otherwise } => {
                let (yes, no) = (this.b.block(), this.b.block());
                this.test(*condition, yes, no);
                this.b.enter(yes);
                this.flow_into(*then, join);
                this.b.enter(no);
                match otherwise {
                    Some(otherwise) => this.flow_into(*otherwise, join),
                    None => this.pass(&[], join),
                }
            }
            ExprKind::Switch { subject, arms, default } => {
                this.switch(*subject, arms, *default, join)
            }
            _ => {
                let values = this.expr(id)?;
                this.pass(&values, join)
            }
        })
    }

    /// A join with no parameters discards the values.
    fn pass(&mut self, values: &[Value], join: Block) -> Option<()> {
        let wanted = self.b.function[join].params.len();
        self.b.jump(join, &values[..wanted]);
        Some(())
    }

    fn switch(
        &mut self,
        subject: ExprId,
        arms: &[SwitchArm],
        default: Option<ExprId>,
        join: Block,
    ) -> Option<()> {
        let value = self.value(subject)?;
        let bodies: Vec<ExprId> = arms.iter().map(|arm| arm.body).chain(default).collect();
        let blocks: Vec<Block> = bodies.iter().map(|_| self.b.block()).collect();
        // Some arm always applies, so the last needs no test.
        let (&last, tested) = blocks.split_last()?;
        let mut numbers = Vec::new();
        for (arm, &block) in arms.iter().zip(tested) {
            for label in &arm.labels {
                match label {
                    Literal::Int(number) => numbers.push((*number, block)),
                    Literal::Case(case) => numbers.push(((*case).into(), block)),
                    Literal::Str(text) => {
                        let (text, next) = (self.world.text(&mut self.b, text), self.b.block());
                        let equals = Op::Runtime(Symbol::StringEquals);
                        let is_equal = self.b.value(equals, &[value, text], Type::Bool);
                        self.b.branch(is_equal, block, next);
                        self.b.enter(next);
                    }
                    _ => panic!("{label:?} is not a label"),
                }
            }
        }
        if numbers.is_empty() {
            self.b.jump(last, &[])
        } else {
            self.b.switch(value, &numbers, last)
        }
        for (body, block) in bodies.into_iter().zip(blocks) {
            self.b.enter(block);
            self.flow_into(body, join);
        }
        Some(())
    }

    /// Leaves the current block for `yes` or `no`, as a boolean expression says.
    pub fn test(&mut self, id: ExprId, yes: Block, no: Block) {
        match self.body[id].kind {
            ExprKind::Unary(UnaryOp::Not, inner) => self.test(inner, no, yes),
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let undecided = self.b.block();
                match op {
                    BinaryOp::And => self.test(left, undecided, no),
                    _ => self.test(left, yes, undecided),
                }
                self.b.enter(undecided);
                self.test(right, yes, no);
            }
            _ => {
                if let Some(condition) = self.value(id) {
                    self.at(id, |this| this.b.branch(condition, yes, no));
                }
            }
        }
    }

    /// The value of `&&` or `||`.
    pub fn short_circuit(&mut self, id: ExprId) -> Value {
        let (yes, no, join) = (self.b.block(), self.b.block(), self.b.block());
        self.test(id, yes, no);
        for (block, truth) in [(yes, true), (no, false)] {
            self.b.enter(block);
            let result = self.b.bool(truth);
            self.b.jump(join, &[result]);
        }
        self.b.enter(join);
        self.b.param(join, Type::Bool)
    }

    pub fn repeat(
        &mut self,
        condition: Option<ExprId>,
        body: ExprId,
        step: Option<ExprId>,
    ) -> Outcome {
        let (head, inside) = (self.b.block(), self.b.block());
        let exits = LoopExits { step: self.b.block(), after: self.b.block() };
        self.loops.push(exits);
        self.b.jump(head, &[]);
        self.b.enter(head);
        match condition {
            Some(condition) => self.test(condition, inside, exits.after),
            None => self.b.jump(inside, &[]),
        }
        self.b.enter(inside);
        self.flow_into(body, exits.step);
        self.b.enter(exits.step);
        match step {
            Some(step) => drop(self.flow_into(step, head)),
            None => self.b.jump(head, &[]),
        }
        self.loops.pop();
        self.b.enter(exits.after);
        Some(Values::new())
    }

    pub fn for_each(&mut self, local: LocalId, list: ExprId, body: ExprId) -> Outcome {
        let is_moved = self.body.variable(list).is_some_and(|it| self.moves(list, it));
        let (ty, list) = (self.type_of(list), self.value(list)?);
        let drains = is_moved && !self.may_leave_loop(body, true);
        self.each_element(list, ty, drains, |this, element, exits| {
            this.declare(Variable::Local(local), &element);
            this.loops.push(exits);
            this.flow_into(body, exits.step);
            this.loops.pop();
        });
        Some(Values::new())
    }

    fn may_leave_loop(&self, id: ExprId, is_innermost: bool) -> bool {
        let mut leaves = false;
        match self.body[id].kind {
            ExprKind::Return(_) => return true,
            ExprKind::Break => return is_innermost,
            ref kind => {
                let is_innermost = is_innermost && !matches!(kind, ExprKind::Loop { .. });
                self.body.for_each_child(id, |it| {
                    leaves = leaves || self.may_leave_loop(it, is_innermost)
                });
            }
        }
        leaves
    }

    /// `visit` ends by leaving for one of the exits, or for somewhere else. A loop that `drains`
    /// moves each element out, so that it can be freed in its turn, and must run to the end.
    pub fn each_element(
        &mut self,
        mut list: Value,
        ty: Concrete,
        drains: bool,
        visit: impl FnOnce(&mut Self, Values, LoopExits),
    ) {
        let head = self.b.block();
        let exits = LoopExits { step: self.b.block(), after: self.b.block() };
        let (zero, length) = (self.b.int(0), self.b.length(list));
        if drains {
            list = self.b.value(Op::Unique(Home::None), &[list], Type::Ref(ty.shape()));
            self.b.effect(Op::SetLength, &[list, zero]);
        }
        self.b.jump(head, &[zero]);
        self.b.enter(head);
        let index = self.b.param(head, Type::Int);
        let has_more = self.b.compare(Cond::Lt, index, length);
        self.b.guard(has_more, exits.after, &[]);
        let element =
            self.element(if drains { Op::TakeElement } else { Op::Element }, list, index, ty);
        visit(self, element, exits);
        self.b.enter(exits.step);
        let next = self.b.add(index, 1);
        self.b.jump(head, &[next]);
        self.b.enter(exits.after);
    }

    pub fn leave(&mut self, target: impl FnOnce(LoopExits) -> Block) -> Outcome {
        self.b.jump(target(*self.loops.last()?), &[]);
        None
    }
}
