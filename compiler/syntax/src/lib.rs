//! Mool source text, its syntax tree and diagnostics. Nothing here touches the disk.

pub mod ast;
mod diagnostic;
mod encoding;
pub mod lexer;
pub mod limits;
mod parser;
pub mod render;
mod source;
mod token;
mod walk;

pub use diagnostic::{Code, Diagnostic, Label, Severity};
pub use encoding::{decode, encode_like, normalize_line_ends};
pub use parser::parse;
pub use source::{FileId, SourceFile, Sources, Span};
pub use token::{Token, TokenKind};

/// An identifier, in Unicode normal form C.
pub type Name = smol_str::SmolStr;
