//! Simplifies the control-flow graph: skips and merges blocks, and drops needless parameters.

use crate::analysis::cfg;
use crate::*;

pub fn run(function: &mut Function) {
    if function.blocks.len() > 1 {
        shorten_edges(function);
        cfg::renumber(function);
        drop_single_valued_params(function);
        merge_chains(function);
        cfg::renumber(function);
    }
}

/// Takes each edge past blocks that do nothing but jump, or branch on a constant that it passes.
fn shorten_edges(function: &mut Function) {
    let (uses, constants) = (function.use_counts(), function.integer_constants());
    let (mut is_passable, mut is_header) = (function.per_block(false), function.per_block(false));
    for (block, data) in &function.blocks {
        data.exit.edges.iter().for_each(|edge| is_header[edge.target] |= edge.target <= block);
    }
    for (block, data) in &function.blocks {
        // A parameter that other blocks use must stay on their way.
        let is_private = |&param: &Value| {
            uses[param] == data.exit.uses().filter(|&it| it == param).count() as u32
        };
        is_passable[block] =
            data.insts.is_empty() && data.params.len() <= 16 && data.params.iter().all(is_private);
        // Going past a loop's header would make a second way in, and hoisting needs the block before.
        let is_by_header = |edge: &Edge| edge.target > block && is_header[edge.target];
        is_passable[block] &= !is_header[block] && !data.exit.edges.iter().any(is_by_header);
    }
    for block in function.blocks.keys().rev() {
        for position in 0..function[block].exit.edges.len() {
            while let edge = &function[block].exit.edges[position]
                && is_passable[edge.target]
            {
                let BlockData { params, exit, .. } = &function[edge.target];
                let passed = |value| {
                    params.iter().position(|&it| it == value).map_or(value, |at| edge.args[at])
                };
                let onward = match exit.kind {
                    ExitKind::Jump => &exit.edges[0],
                    ExitKind::Branch | ExitKind::Switch(_) => match constants[passed(exit.args[0])]
                    {
                        Some(constant) => &exit.edges[exit.edge_for(constant)],
                        None => break,
                    },
                    _ => break,
                };
                let args = onward.args.iter().copied().map(passed).collect();
                function[block].exit.edges[position] = Edge { target: onward.target, args };
            }
        }
        let exit = &mut function[block].exit;
        if exit.edges.len() > 1 && exit.edges.iter().all(|edge| *edge == exit.edges[0]) {
            exit.always_take(0);
        }
    }
}

#[derive(Clone, Copy)]
enum Passed {
    Nothing,
    Only(Value),
    Several,
}

fn drop_single_valued_params(function: &mut Function) {
    let mut passings = Vec::new();
    function.for_each_passing(|param, arg| passings.push((param, arg)));
    let (mut replacements, mut passed) =
        (Replacements::default(), function.per_value(Passed::Nothing));
    passings.sort_by_key(|passing| passing.0);
    let mut groups: Vec<&[(Value, Value)]> = passings.chunk_by(|a, b| a.0 == b.0).collect();
    // Dropping one may leave another with a single value, such as that of an outer loop.
    loop {
        let before = groups.len();
        groups.retain(|group| {
            let param = group[0].0;
            let others =
                group.iter().map(|it| replacements.resolve(it.1)).filter(|&arg| arg != param);
            passed[param] = others.fold(Passed::Nothing, |seen, arg| match seen {
                Passed::Nothing => Passed::Only(arg),
                Passed::Only(first) if first == arg => seen,
                _ => Passed::Several,
            });
            let Passed::Only(value) = passed[param] else { return true };
            replacements.insert(param, value);
            false
        });
        if groups.len() == before {
            break;
        }
    }
    function.retain_params(|param| !matches!(passed[param], Passed::Only(_)));
    replacements.apply(function);
}

/// A block with one way in has no parameters by now.
fn merge_chains(function: &mut Function) {
    let mut ways_in = function.per_block(0);
    for edge in function.blocks.values().flat_map(|block| &block.exit.edges) {
        ways_in[edge.target] += 1;
    }
    for block in function.blocks.keys() {
        while let [Edge { target, .. }] = function[block].exit.edges[..]
            && ways_in[target] == 1
        {
            let next = std::mem::take(&mut function[target]);
            function[block].insts.extend(next.insts);
            function[block].exit = next.exit;
        }
    }
}
