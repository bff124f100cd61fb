//! The operations on maps, whose contents are a [`Table`].

use core::ptr::NonNull;

use mool_abi::cell::{self as layout, Kind, new_header};

use super::list::mool_list_new;
use super::table::{Key, Table};
use super::{Cell, List, Str};
use crate::heap;

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Map(pub(super) Cell);

const _: () = assert!(8 + size_of::<Table>() == size_of::<layout::Map>());

macro_rules! keyed_functions {
    ($key:ty: $find:ident, $entry:ident, $remove:ident) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $find(map: Map, key: $key) -> *mut u64 {
            // SAFETY: compiled code passes a map with such keys.
            unsafe { (*map.table()).find(key) }
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $entry(map: Map, key: $key) -> *mut u64 {
            // SAFETY: compiled code passes a unique map with such keys.
            unsafe { (*map.table()).find_or_add(key) }
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $remove(map: Map, key: $key) -> *mut u64 {
            // SAFETY: compiled code passes a unique map with such keys.
            unsafe { (*map.table()).remove(key) }
        }
    };
}

keyed_functions!(u64: mool_map_find_word, mool_map_entry_word, mool_map_remove_word);
keyed_functions!(Str: mool_map_find_string, mool_map_entry_string, mool_map_remove_string);

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_map_unique(map: Map) -> Map {
    if map.0.is_unique() {
        return map;
    }
    let own = map.empty_twin();
    // SAFETY: compiled code gives up `map`; the copy takes its own references.
    unsafe {
        if (*map.table()).length > 0 {
            *own.table() = (*map.table()).duplicate();
            own.for_each_reference(|held| held.retain(1));
        }
        map.0.release();
    }
    own
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_map_clear(map: Map) -> Map {
    let empty = map.empty_twin();
    // SAFETY: compiled code gives up `map`.
    unsafe { map.0.release() };
    empty
}

#[unsafe(no_mangle)]
extern "C" fn mool_map_keys(map: Map, list_shape: usize) -> List {
    map.column(0, list_shape)
}

#[unsafe(no_mangle)]
extern "C" fn mool_map_values(map: Map, list_shape: usize) -> List {
    map.column(map.key_words(), list_shape)
}

impl Map {
    fn table(self) -> *mut Table {
        self.0.0.as_ptr().wrapping_add(8).cast()
    }

    fn has_string_keys(self) -> bool {
        self.0.shape().kind == Kind::StringMap
    }

    fn key_words(self) -> usize {
        if self.has_string_keys() { Str::WORDS } else { u64::WORDS }
    }

    fn empty_twin(self) -> Map {
        let entry_words = self.key_words() + (self.0.shape().bytes as usize).div_ceil(8);
        let block = heap::allocate(size_of::<layout::Map>());
        // SAFETY: the block is new, and large enough.
        unsafe {
            block.cast::<i64>().write(new_header(self.0.shape_index() as u32));
            let map = Map(Cell(NonNull::new_unchecked(block)));
            map.table().write(Table::new(entry_words));
            map
        }
    }

    /// A list of what each entry holds at `word`.
    fn column(self, word: usize, list_shape: usize) -> List {
        // SAFETY: the list has room for every entry, and its shape is that of the column.
        unsafe {
            let table = &*self.table();
            let list = mool_list_new(list_shape, table.length);
            let size = list.element_bytes();
            for (index, entry) in table.live_entries().enumerate() {
                super::string::copy(entry.add(word).cast(), list.start().add(index * size), size);
            }
            list.set_len(table.length);
            list.references().iter().flatten().for_each(|held| held.retain(1));
            list
        }
    }

    pub(super) fn for_each_reference(self, mut visit: impl FnMut(Cell)) {
        let key = self.has_string_keys().then_some(0);
        let value = (self.0.shape().counted != 0).then_some(self.key_words());
        for word in [key, value].into_iter().flatten() {
            // SAFETY: the shape says that these words are references.
            unsafe {
                let cell = |entry: *mut u64| *entry.add(word).cast::<Option<Cell>>();
                (*self.table()).live_entries().filter_map(cell).for_each(&mut visit);
            }
        }
    }

    /// # Safety
    /// Nothing refers to it.
    pub(super) unsafe fn free(self) {
        // SAFETY: the blocks are the map's own.
        unsafe {
            (*self.table()).free();
            heap::free(self.0.0.as_ptr(), size_of::<layout::Map>());
        }
    }
}
