//! Mool source text, its syntax tree and diagnostics. Nothing here touches the disk.

pub mod ast;
mod diagnostic;
pub mod limits;
mod source;

pub use diagnostic::{Code, Diagnostic, Label, Severity};
pub use source::{FileId, SourceFile, Sources, Span};

/// An identifier, in Unicode normal form C.
pub type Name = smol_str::SmolStr;
