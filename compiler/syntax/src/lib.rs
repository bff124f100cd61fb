//! Mool source text, its syntax tree and diagnostics. Nothing here touches the disk.

pub mod ast;
mod diagnostic;
pub mod lexer;
pub mod limits;
mod parser;
mod source;
mod token;

pub use diagnostic::{Code, Diagnostic, Label, Severity};
pub use parser::parse;
pub use source::{FileId, SourceFile, Sources, Span};
pub use token::{Token, TokenKind};

/// An identifier, in Unicode normal form C.
pub type Name = smol_str::SmolStr;
