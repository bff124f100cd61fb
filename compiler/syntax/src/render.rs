//! A diagnostic as text, for people or for tools. Each form ends in one newline.

use std::iter::once;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use serde_json::{Value, json};

use crate::{Diagnostic, Label, SourceFile, Sources, Span};

/// Only a window of a longer line is shown.
const LONG_LINE: usize = 400;

/// Labels further apart go in separate excerpts, so that the lines between cost nothing.
const NEAR_LINES: u32 = 100;

/// With excerpts of the source.
pub fn human(diagnostic: &Diagnostic, sources: &Sources, color: bool) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code.name());
    let marks = once(&diagnostic.primary).chain(&diagnostic.related).enumerate();
    let marks = marks.map(|(index, label)| Mark::new(label, index == 0, sources));
    let excerpts = group_nearby(marks.collect()).into_iter().flat_map(|marks| excerpt(&marks));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[title.elements(excerpts).elements(help)]) + "\n"
}

/// `file:line:column: error[code]: text`
pub fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let Diagnostic { code, message, primary, .. } = diagnostic;
    let (place, severity) = (sources.location(primary.span), severity(diagnostic));
    let line = format!("{place}: {severity}[{}]: {message}", code.name());
    line.replace(char::is_control, " ") + "\n"
}

/// One JSON object. docs/tools.md lists its fields, on which tools rely.
pub fn json(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = |label: &Label| {
        let file = &sources[label.span.file];
        let (line, column) = file.line_column(label.span.start);
        let (end_line, end_column) = file.line_column(label.span.end);
        json!({
            "file": file.path,
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
            "label": (!label.text.is_empty()).then_some(&label.text),
        })
    };
    let mut object = place(&diagnostic.primary);
    object["severity"] = severity(diagnostic).into();
    object["code"] = diagnostic.code.name().into();
    object["message"] = diagnostic.message.as_str().into();
    object["related"] = diagnostic.related.iter().map(place).collect::<Value>();
    object["help"] = diagnostic.help.as_deref().into();
    format!("{object}\n")
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

/// A label, cut to the line on which it starts.
struct Mark<'a> {
    text: &'a str,
    is_primary: bool,
    span: Span,
    file: &'a SourceFile,
    line: u32,
    line_range: Range<usize>,
    range: Range<usize>,
}

impl<'a> Mark<'a> {
    fn new(label: &'a Label, is_primary: bool, sources: &'a Sources) -> Self {
        let (span, file) = (label.span, &sources[label.span.file]);
        let line = file.line(span.start);
        let line_range = file.line_range(line).unwrap_or_default();
        let within =
            |offset: u32| file.text.floor_char_boundary(line_range.end.min(offset as usize));
        let range = within(span.start)..within(span.end.max(span.start));
        Mark { text: &label.text, is_primary, span, file, line, line_range, range }
    }

    fn is_near(&self, next: &Mark) -> bool {
        self.span.file == next.span.file
            && next.line - self.line <= NEAR_LINES
            && self.line_range.len().max(next.line_range.len()) <= LONG_LINE
    }
}

/// The group with the primary label comes first.
fn group_nearby(mut marks: Vec<Mark>) -> Vec<Vec<Mark>> {
    marks.sort_by_key(|mark| mark.span);
    let mut groups: Vec<Vec<Mark>> = Vec::new();
    for mark in marks {
        match groups.last_mut() {
            Some(group) if group[group.len() - 1].is_near(&mark) => group.push(mark),
            _ => groups.push(vec![mark]),
        }
    }
    groups.sort_by_key(|group| !group.iter().any(|mark| mark.is_primary));
    groups
}

fn excerpt<'a>(marks: &[Mark<'a>]) -> Vec<Element<'a>> {
    let (first, last) = (&marks[0], &marks[marks.len() - 1]);
    let (path, text) = (first.file.path.as_str(), first.file.text.as_str());
    let is_long = first.line_range.len() > LONG_LINE;
    let mut shown = first.line_range.start..last.line_range.end;
    if is_long {
        shown.start =
            shown.start.max(text.floor_char_boundary(first.range.start.saturating_sub(50)));
        shown.end = shown.end.min(text.floor_char_boundary(first.range.start + 50));
    }
    let before = if shown.start > first.line_range.start { "..." } else { "" };
    let after = if shown.end < last.line_range.end { "..." } else { "" };
    let source = format!("{before}{}{after}\n", &text[shown.clone()]);
    let annotations = marks.iter().map(|mark| {
        let kind = if mark.is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        let within = |offset: usize| offset.min(shown.end) - shown.start + before.len();
        let annotation = kind.span(within(mark.range.start)..within(mark.range.end));
        annotation.label(Some(mark.text).filter(|text| !text.is_empty()))
    });
    let snippet = Snippet::source(source).line_start(first.line as usize).annotations(annotations);
    if !is_long {
        return vec![snippet.path(path).into()];
    }
    // The library would count the column from the start of the window.
    let (line, column) = first.file.line_column(first.span.start);
    vec![Origin::path(path).line(line as usize).char_column(column as usize).into(), snippet.into()]
}
