//! The order of blocks, their predecessors and their dominators.

use cranelift_entity::{EntityRef, PrimaryMap};
use smallvec::SmallVec;

use crate::{Block, Exit, Function};

/// Drops unreachable blocks, and numbers the others in reverse postorder.
pub fn renumber(function: &mut Function) {
    renumber_with(function, |_, _| false);
}

/// Where there is a choice, a block's successors come in the order of its edges, or else reversed.
pub fn renumber_with(function: &mut Function, is_reversed: impl Fn(Block, &Exit) -> bool) {
    let mut seen = function.per_block(false);
    let mut order = Vec::with_capacity(function.blocks.len());
    // Later edges are searched first, so that earlier ones come first in the end.
    let mut stack = vec![(Block::ENTRY, function[Block::ENTRY].exit.edges.len())];
    while let Some((block, left)) = stack.last_mut() {
        if *left == 0 {
            order.push(*block);
            stack.pop();
            continue;
        }
        *left -= 1;
        let exit = &function[*block].exit;
        let position = if is_reversed(*block, exit) { exit.edges.len() - 1 - *left } else { *left };
        let next = exit.edges[position].target;
        if !std::mem::replace(&mut seen[next], true) {
            stack.push((next, function[next].exit.edges.len()));
        }
    }
    order.reverse();
    if order.iter().copied().eq(function.blocks.keys()) {
        return;
    }
    let mut numbers = function.per_block(Block::ENTRY);
    for (number, &block) in order.iter().enumerate() {
        numbers[block] = Block::new(number);
    }
    function.blocks = order.iter().map(|&block| std::mem::take(&mut function[block])).collect();
    for edge in function.blocks.values_mut().flat_map(|block| &mut block.exit.edges) {
        edge.target = numbers[edge.target];
    }
}

/// One entry for each edge into a block, in rising order.
pub type Predecessors = PrimaryMap<Block, SmallVec<[Block; 4]>>;

pub fn predecessors(function: &Function) -> Predecessors {
    let mut all = function.per_block(SmallVec::new());
    for (block, data) in &function.blocks {
        data.exit.edges.iter().for_each(|edge| all[edge.target].push(block));
    }
    all
}

pub struct Cfg {
    pub predecessors: Predecessors,
    /// Each block's immediate dominator; the entry is its own.
    pub parent: PrimaryMap<Block, Block>,
    /// For each block, the preorder numbers of those that it dominates, itself first.
    spans: PrimaryMap<Block, (u32, u32)>,
}

impl Cfg {
    /// One pass finds the dominators, since an edge that leads backwards leads to a dominator.
    pub fn new(function: &Function) -> Cfg {
        let predecessors = predecessors(function);
        let mut parent = function.per_block(Block::ENTRY);
        for (block, sources) in predecessors.iter().skip(1) {
            // From the last, so that the common dominator climbs a long chain only once.
            let forward = sources.iter().rev().copied().filter(|&source| source < block);
            let common = forward.reduce(|mut left, mut right| {
                while left != right {
                    if left > right { left = parent[left] } else { right = parent[right] }
                }
                left
            });
            parent[block] = common.expect("blocks are reachable, in reverse postorder");
        }
        let mut sizes = function.per_block(1);
        for block in function.blocks.keys().skip(1).rev() {
            sizes[parent[block]] += sizes[block];
        }
        // While its children are being numbered, a block's span ends where the next one begins.
        let mut spans = function.per_block((0, 1));
        for block in function.blocks.keys().skip(1) {
            let start = spans[parent[block]].1;
            spans[parent[block]].1 += sizes[block];
            spans[block] = (start, start + 1);
        }
        Cfg { predecessors, parent, spans }
    }

    pub fn dominates(&self, above: Block, below: Block) -> bool {
        let (start, end) = self.spans[above];
        (start..end).contains(&self.spans[below].0)
    }

    /// The blocks in an order where each is directly followed by all that it dominates.
    pub fn preorder(&self) -> Vec<Block> {
        let mut order = vec![Block::ENTRY; self.spans.len()];
        self.spans.iter().for_each(|(block, span)| order[span.0 as usize] = block);
        order
    }

    /// The block from which a loop is entered, if there is only one.
    pub fn preheader(&self, header: Block) -> Option<Block> {
        let (parent, mut sources) = (self.parent[header], self.predecessors[header].iter());
        sources.all(|&source| source == parent || source >= header).then_some(parent)
    }

    pub fn is_loop_header(&self, block: Block) -> bool {
        self.predecessors[block].last().is_some_and(|&source| source >= block)
    }
}
