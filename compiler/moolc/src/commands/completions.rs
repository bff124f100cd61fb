//! `moolc completions`: a script that teaches a shell the command line.

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::Command;
use crate::failure::Outcome;
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example, for ~/.bashrc:\n  source <(moolc completions bash)")]
pub struct Args {
    shell: Shell,
}

pub fn run(args: Args) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Command::command(), "moolc", &mut script);
    output::print(&script)?;
    Ok(ExitCode::SUCCESS)
}
