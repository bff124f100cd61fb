//! Tests of the formatter, diagrams and explanations. Those of the language server drive the binary.

mod explain;
mod format;
mod graph;
mod properties;

use std::fs;
use std::path::{Path, PathBuf};

/// Each Mool file below a folder of the repository, with its text, in order of name.
fn programs(folder: impl AsRef<Path>) -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder);
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(programs(&path));
        } else if path.extension().is_some_and(|extension| extension == "mool") {
            let text = fs::read_to_string(&path).unwrap();
            found.push((path, text));
        }
    }
    found.sort();
    found
}

/// The programs in the `mool` blocks of a Markdown text.
fn blocks(markdown: &str) -> Vec<&str> {
    markdown.split("```mool\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}
