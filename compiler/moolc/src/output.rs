//! Writing results: to the standard streams, and to files, whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use crate::failure::{Failure, cause};
use crate::files;
use crate::interrupt::Deferral;

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Failed(format!("cannot write to standard output: {}", cause(&error))))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn say(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// Refuses an output path that is one of `sources` under any name, or is named as a source is.
pub fn refuse_source(path: &Path, sources: &[PathBuf]) -> Result<(), Failure> {
    let same_as_source = files::identity(path)
        .is_some_and(|it| sources.iter().any(|source| files::identity(source) == Some(it)));
    if same_as_source || files::is_mool(path) || files::is_mool(&follow_links(path)) {
        let path = path.display();
        return Err(Failure::WrongCall(format!(
            "`{path}` names a source file, which moolc never overwrites; choose another output"
        )));
    }
    Ok(())
}

/// Replaces the file at `path` in one step, keeping its permissions. `-` is standard output.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    replace(path, bytes, false)
}

/// As `write`, for a program. A process that runs the old one is not disturbed.
pub fn write_executable(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    replace(path, bytes, true)
}

fn replace(path: &Path, bytes: &[u8], executable: bool) -> Result<(), Failure> {
    if path == Path::new("-") {
        return print(bytes);
    }
    let written = match fs::metadata(path) {
        // A device or a pipe, such as /dev/null, must stay what it is.
        Ok(old) if !old.is_file() => {
            File::options().write(true).open(path).and_then(|mut file| file.write_all(bytes))
        }
        old => rename_over(&follow_links(path), bytes, executable, old.ok()),
    };
    written.map_err(|error| Failure::io("write", path, &error))
}

fn rename_over(
    path: &Path,
    bytes: &[u8],
    executable: bool,
    old: Option<fs::Metadata>,
) -> io::Result<()> {
    let deferral = Deferral::begin();
    let folder = files::folder_of(path);
    let mode = if executable { 0o777 } else { 0o666 };
    // `make_in` leaves the temporary file's name out of errors, which are about the user's path.
    let mut temporary = tempfile::Builder::new().prefix(".moolc-").make_in(folder, |name| {
        File::options().write(true).create_new(true).mode(mode).open(name)
    })?;
    let file = temporary.as_file_mut();
    file.write_all(bytes)?;
    if let Some(old) = old.filter(|_| !executable) {
        // Only a privileged user can give a file away, and only such a user would have taken it.
        _ = std::os::unix::fs::fchown(&*file, Some(old.uid()), Some(old.gid()));
        file.set_permissions(Permissions::from_mode(old.mode()))?;
        // Unlike a program, what this replaces may be the only copy.
        file.sync_all()?;
    }
    if deferral.is_interrupted() {
        return Err(io::ErrorKind::Interrupted.into());
    }
    // Closed first: a file that is open for writing cannot be run.
    temporary.into_temp_path().persist(path).map_err(|failed| failed.error)
}

/// Where the symbolic links at `path` lead, even if nothing is there yet.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}
