//! Bounds on source text. Past one, the answer is `[limit]`; docs/limits.md lists them all.

use crate::{Code, Diagnostic, FileId, Span};

pub const FILE_BYTES: usize = 16 << 20;

/// Brackets, blocks, prefix operators, types and usages inside one another.
pub const NESTING: usize = 1_000;

/// The height of any syntax tree, in which each link of a sum, an `else if` chain, a call chain
/// or a `;` chain in a usage adds a level. Every pass may recurse this deep.
pub const TREE_DEPTH: usize = 25_000;

/// The stack that a thread needs to run any pass. Only the pages that it touches cost memory.
pub const STACK_BYTES: usize = 512 << 20;

/// Syntax errors shown for one file. A file with more is hardly Mool.
pub const SYNTAX_ERRORS: usize = 100;

/// In one file, the text of the types that declarations such as `T a, b;` leave out.
pub const SHARED_TYPE_BYTES: usize = 1 << 20;

pub(crate) fn file_too_large(file: FileId) -> Diagnostic {
    let message = format!("this file is larger than {} MiB", FILE_BYTES >> 20);
    Diagnostic::new(Code::Limit, Span { file, start: 0, end: 0 }, message)
        .help("split it: the files of a folder see each other")
}
