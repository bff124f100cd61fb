//! The typed tree of a Mool program: names resolved, conversions explicit, usages compiled.
//!
//! This crate holds data and no analysis, so that the interpreter can read a program without
//! sharing code with the typestate checker.

mod builtin;
mod expr;
mod facts;
mod program;
mod types;
mod usage;

pub use builtin::{Builtin, Change, Native};
pub use expr::*;
pub use facts::{Facts, Sharing, SpawnMode};
pub use program::*;
pub use types::{Ty, TyKind, Types};
pub use usage::{Next, State, StateId, StateKind, States, Transition};

/// Declares typed indexes into a `PrimaryMap`.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);
        cranelift_entity::entity_impl!($name);
    )*};
}
pub(crate) use ids;
