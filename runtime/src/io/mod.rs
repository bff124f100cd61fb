//! The standard streams and files.

mod file;
pub mod input;
pub mod output;
