//! A diagnostic as text, for people or for tools. Each form ends in one newline.

use std::iter::once;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Element, Level, Renderer, Snippet};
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
    let groups = group_nearby(marks.collect());
    let excerpts = groups.iter().map(|marks| excerpt(marks));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    let mut rendered = renderer.render(&[title.elements(excerpts).elements(help)]) + "\n";
    // The library counts the column in a long line from the start of its window.
    for mark in groups.iter().map(|marks| &marks[0]) {
        let (before, shown, _) = mark.window();
        if !before.is_empty() {
            let column =
                before.len() + mark.file.text[shown.start..mark.range.start].chars().count();
            let wrong = format!("{}:{}:{}\n", mark.file.path, mark.line, column + 1);
            rendered = rendered.replacen(&wrong, &(sources.location(mark.span) + "\n"), 1);
        }
    }
    rendered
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

    /// The part of its line that is shown, between the marks for what is left out.
    fn window(&self) -> (&'static str, Range<usize>, &'static str) {
        let line = self.line_range.clone();
        if line.len() <= LONG_LINE {
            return ("", line, "");
        }
        let within =
            |offset: usize| self.file.text.floor_char_boundary(offset.clamp(line.start, line.end));
        let shown = within(self.range.start.saturating_sub(50))..within(self.range.start + 50);
        let dots = |is_cut: bool| if is_cut { "..." } else { "" };
        (dots(shown.start > line.start), shown.clone(), dots(shown.end < line.end))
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

fn excerpt<'a>(marks: &[Mark<'a>]) -> Element<'a> {
    let first = &marks[0];
    let (before, Range { start, .. }, _) = first.window();
    let (_, Range { end, .. }, after) = marks[marks.len() - 1].window();
    let source = format!("{before}{}{after}\n", &first.file.text[start..end]);
    let annotations = marks.iter().map(|mark| {
        let kind = if mark.is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        let within = |offset: usize| offset.min(end) - start + before.len();
        let annotation = kind.span(within(mark.range.start)..within(mark.range.end));
        annotation.label(Some(mark.text).filter(|text| !text.is_empty()))
    });
    let snippet = Snippet::source(source).line_start(first.line as usize);
    snippet.path(&first.file.path).annotations(annotations).into()
}
