//! The tables that describe a program to the runtime. Every field is one word.
//!
//! The object file defines C's `main(argc, argv)` as `Start(argc, argv, &program)`. All Mool code
//! keeps frame pointers and probes large frames.

use crate::cell::{Shape, Str};

#[repr(C)]
pub struct Program {
    /// Runs `new Main().main()`. Like every Mool function that the runtime calls, it has the C
    /// calling convention.
    pub main: *const u8,
    /// 1 for `--debug`: cells come from `malloc`, and errors print the call chain.
    pub debug: usize,
    pub shapes: *const Shape,
    /// The paths that [`Site`]s refer to, as static strings.
    pub files: *const *const Str,
    /// In any order. They give a position to `stack overflow` and `out of memory`.
    pub functions: *const Function,
    pub function_count: usize,
}

#[repr(C)]
pub struct Function {
    pub code: *const u8,
    pub code_bytes: usize,
    /// A static string, such as `Class.method`.
    pub name: *const Str,
    /// Where it is declared, or [`Site::NONE`] to leave it out of reports.
    pub site: Site,
    /// Its calls, to Mool code or the runtime. Only `--debug` needs them.
    pub calls: *const Call,
    pub call_count: usize,
}

#[repr(C)]
pub struct Call {
    /// Of the return address, from the start of the function.
    pub offset: usize,
    pub site: Site,
}

/// A source position, packed so that it can be an immediate operand.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site(pub u64);

impl Site {
    pub const NONE: Site = Site(0);

    /// Lines and columns count from 1, and saturate.
    pub fn new(file: u16, line: u32, column: u32) -> Site {
        let field = |number: u32| u64::from(number.min(0xff_ffff));
        Site(u64::from(file) << 48 | field(line) << 24 | field(column))
    }

    pub fn file(self) -> usize {
        (self.0 >> 48) as usize
    }

    pub fn line(self) -> u32 {
        (self.0 >> 24) as u32 & 0xff_ffff
    }

    pub fn column(self) -> u32 {
        self.0 as u32 & 0xff_ffff
    }
}
