//! `moolc check`: diagnostics, and no code.

use std::process::ExitCode;

use moolc_check::Options;

use crate::failure::Outcome;
use crate::frontend::ProgramArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,
}

pub fn run(args: Args) -> Outcome {
    // The process is about to end, which frees it faster.
    std::mem::forget(args.program.accept(&Options::default())?);
    Ok(ExitCode::SUCCESS)
}
