//! Bounds on source text. Past one, the answer is `[limit]`; docs/limits.md lists them all.

pub const FILE_BYTES: usize = 16 << 20;

/// Brackets, blocks, prefix operators, types and usages inside one another.
pub const NESTING: usize = 1_000;

/// The height of any syntax tree, in which each link of a sum, an `else if` chain, a call chain
/// or a `;` chain in a usage adds a level. Every pass may recurse this deep.
pub const TREE_DEPTH: usize = 25_000;

/// The stack that a thread needs to run any pass. Only the pages that it touches cost memory.
pub const STACK_BYTES: usize = 512 << 20;
