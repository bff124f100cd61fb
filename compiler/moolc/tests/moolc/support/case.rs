//! Builds and runs annotated programs, in parallel.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::expectation::Expectation;
use super::{MOOLC, Project, entries, finish};

pub struct Case {
    pub name: String,
    source: Source,
    pub expectation: Expectation,
    output_is_free: bool,
    /// Checked and not built, as a program with no `Main` must be.
    pub check_only: bool,
}

enum Source {
    Path(PathBuf),
    Text(String),
}

/// How programs are built, and what runs them.
#[derive(Clone, Copy)]
pub struct Mode {
    pub flags: &'static [&'static str],
    pub runner: &'static [&'static str],
}

impl Mode {
    pub const OPTIMISED: Mode = Mode { flags: &[], runner: &[] };
    pub const DEBUG: Mode = Mode { flags: &["--debug"], runner: &[] };
    /// Any invalid access or lost block fails the run.
    pub const VALGRIND: Mode = Mode {
        runner: &["valgrind", "-q", "--error-exitcode=99", "--leak-check=full", "--fair-sched=yes"],
        ..Mode::DEBUG
    };
    pub const AARCH64: Mode = Mode {
        flags: &["--target", "aarch64-unknown-linux-gnu"],
        runner: &["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"],
    };
    pub const AARCH64_DEBUG: Mode =
        Mode { flags: &["--target", "aarch64-unknown-linux-gnu", "--debug"], ..Mode::AARCH64 };
}

/// Fails with a report of every case that does not do what its comments say.
#[track_caller]
pub fn assert_all_pass(cases: &[Case], mode: Mode) {
    assert!(!cases.is_empty(), "there are no cases");
    let fault = |case: &Case| case.run(mode).err().map(|why| format!("{}: {why}", case.name));
    let faults: Vec<String> = cases.par_iter().with_max_len(1).filter_map(fault).collect();
    assert!(
        faults.is_empty(),
        "{} of {} failed\n\n{}",
        faults.len(),
        cases.len(),
        faults.join("\n\n")
    );
}

impl Case {
    /// Each `.mool` file below `folder` is a case, but a folder with a main.mool is a single one.
    pub fn all_below(folder: &Path) -> Vec<Case> {
        let cases_at = |path: PathBuf| match path.is_dir() {
            true if !path.join("main.mool").exists() => Case::all_below(&path),
            false if !is_mool(&path) => Vec::new(),
            _ => vec![Case::at(&path)],
        };
        entries(folder).into_iter().flat_map(cases_at).collect()
    }

    /// The program in a file or a folder.
    pub fn at(path: &Path) -> Case {
        let mut case = Case::new(path.display().to_string(), Source::Path(path.to_owned()));
        case.read_annotations(path);
        case
    }

    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Case {
        let text = text.into();
        let mut case = Case::new(name.into(), Source::Text(text.clone()));
        case.expectation.read(&text);
        case
    }

    /// Lets a program with no `// out:` print anything. Otherwise it must print nothing.
    pub fn with_free_output(self) -> Case {
        Case { output_is_free: true, ..self }
    }

    fn new(name: String, source: Source) -> Case {
        let expectation = Expectation::default();
        Case { name, source, expectation, output_is_free: false, check_only: false }
    }

    fn read_annotations(&mut self, path: &Path) {
        if path.is_dir() {
            entries(path).iter().for_each(|entry| self.read_annotations(entry));
        } else if is_mool(path) {
            self.expectation.read(&String::from_utf8_lossy(&fs::read(path).unwrap()));
        }
    }

    /// Builds the program and runs it in an empty folder, or in a copy of its own.
    pub fn run(&self, mode: Mode) -> Result<(), String> {
        let project = Project::new(&[]);
        let path = match &self.source {
            Source::Path(path) if path.is_dir() => {
                copy_folder(path, &project, Path::new(""));
                Path::new(".")
            }
            Source::Path(path) => path,
            Source::Text(text) => {
                project.write("main.mool", text);
                Path::new("main.mool")
            }
        };
        let program = project.temp().join("case");
        let mut moolc = project.command(MOOLC);
        if self.check_only {
            moolc.arg("check");
        } else {
            moolc.args(["build", "-o"]).arg(&program).args(mode.flags);
        }
        self.expectation.judge_build(&finish(moolc.arg(path).arg("--message-format=short")))?;
        if self.check_only || self.expectation.is_rejected() {
            return Ok(());
        }

        let mut words = mode.runner.iter().map(Path::new).chain([&*program]);
        let ran = finish(project.command(words.next().unwrap()).args(words));
        self.expectation.judge_ending(&ran)?;
        if !self.output_is_free || self.expectation.states_output() {
            self.expectation.judge_output(&ran)?;
        }
        if mode.runner.is_empty() { self.expectation.judge_memory(&ran) } else { Ok(()) }
    }
}

fn is_mool(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "mool")
}

fn copy_folder(folder: &Path, project: &Project, to: &Path) {
    for entry in entries(folder) {
        let to = to.join(entry.file_name().unwrap());
        match entry.is_dir() {
            true => copy_folder(&entry, project, &to),
            false => project.write(to, fs::read(entry).unwrap()),
        }
    }
}
