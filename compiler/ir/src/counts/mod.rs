//! States each retain and release, from where references are last used.
//!
//! A reference is *owned* if it holds a count, or else *borrowed*. An owned one gives its count to
//! its last use if that takes it, and is released as soon as it is dead otherwise. A borrowed one
//! is retained wherever it is taken.

mod balance;
mod borrow;
mod liveness;
mod passing;

use cranelift_entity::{EntitySet, PrimaryMap};

use self::liveness::Liveness;
use self::passing::Passing;
use crate::analysis::calls::CallGraph;
use crate::analysis::cfg;
use crate::analysis::effects::Effects;
use crate::pipeline::each_function;
use crate::*;

/// Without `optimize`, every reference but a constant is owned.
pub fn place(module: &mut Module, optimize: bool) {
    let effects = optimize.then(|| {
        let calls = CallGraph::new(module);
        passing::infer(module, &calls);
        Effects::new(module, &calls)
    });
    let passing = Passing::new(module);
    each_function(module, |function, runner| {
        runner.run("counts", function, |function| {
            let predecessors = cfg::predecessors(function);
            let liveness = Liveness::new(function, &predecessors);
            let borrowed = match &effects {
                Some(effects) => borrow::choose(function, &liveness, effects, runner.data),
                None => function.borrowed.clone(),
            };
            for param in function.blocks.values().flat_map(|block| &block.params) {
                if borrowed.contains(*param) {
                    function.borrowed.insert(*param);
                }
            }
            Placer::new(function, &borrowed, &liveness, &passing).run(function, &predecessors);
        });
        if cfg!(debug_assertions)
            && let Err(fault) = balance::verify(function, &passing)
        {
            panic!("bad counts in `{}`: {fault}", function.name);
        }
    });
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holding {
    /// A scalar, null or a static cell.
    Nothing,
    Borrowed,
    Owned,
}

struct Placer<'a> {
    holdings: PrimaryMap<Value, Holding>,
    liveness: &'a Liveness,
    passing: &'a Passing,
    /// The last block in which each value was found to be live, going backwards.
    live: PrimaryMap<Value, Option<Block>>,
}

impl<'a> Placer<'a> {
    fn new(
        function: &Function,
        borrowed: &EntitySet<Value>,
        liveness: &'a Liveness,
        passing: &'a Passing,
    ) -> Self {
        let holding = |value| match value {
            _ if !liveness.is_tracked(value) => Holding::Nothing,
            _ if borrowed.contains(value) => Holding::Borrowed,
            _ => Holding::Owned,
        };
        let holdings = function.types.keys().map(holding).collect();
        Placer { holdings, liveness, passing, live: function.per_value(None) }
    }

    fn run(mut self, function: &mut Function, predecessors: &cfg::Predecessors) {
        let mut prefixes = function.per_block(Vec::new());
        let original_blocks = function.blocks.len();
        for block in function.blocks.keys() {
            let survivors = self.owned_at_exit(function, block);
            let exit = &function[block].exit;
            let mut last = match exit.kind {
                ExitKind::Return => self.settle(&survivors, exit.args.iter().copied(), exit.site),
                _ => Vec::new(),
            };
            for position in 0..function[block].exit.edges.len() {
                let exit = &function[block].exit;
                let (edge, site) = (&exit.edges[position], exit.site);
                let insts = self.along(function, edge, &survivors, site);
                if insts.is_empty() || exit.edges.len() == 1 {
                    last.extend(insts);
                } else if predecessors[edge.target].len() == 1 && edge.args.is_empty() {
                    prefixes[edge.target] = insts;
                } else {
                    let exit = Exit::jump(edge.clone(), site);
                    let between =
                        function.blocks.push(BlockData { insts, exit, ..BlockData::default() });
                    function[block].exit.edges[position] = between.into();
                }
            }
            survivors.iter().for_each(|&value| self.live[value] = Some(block));
            self.through(block, &mut function[block], last);
        }
        for (block, prefix) in prefixes {
            function[block].insts.splice(..0, prefix);
        }
        if function.blocks.len() > original_blocks {
            cfg::renumber(function);
        }
    }

    fn owned_at_exit(&self, function: &Function, block: Block) -> Vec<Value> {
        let mut values = self.liveness.leaving(block).to_vec();
        values.extend(function[block].exit.uses());
        values.retain(|&value| self.holdings[value] == Holding::Owned);
        values.sort_unstable();
        values.dedup();
        values
    }

    /// What must happen on an edge, for the target to start with one count of each that it owns.
    fn along(&self, function: &Function, edge: &Edge, owned: &[Value], site: Site) -> Vec<Inst> {
        let passed = function[edge.target].params.iter().zip(&edge.args);
        let taken = passed.filter(|(param, _)| self.holdings[**param] == Holding::Owned);
        let needed = self.liveness.entering(edge.target).iter();
        let needed = needed.filter(|&&value| self.holdings[value] == Holding::Owned);
        self.settle(owned, taken.map(|(_, &arg)| arg).chain(needed.copied()), site)
    }

    /// Goes from one count of each of `owned`, which is sorted, to one for each of `wanted`.
    fn settle(
        &self,
        owned: &[Value],
        wanted: impl Iterator<Item = Value>,
        site: Site,
    ) -> Vec<Inst> {
        let (mut spare, mut insts) = (vec![true; owned.len()], Vec::new());
        for value in wanted.filter(|&value| self.holdings[value] != Holding::Nothing) {
            if !owned.binary_search(&value).is_ok_and(|at| std::mem::take(&mut spare[at])) {
                insts.push(Inst::new(Op::Retain, &[value], &[], site));
            }
        }
        let unwanted = owned.iter().zip(spare).filter(|(_, is_spare)| *is_spare);
        insts.extend(unwanted.map(|(&value, _)| Inst::new(Op::Release, &[value], &[], site)));
        insts
    }

    /// Rewrites a block from its end, where `last` goes.
    fn through(&mut self, block: Block, data: &mut BlockData, last: Vec<Inst>) {
        let mut reversed = last;
        reversed.reverse();
        reversed.reserve(data.insts.len());
        let mut first_site = data.exit.site;
        while let Some(inst) = data.insts.pop() {
            first_site = inst.site;
            self.around(block, inst, &mut reversed);
        }
        let unused = data.params.iter().filter(|&&param| self.is_spent(param, block));
        reversed.extend(unused.map(|&param| Inst::new(Op::Release, &[param], &[], first_site)));
        reversed.reverse();
        data.insts = reversed;
    }

    /// Whether `value` has a count and no later use.
    fn is_spent(&self, value: Value, block: Block) -> bool {
        self.holdings[value] == Holding::Owned && self.live[value] != Some(block)
    }

    fn around(&mut self, block: Block, mut inst: Inst, reversed: &mut Vec<Inst>) {
        let site = inst.site;
        let count = |op, value| Inst::new(op, &[value], &[], site);
        if inst.op == Op::Text(Text::Concat) && self.is_spent(inst.args[0], block) {
            inst.op = Op::Text(Text::Append);
        }
        // What is only looked at must outlast the instruction, even if it is also taken.
        let takes = |position| self.passing.takes(inst.op, position);
        for (_, &arg) in inst.args.iter().enumerate().filter(|&(position, _)| !takes(position)) {
            if self.is_spent(arg, block) {
                reversed.push(count(Op::Release, arg));
            }
            self.live[arg] = Some(block);
        }
        let mut retained = Values::new();
        for (_, &arg) in inst.args.iter().enumerate().filter(|&(position, _)| takes(position)) {
            if !self.is_spent(arg, block) && self.holdings[arg] != Holding::Nothing {
                retained.push(arg);
            }
            self.live[arg] = Some(block);
        }
        for &result in &inst.results {
            match (self.is_spent(result, block), inst.op.lends()) {
                (true, false) => reversed.push(count(Op::Release, result)),
                (false, true) if self.holdings[result] == Holding::Owned => {
                    reversed.push(count(Op::Retain, result));
                }
                _ => {}
            }
        }
        reversed.push(inst);
        reversed.extend(retained.into_iter().map(|arg| count(Op::Retain, arg)));
    }
}
