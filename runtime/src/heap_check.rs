//! `MOOL_CHECK_HEAP=1`: a `--debug` program checks that it frees each block exactly once.
//!
//! Freed blocks are filled with a pattern and kept for a while. The pattern reads as a large
//! count, so a late retain or release changes it.

use alloc::vec::Vec;
use core::slice;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use crate::mutex::{Mutex, Startup};
use crate::{error, os, process};

const POISON: u8 = 0x5d;
const QUARANTINE_BYTES: usize = 32 << 20;

struct Quarantine {
    blocks: Vec<&'static mut [u8]>,
    bytes: usize,
    freed: usize,
}

static ON: Startup<bool> = Startup::new(false);
static ALLOCATED: AtomicUsize = AtomicUsize::new(0);
static QUARANTINE: Mutex<Quarantine> =
    Mutex::new(Quarantine { blocks: Vec::new(), bytes: 0, freed: 0 });

/// # Safety
/// There is no other thread yet.
pub unsafe fn configure() {
    // SAFETY: as the caller promises.
    unsafe { ON.set(process::is_debug() && os::environment(c"MOOL_CHECK_HEAP") == Some(b"1")) }
}

pub fn is_on() -> bool {
    *ON.get()
}

pub fn note_allocation() {
    if is_on() {
        ALLOCATED.fetch_add(1, Relaxed);
    }
}

/// # Safety
/// `block` is from `malloc`, and has `bytes` bytes.
pub unsafe fn quarantine(block: *mut u8, bytes: usize) {
    // SAFETY: as the caller promises.
    let block = unsafe { slice::from_raw_parts_mut(block, bytes) };
    QUARANTINE.with(|quarantine| {
        if is_poison(block) {
            error::heap_corrupted("a block was freed twice");
        }
        block.fill(POISON);
        quarantine.blocks.push(block);
        quarantine.bytes += bytes;
        quarantine.freed += 1;
        if quarantine.bytes > QUARANTINE_BYTES {
            quarantine.empty();
        }
    });
}

pub fn report() {
    if is_on() {
        let freed = QUARANTINE.with(|quarantine| {
            quarantine.empty();
            quarantine.freed
        });
        error::note(format_args!("heap: {} allocated, {freed} freed\n", ALLOCATED.load(Relaxed)));
    }
}

impl Quarantine {
    fn empty(&mut self) {
        for block in core::mem::take(&mut self.blocks) {
            if !is_poison(block) {
                error::heap_corrupted("a block was written after it was freed");
            }
            // SAFETY: the block is from `malloc`, and was in the quarantine once.
            unsafe { os::free(block.as_mut_ptr()) };
        }
        self.bytes = 0;
    }
}

fn is_poison(block: &[u8]) -> bool {
    block.iter().all(|&byte| byte == POISON)
}
