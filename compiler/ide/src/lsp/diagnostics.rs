//! Tells the client of the errors and warnings that changed.

use std::collections::BTreeMap;

use moolc_syntax::Diagnostic;
use serde_json::{Value, json};

use super::snapshot::View;
use super::workspace::Workspace;

/// More than this in one file help nobody, and slow the editor down.
const MOST_IN_A_FILE: usize = 500;

#[derive(Default)]
pub struct Publisher {
    /// What the client shows, by path.
    shown: BTreeMap<String, Vec<Value>>,
}

impl Publisher {
    /// The parameters of each `publishDiagnostics` that is due. An edit always gets an answer.
    pub fn news(&mut self, workspace: &mut Workspace) -> Vec<Value> {
        let Some(edited) = workspace.refresh() else { return Vec::new() };
        let mut current = current(workspace);
        for path in self.shown.keys().chain(&edited) {
            current.entry(path.clone()).or_default();
        }
        let is_due = |(path, found): &(&String, &Vec<Value>)| {
            edited.contains(*path) || self.shown.get(*path) != Some(found)
        };
        let params = |(path, found): (&String, &Vec<Value>)| {
            let mut params = json!({ "uri": workspace.uri(path), "diagnostics": found });
            if let Some(document) =
                workspace.documents.get(path).filter(|it| it.version.is_number())
            {
                params["version"] = document.version.clone();
            }
            params
        };
        let news = current.iter().filter(is_due).map(params).collect();
        current.retain(|_, found| !found.is_empty());
        self.shown = current;
        news
    }
}

fn current(workspace: &Workspace) -> BTreeMap<String, Vec<Value>> {
    let mut by_path = BTreeMap::new();
    for snapshot in &workspace.snapshots {
        let mut own: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        for diagnostic in &snapshot.analysis.diagnostics {
            let file = diagnostic.primary.span.file;
            let path = &snapshot.analysis.sources[file].path;
            let found = own.entry(path.clone()).or_default();
            if found.len() < MOST_IN_A_FILE && !snapshot.is_library(file) {
                found.extend(
                    View::of(workspace, snapshot, path).map(|view| convert(&view, diagnostic)),
                );
            }
        }
        // A file that two programs share shows the faults of the later one that has any.
        by_path.extend(own.into_iter().filter(|(_, found)| !found.is_empty()));
    }
    by_path
}

fn convert(view: &View, diagnostic: &Diagnostic) -> Value {
    let mut message = diagnostic.message.clone();
    if !diagnostic.primary.text.is_empty() {
        message += &format!("\n{}", diagnostic.primary.text);
    }
    if let Some(help) = &diagnostic.help {
        message += &format!("\nhelp: {help}");
    }
    let related = diagnostic.related.iter().filter_map(|label| {
        Some(json!({ "location": view.locations([label.span]).pop()?, "message": label.text }))
    });
    json!({
        "range": view.range(diagnostic.primary.span),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code.name(),
        "source": "moolc",
        "message": message,
        "relatedInformation": related.collect::<Value>(),
    })
}
