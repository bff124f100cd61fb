//! The formatter, diagrams, explanations and language server for Mool. Nothing here touches the disk.

pub mod explain;
mod format;
pub mod graph;
pub mod invariants;
pub mod lsp;

pub use format::format;
