//! `moolc lsp`: the language server, on the standard streams and the real disk.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use moolc_check::Input;
use moolc_ide::lsp::{Disk, serve};

use crate::failure::{Failure, Outcome, cause};
use crate::{crash, files, output};

#[derive(clap::Args)]
pub struct Args {
    /// Changes nothing; some editors always pass it
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: Args) -> Outcome {
    crash::stage("answering an editor");
    match serve(io::BufReader::new(io::stdin()), io::stdout().lock(), &RealDisk) {
        Ok(true) => Ok(ExitCode::SUCCESS),
        // The protocol asks for this status when `shutdown` did not come first.
        Ok(false) => Ok(ExitCode::FAILURE),
        Err(error) => Err(Failure::Failed(format!("cannot talk to the editor: {}", cause(&error)))),
    }
}

struct RealDisk;

impl Disk for RealDisk {
    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        files::in_folder(folder).unwrap_or_default()
    }

    fn read(&self, path: &Path) -> Option<Input> {
        // Reading a pipe would hang the editor.
        path.is_file().then(|| files::read(path).ok())?
    }

    fn publish(&self, name: &str, text: &str) -> Option<PathBuf> {
        let folder =
            |variable| env::var_os(variable).map(PathBuf::from).filter(|it| it.is_absolute());
        let cache = folder("XDG_CACHE_HOME").or_else(|| Some(folder("HOME")?.join(".cache")))?;
        let path = cache.join(concat!("moolc/", env!("CARGO_PKG_VERSION"))).join(name);
        if !fs::read(&path).is_ok_and(|saved| saved == text.as_bytes()) {
            fs::create_dir_all(path.parent()?).ok()?;
            output::write(&path, text.as_bytes()).ok()?;
        }
        Some(path)
    }
}
