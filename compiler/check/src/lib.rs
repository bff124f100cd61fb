//! Checks a Mool program: names, then usages and types, then typestate flow, then sharing.

pub mod describe;
mod flow;
mod index;
pub mod limits;
mod lints;
mod load;
mod resolve;
mod rule;
mod sharing;
mod states;
mod typing;

use moolc_hir::{Facts, Program};
use moolc_syntax::{Diagnostic, SourceFile, Sources};

pub use index::{Index, Moment, StateNote, Symbol};
pub use load::{Input, Modules, NoModules};
pub use rule::Rule;
pub use typing::{builtin_functions, builtin_methods};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub needs_main: bool,
    /// Fills [`Analysis::index`], and goes on past syntax errors, as an editor wants.
    pub record_index: bool,
    /// A rule to leave unreported, so that tests can show that they would miss it.
    pub waived: Option<Rule>,
}

#[derive(Debug, Default)]
pub struct Analysis {
    /// The given files come first, in order.
    pub sources: Sources,
    /// Errors first. If there are syntax errors, only those.
    pub diagnostics: Vec<Diagnostic>,
    /// It has `Error` nodes unless it is well typed.
    pub program: Program,
    /// Complete only if the program is accepted.
    pub facts: Facts,
    /// Names, types and usages are sound, so the interpreter can run the program even if the
    /// typestate rules reject it.
    pub well_typed: bool,
    /// The typestate rules that reject it.
    pub broken_rules: Vec<Rule>,
    pub index: Index,
}

impl Analysis {
    pub fn accepted(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Checks `files`, which form the program's own module, and all that they import.
///
/// The deepest inputs need a stack of [`moolc_syntax::limits::STACK_BYTES`], on rayon's threads too.
pub fn check(files: Vec<Input>, modules: &mut dyn Modules, options: &Options) -> Analysis {
    let loaded = load::load(files, modules);
    let parsed = loaded.diagnostics.is_empty();
    if !parsed && !options.record_index {
        let (sources, diagnostics) = (loaded.sources, loaded.diagnostics);
        return Analysis { sources, diagnostics, ..Analysis::default() };
    }

    let mut resolved = resolve::resolve(&loaded.modules, options);
    let mut findings = flow::check(&mut resolved, options);
    lints::check(&resolved.program, &mut findings.diagnostics);
    findings.diagnostics.iter_mut().for_each(|it| widen_to_characters(it, &loaded.sources));

    let well_typed = parsed && resolved.diagnostics.is_empty();
    let diagnostics = if parsed {
        in_reading_order(resolved.diagnostics, findings.diagnostics)
    } else {
        loaded.diagnostics
    };
    Analysis {
        sources: loaded.sources,
        diagnostics,
        program: resolved.program,
        facts: findings.facts,
        well_typed,
        broken_rules: findings.broken_rules.into_iter().collect(),
        index: Index { references: resolved.references, states: findings.notes },
    }
}

/// Checks a whole program of one file, named `main.mool`.
pub fn check_text(text: &str) -> Analysis {
    let options = Options { needs_main: true, ..Options::default() };
    check(vec![SourceFile::new("main.mool", text).into()], &mut NoModules, &options)
}

/// A label on the last byte of an expression may start inside a character.
fn widen_to_characters(diagnostic: &mut Diagnostic, sources: &Sources) {
    for label in diagnostic.related.iter_mut().chain([&mut diagnostic.primary]) {
        let text = &sources[label.span.file].text;
        label.span.start = text.floor_char_boundary(label.span.start as usize) as u32;
    }
}

/// Errors of names and types, then of protocols, then warnings, which a rejected program is spared.
fn in_reading_order(mut types: Vec<Diagnostic>, mut flow: Vec<Diagnostic>) -> Vec<Diagnostic> {
    types.sort_by_key(|diagnostic| diagnostic.primary.span);
    flow.sort_by_key(|diagnostic| diagnostic.primary.span);
    types.append(&mut flow);
    types.dedup();
    if types.iter().any(Diagnostic::is_error) {
        types.retain(Diagnostic::is_error);
    }
    types
}
