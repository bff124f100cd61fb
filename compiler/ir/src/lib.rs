//! The SSA IR of moolc: lowering from the typed tree, optimisation, and the placing of counts.
//!
//! Lowering and the optimiser treat references as plain values. Only [`counts`] then states each
//! retain and release, from liveness, so no earlier pass has to keep counts right.

mod analysis;
mod builder;
mod counts;
mod function;
mod lower;
mod module;
mod op;
mod opt;
mod pipeline;
mod ssa;
mod text;
mod verify;

pub(crate) use function::Replacements;
pub use function::{BlockData, Edge, Exit, ExitKind, Function, Heat, Inst, Values};
pub use module::{Data, FieldData, Module, Record, ShapeData, ShapeKind, Type};
pub use mool_abi::program::Site;
pub use op::{Binary, Cond, Const, Home, Op, Text, Unary};
pub use pipeline::build;

/// The environment variable that picks, by position, which of several entries a program runs.
pub const ENTRY_VARIABLE: &str = "MOOL_ENTRY";

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident = $prefix:literal,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);
        cranelift_entity::entity_impl!($name, $prefix);
    )*};
}

ids! {
    FuncId = "f",
    Block = "b",
    Value = "v",
    /// A mutable variable.
    Var = "var",
    /// Its index is the one in the header of each cell of this shape.
    Shape = "shape",
    Field = "field",
    /// A string literal.
    Str = "str",
}
