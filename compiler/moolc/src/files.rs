//! Finding a program's source files, and reading them.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use moolc_check::{Input, Modules};
use moolc_syntax::Name;
use moolc_syntax::limits::FILE_BYTES;
use unicode_normalization::UnicodeNormalization;

use crate::failure::{Failure, cannot};

/// The files that `paths` name, each once: a file itself, or the module in a folder.
/// No path at all stands for the current folder.
pub fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let paths = &*or_current(paths);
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

pub fn or_current(paths: &[PathBuf]) -> Vec<PathBuf> {
    if paths.is_empty() { vec![".".into()] } else { paths.to_vec() }
}

/// The `*.mool` files of one folder, in order of name. Hidden ones belong to editors.
pub fn in_folder(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if is_mool(&path) && !is_hidden(&entry) && !path.is_dir() {
            found.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
        }
    }
    found.sort();
    Ok(without_repeats(found))
}

/// The program's own folder, below which its imports are: that of the first path.
pub fn root(paths: &[PathBuf]) -> PathBuf {
    let first = paths.first().map_or(Path::new("."), PathBuf::as_path);
    if first.is_dir() { first } else { folder_of(first) }.to_owned()
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// What the program is called: its first file without the extension, or its first folder.
pub fn program_name(paths: &[PathBuf]) -> OsString {
    let name = match paths.first() {
        Some(file) if !file.is_dir() => file.file_stem().map(OsString::from),
        _ => {
            let folder = root(paths);
            let real = || folder.canonicalize().ok()?.file_name().map(OsString::from);
            folder.file_name().map(OsString::from).or_else(real)
        }
    };
    name.unwrap_or_else(|| "main".into())
}

/// Reads and decodes a file. A fault in its encoding is a diagnostic, not a failure.
pub fn read(path: &Path) -> Result<Input, Failure> {
    decode(path).map_err(|error| Failure::io("read", path, &error))
}

fn decode(path: &Path) -> io::Result<Input> {
    let (file, fault) = moolc_syntax::decode(&path.to_string_lossy(), &read_bytes(path)?);
    Ok(Input { file, fault })
}

/// Finds the module `a.b` in the folder a/b below a program's own.
#[derive(Default)]
pub struct Imports {
    root: PathBuf,
    pub files: Vec<PathBuf>,
    pub folders: Vec<PathBuf>,
    identities: HashSet<(u64, u64)>,
}

impl Imports {
    pub fn below(root: &Path) -> Imports {
        Imports { root: root.to_owned(), ..Imports::default() }
    }

    /// Whether an import has read this file, under any name.
    pub fn includes(&self, path: &Path) -> bool {
        identity(path).is_some_and(|it| self.identities.contains(&it))
    }
}

impl Modules for Imports {
    fn read(&mut self, names: &[Name]) -> Result<Vec<Input>, String> {
        let below =
            |root: &Path| names.iter().fold(root.to_owned(), |it, name| subfolder(&it, name));
        let folder = below(&self.root);
        if !folder.exists() && in_folder(&below(Path::new("."))).is_ok_and(|all| !all.is_empty()) {
            let root = self.root.display();
            return Err(format!(
                "imports are below the first PATH's folder, `{root}`; name `.` first, as in \
                 `moolc check . {root}`"
            ));
        }
        let paths = match in_folder(&folder) {
            Ok(paths) => paths,
            Err(error) if matches!(error.kind(), NotFound | NotADirectory) => Vec::new(),
            Err(error) => return Err(cannot("read", &folder, &error)),
        };
        let read = |path: &PathBuf| decode(path).map_err(|error| cannot("read", path, &error));
        let inputs = paths.iter().map(read).collect();
        self.identities.extend(paths.iter().filter_map(|path| identity(path)));
        self.files.extend(paths);
        self.folders.push(folder);
        inputs
    }
}

/// A name in source has its accents composed. On the disk, they may be apart.
fn subfolder(parent: &Path, name: &str) -> PathBuf {
    let composed = parent.join(name);
    let decomposed = parent.join(name.nfd().collect::<String>());
    if !composed.exists() && decomposed.exists() { decomposed } else { composed }
}

/// A file's bytes. Past the limit on size, the rest is left unread, for there may be no end to it.
pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    // UTF-16 takes two bytes for a letter, and two for its mark.
    let most = 2 * FILE_BYTES as u64 + 4;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn is_mool(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mool"))
}

pub fn is_hidden(entry: &fs::DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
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
