//! The allocator for cells: a free list per thread and size class, with `malloc` for large blocks.
//!
//! A block goes to the lists of whichever thread frees it. Each time a thread has freed
//! [`CREDIT`] bytes it moves its lists, whole, to a depot where any thread can take them. So no
//! list is ever counted, and what a consumer frees comes back to its producer.

use core::cell::Cell;
use core::ptr::{self, null_mut};

use mool_abi::context::{MAX_SMALL, SIZE_CLASSES, size_class};

use crate::mutex::Mutex;
use crate::{error, heap_check, os, process, thread};

const CREDIT: isize = 64 << 10;
/// A thread takes fresh memory in batches that double from the first size to the second.
const BATCH_BYTES: (usize, usize) = (512, 16 << 10);
/// The depot maps fresh memory in chunks that do likewise.
const CHUNK_BYTES: (usize, usize) = (256 << 10, 4 << 20);

#[repr(C)]
pub struct Block {
    next: *mut Block,
    /// In the first block of a list in the depot.
    next_list: *mut Block,
}

#[repr(C)]
pub struct Heap {
    pub credit: Cell<isize>,
    pub free: [Cell<*mut Block>; SIZE_CLASSES],
}

struct Depot {
    lists: [*mut Block; SIZE_CLASSES],
    fresh: *mut u8,
    fresh_bytes: usize,
    chunk_bytes: usize,
}

static DEPOT: Mutex<Depot> = Mutex::new(Depot {
    lists: [null_mut(); SIZE_CLASSES],
    fresh: null_mut(),
    fresh_bytes: 0,
    chunk_bytes: CHUNK_BYTES.0,
});

#[unsafe(no_mangle)]
extern "C" fn mool_allocate(bytes: usize) -> *mut u8 {
    allocate(bytes)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_free(block: *mut u8, bytes: usize) {
    // SAFETY: compiled code frees a record once, with its size.
    unsafe { free(block, bytes) }
}

/// An uninitialised block, aligned to 8.
#[inline(always)]
pub fn allocate(bytes: usize) -> *mut u8 {
    if bytes <= MAX_SMALL {
        let list = &thread::current().heap.free[size_class(bytes)];
        let block = list.get();
        if !block.is_null() {
            // SAFETY: a block in this thread's list is free, and links to the next.
            list.set(unsafe { (*block).next });
            return block.cast();
        }
    }
    allocate_slowly(bytes)
}

/// # Safety
/// `block` was allocated with the size `bytes`, and is not used again.
#[inline(always)]
pub unsafe fn free(block: *mut u8, bytes: usize) {
    let heap = &thread::current().heap;
    let credit = heap.credit.get() - bytes as isize;
    // SAFETY: as the caller promises.
    unsafe {
        if bytes > MAX_SMALL || credit < 0 {
            return free_slowly(block, bytes);
        }
        heap.credit.set(credit);
        heap.push(block, bytes);
    }
}

/// Moves a block to a larger one.
///
/// # Safety
/// As for [`free`].
pub unsafe fn grow(block: *mut u8, bytes: usize, new_bytes: usize) -> *mut u8 {
    // SAFETY: as the caller promises; a large block is `malloc`'s.
    unsafe {
        if bytes > MAX_SMALL && !heap_check::is_on() {
            return error::expect_memory(os::realloc(block, new_bytes));
        }
        let moved = allocate(new_bytes);
        ptr::copy_nonoverlapping(block, moved, bytes);
        free(block, bytes);
        moved
    }
}

#[inline(never)]
fn allocate_slowly(bytes: usize) -> *mut u8 {
    if bytes > MAX_SMALL || process::is_debug() {
        heap_check::note_allocation();
        return error::expect_memory(os::malloc(bytes));
    }
    let (me, class) = (thread::current(), size_class(bytes));
    let block = DEPOT.with(|depot| depot.take_list(class)).unwrap_or_else(|| {
        let batch_bytes = me.batch_bytes.get().max(BATCH_BYTES.0);
        me.batch_bytes.set((2 * batch_bytes).min(BATCH_BYTES.1));
        fresh_list(8 * class, batch_bytes)
    });
    // SAFETY: the list is not empty, and is now this thread's.
    me.heap.free[class].set(unsafe { (*block).next });
    block.cast()
}

fn fresh_list(block_bytes: usize, batch_bytes: usize) -> *mut Block {
    let start = DEPOT.with(|depot| depot.take_fresh(batch_bytes));
    let last = (batch_bytes / block_bytes - 1) * block_bytes;
    // SAFETY: every block lies within the batch.
    unsafe {
        for offset in (0..last).step_by(block_bytes) {
            (*start.add(offset).cast::<Block>()).next = start.add(offset + block_bytes).cast();
        }
        (*start.add(last).cast::<Block>()).next = null_mut();
    }
    start.cast()
}

#[inline(never)]
unsafe fn free_slowly(block: *mut u8, bytes: usize) {
    let heap = &thread::current().heap;
    // SAFETY: the block is as `free` requires, and came from where `allocate_slowly` says.
    unsafe {
        if heap_check::is_on() {
            heap_check::quarantine(block, bytes);
        } else if bytes > MAX_SMALL || process::is_debug() {
            os::free(block);
        } else {
            DEPOT.with(|depot| depot.take_lists_of(heap));
            heap.credit.set(CREDIT);
            heap.push(block, bytes);
        }
    }
}

impl Heap {
    pub fn new() -> Heap {
        Heap {
            credit: Cell::new(if process::is_debug() { 0 } else { CREDIT }),
            free: [const { Cell::new(null_mut()) }; SIZE_CLASSES],
        }
    }

    #[inline(always)]
    unsafe fn push(&self, block: *mut u8, bytes: usize) {
        let block = block.cast::<Block>();
        // SAFETY: the caller gives up a small block of this size.
        unsafe { (*block).next = self.free[size_class(bytes)].replace(block) };
    }
}

impl Depot {
    fn take_list(&mut self, class: usize) -> Option<*mut Block> {
        let list = self.lists[class];
        // SAFETY: the depot owns its blocks.
        self.lists[class] = unsafe { list.as_ref() }?.next_list;
        Some(list)
    }

    fn take_lists_of(&mut self, heap: &Heap) {
        for (own, shared) in heap.free.iter().zip(&mut self.lists) {
            let list = own.replace(null_mut());
            if !list.is_null() {
                // SAFETY: the block is free, and no class is smaller than a `Block`.
                unsafe { (*list).next_list = *shared };
                *shared = list;
            }
        }
    }

    fn take_fresh(&mut self, bytes: usize) -> *mut u8 {
        if self.fresh_bytes < bytes {
            self.fresh = error::expect_memory(os::map_pages(self.chunk_bytes));
            self.fresh_bytes = self.chunk_bytes;
            if self.chunk_bytes == CHUNK_BYTES.1 {
                os::prefer_huge_pages(self.fresh, self.chunk_bytes);
            } else {
                self.chunk_bytes *= 2;
            }
        }
        let start = self.fresh;
        self.fresh = start.wrapping_add(bytes);
        self.fresh_bytes -= bytes;
        start
    }
}
