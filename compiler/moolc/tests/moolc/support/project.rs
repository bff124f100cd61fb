//! A folder of files, gone after the test, in which commands run as a user's would.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{Finished, MOOLC, entries, finish};

pub const HELLO: &str = "class Main { unit main() { println(\"hello\"); } }\n";

pub struct Project {
    /// Holds `project`, and beside it `tmp`, where commands keep their temporary files.
    outer: TempDir,
}

impl Project {
    /// Makes each file from its path and its text.
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project { outer: tempfile::tempdir().unwrap() };
        fs::create_dir(project.path("")).unwrap();
        fs::create_dir(project.temp()).unwrap();
        for (path, text) in files {
            project.write(path, text);
        }
        project
    }

    /// A project whose only file is main.mool.
    pub fn of(text: &str) -> Project {
        Project::new(&[("main.mool", text)])
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.outer.path().join("project").join(path)
    }

    pub fn temp(&self) -> PathBuf {
        self.outer.path().join("tmp")
    }

    pub fn write(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, path: &str) -> Vec<u8> {
        fs::read(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    /// The names in the folder, and any temporary file that is left.
    pub fn listing(&self) -> Vec<String> {
        let all = entries(&self.path("")).into_iter().chain(entries(&self.temp()));
        all.map(|path| path.file_name().unwrap().to_string_lossy().into_owned()).collect()
    }

    /// A command that runs in the folder, with `moolc` on its PATH.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut path = Path::new(MOOLC).parent().unwrap().as_os_str().to_owned();
        path.push(":");
        path.push(std::env::var_os("PATH").unwrap_or_default());
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env("TMPDIR", self.temp()).env("PATH", path);
        command.env("LC_ALL", "C").env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn moolc(&self, args: &[&str]) -> Finished {
        finish(self.command(MOOLC).args(args))
    }

    /// Runs a line as `sh` reads it.
    pub fn shell(&self, line: &str) -> Finished {
        finish(self.command("sh").args(["-c", line]))
    }
}
