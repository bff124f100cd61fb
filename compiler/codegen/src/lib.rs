//! Turns the IR of moolc into object files. The only crate that knows Cranelift.
//!
//! It decides nothing: each IR operation has one expansion, which `mool_abi` specifies.

mod debug;
mod lock;
mod object;
mod symbols;
mod tables;
mod target;
mod translate;

use std::fmt;

pub use object::emit;
pub use target::{Cpu, Target};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub target: Target,
    pub cpu: Cpu,
    /// Leaves machine code unoptimised, allocates with `malloc`, and lets errors show their calls.
    pub debug: bool,
    /// Adds DWARF line tables.
    pub line_info: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Object,
    /// Cranelift's IR, as text.
    Clif,
    /// Cranelift's listing of the machine code.
    Asm,
}

#[derive(Debug)]
pub struct Error(String);

impl Error {
    fn new(cause: impl fmt::Display) -> Error {
        Error(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
