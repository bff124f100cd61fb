//! A checked program, and the questions that the features ask of one of its files.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use moolc_check::{Analysis, Moment, Symbol};
use moolc_hir::{ClassId, Method, MethodId, Program, StateId, Ty};
use moolc_syntax::{FileId, SourceFile, Span};
use serde_json::{Value, json};

use super::project::Project;
use super::transport::Refusal;
use super::workspace::Workspace;

pub struct Snapshot {
    pub project: Project,
    pub analysis: Analysis,
    files: HashMap<String, FileId>,
}

impl Snapshot {
    pub fn new(project: Project, analysis: Analysis) -> Snapshot {
        let path = |file: &SourceFile| match project.library {
            Some(module) if module.path == file.path => project.origin.clone(),
            _ => file.path.clone(),
        };
        let files = analysis.sources.iter().map(|(id, file)| (path(file), id)).collect();
        Snapshot { project, analysis, files }
    }

    pub fn file(&self, path: &str) -> Option<FileId> {
        self.files.get(path).copied()
    }

    pub fn is_library(&self, file: FileId) -> bool {
        moolc_std::MODULES.iter().any(|module| module.path == self.analysis.sources[file].path)
    }
}

/// A file in its program.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub workspace: &'a Workspace<'a>,
    pub snapshot: &'a Snapshot,
    pub analysis: &'a Analysis,
    pub program: &'a Program,
    pub id: FileId,
    pub file: &'a SourceFile,
}

/// Places, in the protocol's terms.
impl<'a> View<'a> {
    pub fn of(
        workspace: &'a Workspace<'a>,
        snapshot: &'a Snapshot,
        path: &str,
    ) -> Option<View<'a>> {
        let (id, analysis) = (snapshot.file(path)?, &snapshot.analysis);
        let (program, file) = (&analysis.program, &analysis.sources[id]);
        Some(View { workspace, snapshot, analysis, program, id, file })
    }

    pub fn offset(&self, params: &Value) -> Result<u32, Refusal> {
        let offset = self.workspace.encoding.offset(self.file, &params["position"]);
        offset.map(|offset| offset as u32).ok_or(Refusal::InvalidParams("position"))
    }

    pub fn range(&self, span: Span) -> Value {
        self.workspace.encoding.range(&self.analysis.sources[span.file], span.range())
    }

    pub fn locations(&self, spans: impl IntoIterator<Item = Span>) -> Vec<Value> {
        let mut uris = BTreeMap::new();
        let location = |span: Span| {
            let uri = uris.entry(span.file).or_insert_with(|| self.uri(span.file)).as_ref()?;
            Some(json!({ "uri": uri, "range": self.range(span) }))
        };
        spans.into_iter().filter_map(location).collect()
    }

    pub fn uri(&self, file: FileId) -> Option<String> {
        let source = &self.analysis.sources[file];
        match self.snapshot.is_library(file) {
            true => self.workspace.library_uri(source),
            false => Some(self.workspace.uri(&source.path)),
        }
    }
}

/// What is at an offset. A cursor at either end of a span is in it.
impl<'a> View<'a> {
    pub fn holds(&self, span: Span, offset: u32) -> bool {
        span.file == self.id && span.start <= offset && offset <= span.end
    }

    pub fn symbol_at(&self, offset: u32) -> Option<(Span, Symbol)> {
        let references = self.analysis.index.references.iter().copied();
        references
            .filter(|(span, _)| self.holds(*span, offset) && span.start < span.end)
            .max_by_key(|it| it.0.start)
    }

    pub fn class_at(&self, offset: u32) -> Option<ClassId> {
        self.program.classes.iter().find(|(_, class)| self.holds(class.span, offset)).map(|it| it.0)
    }

    pub fn method_at(&self, offset: u32) -> Option<(MethodId, &'a Method)> {
        let program = self.program;
        let methods = program.classes[self.class_at(offset)?].methods.iter();
        methods
            .map(|&id| (id, &program.methods[id]))
            .find(|(_, method)| self.holds(method.span, offset))
    }

    /// The type of the longest expression that ends at `end`.
    pub fn type_ending_at(&self, end: u32) -> Option<Ty> {
        let initializer =
            || Some(&self.program.methods[self.program.classes[self.class_at(end)?].initializer?]);
        let method = self.method_at(end).map(|it| it.1).or_else(initializer)?;
        let exprs = method.body.as_ref()?.exprs.values().filter(|expr| expr.span.end == end);
        let expr = exprs.max_by_key(|expr| expr.span.range().len())?;
        Some(self.program.types.required(expr.ty)).filter(|&ty| ty != Ty::ERROR)
    }

    /// The states that the variable or receiver ending at `end` may be in, if the checker noted any.
    pub fn states_ending_at(&self, end: u32) -> Option<BTreeSet<StateId>> {
        let notes = self.analysis.index.states.iter();
        let mut notes = notes
            .filter(|it| it.moment == Moment::At && it.span.file == self.id && it.span.end == end)
            .peekable();
        notes.peek()?;
        Some(notes.flat_map(|note| note.states.iter().copied()).collect())
    }

    /// The methods that each of `states` offers.
    pub fn offered(&self, states: &BTreeSet<StateId>) -> Vec<MethodId> {
        let all = || states.iter().map(|&state| &self.program.states[state]);
        let candidates = all().take(1).flat_map(|state| &state.transitions).map(|step| step.method);
        candidates.filter(|&method| all().all(|state| state.after(method).is_some())).collect()
    }
}
