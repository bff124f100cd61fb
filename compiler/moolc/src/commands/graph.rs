//! `moolc graph`: draws the protocols of a program's classes.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use moolc_check::{Analysis, NoModules, Options};
use moolc_hir::Program;
use moolc_ide::graph::{self, Diagram, TooLarge};
use moolc_syntax::SourceFile;
use moolc_syntax::lexer::name_of;

use crate::failure::{Failure, Outcome};
use crate::frontend::ProgramArgs;
use crate::{crash, files, output};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Draw only this class, which may be of the standard library; may be repeated
    #[arg(long = "class", value_name = "CLASS")]
    classes: Vec<String>,

    /// [default: dot, or what the extension of OUT says: .svg or .mmd]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write to this file, instead of standard output
    #[arg(short, long = "output", value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For Graphviz
    Dot,
    /// For Markdown pages
    Mermaid,
    /// A finished picture, which needs no other tool
    Svg,
}

pub fn run(args: Args) -> Outcome {
    let wants_only_library = !args.classes.is_empty()
        && args.classes.iter().all(|name| moolc_std::module_declaring(name).is_some());
    let (analysis, sources) = match files::find(&args.program.paths) {
        Err(_) if wants_only_library && args.program.paths.is_empty() => Default::default(),
        _ => args.program.accept(&Options::default()).map(|it| (it.analysis, it.files))?,
    };
    let Analysis { program, .. } = analysis;
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    output::refuse_source(path, &sources)?;

    crash::stage("drawing");
    let diagrams = match args.classes.is_empty() {
        true => own_classes(&program).map(|(class, _)| Diagram::of(&program, class)).collect(),
        false => {
            let named = args.classes.iter().map(|name| diagrams_named(&program, name));
            named.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect::<Vec<_>>()
        }
    };
    let text = match args.format.unwrap_or(format_of(path)?) {
        Format::Dot => graph::dot(&diagrams),
        Format::Mermaid => graph::mermaid(&diagrams),
        Format::Svg => graph::svg(&diagrams).map_err(|TooLarge(class)| {
            Failure::Failed(format!(
                "`{class}` has too many long edges for svg; try `--format dot`"
            ))
        })?,
    };
    output::write(path, text.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

fn format_of(path: &Path) -> Result<Format, Failure> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match extension.as_str() {
        "svg" => Ok(Format::Svg),
        "mmd" | "mermaid" => Ok(Format::Mermaid),
        "png" | "pdf" | "jpg" | "jpeg" | "gif" | "webp" | "ps" | "eps" => {
            Err(Failure::WrongCall(format!(
                "moolc writes dot, mermaid and svg, not {extension}; name a .svg file, \
             or convert with Graphviz: `moolc graph | dot -T{extension} -o {}`",
                path.display()
            )))
        }
        _ => Ok(Format::Dot),
    }
}

fn own_classes(program: &Program) -> impl Iterator<Item = (moolc_hir::ClassId, &moolc_hir::Class)> {
    program.classes.iter().filter(|(_, class)| !class.is_std())
}

/// Several modules may each have a class of that name.
fn diagrams_named(program: &Program, name: &str) -> Result<Vec<Diagram>, Failure> {
    let name = name_of(name);
    let named = own_classes(program).filter(|(_, class)| class.name == name);
    let found: Vec<_> = named.map(|(class, _)| Diagram::of(program, class)).collect();
    if !found.is_empty() {
        return Ok(found);
    }
    let Some(module) = moolc_std::module_declaring(&name) else {
        let known: Vec<_> = own_classes(program).take(20).map(|it| it.1.name.as_str()).collect();
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        return Err(Failure::WrongCall(format!(
            "there is no class `{name}`; the program has {known}"
        )));
    };
    let importer = SourceFile::new("", format!("import {module};"));
    let library =
        moolc_check::check(vec![importer.into()], &mut NoModules, &Options::default()).program;
    let named = library.classes.iter().filter(|(_, class)| class.name == name);
    Ok(named.map(|(class, _)| Diagram::of(&library, class)).collect())
}
