//! Heap values. A *cell* is a record, string, list or map, and begins with one header word.
//!
//! The header holds the index of the cell's [`Shape`] in its low bits and the count above them.
//! A negative header marks a static cell, which is never written or freed. Records are never
//! static, so their sequences leave out the sign test. A null reference is 0.
//!
//! ```text
//!          plain                              atomic
//! retain   h = load p                         if load p >= 0: atomic_add p, ONE
//!          if h >= 0: store p, h + ONE
//! release  h = load p                         h = load_acquire p
//!          if h >= SHARED: store p, h - ONE   if h >= SHARED:
//!          else if h >= 0: Destroy(p)             if atomic_sub(p, ONE) < SHARED: Destroy(p)
//!                                             else if h >= 0: Destroy(p)
//! unique   (load p) <u SHARED                 (load_acquire p) <u SHARED
//! ```
//!
//! Counts are atomic for the types that a `spawn` can reach, and plain for all others.

pub const SHAPE_BITS: u32 = 19;
/// Also the highest index that a shape can have.
pub const SHAPE_MASK: i64 = (1 << SHAPE_BITS) - 1;
/// One reference.
pub const ONE: i64 = 1 << SHAPE_BITS;
/// The least header of a cell that has several references.
pub const SHARED: i64 = 2 * ONE;
pub const HEADER_BYTES: u32 = 8;
/// Every program's first shape is that of strings.
pub const STRING_SHAPE: u32 = 0;

/// The header of a cell with one reference.
pub const fn new_header(shape: u32) -> i64 {
    ONE | shape as i64
}

pub const fn static_header(shape: u32) -> i64 {
    i64::MIN | shape as i64
}

/// What the runtime must know to copy or destroy a cell. A record's shape also tells its class,
/// for calls through an interface.
///
/// A record is its header, then a [`crate::lock::Word`] if it needs one, then its fields, with
/// the counted ones side by side. Destroying it releases those that are not null.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub kind: Kind,
    /// Whether the counts of these cells are atomic.
    pub atomic: bool,
    /// For a record, the offset in bytes of its first counted field.
    pub first_counted: u16,
    /// A record's number of counted fields. For a list or map, 1 if its elements or values are
    /// references (which may be null), else 0.
    pub counted: u32,
    /// The size of a record (a multiple of 8), of a list's element (0, 1, 2, 4, 8 or 16), or of a
    /// map's value (0, 8 or 16).
    pub bytes: u64,
}

#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Record,
    String,
    List,
    /// Keys are `int`, `boolean` or enum values, widened to a word.
    WordMap,
    StringMap,
}

impl Shape {
    pub fn to_bytes(self) -> [u8; size_of::<Shape>()] {
        let mut bytes = [0; size_of::<Shape>()];
        bytes[0] = self.kind as u8;
        bytes[1] = self.atomic as u8;
        bytes[2..4].copy_from_slice(&self.first_counted.to_le_bytes());
        bytes[4..8].copy_from_slice(&self.counted.to_le_bytes());
        bytes[8..].copy_from_slice(&self.bytes.to_le_bytes());
        bytes
    }
}

/// Followed by `length` bytes of UTF-8. A literal is a static one, aligned to 8. The room for
/// appending follows from the length, so it is not stored.
#[repr(C)]
pub struct Str {
    pub header: i64,
    pub length: usize,
}

/// Followed by room for `capacity` elements, so growing may move it. The empty list of a type is
/// a static one: its header, then zeros.
#[repr(C)]
pub struct List {
    pub header: i64,
    pub length: usize,
    pub capacity: usize,
}

/// The empty map of a type is a static one: its header, then zeros.
#[repr(C)]
pub struct Map {
    pub header: i64,
    pub length: usize,
    /// The runtime's own.
    pub table: [usize; 6],
}
