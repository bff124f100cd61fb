//! Finds the class or enum that a name means in a file, and what was meant when there is none.

use moolc_syntax::{Code, Diagnostic, FileId, Span, ast};

use super::{Item, Resolver};
use crate::{Symbol, describe};

impl Resolver<'_> {
    /// Looks in the file's own module, and then in its imports, reporting nothing.
    pub fn find_item(&self, name: &ast::Ident) -> Option<Item> {
        self.candidates(name.span.file, &name.name).first().map(|&(_, item)| item)
    }

    /// As [`Self::find_item`], for a name that the program really mentions.
    pub fn use_item(&mut self, name: &ast::Ident) -> Option<Item> {
        let candidates = self.candidates(name.span.file, &name.name);
        let &(_, item) = candidates.first()?;
        if candidates.len() > 1 {
            let modules = candidates.iter().map(|&(module, _)| &self.modules[module].name);
            let modules = describe::list(modules, "and");
            let message = format!("`{}` is ambiguous: {modules} each declare it", name.name);
            let fault = Diagnostic::new(Code::DuplicateName, name.span, message);
            self.report(fault.help("import only one of them in this file, or rename one type"));
        }
        self.refer_to_item(name.span, item);
        Some(item)
    }

    fn candidates(&self, file: FileId, name: &str) -> Vec<(usize, Item)> {
        let scope = &self.files[&file];
        if let Some(&item) = self.modules[scope.module].items.get(name) {
            return vec![(scope.module, item)];
        }
        let mut found = Vec::new();
        for &module in scope.imports.iter().filter(|&&module| self.exports(module, name)) {
            let item = self.modules[module].items.get(name).map(|&item| (module, item));
            found.extend(item.filter(|candidate| !found.contains(candidate)));
        }
        found
    }

    /// The standard library hides the classes that it exempts from the rule of `un` parameters.
    fn exports(&self, module: usize, name: &str) -> bool {
        !(name.starts_with('_') && self.modules[module].name.starts_with("std."))
    }

    pub fn is_std(&self, file: FileId) -> bool {
        self.modules[self.files[&file].module].name.starts_with("std.")
    }

    pub(super) fn item_span(&self, item: Item) -> Span {
        match item {
            Item::Class(class) => self.out.program.classes[class].name_span,
            Item::Enum(id) => self.out.program.enums[id].name_span,
        }
    }

    pub(super) fn refer_to_item(&mut self, span: Span, item: Item) {
        match item {
            Item::Class(class) => self.refer(span, Symbol::Class(class)),
            Item::Enum(id) => self.refer(span, Symbol::Enum(id)),
        }
    }

    /// How to go on from a type name that means nothing here.
    pub fn help_with_type(&self, name: &ast::Ident) -> Option<String> {
        if !self.worth_a_suggestion() {
            return None;
        }
        let text = name.name.as_str();
        let loaded = (1..self.modules.len())
            .find(|&module| {
                self.modules[module].items.contains_key(text) && self.exports(module, text)
            })
            .map(|module| self.modules[module].name.as_str());
        if let Some(module) = loaded.or_else(|| moolc_std::module_declaring(text)) {
            return Some(format!(
                "it is in module `{module}`: start this file with `import {module};`"
            ));
        }
        let scope = &self.files[&name.span.file];
        let visible = scope.imports.iter().chain([&scope.module]);
        let names = visible.flat_map(|&module| self.modules[module].items.keys());
        let built_in = ["unit", "boolean", "int", "double", "string", "List", "Map"];
        let names = names.map(|name| name.as_str()).chain(built_in);
        java_habit(text).map(String::from).or_else(|| suggest(text, names))
    }
}

/// "did you mean", if one of `names` is a likely slip for `name`.
pub(crate) fn suggest<'n>(name: &str, names: impl Iterator<Item = &'n str>) -> Option<String> {
    const LONGEST: usize = 64;
    let lower = name.to_lowercase();
    let allowed = (name.chars().count() + 1) / 3;
    let near =
        names.filter(|other| other.len() <= LONGEST && name.len().abs_diff(other.len()) <= allowed);
    let (distance, best) =
        near.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other)).min()?;
    (distance <= allowed).then(|| format!("did you mean `{best}`?"))
}

/// The Mool way, for a name that Java has and Mool lacks.
pub(crate) fn java_habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "String" | "CharSequence" => {
            "write `string`; `\"\" + x` or `x.toString()` gives the text of a value"
        }
        "long" | "short" | "byte" | "Long" | "Short" | "Byte" | "Integer" => {
            "write `int`, which has 64 bits; `text.toInt()` parses one"
        }
        "float" | "Float" | "Double" => "write `double`; `text.toDouble()` parses one",
        "Boolean" | "bool" => "write `boolean`",
        "char" | "Character" => "a character is a `string`: `text.chars()` lists them",
        "Object" => "there is no top type: use a type parameter, `class Box<T>`, or an interface",
        "StringBuilder" | "StringBuffer" => {
            "append to a `string` with `+=`, which takes linear time"
        }
        "ArrayList" | "LinkedList" | "ArrayDeque" | "Deque" | "Stack" | "Arrays"
        | "Collections" => "write `List`: `List<int> xs = [1, 2];`, `new List<int>()`, `xs.sort()`",
        "HashMap" | "TreeMap" | "LinkedHashMap" => "write `Map`: `new Map<string, int>()`",
        "Set" | "HashSet" | "TreeSet" => "keep a set as the keys of a `Map<T, boolean>`",
        "Optional" => "write `T?`, and test it with `x != null`",
        "System" => {
            "write `println(x)`, `print(x)` or `exit(status)`; `std.os` has the time, and `std.io` \
             standard input and error"
        }
        "Math" => {
            "numbers have only `x.abs()`, `x.min(y)`, `x.max(y)`, `d.sqrt()`, `d.toInt()` and `d.format(n)`"
        }
        "Thread" | "Runnable" | "ExecutorService" => {
            "`spawn e` runs `e` on a new thread, `sleep(millis)` pauses, and a `Latch` from \
             `std.thread` waits for others"
        }
        "AtomicInteger" | "AtomicLong" | "ReentrantLock" | "Lock" => {
            "keep the data in a shared object, and mark its methods `sync`"
        }
        "Exception" | "RuntimeException" | "Throwable" => {
            "failure is a variant that callers must test, `open; <Open + Failed>`; `fail(text)` \
             ends the program"
        }
        "Scanner" | "BufferedReader" => "`import std.io;` has `FileReader` and `StdIn`",
        "wait" | "notify" | "notifyAll" => {
            "in a `sync` method, `await condition;` sleeps until the condition holds; nobody \
             needs to notify it"
        }
        "super" => {
            "Mool has no inheritance: hold the other object in a field, or implement an interface"
        }
        _ => return None,
    })
}
