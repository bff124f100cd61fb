//! The command line. Each subcommand has a file of its own, with its `Args` and its `run`.

mod build;
mod check;
mod completions;
mod explain;
mod explore;
mod fmt;
mod graph;
mod lsp;
mod new;
mod run;
mod test;

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;

use crate::failure::Outcome;
use crate::{files, link};

/// The compiler for Mool, a concurrent language whose types are protocols.
#[derive(Parser)]
#[command(name = "moolc", version, long_version = long_version(), after_help = AFTER_HELP)]
pub enum Command {
    /// Compile a program to a native executable
    Build(build::Args),
    /// Compile a program and run it
    Run(run::Args),
    /// Report errors and warnings, without compiling
    Check(check::Args),
    /// Run each `static unit test...()` method in its own process
    Test(test::Args),
    /// Run a program under every schedule, to find deadlocks and failures
    Explore(explore::Args),
    /// Start a project that runs, with a test
    New(new::Args),
    /// Lay out source files in the standard style
    Fmt(fmt::Args),
    /// Draw the protocols of a program's classes
    Graph(graph::Args),
    /// Say why a diagnostic's rule exists, with a wrong program and a mended one
    Explain(explain::Args),
    /// Serve an editor, by the Language Server Protocol
    Lsp(lsp::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

const AFTER_HELP: &str = "\
Examples:
  moolc new shop            start a project in the folder shop
  moolc run hello.mool      compile one file and run it
  moolc build -o auction    compile the current folder to ./auction

Exit status: 0 on success, 1 for a rejected program or a failed build, 2 for a wrong call.";

fn long_version() -> &'static str {
    let targets = link::linkable_triples().join(", ");
    format!("{}\nlinks programs for: {targets}", env!("CARGO_PKG_VERSION")).leak()
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Command::Build(args) => build::run(args),
            Command::Run(args) => run::run(args),
            Command::Check(args) => check::run(args),
            Command::Test(args) => test::run(args),
            Command::Explore(args) => explore::run(args),
            Command::New(args) => new::run(args),
            Command::Fmt(args) => fmt::run(args),
            Command::Graph(args) => graph::run(args),
            Command::Explain(args) => explain::run(args),
            Command::Lsp(args) => lsp::run(args),
            Command::Completions(args) => completions::run(args),
        }
    }
}

/// Reads the command line. On a wrong call, `--help` or `--version`, it answers and exits.
pub fn parse() -> Command {
    let mut args: Vec<OsString> = std::env::args_os().collect();
    // A source file whose name begins with a dash is no flag, so `moolc check *.mool` works.
    for arg in args.iter_mut().take_while(|arg| *arg != "--") {
        let path = Path::new(arg);
        if arg.as_encoded_bytes().starts_with(b"-") && files::is_mool(path) && path.is_file() {
            *arg = Path::new(".").join(path).into();
        }
    }
    Command::parse_from(args)
}
