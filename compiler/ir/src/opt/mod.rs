//! The optimiser.

pub mod dead;
pub mod unused;

use crate::Module;

pub fn run(_module: &mut Module) {}

pub fn run_after_counts(_module: &mut Module) {}
