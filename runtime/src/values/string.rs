//! Making strings, and appending to them in place.

use alloc::string::String;
use core::ptr::{self, NonNull};
use core::slice;

use mool_abi::cell::{self as layout, STRING_SHAPE, new_header, static_header};

use super::Cell;
use crate::{error, heap};

const PREFIX_BYTES: usize = size_of::<layout::Str>();

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Str(pub(super) Cell);

#[repr(C)]
struct Tiny(layout::Str, u8);

/// Each ASCII character, then the empty string. These are never allocated.
static TINY: [Tiny; 129] = {
    let header = static_header(STRING_SHAPE);
    let mut all = [const { Tiny(layout::Str { header: 0, length: 0 }, 0) }; 129];
    let mut byte = 0;
    while byte <= 128 {
        all[byte] = Tiny(layout::Str { header, length: (byte < 128) as usize }, byte as u8);
        byte += 1;
    }
    all
};

/// There are four sizes to each doubling, so appending takes linear time with no stored capacity.
#[inline(always)]
fn block_bytes(length: usize) -> usize {
    let last = PREFIX_BYTES + length - 1;
    (last | ((1 << (last | 32).ilog2() >> 2) - 1)) + 1
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mool_append_string(string: Str, other: Str) -> Str {
    let (length, extra) = (string.len(), other.len());
    // SAFETY: compiled code gives up `string`. If that is `other` too, its bytes have moved with it.
    unsafe {
        let longer = string.extend(extra);
        let source = if other.is(string) { longer } else { other };
        copy(source.start(), longer.start().add(length), extra);
        longer
    }
}

/// `memcpy`, without the call for the short pieces that most strings are made of.
///
/// # Safety
/// As for [`ptr::copy_nonoverlapping`].
#[inline(always)]
pub unsafe fn copy(from: *const u8, to: *mut u8, count: usize) {
    // SAFETY: each piece lies within the `count` bytes.
    let piece = |at, bytes| unsafe { ptr::copy_nonoverlapping(from.add(at), to.add(at), bytes) };
    match count {
        0 => {}
        1..4 => [0, count / 2, count - 1].into_iter().for_each(|at| piece(at, 1)),
        4..8 => [0, count - 4].into_iter().for_each(|at| piece(at, 4)),
        8..=16 => [0, count - 8].into_iter().for_each(|at| piece(at, 8)),
        _ => piece(0, count),
    }
}

impl Str {
    #[inline]
    pub fn new(text: &str) -> Str {
        match *text.as_bytes() {
            [] => Str::empty(),
            [byte] => Str(Cell(NonNull::from(&TINY[usize::from(byte & 127)]).cast())),
            // SAFETY: the copy fills the new string.
            _ => unsafe {
                let string = Str::uninitialized(text.len());
                copy(text.as_ptr(), string.start(), text.len());
                string
            },
        }
    }

    pub fn empty() -> Str {
        Str(Cell(NonNull::from(&TINY[128]).cast()))
    }

    /// Puts U+FFFD for what is not UTF-8.
    pub fn lossy(bytes: &[u8]) -> Str {
        Str::new(&String::from_utf8_lossy(bytes))
    }

    /// # Safety
    /// `address` is that of a live string.
    pub unsafe fn from_address(address: usize) -> Str {
        // SAFETY: as the caller promises.
        Str(Cell(unsafe { NonNull::new_unchecked(address as *mut u8) }))
    }

    /// # Safety
    /// The caller fills it with UTF-8.
    #[inline(always)]
    pub(super) unsafe fn uninitialized(length: usize) -> Str {
        let block = heap::allocate(block_bytes(length)).cast::<layout::Str>();
        // SAFETY: the block is new and large enough.
        unsafe {
            block.write(layout::Str { header: new_header(STRING_SHAPE), length });
            Str::from_address(block as usize)
        }
    }

    /// Gives a unique string that begins with this one and is `extra` bytes longer.
    ///
    /// # Safety
    /// The caller gives up this string, and fills the new bytes with UTF-8.
    #[inline(always)]
    pub(super) unsafe fn extend(self, extra: usize) -> Str {
        let length = self.len() + extra;
        // SAFETY: as the caller promises; a unique string's block has the size for its length.
        unsafe {
            if self.0.is_unique() && PREFIX_BYTES + length <= block_bytes(self.len()) {
                (*self.layout()).length = length;
                return self;
            }
            self.move_to_length(length)
        }
    }

    /// # Safety
    /// The caller gives up this string, and `text` is no part of it.
    #[inline(always)]
    pub(super) unsafe fn append(self, text: &str) -> Str {
        let length = self.len();
        // SAFETY: as the caller promises; the copy fills the new bytes.
        unsafe {
            let longer = self.extend(text.len());
            copy(text.as_ptr(), longer.start().add(length), text.len());
            longer
        }
    }

    #[inline(never)]
    unsafe fn move_to_length(self, length: usize) -> Str {
        if length > isize::MAX as usize / 2 {
            error::out_of_memory();
        }
        // SAFETY: as in `extend`.
        unsafe {
            if self.0.is_unique() {
                let block =
                    heap::grow(self.layout().cast(), block_bytes(self.len()), block_bytes(length));
                let moved = Str::from_address(block as usize);
                (*moved.layout()).length = length;
                return moved;
            }
            let own = Str::uninitialized(length);
            copy(self.start(), own.start(), self.len());
            self.release();
            own
        }
    }

    pub(super) fn retained(self) -> Str {
        self.0.retain(1);
        self
    }

    /// # Safety
    /// The caller gives up a reference.
    pub unsafe fn release(self) {
        // SAFETY: as the caller promises.
        unsafe { self.0.release() }
    }

    /// # Safety
    /// Nothing refers to it.
    pub(super) unsafe fn free(self) {
        // SAFETY: its block has the size for its length.
        unsafe { heap::free(self.layout().cast(), block_bytes(self.len())) }
    }

    pub(super) fn is(self, other: Str) -> bool {
        self.layout() == other.layout()
    }

    fn layout(self) -> *mut layout::Str {
        self.0.0.as_ptr().cast()
    }

    pub(super) fn start(self) -> *mut u8 {
        self.layout().wrapping_add(1).cast()
    }

    pub(super) fn len(self) -> usize {
        // SAFETY: the string is live.
        unsafe { (*self.layout()).length }
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the bytes follow the length.
        unsafe { slice::from_raw_parts(self.start(), self.len()) }
    }

    pub fn as_str(&self) -> &str {
        // SAFETY: every way to make a string keeps it UTF-8.
        unsafe { str::from_utf8_unchecked(self.bytes()) }
    }

    #[inline(always)]
    pub(super) fn equals(self, other: Str) -> bool {
        let (left, right, length) = (self.bytes(), other.bytes(), self.len());
        length == right.len()
            && match length {
                0 => true,
                1..4 => [0, length / 2, length - 1].iter().all(|&at| left[at] == right[at]),
                4..8 => left[..4] == right[..4] && left[length - 4..] == right[length - 4..],
                8..=16 => left[..8] == right[..8] && left[length - 8..] == right[length - 8..],
                _ => self.is(other) || left == right,
            }
    }
}
