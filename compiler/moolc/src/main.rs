//! The `moolc` command: the only crate of the compiler that touches the disk.

mod commands;
mod crash;
mod failure;
mod files;
mod interrupt;
mod output;
mod stack;

use std::process::ExitCode;

use failure::Failure;

fn main() -> ExitCode {
    crash::install_reporter();
    stack::run_with_large_stacks(|| commands::parse().run()).unwrap_or_else(Failure::report)
}
