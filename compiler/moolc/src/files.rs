//! Finding a program's source files, and reading them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use moolc_syntax::limits::FILE_BYTES;

use crate::failure::{Failure, cannot};

/// The files that `paths` name, each once: a file itself, or the module in a folder.
/// No path at all stands for the current folder.
pub fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let current = [PathBuf::from(".")];
    let paths = if paths.is_empty() { &current } else { paths };
    let mut found = Vec::new();
    for path in paths {
        let kind = fs::metadata(path).map_err(|e| Failure::WrongCall(cannot("read", path, &e)))?;
        if kind.is_dir() {
            found.extend(in_folder(path).map_err(|error| Failure::io("read", path, &error))?);
        } else {
            found.push(path.clone());
        }
    }
    if found.is_empty() {
        let place = match paths {
            [only] if only == Path::new(".") => "the current folder".to_owned(),
            [only] => format!("`{}`", only.display()),
            _ => "these folders".to_owned(),
        };
        return Err(Failure::WrongCall(format!(
            "there is no .mool file in {place}; name a file, or the folder that holds the program"
        )));
    }
    Ok(without_repeats(found))
}

/// The `*.mool` files of one folder, in order of name. Hidden ones belong to editors.
pub fn in_folder(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if is_mool(&path)
            && !entry.file_name().as_encoded_bytes().starts_with(b".")
            && !path.is_dir()
        {
            found.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
        }
    }
    found.sort();
    Ok(without_repeats(found))
}

/// The program's own folder, below which its imports are: that of the first path.
pub fn root(paths: &[PathBuf]) -> PathBuf {
    let folder = paths.first().and_then(|it| if it.is_dir() { Some(&**it) } else { it.parent() });
    folder.filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_owned()
}

/// A file's bytes. Past the limit on size, the rest is left unread, for there may be no end to it.
pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let most = FILE_BYTES as u64 + 1;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn is_mool(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mool"))
}

/// What all the names of one file have in common.
pub fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|it| (it.dev(), it.ino()))
}

fn without_repeats(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    paths.retain(|path| identity(path).is_none_or(|it| seen.insert(it)));
    paths
}
