//! The open documents, which hide their files on the disk, and the checked programs they belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use moolc_check::Input;
use moolc_syntax::{SourceFile, normalize_line_ends};
use serde_json::Value;

use super::Disk;
use super::position::{Encoding, path_of, uri_of};
use super::project::Project;
use super::snapshot::{Snapshot, View};

pub struct Document {
    /// As the client spells it.
    uri: String,
    pub version: Value,
    pub file: SourceFile,
    pub has_crlf: bool,
}

pub struct Workspace<'a> {
    pub encoding: Encoding,
    disk: &'a dyn Disk,
    /// By path.
    pub documents: BTreeMap<String, Document>,
    /// Only those that are up to date.
    pub snapshots: Vec<Snapshot>,
    /// The paths of the documents edited since the last `refresh`; none if nothing at all changed.
    edited: Option<BTreeSet<String>>,
}

/// Following the client. A malformed notification gives `None`, and changes nothing more.
impl<'a> Workspace<'a> {
    pub fn new(disk: &'a dyn Disk) -> Self {
        let (documents, snapshots) = Default::default();
        Workspace { encoding: Encoding::default(), disk, documents, snapshots, edited: None }
    }

    pub fn open(&mut self, document: &Value) -> Option<()> {
        let (uri, text) = (document["uri"].as_str()?, document["text"].as_str()?);
        let (path, version) = (path_of(uri), document["version"].clone());
        let file = SourceFile::new(&path, normalize_line_ends(text));
        let has_crlf = text.contains("\r\n");
        self.documents
            .insert(path.clone(), Document { uri: uri.to_owned(), version, file, has_crlf });
        // A new file may be the one that another program was missing.
        self.forget_disk();
        self.edited.get_or_insert_default().insert(path);
        Some(())
    }

    pub fn change(&mut self, document: &Value, changes: &Value) -> Option<()> {
        let path = path_of(document["uri"].as_str()?);
        let open = self.documents.get_mut(&path)?;
        open.version = document["version"].clone();
        self.snapshots.retain(|snapshot| snapshot.file(&path).is_none());
        self.edited.get_or_insert_default().insert(path.clone());
        for change in changes.as_array()? {
            let (new, old) = (change["text"].as_str()?, &open.file.text);
            let range = match &change["range"] {
                Value::Null => 0..old.len(),
                range => self.encoding.offsets(&open.file, range)?,
            };
            if new.contains('\n') {
                open.has_crlf = new.contains("\r\n");
            }
            let text = [&old[..range.start], &normalize_line_ends(new), &old[range.end..]].concat();
            open.file = SourceFile::new(&path, text);
        }
        Some(())
    }

    pub fn close(&mut self, document: &Value) -> Option<()> {
        self.documents.remove(&path_of(document["uri"].as_str()?));
        self.forget_disk();
        Some(())
    }

    pub fn forget_disk(&mut self) {
        self.snapshots.clear();
        self.edited.get_or_insert_default();
    }
}

/// Checking.
impl Workspace<'_> {
    /// If anything changed, checks the program of each open document, and names those edited.
    pub fn refresh(&mut self) -> Option<BTreeSet<String>> {
        let edited = self.edited.take()?;
        let open: Vec<_> = self.documents.keys().cloned().collect();
        open.iter().for_each(|path| self.check(path));
        Some(edited)
    }

    pub fn view(&mut self, uri: &str) -> Option<View<'_>> {
        let path = path_of(uri);
        self.check(&path);
        self.snapshots.iter().find_map(|snapshot| View::of(self, snapshot, &path))
    }

    fn check(&mut self, path: &str) {
        let holds_it = |snapshot: &Snapshot| snapshot.file(path).is_some();
        if self.snapshots.iter().any(holds_it) {
            return;
        }
        let check = |project: Project| Some(project.check(self, &BTreeMap::new())).filter(holds_it);
        let imported = Project::importing(path, self).and_then(check);
        if let Some(snapshot) = imported.or_else(|| check(Project::around(path, self))) {
            // A module that stood alone may just have been imported.
            self.snapshots.retain(|old| snapshot.file(&old.project.origin).is_none());
            self.snapshots.push(snapshot);
        }
    }
}

/// Files, whether saved or not.
impl Workspace<'_> {
    pub fn list(&self, folder: &Path) -> Vec<String> {
        let text = |path: PathBuf| path.to_string_lossy().into_owned();
        let mut paths: Vec<_> = self.disk.list(folder).into_iter().map(text).collect();
        let is_here =
            |path: &&String| Path::new(path).parent() == Some(folder) && path.ends_with(".mool");
        paths.extend(self.documents.keys().filter(is_here).cloned());
        paths.sort();
        paths.dedup();
        paths
    }

    pub fn read(&self, path: &str) -> Option<Input> {
        match self.documents.get(path) {
            Some(document) => Some(document.file.clone().into()),
            None => self.disk.read(Path::new(path)),
        }
    }

    pub fn uri(&self, path: &str) -> String {
        self.documents.get(path).map_or_else(|| uri_of(path), |document| document.uri.clone())
    }

    pub fn library_uri(&self, file: &SourceFile) -> Option<String> {
        Some(self.uri(self.disk.publish(&file.path, &file.text)?.to_str()?))
    }
}
