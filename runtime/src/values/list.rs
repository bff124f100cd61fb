//! The operations on lists that are not inline code.

use core::ptr::{self, NonNull};
use core::slice;

use mool_abi::Compare;
use mool_abi::cell::{self as layout, new_header};
use mool_abi::program::Site;

use super::cell::shape;
use super::{Cell, Str};
use crate::{error, heap};

const PREFIX_BYTES: usize = size_of::<layout::List>();
const LEAST_CAPACITY: usize = 4;
/// No allocation this large can succeed, and no count can overflow below it.
const MOST_ELEMENTS: usize = 1 << 42;

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct List(pub(super) Cell);

#[unsafe(no_mangle)]
pub extern "C" fn mool_list_new(shape_index: usize, capacity: usize) -> List {
    let block = heap::allocate(block_bytes(capacity, shape(shape_index).bytes as usize));
    let header = new_header(shape_index as u32);
    // SAFETY: the block is new, and large enough.
    unsafe {
        block.cast::<layout::List>().write(layout::List { header, length: 0, capacity });
        List(Cell(NonNull::new_unchecked(block)))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_list_filled(
    shape_index: usize,
    count: i64,
    element: *const u8,
    site: Site,
) -> List {
    let Ok(count) = usize::try_from(count) else {
        error::fail(format_args!("index out of bounds: a list cannot have {count} elements"), site)
    };
    let list = mool_list_new(shape_index, count);
    // SAFETY: the list has room, and `element` has the size that its shape says.
    unsafe {
        match list.element_bytes() {
            0 => {}
            1 => list.fill::<u8>(element, count),
            2 => list.fill::<u16>(element, count),
            4 => list.fill::<u32>(element, count),
            8 => list.fill::<u64>(element, count),
            _ => list.fill::<[u64; 2]>(element, count),
        }
        list.set_len(count);
    }
    if let [Some(held), ..] = list.references() {
        held.retain(count);
    }
    list
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_list_reserve(list: List, extra: usize) -> List {
    let (length, capacity, size) = (list.len(), list.capacity(), list.element_bytes());
    let needed = length + extra;
    // SAFETY: compiled code gives up `list`, and each block has the size for its capacity.
    unsafe {
        if !list.0.is_unique() {
            let room = if extra == 0 { length } else { (needed + length / 2).max(LEAST_CAPACITY) };
            let own = mool_list_new(list.0.shape_index(), room);
            ptr::copy_nonoverlapping(list.start(), own.start(), length * size);
            own.set_len(length);
            own.references().iter().flatten().for_each(|held| held.retain(1));
            list.0.release();
            return own;
        }
        if needed <= capacity {
            return list;
        }
        let room = needed.max(2 * capacity).max(LEAST_CAPACITY);
        let block =
            heap::grow(list.layout().cast(), block_bytes(capacity, size), block_bytes(room, size));
        let moved = List(Cell(NonNull::new_unchecked(block)));
        (*moved.layout()).capacity = room;
        moved
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_list_open_gap(list: List, index: usize) -> List {
    // SAFETY: compiled code gives up `list`, and has checked the index.
    unsafe {
        let list = mool_list_reserve(list, 1);
        list.move_tail(index, index + 1);
        list
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_list_close_gap(list: List, index: usize) {
    // SAFETY: the list is unique, and compiled code has checked the index.
    unsafe { list.move_tail(index + 1, index) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_list_clear(list: List) -> List {
    // SAFETY: compiled code gives up `list`, and a unique list owns its elements.
    unsafe {
        if !list.0.is_unique() {
            let empty = mool_list_new(list.0.shape_index(), 0);
            list.0.release();
            return empty;
        }
        list.references().iter().flatten().for_each(|held| held.release());
        list.set_len(0);
        list
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_list_sort(list: List, compare: Compare) -> List {
    if list.len() < 2 {
        return list;
    }
    // SAFETY: compiled code gives up `list`, whose elements are what `compare` and their size say.
    unsafe {
        let list = mool_list_reserve(list, 0);
        match (compare, list.element_bytes()) {
            (Compare::String, _) => {
                list.elements_mut::<Str>().sort_unstable_by(|a, b| a.bytes().cmp(b.bytes()))
            }
            (Compare::Double, _) => sort_doubles(list.elements_mut()),
            (Compare::Bits, 1) => list.elements_mut::<u8>().sort_unstable(),
            (Compare::Bits, 2) => list.elements_mut::<u16>().sort_unstable(),
            (Compare::Bits, 4) => list.elements_mut::<u32>().sort_unstable(),
            (Compare::Bits, 8) => list.elements_mut::<i64>().sort_unstable(),
            (Compare::Bits, _) => {}
        }
        list
    }
}

/// Flipping all but the sign of a negative double makes its bits order as integers do.
fn sort_doubles(bits: &mut [i64]) {
    let flip = |bits: i64| bits ^ ((bits >> 63) & i64::MAX);
    for bits in bits.iter_mut() {
        *bits = if f64::from_bits(*bits as u64).is_nan() { *bits & i64::MAX } else { flip(*bits) };
    }
    bits.sort_unstable();
    bits.iter_mut().for_each(|bits| *bits = flip(*bits));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_list_contains(list: List, compare: Compare, bits: u64) -> usize {
    // SAFETY: the elements, and `bits`, are what `compare` and their size say.
    let found = unsafe {
        match (compare, list.element_bytes()) {
            (Compare::String, _) if bits != 0 => {
                let wanted = Str::from_address(bits as usize);
                list.elements::<Option<Str>>().iter().flatten().any(|held| held.equals(wanted))
            }
            (Compare::Double, _) => list.elements().contains(&f64::from_bits(bits)),
            (_, 0) => list.len() > 0,
            (_, 1) => list.elements().contains(&(bits as u8)),
            (_, 2) => list.elements().contains(&(bits as u16)),
            (_, 4) => list.elements().contains(&(bits as u32)),
            _ => list.elements().contains(&bits),
        }
    };
    found.into()
}

fn block_bytes(capacity: usize, element_bytes: usize) -> usize {
    if capacity > MOST_ELEMENTS {
        error::out_of_memory();
    }
    PREFIX_BYTES + capacity * element_bytes
}

impl List {
    pub(super) fn of_strings(shape: usize, guess: usize, all: impl Iterator<Item = Str>) -> List {
        let mut list = mool_list_new(shape, guess);
        for string in all {
            // SAFETY: the list is this function's own, of strings, and is given room.
            unsafe {
                if list.len() == list.capacity() {
                    list = mool_list_reserve(list, 1);
                }
                list.start().cast::<Str>().add(list.len()).write(string);
                list.set_len(list.len() + 1);
            }
        }
        list
    }

    /// The elements, if they are references.
    pub(super) fn references(&self) -> &[Option<Cell>] {
        // SAFETY: the shape says that they are.
        if self.0.shape().counted == 0 { &[] } else { unsafe { self.elements() } }
    }

    /// # Safety
    /// Nothing refers to it.
    pub(super) unsafe fn free(self) {
        let bytes = block_bytes(self.capacity(), self.element_bytes());
        // SAFETY: its block has the size for its capacity.
        unsafe { heap::free(self.layout().cast(), bytes) }
    }

    /// # Safety
    /// The list is unique, and has that many elements.
    pub(super) unsafe fn set_len(self, length: usize) {
        // SAFETY: as the caller promises.
        unsafe { (*self.layout()).length = length }
    }

    pub(super) fn start(self) -> *mut u8 {
        self.layout().wrapping_add(1).cast()
    }

    pub(super) fn element_bytes(self) -> usize {
        self.0.shape().bytes as usize
    }

    fn layout(self) -> *mut layout::List {
        self.0.0.as_ptr().cast()
    }

    fn len(self) -> usize {
        // SAFETY: the list is live.
        unsafe { (*self.layout()).length }
    }

    fn capacity(self) -> usize {
        // SAFETY: the list is live.
        unsafe { (*self.layout()).capacity }
    }

    unsafe fn elements<T>(&self) -> &[T] {
        // SAFETY: the caller names the elements' type.
        unsafe { slice::from_raw_parts(self.start().cast(), self.len()) }
    }

    unsafe fn elements_mut<'a, T>(self) -> &'a mut [T] {
        // SAFETY: the caller names the elements' type, and the list is unique.
        unsafe { slice::from_raw_parts_mut(self.start().cast(), self.len()) }
    }

    unsafe fn fill<T: Copy>(self, element: *const u8, count: usize) {
        // SAFETY: the caller names the elements' type, and there is room.
        unsafe {
            let element = element.cast::<T>().read_unaligned();
            (0..count).for_each(|index| self.start().cast::<T>().add(index).write(element));
        }
    }

    /// Moves the elements from position `from` on to position `to`.
    unsafe fn move_tail(self, from: usize, to: usize) {
        let (count, size) = (self.len() - from, self.element_bytes());
        // SAFETY: the list is unique, and there is room.
        unsafe {
            ptr::copy(self.start().add(from * size), self.start().add(to * size), count * size);
            self.set_len(to + count);
        }
    }
}
