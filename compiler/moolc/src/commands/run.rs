//! `moolc run`: builds a program, and becomes it.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::Path;

use moolc_check::Options;

use crate::backend::{self, Backend, CodeArgs};
use crate::failure::{Failure, Outcome};
use crate::files;
use crate::frontend::ProgramArgs;
use crate::launch::{self, Program};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    #[command(flatten)]
    code: CodeArgs,

    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

pub fn run(args: Args) -> Outcome {
    // Source without an extension may come first, as /dev/stdin does.
    let is_source = |at: usize, path: &Path| {
        path.is_dir() || files::is_mool(path) || at == 0 && path.extension().is_none()
    };
    if let Some((_, stray)) =
        args.program.paths.iter().enumerate().find(|(at, it)| !is_source(*at, it))
    {
        return Err(Failure::WrongCall(format!(
            "`{0}` is not a .mool file or a folder\n  \
             help: the program's own arguments follow `--`, as in `moolc run -- {0}`",
            stray.display()
        )));
    }
    let backend = Backend::for_host(&args.code)?;
    let checked = args.program.accept(&Options { needs_main: true, ..Options::default() })?;
    let bytes = backend.compile(&checked.analysis, &[backend::main_entry(&checked.analysis)])?;
    let name = files::program_name(&args.program.paths);
    let program = Program::load(&name.to_string_lossy(), &bytes)?;
    // The program takes over the process, so its signals and exit status are the command's.
    Err(launch::cannot_run(program.command().args(&args.arguments).exec()))
}
