//! Operations on values, which need neither the heap nor a thread.

pub mod collections;
pub mod methods;
pub mod operators;
pub mod text;
