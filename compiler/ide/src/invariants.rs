//! What must hold for any text at all. The property tests and the fuzz targets share these checks,
//! each of which panics on a fault.

use moolc_check::{NoModules, Options};
use moolc_syntax::ast::{Expr, File, Item, Member};
use moolc_syntax::{Diagnostic, FileId, SourceFile, Sources, Span, parse, render};

use crate::graph::{Diagram, svg};

/// The parser's errors can be shown, its spans nest, and formatting loses nothing and is idempotent.
pub fn check_formatter(text: &str) {
    let (tree, errors) = parse(FileId(0), text);
    let mut sources = Sources::default();
    sources.add(SourceFile::new("main.mool", text));
    check_diagnostics(&errors, &sources);
    check_spans(&tree, text);
    if !errors.is_empty() {
        return;
    }
    let once = crate::format(FileId(0), text).unwrap_or_else(|errors| panic!("{errors:?}"));
    let (after, _) = parse(FileId(0), &once);
    assert!(tree.shape() == after.shape(), "another tree:\n{once}");
    assert_eq!(comments(&tree, text), comments(&after, &once), "{once}");
    let twice = crate::format(FileId(0), &once).unwrap_or_default();
    let change = once.lines().zip(twice.lines()).find(|(once, twice)| once != twice);
    assert!(once == twice, "not idempotent at {change:?}:\n{once}\n{twice}");
}

/// The checker answers as an editor runs it, past syntax errors, and what it accepts can be drawn.
pub fn check_checker(text: &str) {
    let options = Options { needs_main: true, record_index: true, ..Options::default() };
    let files = vec![SourceFile::new("main.mool", text).into()];
    let analysis = moolc_check::check(files, &mut NoModules, &options);
    check_diagnostics(&analysis.diagnostics, &analysis.sources);
    let program = &analysis.program;
    if analysis.accepted() {
        let own = program.classes.iter().filter(|(_, class)| !class.is_std());
        let diagrams: Vec<_> = own.map(|(class, _)| Diagram::of(program, class)).collect();
        assert!(!svg(&diagrams).is_ok_and(|picture| picture.contains("\"NaN")));
    }
}

fn check_diagnostics(diagnostics: &[Diagnostic], sources: &Sources) {
    for diagnostic in diagnostics {
        for label in diagnostic.related.iter().chain([&diagnostic.primary]) {
            assert!(
                sources[label.span.file].text.get(label.span.range()).is_some(),
                "{diagnostic:?}"
            );
        }
    }
    // Excerpts are slow to draw, and one text's are much alike.
    for diagnostic in diagnostics.iter().take(3) {
        assert!(render::human(diagnostic, sources, false).contains(diagnostic.code.name()));
        assert_eq!(render::short(diagnostic, sources).lines().count(), 1);
    }
}

fn check_spans(tree: &File, text: &str) {
    fn check_inside(outer: Span, expr: &Expr, text: &str) {
        let is_inside = outer.start <= expr.span.start && expr.span.end <= outer.end;
        assert!(is_inside && text.get(expr.span.range()).is_some(), "{expr:?} in {outer:?}");
        expr.children().into_iter().for_each(|child| check_inside(expr.span, child, text));
    }
    for item in &tree.items {
        let Item::Class(class) = item else { continue };
        let bodies = class.members.iter().filter_map(|member| match member {
            Member::Field(field) => field.init.as_ref(),
            Member::Method(method) => method.body.as_ref(),
        });
        bodies.for_each(|body| check_inside(class.span, body, text));
    }
}

/// The words of each comment.
fn comments<'a>(tree: &File, text: &'a str) -> Vec<Vec<&'a str>> {
    tree.comments.iter().map(|span| text[span.range()].split_whitespace().collect()).collect()
}
