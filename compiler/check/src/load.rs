//! Parses the program's own files and, import by import, those of the modules that they need.

use moolc_syntax::{Code, Diagnostic, FileId, Name, SourceFile, Sources, ast};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A source file, or the reason that its bytes are not text.
#[derive(Clone, Debug)]
pub struct Input {
    pub file: SourceFile,
    /// Its spans are moved into `file`, which is then not parsed.
    pub fault: Option<Diagnostic>,
}

impl From<SourceFile> for Input {
    fn from(file: SourceFile) -> Self {
        Input { file, fault: None }
    }
}

/// Finds the files of the modules that a program imports, the standard library aside.
pub trait Modules {
    /// No files means that there is no such module. An error is shown at the import.
    fn read(&mut self, path: &[Name]) -> Result<Vec<Input>, String>;
}

pub struct NoModules;

impl Modules for NoModules {
    fn read(&mut self, _: &[Name]) -> Result<Vec<Input>, String> {
        Ok(Vec::new())
    }
}

#[derive(Default)]
pub(crate) struct Loaded {
    pub sources: Sources,
    /// The program's own comes first.
    pub modules: Vec<Module>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Module {
    pub name: Name,
    pub files: Vec<ParsedFile>,
}

pub(crate) struct ParsedFile {
    pub id: FileId,
    pub tree: ast::File,
    /// Positions in [`Loaded::modules`].
    pub imports: Vec<usize>,
}

pub(crate) fn load(files: Vec<Input>, finder: &mut dyn Modules) -> Loaded {
    let mut loaded = Loaded::default();
    let mut known: FxHashMap<Name, usize> = FxHashMap::default();
    loaded.add_module(Name::default(), files);
    let mut module = 0;
    while module < loaded.modules.len() {
        for file in 0..loaded.modules[module].files.len() {
            for import in loaded.modules[module].files[file].tree.imports.clone() {
                let found = loaded.import(&import, &mut known, finder);
                loaded.modules[module].files[file].imports.extend(found);
            }
        }
        module += 1;
    }
    loaded
}

impl Loaded {
    fn import(
        &mut self,
        import: &ast::Import,
        known: &mut FxHashMap<Name, usize>,
        finder: &mut dyn Modules,
    ) -> Option<usize> {
        let path: Vec<Name> = import.path.iter().map(|part| part.name.clone()).collect();
        if path.is_empty() || path.iter().any(|part| part.is_empty()) {
            return None;
        }
        let name = Name::from(path.join("."));
        if let Some(&module) = known.get(&name) {
            return Some(module);
        }
        let files = if path[0] == "std" { Ok(standard(&name)) } else { finder.read(&path) };
        let fault = match files {
            Ok(files) if files.is_empty() => no_such_module(import, &path),
            Err(why) => {
                let message = format!("cannot read module `{name}`: {why}");
                Diagnostic::new(Code::UnknownName, import.span, message)
            }
            Ok(files) => {
                known.insert(name.clone(), self.modules.len());
                self.add_module(name, files);
                return Some(self.modules.len() - 1);
            }
        };
        self.diagnostics.push(fault);
        None
    }

    fn add_module(&mut self, name: Name, inputs: Vec<Input>) {
        let mut readable = Vec::new();
        for Input { file, fault } in inputs {
            let id = self.sources.add(file);
            match fault {
                Some(mut fault) => {
                    fault.primary.span.file = id;
                    fault.related.iter_mut().for_each(|label| label.span.file = id);
                    self.diagnostics.push(fault);
                }
                None => readable.push(id),
            }
        }
        let parse = |&id: &FileId| (id, moolc_syntax::parse(id, &self.sources[id].text));
        let parsed: Vec<_> = match &readable[..] {
            [only] => vec![parse(only)],
            several => several.par_iter().map(parse).collect(),
        };
        let mut files = Vec::new();
        for (id, (tree, diagnostics)) in parsed {
            self.diagnostics.extend(diagnostics);
            files.push(ParsedFile { id, tree, imports: Vec::new() });
        }
        self.modules.push(Module { name, files });
    }
}

fn standard(name: &str) -> Vec<Input> {
    let named = moolc_std::MODULES.iter().filter(|module| module.name == name);
    named.map(|module| SourceFile::new(module.path, module.text).into()).collect()
}

fn no_such_module(import: &ast::Import, path: &[Name]) -> Diagnostic {
    let standard: Vec<_> = moolc_std::MODULES.iter().map(|m| format!("`{}`", m.name)).collect();
    let help = match path {
        [folders @ .., last] if !folders.is_empty() && path[0] != "java" && is_capital(last) => {
            format!("an import brings in a whole module: `import {};`", folders.join("."))
        }
        [first, ..] if first == "std" || first == "java" => format!(
            "the standard library has {}; `List` and `Map` need no import",
            standard.join(", ")
        ),
        _ => format!(
            "a module is a folder of `.mool` files: this one would be `{}`, below the program's own",
            path.join("/")
        ),
    };
    let message = format!("there is no module `{}`", path.join("."));
    Diagnostic::new(Code::UnknownName, import.span, message).help(help)
}

fn is_capital(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
