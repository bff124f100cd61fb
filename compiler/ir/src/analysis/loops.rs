//! The loops of a function, and how they nest.

use cranelift_entity::PrimaryMap;

use super::cfg::Cfg;
use crate::{Block, Function, Inst};

/// A loop is known by its header.
pub struct Loops {
    /// The innermost loop of each block; a header is in its own.
    pub innermost: PrimaryMap<Block, Option<Block>>,
    /// For each header, the loop around its own.
    pub outer: PrimaryMap<Block, Option<Block>>,
}

impl Loops {
    pub fn new(function: &Function, cfg: &Cfg) -> Loops {
        let (mut innermost, mut outer) = (function.per_block(None), function.per_block(None));
        // Inner headers come later, so their loops are found first.
        for header in function.blocks.keys().rev().filter(|&block| cfg.is_loop_header(block)) {
            innermost[header] = Some(header);
            let mut pending: Vec<Block> = cfg.predecessors[header].to_vec();
            pending.retain(|&source| source >= header);
            while let Some(mut block) = pending.pop() {
                if let Some(inner) = innermost[block] {
                    block = inner;
                    while let Some(next) = outer[block] {
                        block = next;
                    }
                    if block == header {
                        continue;
                    }
                    outer[block] = Some(header);
                } else {
                    innermost[block] = Some(header);
                }
                pending.extend(cfg.predecessors[block].iter().filter(|&&source| source < block));
            }
        }
        Loops { innermost, outer }
    }

    /// The loops that `block` is in, innermost first.
    pub fn around(&self, block: Block) -> impl Iterator<Item = Block> {
        std::iter::successors(self.innermost[block], |&header| self.outer[header])
    }

    /// The blocks of each loop that has none inside it, header first.
    pub fn innermost_bodies(&self) -> Vec<Vec<Block>> {
        let mut bodies: PrimaryMap<Block, _> = vec![Vec::new(); self.outer.len()].into();
        for (block, &header) in &self.innermost {
            header.into_iter().for_each(|header| bodies[header].push(block));
        }
        self.outer.values().flatten().for_each(|&outer| bodies[outer].clear());
        bodies.into_iter().map(|it| it.1).filter(|body| !body.is_empty()).collect()
    }

    /// For each header, whether its loop has such an instruction, in an inner loop or not.
    pub fn containing(
        &self,
        function: &Function,
        test: impl Fn(&Inst) -> bool,
    ) -> PrimaryMap<Block, bool> {
        let mut found = function.per_block(false);
        for (block, _) in function.blocks.iter().filter(|(_, data)| data.insts.iter().any(&test)) {
            self.around(block).for_each(|header| found[header] = true);
        }
        found
    }

    pub fn contains(&self, header: Block, block: Block) -> bool {
        self.around(block).take_while(|&inner| inner >= header).any(|inner| inner == header)
    }
}
