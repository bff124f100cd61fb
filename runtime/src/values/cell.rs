//! Counting references, and destroying cells in bounded stack.

use core::ptr::NonNull;
use core::slice;
use core::sync::atomic::AtomicI64;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

use mool_abi::cell::{Kind, ONE, SHAPE_BITS, SHAPE_MASK, SHARED, Shape};

use super::map::Map;
use super::{List, Str};
use crate::{heap, process};

/// How deep destruction recurses before it puts cells aside.
const MOST_DEPTH: u32 = 32;

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Cell(pub NonNull<u8>);

#[unsafe(no_mangle)]
extern "C" fn mool_retain(cell: Option<Cell>) {
    if let Some(cell) = cell {
        cell.retain(1);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_release(cell: Option<Cell>) {
    if let Some(cell) = cell {
        // SAFETY: compiled code gives up a reference.
        unsafe { cell.release() }
    }
}

#[unsafe(no_mangle)]
#[inline(never)]
unsafe extern "C" fn mool_destroy(cell: Cell) {
    let mut dead = Dead { first: None };
    // SAFETY: nothing refers to this cell, or to those put aside.
    unsafe {
        dead.destroy_here(cell, MOST_DEPTH);
        while let Some(cell) = dead.pop() {
            dead.destroy(cell, MOST_DEPTH);
        }
    }
}

#[inline(always)]
pub fn shape(index: usize) -> &'static Shape {
    // SAFETY: every index comes from the compiler, which also made the table.
    unsafe { &*process::get().program.shapes.add(index) }
}

impl Cell {
    #[inline(always)]
    fn header(&self) -> &AtomicI64 {
        // SAFETY: a live cell begins with its header.
        unsafe { self.0.cast().as_ref() }
    }

    #[inline(always)]
    pub fn shape_index(self) -> usize {
        (self.header().load(Relaxed) & SHAPE_MASK) as usize
    }

    #[inline(always)]
    pub fn shape(self) -> &'static Shape {
        shape(self.shape_index())
    }

    #[inline(always)]
    pub fn is_unique(self) -> bool {
        (self.header().load(Acquire) as u64) < SHARED as u64
    }

    #[inline(always)]
    pub fn retain(self, references: usize) {
        let header = self.header().load(Relaxed);
        if header < 0 {
        } else if self.shape().atomic {
            self.header().fetch_add(references as i64 * ONE, Relaxed);
        } else {
            self.header().store(header + references as i64 * ONE, Relaxed);
        }
    }

    /// # Safety
    /// The caller gives up a reference.
    #[inline(always)]
    pub unsafe fn release(self) {
        if self.drop_reference() {
            // SAFETY: that was the last one.
            unsafe { mool_destroy(self) }
        }
    }

    /// Whether it was the last.
    #[inline(always)]
    fn drop_reference(self) -> bool {
        let header = self.header().load(Acquire);
        if header < SHARED {
            header >= 0
        } else if self.shape().atomic {
            self.header().fetch_sub(ONE, AcqRel) < SHARED
        } else {
            self.header().store(header - ONE, Relaxed);
            false
        }
    }
}

/// Cells that await destruction, linked through the counts that they no longer need.
struct Dead {
    first: Option<Cell>,
}

impl Dead {
    /// # Safety
    /// Nothing refers to `cell`.
    #[inline(never)]
    unsafe fn destroy(&mut self, cell: Cell, depth: u32) {
        // SAFETY: as the caller promises.
        unsafe { self.destroy_here(cell, depth) }
    }

    /// As `destroy`, without the call, which costs as much as freeing a small record.
    #[inline(always)]
    unsafe fn destroy_here(&mut self, cell: Cell, depth: u32) {
        let shape = cell.shape();
        // SAFETY: the shape says what the cell is; its references end with it.
        unsafe {
            match shape.kind {
                Kind::Record => {}
                Kind::String => return Str(cell).free(),
                _ => return self.destroy_collection(cell, depth),
            }
            let fields = cell.0.add(shape.first_counted.into()).cast().as_ptr();
            for &field in slice::from_raw_parts(fields, shape.counted as usize) {
                self.release(field, depth);
            }
            heap::free(cell.0.as_ptr(), shape.bytes as usize);
        }
    }

    #[inline(never)]
    unsafe fn destroy_collection(&mut self, cell: Cell, depth: u32) {
        // SAFETY: as in `destroy`.
        unsafe {
            match cell.shape().kind {
                Kind::List => {
                    for &held in List(cell).references().iter().flatten() {
                        match held.drop_reference() {
                            true if depth == 0 => self.push(held),
                            true => self.destroy_here(held, depth - 1),
                            false => {}
                        }
                    }
                    List(cell).free();
                }
                _ => {
                    Map(cell).for_each_reference(|held| self.release(Some(held), depth));
                    Map(cell).free();
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn release(&mut self, cell: Option<Cell>, depth: u32) {
        match cell {
            Some(cell) if !cell.drop_reference() => {}
            Some(cell) if depth == 0 => self.push(cell),
            // SAFETY: its last reference has ended.
            Some(cell) => unsafe { self.destroy(cell, depth - 1) },
            None => {}
        }
    }

    /// An address has 48 bits, of which the low three are zero, so it fits above the shape.
    fn push(&mut self, cell: Cell) {
        let next = self.first.replace(cell).map_or(0, |next| next.0.as_ptr() as usize);
        cell.header().store((next << (SHAPE_BITS - 3) | cell.shape_index()) as i64, Relaxed);
    }

    fn pop(&mut self) -> Option<Cell> {
        let cell = self.first?;
        let next = (cell.header().load(Relaxed) & !SHAPE_MASK) as usize >> (SHAPE_BITS - 3);
        self.first = NonNull::new(next as *mut u8).map(Cell);
        Some(cell)
    }
}
