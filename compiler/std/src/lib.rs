//! The standard library of Mool, as source text.
