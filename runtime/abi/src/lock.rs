//! The lock of a record, and the paths that are emitted inline.
//!
//! A lock that is biased to a thread is taken by naming its record in one of that thread's own
//! slots, with no atomic instruction. Whoever takes the bias away pays for the fence. Each class
//! has a fixed `slot` below [`SLOTS`]; classes that differ in it nest without leaving this path.
//!
//! Any other free lock is taken with one compare-and-swap, and released with a plain store.
//!
//! ```text
//! lock:    if load context.held[slot] != 0: goto plain
//!          store context.held[slot], record
//!          if load record.state == load context.bias: done
//!          store_release context.held[slot], 0
//!   plain: if compare_and_swap(record.state, 0, load context.holding) == 0: done
//!          Lock(record, slot, site)
//!
//! unlock:  if load context.held[slot] != record: goto plain
//!          store_release context.held[slot], 0
//!          goto left
//!   plain: context.countdown -= 1
//!          if context.countdown == 0 or load record.attention != 0: goto slow
//!          store_release record.state, 0
//!   left:  if load record.attention == 0: done
//!   slow:  Unlock(record, slot)
//! ```
//!
//! The compiler must keep these accesses in order, must not merge them with earlier ones, and must
//! keep the method's own accesses between them. On x86-64 the loads and stores are plain moves; on
//! aarch64 the releases are `stlr`. A bias needs no acquire: only this thread can have stored it, and
//! nobody else has had the lock since. The record must stay alive until `unlock` is done.

pub const SLOTS: usize = 8;
/// Where a record that has a lock keeps it.
pub const OFFSET: usize = crate::cell::HEADER_BYTES as usize;

/// A new record's lock is all zeros.
#[repr(C, align(8))]
pub struct Word {
    /// Who holds the lock, or has its bias.
    pub state: u32,
    /// Not zero if unlocking has more to do, such as waking a thread.
    pub attention: u8,
    /// The runtime's own.
    pub rest: [u8; 3],
}
