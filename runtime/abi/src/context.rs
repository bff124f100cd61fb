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
//! It may be freed inline too, by any thread, once its fields are released:
//!
//! ```text
//! credit = load context.credit - bytes
//! if credit < 0: Free(p, bytes)
//! else:          store context.credit, credit
//!                store p, load context + free_list_offset(bytes)
//!                store context + free_list_offset(bytes), p
//! ```
//!
//! A `--debug` program has empty lists and no credit, so that `malloc` and `free` see each cell.

use core::mem::offset_of;

use crate::lock;

/// Each multiple of 8 from 16 up to this is a size class.
pub const MAX_SMALL: usize = 256;
pub const SIZE_CLASSES: usize = MAX_SMALL / 8 + 1;

/// The part of a thread's state that Mool code touches.
#[repr(C)]
pub struct Context {
    /// How many more bytes this thread may free before it shares its free blocks with the others.
    pub credit: isize,
    /// Free blocks by size class, linked through their first words.
    pub free: [usize; SIZE_CLASSES],
    /// The records whose locks this thread holds by bias. An unused slot holds 0, or 1 to make the
    /// inline path skip the test for a bias.
    pub held: [usize; lock::SLOTS],
    /// The [`lock::Word::state`] of a lock that is biased to this thread.
    pub bias: u32,
    /// That of one that it holds without bias.
    pub holding: u32,
    /// How many more unlocks without bias until the runtime sees one.
    pub countdown: u32,
}

pub const fn size_class(bytes: usize) -> usize {
    if bytes < 16 { 2 } else { bytes.div_ceil(8) }
}

pub const fn free_list_offset(bytes: usize) -> usize {
    offset_of!(Context, free) + 8 * size_class(bytes)
}

pub const fn held_offset(slot: usize) -> usize {
    offset_of!(Context, held) + 8 * slot
}
