//! `moolc fmt`: lays out source files in the one style.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use clap::ValueHint;
use moolc_syntax::limits::FILE_BYTES;
use moolc_syntax::{Sources, decode, encode_like, render};

use crate::failure::{Failure, Outcome};
use crate::frontend::stderr_has_color;
use crate::{crash, files, output};

#[derive(clap::Args)]
pub struct Args {
    /// Source files, or folders to search at any depth; `-` formats standard input to standard
    /// output [default: the current folder]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Change nothing: list the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(args: Args) -> Outcome {
    crash::stage("formatting");
    let paths = match &args.paths[..] {
        [only] if is_standard_input(only) => args.paths.clone(),
        named => sources(named)?,
    };
    // One bad file does not stop the others.
    let failures = paths.iter().filter_map(|path| format_file(path, args.check).err());
    Ok(failures.fold(ExitCode::SUCCESS, |_, failure| failure.report()))
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads only far enough to tell that it is past the limit on size.
fn read_standard_input() -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    io::stdin().take(3 * FILE_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn sources(named: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut paths = files::or_current(named);
    let mut searched = 0;
    while let Some(path) = paths.get(searched).cloned() {
        searched += 1;
        if path.is_dir() {
            paths.extend(subfolders(&path).map_err(|error| Failure::io("read", &path, &error))?);
        }
    }
    files::find(&paths)
}

/// Links are not followed, since they may lead out of the project, or in a circle.
fn subfolders(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() && !files::is_hidden(&entry) {
            found.push(entry.path());
        }
    }
    found.sort();
    Ok(found)
}

fn format_file(path: &Path, only_check: bool) -> Result<(), Failure> {
    let (name, read) = match is_standard_input(path) {
        true => ("<stdin>".into(), read_standard_input()),
        false => (path.to_string_lossy(), files::read_bytes(path)),
    };
    let old = read.map_err(|error| Failure::io("read", path, &error))?;
    let (file, fault) = decode(&name, &old);
    let mut sources = Sources::default();
    let id = sources.add(file);
    let formatted =
        fault.map_or_else(|| moolc_ide::format(id, &sources[id].text), |it| Err(vec![it]));
    let text = formatted.map_err(|errors| {
        let color = stderr_has_color();
        errors.iter().for_each(|it| output::say(&(render::human(it, &sources, color) + "\n")));
        Failure::Rejected
    })?;
    let new = encode_like(&old, &text);
    match (only_check, new == old) {
        (true, true) => Ok(()),
        (true, false) => output::print(format!("{name}\n").as_bytes()).and(Err(Failure::Rejected)),
        (false, _) if is_standard_input(path) => output::print(&new),
        (false, true) => Ok(()),
        (false, false) if fs::metadata(path).is_ok_and(|it| it.permissions().readonly()) => {
            Err(Failure::Failed(format!("cannot format `{name}`: it is read-only")))
        }
        (false, false) => output::write(path, &new),
    }
}
