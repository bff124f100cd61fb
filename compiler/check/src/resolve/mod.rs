//! Turns syntax trees into a typed program: declarations here, method bodies in `typing`.

mod consts;
mod declare;
mod entry;
mod generics;
mod interfaces;
mod names;
mod signatures;
mod types;
mod usage;
mod usage_graph;

use cranelift_entity::PrimaryMap;
use moolc_hir::{ClassId, ConstId, EnumId, ExprId, FieldId, MethodId, Program, StateId, Ty};
use moolc_syntax::{Code, Diagnostic, FileId, Name, Span, ast};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::load::Module;
use crate::states::Subtyping;
use crate::{Options, Symbol, typing};

pub(crate) use names::{java_habit, suggest};
pub(crate) use types::Bare;

/// A typed program, with what the typestate pass needs beside it.
#[derive(Default)]
pub(crate) struct Resolved {
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
    pub references: Vec<(Span, Symbol)>,
    pub subtyping: Subtyping,
    /// Classes whose usage was reported. Nothing is known of their objects' states.
    pub broken_usages: FxHashSet<ClassId>,
    /// The state of each `ToInterface` whose context declares one.
    pub interface_states: FxHashMap<(MethodId, ExprId), StateId>,
    /// Each generic class, with each type that it is given as an argument.
    pub type_arguments: Vec<(ClassId, Ty)>,
    /// Set while `Main` has its linear default usage.
    pub shared_main: Option<SharedMain>,
}

/// The ordinary default usage of `Main`, for when it cannot be linear.
#[derive(Clone, Copy)]
pub(crate) struct SharedMain {
    pub class: ClassId,
    pub start: StateId,
    pub fresh: StateId,
}

pub(crate) fn resolve(modules: &[Module], options: &Options) -> Resolved {
    let mut resolver = Resolver { record_references: options.record_index, ..Resolver::default() };
    resolver.declare(modules);
    let classes: Vec<ClassId> = resolver.classes.keys().collect();
    classes.iter().for_each(|&class| resolver.class_usage(class));
    classes.iter().for_each(|&class| resolver.signatures(class));
    classes.iter().for_each(|&class| resolver.check_implements(class));
    classes.iter().for_each(|&class| typing::class_bodies(&mut resolver, class));
    resolver.entry(options.needs_main);
    resolver.out.type_arguments = resolver.type_arguments();
    resolver.check_instantiations();
    resolver.out
}

#[derive(Default)]
pub(crate) struct Resolver<'a> {
    pub out: Resolved,
    record_references: bool,
    modules: Vec<ModuleNames>,
    files: FxHashMap<FileId, FileScope<'a>>,
    pub classes: PrimaryMap<ClassId, ClassScope<'a>>,
    pub method_trees: FxHashMap<MethodId, &'a ast::Method>,
    pub field_trees: FxHashMap<FieldId, &'a ast::Field>,
    pub cases: FxHashMap<(EnumId, Name), u32>,
    consts: consts::Evaluation<'a>,
    usages: usage_graph::Graph,
    generics: generics::Uses,
    /// The classes that some type or `new` names.
    named: FxHashSet<ClassId>,
    /// One mend, such as an import, serves a whole file, so each is reported once there.
    unknown_types: FxHashSet<(FileId, Name)>,
}

struct ModuleNames {
    name: Name,
    items: FxHashMap<Name, Item>,
}

struct FileScope<'a> {
    module: usize,
    imports: &'a [usize],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Item {
    Class(ClassId),
    Enum(EnumId),
}

pub(crate) struct ClassScope<'a> {
    pub tree: &'a ast::Class,
    pub methods: FxHashMap<Name, MethodId>,
    pub values: FxHashMap<Name, Member>,
    states: FxHashMap<Name, usage_graph::Binding>,
}

/// What a name in an expression can mean, locals aside.
#[derive(Clone, Copy)]
pub(crate) enum Member {
    Field(FieldId),
    Const(ConstId),
}

impl Resolver<'_> {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.out.diagnostics.push(diagnostic);
    }

    pub fn refer(&mut self, span: Span, symbol: Symbol) {
        if self.record_references {
            self.out.references.push((span, symbol));
        }
    }

    pub fn duplicate(&mut self, what: &str, name: &ast::Ident, first: Span, help: &str) {
        if name.name.is_empty() {
            return;
        }
        let message = format!("{what} `{}` is declared twice", name.name);
        let fault = Diagnostic::new(Code::DuplicateName, name.span, message);
        self.report(
            fault.label("declared again here").related(first, "first declared here").help(help),
        );
    }

    /// Whether an error is early enough to be worth a search for what was meant.
    pub fn worth_a_suggestion(&self) -> bool {
        self.out.diagnostics.len() < 50
    }
}
