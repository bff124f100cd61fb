//! What the tests of the binary share: annotated programs, and folders to run commands in.

mod case;
mod expectation;
mod process;
mod project;

use std::fs;
use std::path::{Path, PathBuf};

pub use case::{Case, Mode, assert_all_pass};
pub use process::{Finished, finish};
pub use project::{HELLO, Project};

pub const MOOLC: &str = env!("CARGO_BIN_EXE_moolc");

/// A path from the root of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().join(path)
}

/// What a folder holds, in order of name.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|e| panic!("{}: {e}", folder.display()));
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
