//! Operations that the language provides, and the primitives beneath the standard library.

use crate::Ty;

/// An operation that changes no variable. Operands are listed with the receiver first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `(x)`: any primitive, string or enum.
    Print,
    /// `(x)` or `()`.
    Println,
    /// `(condition)` or `(condition, text)`; the text is evaluated either way.
    Assert,
    Sleep,
    Exit,
    Fail,
    /// `List.filled(count, element)`. A negative count is `index out of bounds`.
    ListFilled,

    /// The printed form of a primitive, string or enum.
    ToString,
    IntToDouble,
    /// Truncates and saturates; NaN gives 0.
    DoubleToInt,
    Sqrt,
    /// `(number, decimals)`, rounding the shortest digits half up; decimals are clamped to 0..=100.
    Format,
    /// On `int` or `double`, as are `Min` and `Max`. All three follow Java on NaN and -0.0.
    Abs,
    Min,
    Max,

    StringLength,
    StringIsEmpty,
    ByteAt,
    Substring,
    IndexOf,
    StringContains,
    StartsWith,
    EndsWith,
    /// On a literal separator, keeping empty parts. An empty separator gives `Chars`.
    Split,
    /// Removes Unicode white space.
    Trim,
    /// Every occurrence. An empty pattern matches at each character boundary.
    Replace,
    ToLowerCase,
    ToUpperCase,
    Chars,
    /// An optional sign and ASCII digits, within range; else null.
    ParseInt,
    /// A decimal number with optional sign, point and exponent, `NaN` or `Infinity`; else null.
    ParseDouble,

    /// `list[position]`
    ListAt,
    ListSize,
    ListIsEmpty,
    /// Compares as `==` does.
    ListContains,

    /// `map[key]`
    MapAt,
    MapGet,
    MapContainsKey,
    MapSize,
    MapIsEmpty,
    MapKeys,
    MapValues,
}

impl Builtin {
    /// Whether the first operand is a receiver.
    pub fn has_receiver(self) -> bool {
        !self.has_effect() && self != Builtin::ListFilled
    }

    pub fn has_effect(self) -> bool {
        use Builtin::*;
        matches!(self, Print | Println | Assert | Sleep | Exit | Fail)
    }
}

/// A method that changes the collection in a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    ListAdd,
    /// `(position, element)`
    ListInsert,
    ListRemoveAt,
    ListRemoveLast,
    ListClear,
    /// Ascending, for primitives, strings and enums. For `double`, -0.0 < 0.0 and NaN is last.
    ListSort,
    MapRemove,
    MapClear,
}

macro_rules! natives {
    ($($(#[$doc:meta])* $variant:ident = $name:literal ($($param:ident),*) -> $result:ident,)*) => {
        /// A runtime primitive, which only the standard library can call, as `Runtime.name(...)`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Native { $($(#[$doc])* $variant,)* }

        impl Native {
            pub fn named(name: &str) -> Option<Native> {
                match name { $($name => Some(Native::$variant),)* _ => None }
            }

            pub fn signature(self) -> (&'static [Ty], Ty) {
                match self { $(Native::$variant => (&[$(Ty::$param),*], Ty::$result),)* }
            }
        }
    };
}

natives! {
    /// Always gives a handle. A handle keeps its first error, and does no more I/O after it.
    OpenReader = "openReader" (STRING) -> INT,
    /// Creates or empties the file.
    OpenWriter = "openWriter" (STRING) -> INT,
    /// Handles to standard input share one buffer, so that no line is lost between them.
    OpenInput = "openInput" () -> INT,
    /// Whether the handle has met no error.
    FileOk = "fileOk" (INT) -> BOOL,
    /// Reads the next line into the handle; false at the end, or on an error.
    FileHasLine = "fileHasLine" (INT) -> BOOL,
    /// Takes the line that `fileHasLine` read.
    FileLine = "fileLine" (INT) -> STRING,
    FileWrite = "fileWrite" (INT, STRING) -> UNIT,
    /// Flushes and closes. The handle lives on, to tell its error.
    FileClose = "fileClose" (INT) -> UNIT,
    /// Names the path and the cause.
    FileError = "fileError" (INT) -> STRING,
    FileFree = "fileFree" (INT) -> UNIT,
    PrintError = "printError" (STRING) -> UNIT,
    ArgCount = "argCount" () -> INT,
    ArgAt = "argAt" (INT) -> STRING,
    HasEnv = "hasEnv" (STRING) -> BOOL,
    /// Empty if it is not set.
    Env = "env" (STRING) -> STRING,
    NanoTime = "nanoTime" () -> INT,
    CpuCount = "cpuCount" () -> INT,
    /// Empty if no character has that code point.
    FromCodePoint = "fromCodePoint" (INT) -> STRING,
    /// A channel's receiver can stay unfinished only inside a queued message. So if all threads
    /// end with more receivers begun than ended, that is the error `message never received`.
    ReceiverBegun = "receiverBegun" () -> UNIT,
    ReceiverEnded = "receiverEnded" () -> UNIT,
}
