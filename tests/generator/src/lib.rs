//! Seeded, shrinking random programs, and the trials that hold the compiler to the interpreter.
//!
//! `docs/semantics.md` describes the method.

mod choices;
mod generate;
pub mod harness;
mod mutate;
pub mod shrink;
mod text;

pub use choices::Choices;
pub use generate::{Feature, Generated, Slip, Style, generate};
