//! Carries the length of a list beside it through a loop, so that a change to an element is seen
//! to leave the length alone.

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::*;

/// Gives each such parameter with its block and the new one, for [`super::redundant`].
pub fn run(function: &mut Function, data: &Data) -> Vec<(Block, Value, Value)> {
    let loops = Loops::new(function, &Cfg::new(function));
    let is_list =
        |ty: Type| matches!(ty, Type::Ref(id) if matches!(data[id].kind, ShapeKind::List(_)));
    // A length is read before the branch that might find the list to be null.
    let mut may_be_null = function.per_value(false);
    function.for_each_passing(|param, arg| may_be_null[param] |= !is_list(function.types[arg]));
    let mut positions = function.per_block(Vec::new());
    let mut pairs = Vec::new();
    for (block, contents) in &mut function.blocks {
        for position in 0..contents.params.len() {
            let list = contents.params[position];
            if loops.innermost[block].is_some()
                && is_list(function.types[list])
                && !may_be_null[list]
            {
                let length = function.types.push(Type::Int);
                contents.params.push(length);
                positions[block].push(position);
                pairs.push((block, list, length));
            }
        }
    }
    for BlockData { insts, exit, .. } in function.blocks.values_mut() {
        for edge in &mut exit.edges {
            for &position in &positions[edge.target] {
                let length = function.types.push(Type::Int);
                insts.push(Inst::new(Op::Length, &[edge.args[position]], &[length], exit.site));
                edge.args.push(length);
            }
        }
    }
    pairs
}
