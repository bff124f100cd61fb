//! Replaces calls by the bodies of their callees.

use cranelift_entity::{EntityRef, PrimaryMap};

use crate::analysis::calls::CallGraph;
use crate::analysis::cfg::{self, Cfg};
use crate::analysis::loops::Loops;
use crate::*;

/// The largest callees that are inlined, by [`size`]: always, as they are no larger than a call;
const TINY: usize = 8;
/// at any call that may be hot;
const SMALL: usize = 24;
/// in a loop, or where that may keep a new record off the heap;
const MEDIUM: usize = 100;
/// and for the sake of a new record, at their only call.
const LARGE: usize = 400;
/// A caller of this size takes in only tiny callees.
const FULL: usize = 2_000;
/// A recursive function is inlined into itself if the result is no larger.
const UNROLLED: usize = 100;

pub struct Inliner<'a> {
    pub functions: &'a PrimaryMap<FuncId, Function>,
    /// Of the functions that are already optimised. Only those are inlined.
    pub sizes: &'a PrimaryMap<FuncId, Option<usize>>,
    pub calls: &'a CallGraph,
}

impl Inliner<'_> {
    pub fn inline_finished(&self, function: &mut Function) -> bool {
        let loops = function.has_loop().then(|| Loops::new(function, &Cfg::new(function)));
        self.inline_up_to(function, |block, _, _| {
            let is_in_loop = loops.as_ref().is_some_and(|loops| loops.innermost[block].is_some());
            if is_in_loop { MEDIUM } else { SMALL }
        })
    }

    pub fn inline_for_new_records(&self, function: &mut Function) -> bool {
        let mut is_new = function.per_value(false);
        for inst in function.insts().filter(|inst| matches!(inst.op, Op::New(_))) {
            is_new[inst.results[0]] = true;
        }
        self.inline_up_to(function, |_, callee, args| match self.calls.callers[callee].len() {
            _ if !args.iter().any(|&arg| is_new[arg]) => 0,
            1 => LARGE,
            _ => MEDIUM,
        })
    }

    fn inline_up_to(
        &self,
        function: &mut Function,
        limit: impl Fn(Block, FuncId, &[Value]) -> usize,
    ) -> bool {
        let mut room = FULL.saturating_sub(size(function));
        inline_calls(function, |block, callee, args| {
            let size = self.sizes[callee]?;
            if size > TINY {
                room = room.checked_sub(size).filter(|_| size <= limit(block, callee, args))?;
            }
            Some(&self.functions[callee])
        })
    }
}

/// Cuts the depth of a small function's recursion, and spares the calls that only test and return.
pub fn unroll_recursion(id: FuncId, function: &mut Function) -> bool {
    let self_calls = function.insts().filter(|inst| inst.op == Op::Call(id)).count();
    let own_size = size(function);
    if self_calls == 0 || own_size * (self_calls + 1) > UNROLLED {
        return false;
    }
    let original = function.clone();
    let choose = |_, callee, _: &[Value]| (callee == id).then_some(&original);
    if self_calls > 1 && own_size * (self_calls * (self_calls + 1) + 1) <= UNROLLED {
        inline_calls(function, choose);
    }
    inline_calls(function, choose)
}

/// The entry is a wrapper around `main`. Once that is inlined, profiles should still show its name.
pub fn name_entry(module: &mut Module) {
    let name = module.functions[module.entry].name.replace("<entry>", "main");
    let callees = CallGraph::new(module).callees;
    if let Some((id, main)) = module.functions.iter().find(|(_, function)| function.name == name)
        && callees.values().flatten().all(|&callee| callee != id)
    {
        let (site, entry) = (main.site, &mut module.functions[module.entry]);
        (entry.name, entry.site) = (name, site);
    }
}

/// Roughly in proportion to the machine code.
pub fn size(function: &Function) -> usize {
    let weight = |inst: &Inst| match inst.op {
        Op::Const(_) => 0,
        Op::Call(_) | Op::Runtime(_) | Op::Check(_) | Op::Unique(_) | Op::Reserve(_) => 2,
        Op::New(_) | Op::Text(_) => 2 + inst.args.len(),
        Op::Lock(_) | Op::Unlock(_) | Op::Entry(_) => 4,
        _ => 1,
    };
    function.insts().map(weight).sum::<usize>() + function.blocks.len()
}

fn inline_calls<'a>(
    function: &mut Function,
    mut choose: impl FnMut(Block, FuncId, &[Value]) -> Option<&'a Function>,
) -> bool {
    let blocks_before = function.blocks.len();
    for block in function.blocks.keys() {
        if !function[block].insts.iter().any(|inst| matches!(inst.op, Op::Call(_))) {
            continue;
        }
        let (insts, exit) =
            (std::mem::take(&mut function[block].insts), std::mem::take(&mut function[block].exit));
        let mut current = block;
        for inst in insts {
            if let Op::Call(callee) = inst.op
                && let Some(callee) = choose(block, callee, &inst.args)
            {
                current = splice(function, current, inst, callee);
            } else {
                function[current].insts.push(inst);
            }
        }
        function[current].exit = exit;
    }
    let has_changed = function.blocks.len() > blocks_before;
    if has_changed {
        cfg::renumber(function);
    }
    has_changed
}

/// Ends `block` with a copy of `callee`, and gives the block that its returns lead to.
fn splice(function: &mut Function, block: Block, call: Inst, callee: &Function) -> Block {
    let after =
        function.blocks.push(BlockData { params: call.results.to_vec(), ..BlockData::default() });
    let (first_block, first_value) = (function.blocks.len(), function.types.len());
    callee.types.values().for_each(|&ty| _ = function.types.push(ty));
    function[block].exit =
        Exit::jump(Edge { target: Block::new(first_block), args: call.args }, call.site);
    for original in callee.blocks.values() {
        let mut copy = original.clone();
        copy.rename(|value| Value::new(first_value + value.index()));
        for edge in &mut copy.exit.edges {
            edge.target = Block::new(first_block + edge.target.index());
        }
        if copy.exit.kind == ExitKind::Return {
            copy.exit = Exit::jump(Edge { target: after, args: copy.exit.args }, copy.exit.site);
        }
        if callee.site == Site::NONE {
            let unplaced = copy.insts.iter_mut().filter(|inst| inst.site == Site::NONE);
            unplaced.for_each(|inst| inst.site = call.site);
        }
        function.blocks.push(copy);
    }
    after
}
