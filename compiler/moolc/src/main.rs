//! The `moolc` command: the only crate of the compiler that touches the disk.

mod backend;
mod commands;
mod crash;
mod depfile;
mod failure;
mod files;
mod frontend;
mod interrupt;
mod launch;
mod link;
mod output;
mod stack;

use std::process::ExitCode;

use failure::Failure;

fn main() -> ExitCode {
    crash::install_reporter();
    stack::run_with_large_stacks(|| commands::parse().run()).unwrap_or_else(Failure::report)
}
