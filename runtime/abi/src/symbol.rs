//! The runtime's functions. All have the C calling convention.
//!
//! A reference that is passed is borrowed, unless the function is said to *take* it; one that is
//! returned is owned. A boolean is a whole word, 0 or 1. A `site` is a [`crate::program::Site`].
//! What is not here is inline code: sizes, indexing, `byteAt`, `add`, `removeLast`, arithmetic.

/// The machine type of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Word,
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Returns {
    Nothing,
    Word,
    Double,
    Never,
}

/// A value to be printed or joined, in an array on the caller's stack. An enum value or `unit` is
/// passed as a static string.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Part {
    pub kind: PartKind,
    pub bits: u64,
}

#[repr(u64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PartKind {
    String,
    Int,
    Double,
    Bool,
}

/// How the elements of a list compare.
#[repr(u64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    /// As integers of the element's size, signed if that is 8. Also objects, by identity.
    Bits,
    Double,
    /// By content; null equals only null.
    String,
}

/// A run-time error, with what [`Symbol::Fail`]'s two details mean for it.
#[repr(u64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Failure {
    DivisionByZero,
    /// The index and the size.
    IndexOutOfBounds,
    /// The key, as the `kind` and `bits` of a [`Part`].
    MissingKey,
    /// A string, or 0.
    Assertion,
    /// `fail`: a string.
    Custom,
}

macro_rules! symbols {
    (@value) => { Value::Word };
    (@value $value:ident) => { Value::$value };
    ($($(#[$doc:meta])* $variant:ident = $name:ident($($param:ident $(: $value:ident)?),*)
        -> $returns:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Symbol {
            $(#[doc = concat!("`(", stringify!($($param),*), ")`")] $(#[$doc])* $variant,)*
        }

        impl Symbol {
            pub const ALL: &[Symbol] = &[$(Symbol::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Symbol::$variant => stringify!($name),)* }
            }

            pub fn params(self) -> &'static [Value] {
                match self { $(Symbol::$variant => &[$(symbols!(@value $($value)?)),*],)* }
            }

            pub fn returns(self) -> Returns {
                match self { $(Symbol::$variant => Returns::$returns,)* }
            }
        }
    };
}

symbols! {
    /// Only the low 32 bits of `argc` count.
    Start = mool_start(argc, argv, program) -> Never,
    Exit = mool_exit(status) -> Never,
    /// See [`Failure`].
    Fail = mool_fail(failure, first, second, site) -> Never,

    /// An uninitialised block for a record of any size.
    Allocate = mool_allocate(bytes) -> Word,
    /// Frees a record's block, and releases nothing.
    Free = mool_free(record, bytes) -> Nothing,
    /// Frees a cell whose last reference has ended, and releases what it holds, in bounded stack.
    Destroy = mool_destroy(cell) -> Nothing,
    /// The whole of `retain`, for any cell or null, where code size matters more than speed.
    Retain = mool_retain(cell) -> Nothing,
    /// Likewise for `release`.
    Release = mool_release(cell) -> Nothing,

    /// Runs `entry(argument)` on another thread. The argument is usually a record of the
    /// captures, which `entry` releases.
    Spawn = mool_spawn(entry, argument, site) -> Nothing,
    Sleep = mool_sleep(millis) -> Nothing,
    /// A hint from a loop that does nothing but wait for another thread.
    Pause = mool_pause() -> Nothing,
    /// See [`crate::lock`].
    Lock = mool_lock(record, slot, site) -> Nothing,
    Unlock = mool_unlock(record, slot) -> Nothing,
    /// `await c` is `if (!c) Await(...)`, which returns with the lock held and `c` true.
    /// `test(argument)` computes `c` in its low byte, and only borrows. Whichever thread holds the
    /// lock may call it, so that a sleeper is woken only when it can go on. `argument` points to
    /// `words` whole words in the caller's frame, or is the record if that is 0. Where they are
    /// equal for several sleepers, one call answers for all.
    Await = mool_await(record, slot, test, argument, words, site) -> Nothing,
    /// Begins an access to a racy field that one atomic instruction cannot make: a load and its
    /// retain, an exchange, two words, or a change to a collection. No other such access, lock or
    /// Mool call may come before the `RacyEnd`.
    RacyBegin = mool_racy_begin(field_address) -> Nothing,
    RacyEnd = mool_racy_end(field_address) -> Nothing,

    /// Prints an array of [`Part`]s, and a line end if asked, as one print.
    Print = mool_print(parts, count, newline) -> Nothing,
    Concat = mool_concat(parts, count) -> Word,
    /// Takes `string`, and extends it in place if it is unique. A part may be `string` itself.
    Append = mool_append(string, parts, count) -> Word,
    /// `Append` of one string.
    AppendString = mool_append_string(string, other) -> Word,
    Format = mool_format(number: Double, decimals) -> Word,
    Remainder = mool_remainder(left: Double, right: Double) -> Double,

    StringEquals = mool_string_equals(left, right) -> Word,
    /// Negative, zero or positive.
    StringCompare = mool_string_compare(left, right) -> Word,
    Substring = mool_substring(string, from, to, site) -> Word,
    /// Also serves `contains`.
    IndexOf = mool_index_of(string, pattern) -> Word,
    StartsWith = mool_starts_with(string, prefix) -> Word,
    EndsWith = mool_ends_with(string, suffix) -> Word,
    Split = mool_split(string, separator, list_shape) -> Word,
    Chars = mool_chars(string, list_shape) -> Word,
    Trim = mool_trim(string) -> Word,
    Replace = mool_replace(string, pattern, replacement) -> Word,
    ToLowerCase = mool_to_lower_case(string) -> Word,
    ToUpperCase = mool_to_upper_case(string) -> Word,
    /// Whether it is a number, which is then stored at `out`.
    ParseInt = mool_parse_int(string, out) -> Word,
    ParseDouble = mool_parse_double(string, out) -> Word,

    /// An empty, unique list.
    ListNew = mool_list_new(shape, capacity) -> Word,
    /// `element` is the address of the value, which is borrowed.
    ListFilled = mool_list_filled(shape, count, element, site) -> Word,
    /// Takes `list`, and gives an equal, unique one with room for `extra` more elements.
    ListReserve = mool_list_reserve(list, extra) -> Word,
    /// Takes `list`, and gives a unique, longer one with an uninitialised element at `index`,
    /// which the caller has checked.
    ListOpenGap = mool_list_open_gap(list, index) -> Word,
    /// Drops from a unique list the element at `index`, which the caller has moved out.
    ListCloseGap = mool_list_close_gap(list, index) -> Nothing,
    /// Takes `list`.
    ListClear = mool_list_clear(list) -> Word,
    /// Takes `list`. See [`Compare`].
    ListSort = mool_list_sort(list, compare) -> Word,
    /// For elements of up to a word; `bits` is zero-extended.
    ListContains = mool_list_contains(list, compare, bits) -> Word,

    /// Takes `map`, and gives an equal, unique one.
    MapUnique = mool_map_unique(map) -> Word,
    /// The address of the key's value, or 0. It is good until the map next changes.
    MapFindWord = mool_map_find_word(map, key) -> Word,
    MapFindString = mool_map_find_string(map, key) -> Word,
    /// The address of the key's value in a unique map. A new key's value is all zeros.
    MapEntryWord = mool_map_entry_word(map, key) -> Word,
    MapEntryString = mool_map_entry_string(map, key) -> Word,
    /// Removes a key from a unique map. Gives 0, or the address of its value, which the caller
    /// moves out at once.
    MapRemoveWord = mool_map_remove_word(map, key) -> Word,
    MapRemoveString = mool_map_remove_string(map, key) -> Word,
    /// Takes `map`.
    MapClear = mool_map_clear(map) -> Word,
    /// Each key is cut to the size of the list's elements.
    MapKeys = mool_map_keys(map, list_shape) -> Word,
    MapValues = mool_map_values(map, list_shape) -> Word,

    OpenReader = mool_open_reader(path) -> Word,
    OpenWriter = mool_open_writer(path) -> Word,
    OpenInput = mool_open_input() -> Word,
    FileOk = mool_file_ok(handle) -> Word,
    FileHasLine = mool_file_has_line(handle) -> Word,
    FileLine = mool_file_line(handle) -> Word,
    FileWrite = mool_file_write(handle, text) -> Nothing,
    FileClose = mool_file_close(handle) -> Nothing,
    FileError = mool_file_error(handle) -> Word,
    FileFree = mool_file_free(handle) -> Nothing,
    PrintError = mool_print_error(text) -> Nothing,
    ArgCount = mool_arg_count() -> Word,
    ArgAt = mool_arg_at(index) -> Word,
    HasEnv = mool_has_env(name) -> Word,
    Env = mool_env(name) -> Word,
    NanoTime = mool_nano_time() -> Word,
    CpuCount = mool_cpu_count() -> Word,
    FromCodePoint = mool_from_code_point(code) -> Word,
    ReceiverBegun = mool_receiver_begun() -> Nothing,
    ReceiverEnded = mool_receiver_ended() -> Nothing,
}
