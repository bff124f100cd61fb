//! Copies parts of loops, and mends SSA form afterwards.

use rustc_hash::FxHashMap;

use crate::analysis::cfg;
use crate::*;

/// Each region is a loop's header, then other blocks of that loop; no two overlap. The edges that
/// enter the loop go to a copy of the region, and come back to the original at its header.
pub fn first_turns(function: &mut Function, regions: &[Vec<Block>], data: &Data) -> bool {
    if regions.is_empty() {
        return false;
    }
    pass_out_through_variables(function, regions, data);
    let mut copies = function.per_block(None);
    for (copy, &block) in (function.blocks.len() as u32..).zip(regions.iter().flatten()) {
        copies[block] = Some(Block::from_u32(copy));
    }
    let mut is_header = function.per_block(false);
    regions.iter().for_each(|region| is_header[region[0]] = true);
    for (block, contents) in &mut function.blocks {
        for edge in
            contents.exit.edges.iter_mut().filter(|it| it.target > block && is_header[it.target])
        {
            edge.target = copies[edge.target].expect("is in a region");
        }
    }
    for region in regions {
        let defined = region.iter().flat_map(|&block| function.blocks[block].defs());
        let twins: FxHashMap<Value, Value> =
            defined.map(|value| (value, function.types.push(function.types[value]))).collect();
        for &block in region {
            let mut copy = function[block].clone();
            copy.rename(|value| *twins.get(&value).unwrap_or(&value));
            for edge in copy.exit.edges.iter_mut().filter(|edge| region[1..].contains(&edge.target))
            {
                edge.target = copies[edge.target].expect("is in a region");
            }
            function.blocks.push(copy);
        }
    }
    cfg::renumber(function);
    ssa::run(function);
    true
}

/// Leaves no use outside a region of a value that it defines.
fn pass_out_through_variables(function: &mut Function, regions: &[Vec<Block>], data: &Data) {
    let (mut block_regions, mut homes) =
        (function.per_block(None), function.per_value(Block::ENTRY));
    for region in regions {
        for &block in region {
            block_regions[block] = Some(region[0]);
            function[block].defs().for_each(|value| homes[value] = block);
        }
    }
    let region_of = |value| block_regions[homes[value]];
    for (value, variable) in
        read_through_variables(function, data, region_of, |it| block_regions[it])
    {
        function[homes[value]].insts.push(Inst::new(Op::Set(variable), &[value], &[], Site::NONE));
    }
}

/// Makes each use of a value outside its region read a new variable, which the caller must set.
pub fn read_through_variables(
    function: &mut Function,
    data: &Data,
    value_region: impl Fn(Value) -> Option<Block>,
    block_region: impl Fn(Block) -> Option<Block>,
) -> Vec<(Value, Var)> {
    let mut variables = function.per_value(None);
    for (block, contents) in &mut function.blocks {
        let mut gets = Vec::new();
        for value in contents.uses_mut() {
            if value_region(*value).is_some_and(|region| Some(region) != block_region(block)) {
                let ty = function.types[*value];
                let variable =
                    *variables[*value].get_or_insert_with(|| function.variables.push(ty));
                *value = function.types.push(ty);
                gets.push(Inst::new(Op::Get(variable), &[], &[*value], Site::NONE));
            }
        }
        contents.insts.splice(..0, gets);
    }
    for (variable, &ty) in &function.variables {
        let (constant, ty) = data.unset(ty);
        let unset = function.types.push(ty);
        function.blocks[Block::ENTRY].insts.extend([
            Inst::new(Op::Const(constant), &[], &[unset], Site::NONE),
            Inst::new(Op::Set(variable), &[unset], &[], Site::NONE),
        ]);
    }
    variables.into_iter().filter_map(|(value, variable)| Some((value, variable?))).collect()
}
