//! Removes the checks and branches that earlier ones have settled, bounds checks above all.

use cranelift_entity::{EntitySet, PrimaryMap};
use rustc_hash::FxHashMap;

use super::fold::Definition;
use crate::analysis::Flows;
use crate::analysis::cfg::{self, Cfg};
use crate::*;

pub fn run(function: &mut Function) {
    let cfg = Cfg::new(function);
    let mut pass = Pass {
        cfg: &cfg,
        block: Block::ENTRY,
        definitions: function.per_value(None),
        facts: FxHashMap::default(),
        safe_steps: EntitySet::new(),
    };
    // The conditions of bounds checks whose upper bound is known to hold, with their indexes.
    let mut half_proved = Vec::new();
    let mut taken = Vec::new();
    for block in cfg.preorder() {
        pass.block = block;
        if let [source] = cfg.predecessors[block][..]
            && let Exit { kind: ExitKind::Branch, args, edges, .. } = &function[source].exit
        {
            pass.learn(args[0], edges[0].target == block, &function.types);
        }
        let (types, data) = (&function.types, &mut function.blocks[block]);
        let mut position = 0;
        data.insts.retain(|inst| {
            if let Op::Check(_) = inst.op {
                if pass.truth(inst.args[0], types) == Some(true) {
                    return false;
                }
                half_proved
                    .extend(pass.index_below_bound(inst.args[0]).map(|it| (block, position, it)));
                pass.learn(inst.args[0], true, types);
            } else if let [result] = inst.results[..] {
                pass.define(result, inst);
            }
            position += 1;
            true
        });
        if data.exit.kind == ExitKind::Branch {
            taken.extend(pass.truth(data.exit.args[0], types).map(|truth| (block, truth)));
        }
    }
    if !half_proved.is_empty() || function.insts().any(|inst| pass.divides_by_constant(inst)) {
        let may_be_negative = pass.possibly_negative(function);
        pass.drop_signs(function, &may_be_negative);
        half_proved.retain(|&(_, _, index)| !may_be_negative.contains(index));
        for checks in half_proved.chunk_by(|a, b| a.0 == b.0) {
            let (mut positions, mut proved) = (0.., checks.iter().map(|it| it.1).peekable());
            function[checks[0].0].insts.retain(|_| {
                let position = positions.next();
                proved.next_if(|&it| Some(it) == position).is_none()
            });
        }
    }
    for &(block, truth) in &taken {
        function[block].exit.always_take(usize::from(!truth));
    }
    if !taken.is_empty() {
        cfg::renumber(function);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Claim {
    Is(Value),
    Compares(Cond, Value, Value),
    /// It is less than some integer, so adding one does not wrap.
    HasBound(Value),
}

struct Pass<'a> {
    cfg: &'a Cfg,
    block: Block,
    definitions: PrimaryMap<Value, Option<Definition>>,
    /// Each holds in the blocks that its own dominates.
    facts: FxHashMap<Claim, (Block, bool)>,
    /// The results of `x + 1` that do not wrap.
    safe_steps: EntitySet<Value>,
}

impl Pass<'_> {
    fn define(&mut self, value: Value, inst: &Inst) {
        self.definitions[value] = Some(Definition::of(inst));
        if inst.op == Op::Binary(Binary::Add)
            && self.integer(inst.args[1]) == Some(1)
            && self.knows(Claim::HasBound(inst.args[0])).is_some()
        {
            self.safe_steps.insert(value);
        }
    }

    fn learn(&mut self, condition: Value, truth: bool, types: &PrimaryMap<Value, Type>) {
        let (claim, is_positive) = self.claim(condition, types);
        self.record(claim, truth == is_positive);
        if let (Claim::Compares(Cond::Lt, lesser, _), true) = (claim, truth == is_positive) {
            self.record(Claim::HasBound(lesser), true);
        }
    }

    /// A fact of an enclosing region is not replaced by one of a smaller region.
    fn record(&mut self, claim: Claim, truth: bool) {
        if self.knows(claim).is_none() {
            self.facts.insert(claim, (self.block, truth));
        }
    }

    fn truth(&self, condition: Value, types: &PrimaryMap<Value, Type>) -> Option<bool> {
        let (claim, is_positive) = self.claim(condition, types);
        Some(self.knows(claim)? == is_positive)
    }

    fn knows(&self, claim: Claim) -> Option<bool> {
        let &(block, truth) = self.facts.get(&claim)?;
        self.cfg.dominates(block, self.block).then_some(truth)
    }

    /// What a condition says, and whether it affirms or denies that.
    fn claim(&self, condition: Value, types: &PrimaryMap<Value, Type>) -> (Claim, bool) {
        let Some(Definition { op: Op::Compare(cond), args: [left, right] }) =
            self.definitions[condition]
        else {
            return (Claim::Is(condition), true);
        };
        match cond {
            Cond::Ne => (Claim::Compares(Cond::Eq, left, right), false),
            Cond::Le if types[left] == Type::Int => (Claim::Compares(Cond::Lt, right, left), false),
            _ => (Claim::Compares(cond, left, right), true),
        }
    }

    fn index_below_bound(&self, condition: Value) -> Option<Value> {
        let Definition { op, args: [index, length] } = self.definitions[condition]?;
        let is_below = self.knows(Claim::Compares(Cond::Lt, index, length)) == Some(true);
        (op == Op::Compare(Cond::Below) && is_below).then_some(index)
    }

    fn integer(&self, value: Value) -> Option<i64> {
        match self.definitions[value]?.op {
            Op::Const(Const::Int(number)) => Some(number),
            _ => None,
        }
    }

    fn divides_by_constant(&self, inst: &Inst) -> bool {
        matches!(inst.op, Op::Binary(Binary::Div | Binary::Rem))
            && self.integer(inst.args[1]).is_some_and(|divisor| divisor > 0)
    }

    /// Division is cheaper without signs. They also do not matter in `x % 2 == 0`.
    fn drop_signs(&self, function: &mut Function, may_be_negative: &EntitySet<Value>) {
        let mut other_uses = function.use_counts();
        for inst in function.insts().filter(|it| matches!(it.op, Op::Compare(Cond::Eq | Cond::Ne)))
        {
            other_uses[inst.args[0]] -= u32::from(self.integer(inst.args[1]) == Some(0));
        }
        let insts = function.blocks.values_mut().flat_map(|block| &mut block.insts);
        for inst in insts.filter(|inst| self.divides_by_constant(inst)) {
            let is_remainder = inst.op == Op::Binary(Binary::Rem);
            let tests_low_bits = is_remainder
                && other_uses[inst.results[0]] == 0
                && self.integer(inst.args[1]).is_some_and(|divisor| divisor.count_ones() == 1);
            if tests_low_bits || !may_be_negative.contains(inst.args[0]) {
                inst.op = Op::Binary(if is_remainder {
                    Binary::UnsignedRem
                } else {
                    Binary::UnsignedDiv
                });
            }
        }
    }

    /// Assumes that nothing is negative, and spreads the doubt from whatever may be.
    fn possibly_negative(&self, function: &Function) -> EntitySet<Value> {
        let (mut flows, mut doubtful) = (Vec::new(), function.params().to_vec());
        function.for_each_passing(|param, arg| flows.push((arg, param)));
        for inst in function.insts() {
            let Some(&result) = inst.results.first() else { continue };
            let is_positive =
                |position: usize| self.integer(inst.args[position]).is_some_and(|it| it > 0);
            match inst.op {
                Op::Const(Const::Int(0..)) | Op::Length | Op::ByteAt => {}
                Op::Binary(Binary::And | Binary::Max | Binary::UnsignedRem) if is_positive(1) => {}
                Op::Binary(Binary::Add) if self.safe_steps.contains(result) => {
                    flows.push((inst.args[0], result))
                }
                Op::Binary(Binary::Div | Binary::UnsignedDiv) if is_positive(1) => {
                    flows.push((inst.args[0], result))
                }
                Op::Binary(Binary::Rem | Binary::Shr | Binary::UnsignedShr) => {
                    flows.push((inst.args[0], result))
                }
                Op::Binary(Binary::And | Binary::Min | Binary::Max) => {
                    flows.extend(inst.args.iter().map(|&arg| (arg, result)));
                }
                _ => doubtful.extend(&inst.results),
            }
        }
        let mut may_be_negative = EntitySet::new();
        doubtful.iter().for_each(|&value| _ = may_be_negative.insert(value));
        Flows::new(flows).spread(doubtful, |value| may_be_negative.insert(value));
        may_be_negative
    }
}
