//! Finds the program that a file belongs to. Mool has no manifest, so folders and imports decide.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use moolc_check::{Input, Modules, Options};
use moolc_syntax::lexer::{lex, name_of};
use moolc_syntax::{FileId, Name, SourceFile, TokenKind as T};

use super::snapshot::Snapshot;
use super::workspace::Workspace;

#[derive(Clone)]
pub struct Project {
    /// The file for whose sake it is checked.
    pub origin: String,
    /// The folder below which its imports are.
    root: Option<PathBuf>,
    /// The files of its own module.
    own: Vec<String>,
    /// Set if `origin` is a copy of this module, which only an import can check.
    pub library: Option<&'static moolc_std::Module>,
}

impl Project {
    /// The outermost program above the file that imports its folder.
    pub fn importing(path: &str, workspace: &Workspace) -> Option<Project> {
        let folder = folder_of(path)?;
        let root =
            folder.ancestors().skip(1).filter(|root| reaches(root, folder, workspace)).last()?;
        let own = one_program(workspace.list(root), path, workspace);
        Some(Project { origin: path.to_owned(), root: Some(root.to_owned()), own, library: None })
    }

    /// The file, with the others of its folder.
    pub fn around(path: &str, workspace: &Workspace) -> Project {
        let (origin, folder) = (path.to_owned(), folder_of(path));
        let mut files = folder.map(|folder| workspace.list(folder)).unwrap_or_default();
        files.extend((!files.contains(&origin)).then(|| origin.clone()));
        let is_copy = |module: &&moolc_std::Module| {
            path.ends_with(module.path)
                && workspace.read(path).is_some_and(|it| it.file.text == module.text)
        };
        Project {
            origin,
            root: folder.map(|folder| base_of_imports(folder, workspace).to_owned()),
            own: one_program(files, path, workspace),
            library: moolc_std::MODULES.iter().find(is_copy),
        }
    }

    /// Checks the files as they are now, but with the texts in `replaced`, by path.
    pub fn check(self, workspace: &Workspace, replaced: &BTreeMap<String, String>) -> Snapshot {
        let mut files = Files { workspace, replaced, root: self.root.as_deref() };
        let own = match self.library {
            Some(module) => vec![SourceFile::new("", format!("import {};", module.name)).into()],
            None => files.read_all(&self.own),
        };
        let options = Options { record_index: true, ..Options::default() };
        let analysis = moolc_check::check(own, &mut files, &options);
        Snapshot::new(self, analysis)
    }
}

struct Files<'a> {
    workspace: &'a Workspace<'a>,
    replaced: &'a BTreeMap<String, String>,
    root: Option<&'a Path>,
}

impl Files<'_> {
    fn read_all(&self, paths: &[String]) -> Vec<Input> {
        let read = |path: &String| match self.replaced.get(path) {
            Some(text) => Some(SourceFile::new(path, text).into()),
            None => self.workspace.read(path),
        };
        paths.iter().filter_map(read).collect()
    }
}

impl Modules for Files<'_> {
    fn read(&mut self, names: &[Name]) -> Result<Vec<Input>, String> {
        let root = self.root.ok_or("save this file first, so that it has a folder")?;
        let folder = names.iter().fold(root.to_owned(), |parent, name| parent.join(name));
        Ok(self.read_all(&self.workspace.list(&folder)))
    }
}

/// None for a buffer that was never saved.
fn folder_of(path: &str) -> Option<&Path> {
    Path::new(path).parent().filter(|folder| folder.is_absolute())
}

/// A folder in which several files declare `Main` holds several programs. Only one of those
/// files is kept: `wanted`, or else the first.
fn one_program(mut paths: Vec<String>, wanted: &str, workspace: &Workspace) -> Vec<String> {
    if paths.len() > 1 {
        let has_main =
            |path: &&String| workspace.read(path).is_some_and(|it| declares_main(&it.file.text));
        let mains: BTreeSet<String> = paths.iter().filter(has_main).cloned().collect();
        let kept = mains.get(wanted).or(mains.first());
        paths.retain(|path| !mains.contains(path) || Some(path) == kept);
    }
    paths
}

fn declares_main(text: &str) -> bool {
    text.contains("Main")
        && lex(FileId(0), text)
            .tokens
            .windows(2)
            .any(|pair| pair[0].kind == T::Class && &text[pair[1].range()] == "Main")
}

/// Whether the program in `root` imports `target`, directly or not.
fn reaches(root: &Path, target: &Path, workspace: &Workspace) -> bool {
    let mut seen = BTreeSet::new();
    let mut waiting = vec![root.to_owned()];
    while let Some(folder) = waiting.pop() {
        let imported = imports(&folder, workspace).into_iter().map(|module| root.join(module));
        waiting.extend(imported.filter(|module| seen.insert(module.clone())));
        if seen.contains(target) {
            return true;
        }
    }
    false
}

/// For a module that nothing imports yet: the nearest folder below which one of its imports exists.
fn base_of_imports<'a>(folder: &'a Path, workspace: &Workspace) -> &'a Path {
    let imports = imports(folder, workspace);
    let exists_below = |root: &&Path| {
        imports
            .iter()
            .map(|module| root.join(module))
            .any(|it| it != folder && !workspace.list(&it).is_empty())
    };
    folder.ancestors().find(exists_below).unwrap_or(folder)
}

/// The modules that a folder's files import, as relative paths, the standard library aside.
fn imports(folder: &Path, workspace: &Workspace) -> BTreeSet<PathBuf> {
    let mut found = BTreeSet::new();
    for input in workspace.list(folder).iter().filter_map(|path| workspace.read(path)) {
        // Imports are nearly always at the top, so the rest is not worth lexing.
        let text = &input.file.text;
        let Some(last) = text.rfind("import") else { continue };
        let text = &text[..text[last..].find(';').map_or(text.len(), |end| last + end)];
        for after in lex(FileId(0), text).tokens.split(|token| token.kind == T::Import).skip(1) {
            let path = after
                .iter()
                .take_while(|it| matches!(it.kind, T::Ident | T::Dot) || it.kind.is_keyword());
            let names = path
                .filter(|token| token.kind != T::Dot)
                .map(|token| name_of(&text[token.range()]));
            found.insert(names.collect::<PathBuf>());
        }
    }
    found.retain(|module| !module.starts_with("std") && module.iter().next().is_some());
    found
}
