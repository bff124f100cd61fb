//! `moolc explain`: why a rule exists, with a wrong program and its mended twin.

use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use moolc_ide::explain::{explanation, summary};
use moolc_syntax::Code;

use crate::failure::Outcome;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The code in a diagnostic's brackets, such as use-after-move [default: list them all]
    #[arg(hide_possible_values = true, value_parser = CodeParser)]
    code: Option<Code>,
}

pub fn run(args: Args) -> Outcome {
    let line = |&code: &Code| format!("{:20}{}\n", code.name(), summary(code));
    let text = match args.code {
        Some(code) => format!("{}: {}", code.name(), explanation(code)),
        None => Code::ALL.iter().map(line).collect(),
    };
    output::print(text.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

/// Takes a code as a diagnostic shows it too: `error[syntax]:`.
#[derive(Clone)]
struct CodeParser;

impl clap::builder::TypedValueParser for CodeParser {
    type Value = Code;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<Code, clap::Error> {
        let text = value.to_string_lossy().to_lowercase().replace('_', "-");
        let bare = text.rsplit('[').next().unwrap_or_default().trim_end_matches([']', ':']);
        let names = PossibleValuesParser::new(Code::ALL.iter().map(|code| code.name()));
        let name = names.parse_ref(command, arg, bare.as_ref())?;
        Ok(*Code::ALL.iter().find(|code| code.name() == name).expect("the name is of a code"))
    }

    fn possible_values(
        &self,
    ) -> Option<Box<dyn Iterator<Item = clap::builder::PossibleValue> + '_>> {
        Some(Box::new(Code::ALL.iter().map(|code| code.name().into())))
    }
}
