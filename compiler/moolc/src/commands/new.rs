//! `moolc new`: a project that runs and has a test.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io, slice};

use clap::ValueHint;

use crate::failure::{Failure, Outcome};
use crate::{files, output};

const SOURCES: [(&str, &str); 3] = [
    ("main.mool", include_str!("../../template/main.mool")),
    ("ticket.mool", include_str!("../../template/ticket.mool")),
    ("ticket_test.mool", include_str!("../../template/ticket_test.mool")),
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder to make; it may exist if it is empty
    #[arg(value_hint = ValueHint::DirPath)]
    name: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    let folder = &args.name;
    let shown = folder.display();
    if !is_free(folder) {
        return Err(Failure::Failed(format!("`{shown}` already exists; choose another name")));
    }
    fs::create_dir_all(folder).map_err(|error| Failure::io("create", folder, &error))?;
    for (name, text) in SOURCES {
        output::write(&folder.join(name), text.as_bytes())?;
    }
    let program = files::program_name(slice::from_ref(folder));
    let ignored = folder.join(".gitignore");
    if !ignored.exists() {
        output::write(&ignored, format!("/{}\n", program.display()).as_bytes())?;
    }
    let advice = format!("Created `{shown}`. In that folder, try `moolc run` and `moolc test`.\n");
    output::print(advice.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

/// Whether nothing is there, or a folder with only hidden entries, as a fresh repository has.
fn is_free(path: &Path) -> bool {
    match fs::read_dir(path) {
        Ok(mut entries) => entries.all(|entry| entry.is_ok_and(|it| files::is_hidden(&it))),
        Err(error) => error.kind() != io::ErrorKind::NotADirectory || !path.exists(),
    }
}
