//! The ways in which a command stops short, and their exit statuses.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use crate::output;

pub type Outcome = Result<ExitCode, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// The program was rejected, and its diagnostics are already shown.
    Rejected,
    /// The command was right, but could not be carried out.
    Failed(String),
    /// The command line asks for something impossible.
    WrongCall(String),
    /// The compiler panicked, and has already said so.
    Bug,
}

impl Failure {
    /// As in "cannot write `out`: permission denied".
    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Failure {
        Failure::Failed(cannot(verb, path, error))
    }

    pub fn report(self) -> ExitCode {
        if let Failure::Failed(text) | Failure::WrongCall(text) = &self {
            output::say(&format!("error: {text}\n"));
        }
        ExitCode::from(match self {
            Failure::Rejected | Failure::Failed(_) => 1,
            Failure::WrongCall(_) => 2,
            Failure::Bug => crate::crash::STATUS,
        })
    }
}

pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> String {
    format!("cannot {verb} `{}`: {}", path.display(), cause(error))
}

/// The system's words for an error, without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let mut words = text.split(" (os error").next().unwrap_or_default().chars();
    words.next().into_iter().flat_map(char::to_lowercase).chain(words).collect()
}
