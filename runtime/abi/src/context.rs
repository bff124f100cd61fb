//! The running thread's context, which Mool code finds in Cranelift's pinned register (`r15` on
//! x86-64, `x21` on aarch64).
//!
//! The runtime sets the register whenever it calls Mool code, and finds the context by itself, so
//! no [`crate::Symbol`] takes it and Mool code never sets it.
//!
//! A record of up to [`MAX_SMALL`] bytes is allocated inline, and comes uninitialised:
//!
//! ```text
//! p = load context + free_list_offset(bytes)
//! if p == 0: p = Allocate(bytes)
//! else:      store context + free_list_offset(bytes), load p
//! ```
//!
//! In a `--debug` program the lists stay empty, so that each cell comes from `malloc`.

use core::mem::offset_of;

use crate::lock;

/// Each multiple of 8 up to this is a size class.
pub const MAX_SMALL: usize = 256;
pub const SIZE_CLASSES: usize = MAX_SMALL / 8 + 1;

/// The part of a thread's state that Mool code touches.
#[repr(C)]
pub struct Context {
    /// The records whose locks this thread holds by bias, or 0.
    pub held: [usize; lock::SLOTS],
    /// The [`lock::Word::state`] of a lock that is biased to this thread.
    pub bias: u32,
    /// Free blocks by size class, linked through their first words.
    pub free: [usize; SIZE_CLASSES],
}

pub const fn size_class(bytes: usize) -> usize {
    bytes.div_ceil(8)
}

pub const fn free_list_offset(bytes: usize) -> usize {
    offset_of!(Context, free) + 8 * size_class(bytes)
}

pub const fn held_offset(slot: usize) -> usize {
    offset_of!(Context, held) + 8 * slot
}
