//! `moolc build`: the whole pipeline, from source files to a file.

use std::path::{self, Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use moolc_check::Options;
use moolc_codegen::Target;

use crate::backend::{self, Backend, CodeArgs, Emit};
use crate::failure::{Failure, Outcome};
use crate::frontend::ProgramArgs;
use crate::{depfile, files, output};

#[derive(clap::Args)]
pub struct Args {
    /// Where to write; `-` is standard output [default: named after the first PATH; standard
    /// output for ir, clif and asm]
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true)]
    #[arg(value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    code: CodeArgs,

    /// x86_64-unknown-linux-gnu or aarch64-unknown-linux-gnu [default: this machine]
    #[arg(long, value_name = "TRIPLE", value_parser = backend::parse_target)]
    target: Option<Target>,

    /// Link the C library in, so that the program needs no other file
    #[arg(long = "static")]
    is_static: bool,

    /// What to produce
    #[arg(long, value_name = "KIND", value_enum, default_value_t = Emit::Exe)]
    emit: Emit,

    /// Also write the list of files read, as a rule for make or ninja
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    depfile: Option<PathBuf>,

    #[command(flatten)]
    program: ProgramArgs,
}

pub fn run(args: Args) -> Outcome {
    let backend = Backend::new(&args.code, args.target, args.emit, args.is_static)?;
    let checked = args.program.accept(&Options { needs_main: true, ..Options::default() })?;
    let out = args.output.clone().unwrap_or_else(|| default_output(&args));
    refuse_clashes(&out, args.depfile.as_deref(), &checked.files)?;

    let product = backend.compile(&checked.analysis, &[backend::main_entry(&checked.analysis)])?;

    // The rule comes first: an output that looks up to date must not have a stale rule.
    if let Some(path) = &args.depfile {
        output::write(path, &depfile::rule(&out, path, &checked))?;
    }
    match args.emit {
        Emit::Exe => output::write_executable(&out, &product)?,
        _ => output::write(&out, &product)?,
    }
    // The process is about to end, which frees it faster.
    std::mem::forget(checked);
    Ok(ExitCode::SUCCESS)
}

fn default_output(args: &Args) -> PathBuf {
    let name = PathBuf::from(files::program_name(&args.program.paths));
    match args.emit {
        Emit::Ir | Emit::Clif | Emit::Asm => "-".into(),
        Emit::Obj => name.with_added_extension("o"),
        // `moolc build shop`, beside the folder shop, writes shop/shop.
        Emit::Exe if name.is_dir() => name.join(&name),
        Emit::Exe => name,
    }
}

fn refuse_clashes(out: &Path, depfile: Option<&Path>, sources: &[PathBuf]) -> Result<(), Failure> {
    output::refuse_source(out, sources)?;
    let Some(depfile) = depfile else { return Ok(()) };
    if path::absolute(depfile).ok() == path::absolute(out).ok() {
        let path = depfile.display();
        return Err(Failure::WrongCall(format!("`{path}` is both the output and the depfile")));
    }
    output::refuse_source(depfile, sources)
}
