//! The rule that tells make or ninja which files a build read.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::files;
use crate::frontend::Checked;

/// `output: sources`, and an empty rule for each source so that make goes on if it is removed.
pub fn rule(output: &Path, depfile: &Path, checked: &Checked) -> Vec<u8> {
    // A folder changes when a file is added to it. One that the build writes to would always
    // look changed.
    let written = [output, depfile].map(|file| files::identity(files::folder_of(file)));
    let folders = checked.folders.iter().filter(|it| !written.contains(&files::identity(it)));
    let sources: Vec<&PathBuf> = checked.files.iter().chain(folders).collect();

    let mut text = escape(output);
    text.push(b':');
    for source in &sources {
        text.push(b' ');
        text.extend(escape(source));
    }
    text.push(b'\n');
    for source in sources {
        text.extend(escape(source));
        text.extend(b":\n");
    }
    text
}

fn escape(path: &Path) -> Vec<u8> {
    let mut text = Vec::new();
    for &byte in path.as_os_str().as_bytes() {
        match byte {
            b' ' | b'\t' | b'#' | b':' => text.push(b'\\'),
            b'$' => text.push(b'$'),
            _ => {}
        }
        text.push(byte);
    }
    text
}
