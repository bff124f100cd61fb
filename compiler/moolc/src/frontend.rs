//! From paths to a checked program: the first half of every command that compiles.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::ValueHint;
use moolc_check::{Analysis, Options};
use moolc_syntax::{Diagnostic, Sources, render};

use crate::failure::Failure;
use crate::files::{self, Imports};
use crate::{crash, output};

/// The diagnostics that a person is shown. More would only push the first out of sight.
const MOST_SHOWN: usize = 200;

#[derive(clap::Args)]
pub struct ProgramArgs {
    /// Source files, or folders of them [default: the current folder]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,

    /// Reject a program that has warnings
    #[arg(long)]
    pub deny_warnings: bool,

    /// How to show errors and warnings, on standard error
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t)]
    pub message_format: MessageFormat,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum MessageFormat {
    /// With source excerpts
    #[default]
    Human,
    /// One line each: file:line:column: error[code]: text
    Short,
    /// One JSON object a line
    Json,
}

pub struct Checked {
    pub analysis: Analysis,
    /// Every file that was read, imported ones too.
    pub files: Vec<PathBuf>,
    /// Every folder that was searched for them.
    pub folders: Vec<PathBuf>,
}

impl ProgramArgs {
    /// Checks the program, shows its diagnostics, and fails if it is rejected.
    pub fn accept(&self, options: &Options) -> Result<Checked, Failure> {
        let checked = self.analyse(options)?;
        let Analysis { sources, diagnostics, .. } = &checked.analysis;
        self.show(diagnostics, sources);
        if !checked.analysis.accepted() {
            return Err(Failure::Rejected);
        }
        if self.deny_warnings && !diagnostics.is_empty() {
            return Err(match self.message_format {
                MessageFormat::Human => {
                    Failure::Failed("the program has warnings, and --deny-warnings is on".into())
                }
                _ => Failure::Rejected,
            });
        }
        Ok(checked)
    }

    /// Checks the program, and leaves its diagnostics to the caller.
    pub fn analyse(&self, options: &Options) -> Result<Checked, Failure> {
        crash::stage("checking the program");
        let root = files::root(&self.paths);
        let mut own = files::find(&self.paths)?;
        loop {
            let inputs = own.iter().map(|path| files::read(path)).collect::<Result<_, _>>()?;
            let mut imports = Imports::below(&root);
            let analysis = moolc_check::check(inputs, &mut imports, options);
            // A file that is both named and imported belongs to the module that holds it.
            let named = own.len();
            own.retain(|path| files::folder_of(path) == root || !imports.includes(path));
            if own.len() == named {
                let named = files::or_current(&self.paths).into_iter().filter(|it| it.is_dir());
                let folders = named.chain(imports.folders).collect();
                return Ok(Checked { analysis, files: [own, imports.files].concat(), folders });
            }
        }
    }

    pub fn show(&self, diagnostics: &[Diagnostic], sources: &Sources) {
        let color = stderr_has_color();
        let most =
            if self.message_format == MessageFormat::Human { MOST_SHOWN } else { usize::MAX };
        let rendered = diagnostics.iter().take(most).map(|diagnostic| match self.message_format {
            MessageFormat::Human => render::human(diagnostic, sources, color) + "\n",
            MessageFormat::Short => render::short(diagnostic, sources),
            MessageFormat::Json => render::json(diagnostic, sources),
        });
        rendered.for_each(|text| output::say(&text));
        if diagnostics.len() > most {
            let rest = diagnostics.len() - most;
            output::say(&format!("... and {rest} more; `--message-format short` lists them all\n"));
        }
    }
}

pub fn stderr_has_color() -> bool {
    let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    !set("NO_COLOR") && (set("CLICOLOR_FORCE") || io::stderr().is_terminal() && !dumb)
}
