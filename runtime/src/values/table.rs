//! The hash table of a map: entries in insertion order, and an open-addressed index of them.
//!
//! An entry is its key, then for a string key its hash, then its value. A slot of the index holds
//! an entry's position in its low bits and more of the hash in the others. Hashes are keyed by a
//! random seed that no program can observe, so colliding keys cannot be prepared.

use core::hash::Hasher;
use core::ptr::{self, null_mut};

use foldhash::SharedSeed;
use foldhash::quality::FoldHasher;

use super::Str;
use crate::mutex::Startup;
use crate::{error, heap, os};

/// No position has all the low bits set, since the index is never full.
const EMPTY: u32 = u32::MAX;
const REMOVED: u32 = u32::MAX >> 1;
const LEAST_SLOTS: usize = 8;
const MOST_SLOTS: usize = 1 << 31;

static SEED: Startup<(u64, SharedSeed)> = Startup::new((0, SharedSeed::from_u64(0)));

/// What follows a map's header. All zeros is an empty one.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Table {
    pub length: usize,
    entries: *mut u64,
    /// Followed by one bit per entry, which is set if that was removed.
    slots: *mut u32,
    slot_count: usize,
    /// Entries made so far, removed ones included.
    used: usize,
    capacity: usize,
    entry_words: usize,
}

pub trait Key: Copy {
    /// How many words of an entry come before the value.
    const WORDS: usize;
    fn hash(self) -> u64;
    /// # Safety
    /// `entry` is a live entry with this kind of key, here and below.
    unsafe fn is_in(self, entry: *const u64) -> bool;
    unsafe fn store(self, hash: u64, entry: *mut u64);
    unsafe fn hash_in(entry: *const u64) -> u64;
    unsafe fn release_in(entry: *const u64);
}

/// # Safety
/// There is no other thread yet.
pub unsafe fn seed() {
    // SAFETY: as the caller promises.
    unsafe { SEED.set((os::random_seed(), SharedSeed::from_u64(os::random_seed()))) }
}

impl Table {
    pub fn new(entry_words: usize) -> Table {
        let (entries, slots) = (null_mut(), null_mut());
        Table { length: 0, entries, slots, slot_count: 0, used: 0, capacity: 0, entry_words }
    }

    /// The address of the key's value, or null.
    ///
    /// # Safety
    /// The table has this kind of key, here and below.
    #[inline(always)]
    pub unsafe fn find<K: Key>(&self, key: K) -> *mut u64 {
        if self.length == 0 {
            return null_mut();
        }
        // SAFETY: a table with entries has an index.
        unsafe { self.probe(key, key.hash()).map_or(null_mut(), |(_, entry)| entry.add(K::WORDS)) }
    }

    #[inline(always)]
    pub unsafe fn find_or_add<K: Key>(&mut self, key: K) -> *mut u64 {
        let hash = key.hash();
        // SAFETY: a table with entries has an index, and `rebuild` makes room for one more.
        unsafe {
            if self.length > 0
                && let Some((_, entry)) = self.probe(key, hash)
            {
                return entry.add(K::WORDS);
            }
            if self.used == self.capacity {
                self.rebuild::<K>();
            }
            let entry = self.entry(self.used);
            key.store(hash, entry);
            if self.entry_words > K::WORDS {
                // A value has one or two words.
                *entry.add(K::WORDS) = 0;
                *entry.add(self.entry_words - 1) = 0;
            }
            self.index(self.used, hash);
            self.used += 1;
            self.length += 1;
            entry.add(K::WORDS)
        }
    }

    /// The address of the removed value, or null.
    pub unsafe fn remove<K: Key>(&mut self, key: K) -> *mut u64 {
        if self.length == 0 {
            return null_mut();
        }
        // SAFETY: a table with entries has an index, whose slots name entries.
        unsafe {
            // Keeps the time to list or copy a map in proportion to its size.
            if self.used > 4 * self.length + LEAST_SLOTS {
                self.rebuild::<K>();
            }
            let Some((slot, entry)) = self.probe(key, key.hash()) else { return null_mut() };
            let position = slot.replace(REMOVED) as usize & (self.slot_count - 1);
            *self.removed_bits().add(position / 8) |= 1 << (position % 8);
            self.length -= 1;
            K::release_in(entry);
            entry.add(K::WORDS)
        }
    }

    /// The key's slot and entry.
    #[inline(always)]
    unsafe fn probe<K: Key>(&self, key: K, hash: u64) -> Option<(*mut u32, *mut u64)> {
        let (mask, tag) = (self.slot_count - 1, self.tag(hash));
        let mut at = hash as usize;
        // SAFETY: masked positions are in the index, and some slot is empty.
        unsafe {
            loop {
                let slot = self.slots.add(at & mask);
                let position = (*slot ^ tag) as usize;
                if position < mask && key.is_in(self.entry(position)) {
                    return Some((slot, self.entry(position)));
                }
                if *slot == EMPTY {
                    return None;
                }
                at = at.wrapping_add(1);
            }
        }
    }

    /// Puts an entry, whose key is not yet there, in the index.
    #[inline(always)]
    unsafe fn index(&mut self, position: usize, hash: u64) {
        let mask = self.slot_count - 1;
        let mut at = hash as usize & mask;
        // SAFETY: masked positions are in the index, and some slot is empty.
        unsafe {
            while *self.slots.add(at) & REMOVED != REMOVED {
                at = (at + 1) & mask;
            }
            *self.slots.add(at) = self.tag(hash) | position as u32;
        }
    }

    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !(self.slot_count as u32 - 1)
    }

    /// Closes the gaps, and sizes the table for at least half as many entries again.
    #[inline(never)]
    unsafe fn rebuild<K: Key>(&mut self) {
        let slot_count = (3 * self.length + 1).next_power_of_two().max(LEAST_SLOTS);
        if slot_count > MOST_SLOTS {
            error::out_of_memory();
        }
        let old = *self;
        (self.slot_count, self.capacity, self.used) = (slot_count, slot_count / 2, self.length);
        // SAFETY: each block is used within its size, and the old ones are freed once.
        unsafe {
            if old.used == old.length && old.capacity > 0 && old.capacity < self.capacity {
                let block = old.entries.cast();
                self.entries = heap::grow(block, old.entry_bytes(), self.entry_bytes()).cast();
                heap::free(old.slots.cast(), old.index_bytes());
            } else {
                self.entries = heap::allocate(self.entry_bytes()).cast();
                for (position, entry) in old.live_entries().enumerate() {
                    ptr::copy_nonoverlapping(entry, self.entry(position), self.entry_words);
                }
                old.free();
            }
            self.slots = heap::allocate(self.index_bytes()).cast();
            self.slots.write_bytes(EMPTY as u8, slot_count);
            self.removed_bits().write_bytes(0, self.capacity.div_ceil(8));
            for position in 0..self.used {
                self.index(position, K::hash_in(self.entry(position)));
            }
        }
    }

    /// A copy of a table that has entries. It takes no references.
    pub unsafe fn duplicate(&self) -> Table {
        let entries = heap::allocate(self.entry_bytes()).cast();
        let slots = heap::allocate(self.index_bytes());
        // SAFETY: the new blocks are as large as the old.
        unsafe {
            ptr::copy_nonoverlapping(self.entries, entries, self.used * self.entry_words);
            ptr::copy_nonoverlapping(self.slots.cast(), slots, self.index_bytes());
        }
        Table { entries, slots: slots.cast(), ..*self }
    }

    /// # Safety
    /// The table is not used again.
    pub unsafe fn free(&self) {
        if self.capacity > 0 {
            // SAFETY: a table with any capacity has both blocks.
            unsafe {
                heap::free(self.entries.cast(), self.entry_bytes());
                heap::free(self.slots.cast(), self.index_bytes());
            }
        }
    }

    pub fn live_entries(&self) -> impl Iterator<Item = *mut u64> {
        // SAFETY: there is a bit for each entry.
        let removed = |at: usize| unsafe { *self.removed_bits().add(at / 8) >> (at % 8) & 1 == 1 };
        (0..self.used).filter(move |&at| !removed(at)).map(|at| self.entry(at))
    }

    fn entry(&self, position: usize) -> *mut u64 {
        self.entries.wrapping_add(position * self.entry_words)
    }

    fn removed_bits(&self) -> *mut u8 {
        self.slots.wrapping_add(self.slot_count).cast()
    }

    fn entry_bytes(&self) -> usize {
        8 * self.capacity * self.entry_words
    }

    fn index_bytes(&self) -> usize {
        4 * self.slot_count + self.capacity.div_ceil(8)
    }
}

#[inline(always)]
fn hash_with(write: impl FnOnce(&mut FoldHasher)) -> u64 {
    let (own, shared) = SEED.get();
    let mut hasher = FoldHasher::with_seed(*own, shared);
    write(&mut hasher);
    hasher.finish()
}

impl Key for u64 {
    const WORDS: usize = 1;

    #[inline(always)]
    fn hash(self) -> u64 {
        hash_with(|hasher| hasher.write_u64(self))
    }

    unsafe fn is_in(self, entry: *const u64) -> bool {
        // SAFETY: the entry is live.
        unsafe { *entry == self }
    }

    unsafe fn store(self, _: u64, entry: *mut u64) {
        // SAFETY: the entry is live.
        unsafe { *entry = self }
    }

    unsafe fn hash_in(entry: *const u64) -> u64 {
        // SAFETY: the entry is live.
        unsafe { *entry }.hash()
    }

    unsafe fn release_in(_: *const u64) {}
}

impl Key for Str {
    const WORDS: usize = 2;

    #[inline(always)]
    fn hash(self) -> u64 {
        hash_with(|hasher| hasher.write(self.bytes()))
    }

    #[inline(always)]
    unsafe fn is_in(self, entry: *const u64) -> bool {
        // SAFETY: the entry is live, and so is its key.
        self.equals(unsafe { *entry.cast() })
    }

    unsafe fn store(self, hash: u64, entry: *mut u64) {
        // SAFETY: the entry has room for both.
        unsafe { (*entry.cast(), *entry.add(1)) = (self.retained(), hash) }
    }

    unsafe fn hash_in(entry: *const u64) -> u64 {
        // SAFETY: the entry is live.
        unsafe { *entry.add(1) }
    }

    unsafe fn release_in(entry: *const u64) {
        // SAFETY: the entry owns its key.
        unsafe { (*entry.cast::<Str>()).release() }
    }
}
