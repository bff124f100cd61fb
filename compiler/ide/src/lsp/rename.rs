//! Rename. The renamed program is checked first, and refused unless it means the same.

use std::collections::{BTreeMap, BTreeSet};

use moolc_check::{Analysis, Symbol};
use moolc_syntax::lexer::lex;
use moolc_syntax::{Code, FileId, Span, TokenKind as T};
use serde_json::{Map, Value, json};

use super::navigation::{family, mentions};
use super::snapshot::View;
use super::transport::{Answer, Refusal};

pub fn prepare(view: &View, params: &Value) -> Answer {
    Ok(target(view, params)?.map(|(span, _)| view.range(span)).into())
}

pub fn rename(view: &View, params: &Value) -> Answer {
    let name = params["newName"].as_str().ok_or(Refusal::InvalidParams("newName"))?;
    let Some((_, spans)) = target(view, params)? else {
        return Err(Refusal::Failed("there is no declared name here".into()));
    };
    let first = lex(FileId(0), name).tokens[0];
    if first.kind != T::Ident || first.range() != (0..name.len()) {
        let why = if first.kind.is_keyword() { "is a keyword" } else { "is not a name" };
        return Err(Refusal::Failed(format!("`{name}` {why}")));
    }
    let mut by_file: BTreeMap<FileId, Vec<Span>> = BTreeMap::new();
    spans.into_iter().for_each(|span| by_file.entry(span.file).or_default().push(span));
    check_meaning(view, &by_file, name)?;
    let changes = by_file.iter().filter_map(|(&file, spans)| {
        let edits = spans.iter().map(|&span| json!({ "range": view.range(span), "newText": name }));
        Some((view.uri(file)?, edits.collect()))
    });
    Ok(json!({ "changes": changes.collect::<Map<_, _>>() }))
}

/// The name at the cursor, and all that change with it.
fn target(view: &View, params: &Value) -> Result<Option<(Span, BTreeSet<Span>)>, Refusal> {
    let Some((span, symbol)) = view.symbol_at(view.offset(params)?) else { return Ok(None) };
    let spans = mentions(view, &family(view.program, symbol));
    if spans.iter().any(|span| view.snapshot.is_library(span.file)) {
        return Err(Refusal::Failed("this name belongs to the standard library".into()));
    }
    let mut codes = view.analysis.diagnostics.iter().map(|diagnostic| diagnostic.code);
    if codes.any(|code| matches!(code, Code::Syntax | Code::Encoding | Code::Limit)) {
        return Err(Refusal::Failed(
            "mend the syntax errors first: they may hide uses of the name".into(),
        ));
    }
    Ok(Some((span, spans)))
}

fn check_meaning(
    view: &View,
    by_file: &BTreeMap<FileId, Vec<Span>>,
    name: &str,
) -> Result<(), Refusal> {
    let renamed = by_file.iter().map(|(&file, spans)| {
        let source = &view.analysis.sources[file];
        let (mut text, mut copied) = (String::new(), 0);
        for span in spans {
            text.extend([&source.text[copied..span.range().start], name]);
            copied = span.range().end;
        }
        (source.path.clone(), text + &source.text[copied..])
    });
    let after = view.snapshot.project.clone().check(view.workspace, &renamed.collect()).analysis;
    let count = |analysis: &Analysis, code| {
        analysis.diagnostics.iter().filter(|it| it.code == code).count()
    };
    let is_new = |&&code: &&Code| count(&after, code) > count(view.analysis, code);
    let new_codes: Vec<_> = Code::ALL.iter().filter(is_new).collect();
    if let Some(error) =
        after.diagnostics.iter().find(|it| it.is_error() && new_codes.contains(&&it.code))
    {
        return Err(Refusal::Failed(format!("`{name}` would cause an error: {}", error.message)));
    }
    // Where some names were unknown, the new one may rightly mend them.
    if count(view.analysis, Code::UnknownName) == 0 && meanings(&after) != meanings(view.analysis) {
        return Err(Refusal::Failed(format!(
            "`{name}` would hide another name, or be hidden by one"
        )));
    }
    Ok(())
}

/// What each name refers to, in the order of the text.
fn meanings(analysis: &Analysis) -> Vec<Symbol> {
    let mut references = analysis.index.references.clone();
    references.sort_by_key(|reference| reference.0);
    let without_span = |(_, symbol)| match symbol {
        Symbol::State(_, state) => Symbol::State(Span::default(), state),
        other => other,
    };
    references.into_iter().map(without_span).collect()
}
