//! What compiled Mool code and the runtime agree on. Every target is 64-bit and little-endian.
//!
//! - [`cell`]: the layout of heap values, and how they are counted.
//! - [`context`]: the running thread's context, and inline allocation.
//! - [`lock`]: the lock word and its inline paths.
//! - [`program`]: the tables that describe a program to the runtime.
//! - [`Symbol`]: the runtime's functions.
//!
//! Structures are `repr(C)`, so a code generator takes offsets with `offset_of!`.

#![no_std]

pub mod cell;
pub mod context;
pub mod lock;
pub mod program;
mod symbol;

pub use symbol::{Compare, Failure, Part, PartKind, Returns, Symbol, Value};
