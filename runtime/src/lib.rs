//! The runtime that every Mool program links. `docs/runtime.md` explains its design.
//!
//! Its interface is [`mool_abi::Symbol`]: each `mool_*` function is documented there, and trusts
//! compiled code to keep that contract. It does without `std`, so that programs stay small.

#![no_std]

extern crate alloc;

mod arch;
mod error;
mod heap;
mod heap_check;
mod io;
mod mutex;
mod os;
mod pool;
mod process;
#[cfg(feature = "standalone")]
mod standalone;
mod sync;
mod thread;
mod trace;
mod values;
