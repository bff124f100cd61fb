//! Gives each class, enum and member its id and its name, before any type is read.

use cranelift_entity::packed_option::ReservedValue;
use moolc_hir::{Class, ClassId, Const, Enum, Field, Method, StateId, Ty, TypeParam};
use moolc_syntax::{Code, Diagnostic, Name, Span, ast};
use rustc_hash::FxHashMap;

use super::{ClassScope, FileScope, Item, Member, ModuleNames, Resolver};
use crate::Symbol;
use crate::load::Module;

impl<'a> Resolver<'a> {
    pub(super) fn declare(&mut self, modules: &'a [Module]) {
        for (position, module) in modules.iter().enumerate() {
            self.modules
                .push(ModuleNames { name: module.name.clone(), items: FxHashMap::default() });
            for file in &module.files {
                self.files.insert(file.id, FileScope { module: position, imports: &file.imports });
                for item in &file.tree.items {
                    let (name, item) = match item {
                        ast::Item::Class(class) => (&class.name, self.class(class, &module.name)),
                        ast::Item::Enum(tree) => (&tree.name, self.enumeration(tree)),
                    };
                    self.name_item(position, name, item);
                }
            }
        }
    }

    fn name_item(&mut self, module: usize, name: &ast::Ident, item: Item) {
        self.refer_to_item(name.span, item);
        let first = *self.modules[module].items.entry(name.name.clone()).or_insert(item);
        if first != item {
            let help = "the files of a folder see each other: rename one, or move it to a folder of its own";
            self.duplicate("type", name, self.item_span(first), help);
        }
    }

    fn enumeration(&mut self, tree: &ast::Enum) -> Item {
        let id = self.out.program.enums.next_key();
        let mut cases: Vec<(Name, Span)> = Vec::new();
        for case in &tree.cases {
            let fresh = cases.len() as u32;
            let position = *self.cases.entry((id, case.name.clone())).or_insert(fresh);
            self.refer(case.span, Symbol::Case(id, position));
            match cases.get(position as usize) {
                Some(first) => self.duplicate("case", case, first.1, "remove or rename one"),
                None => cases.push((case.name.clone(), case.span)),
            }
        }
        if cases.is_empty() {
            let message = format!("enum `{}` has no cases", tree.name.name);
            let fault = Diagnostic::new(Code::Syntax, tree.name.span, message);
            self.report(fault.help("list them between the braces: `enum Status { OK, BUSY }`"));
        }
        let (name, name_span) = (tree.name.name.clone(), tree.name.span);
        Item::Enum(self.out.program.enums.push(Enum {
            name,
            name_span,
            doc: tree.doc.clone(),
            cases,
        }))
    }

    fn class(&mut self, tree: &'a ast::Class, module: &Name) -> Item {
        let id = self.out.program.classes.next_key();
        let type_params = self.type_params(id, tree);
        self.out.program.classes.push(Class {
            name: tree.name.name.clone(),
            name_span: tree.name.span,
            span: tree.span,
            doc: tree.doc.clone(),
            module: module.clone(),
            is_interface: tree.is_interface,
            type_params,
            implements: Vec::new(),
            fields: Vec::new(),
            consts: Vec::new(),
            methods: Vec::new(),
            initializer: None,
            constructor: None,
            start: StateId::reserved_value(),
            fresh: StateId::reserved_value(),
        });
        let (methods, values, states) = Default::default();
        self.classes.push(ClassScope { tree, methods, values, states });
        for member in &tree.members {
            match member {
                ast::Member::Field(field) => self.field(id, field),
                ast::Member::Method(method) => self.method(id, method),
            }
        }
        Item::Class(id)
    }

    fn type_params(&mut self, class: ClassId, tree: &ast::Class) -> Vec<TypeParam> {
        let mut seen: FxHashMap<&Name, Span> = FxHashMap::default();
        let mut params = Vec::new();
        for (position, ast::TypeParam { name, is_un }) in (0..).zip(&tree.type_params) {
            if let Some(first) = seen.insert(&name.name, name.span) {
                self.duplicate("type parameter", name, first, "rename one");
            }
            self.refer(name.span, Symbol::TypeParam(class, position));
            params.push(TypeParam { name: name.name.clone(), span: name.span, is_un: *is_un });
        }
        params
    }

    fn field(&mut self, class: ClassId, tree: &'a ast::Field) {
        let program = &mut self.out.program;
        if let Some(&first) = self.classes[class].values.get(&tree.name.name) {
            let first = match first {
                Member::Field(field) => program.fields[field].name_span,
                Member::Const(constant) => program.consts[constant].name_span,
            };
            return self.duplicate("field", &tree.name, first, "remove or rename one");
        }
        let (name, name_span, doc) = (tree.name.name.clone(), tree.name.span, tree.doc.clone());
        let (member, symbol) = if tree.is_const {
            let id = program.consts.push(Const {
                class,
                name,
                name_span,
                doc,
                ty: Ty::ERROR,
                value: None,
            });
            program.classes[class].consts.push(id);
            self.consts.declare(id, tree);
            (Member::Const(id), Symbol::Const(id))
        } else if program.classes[class].is_interface {
            let fault = Diagnostic::new(Code::Syntax, name_span, "an interface cannot have fields");
            return self.report(fault.help("declare a method that gives the value"));
        } else {
            let id = program.fields.push(Field { class, name, name_span, doc, ty: Ty::ERROR });
            program.classes[class].fields.push(id);
            self.field_trees.insert(id, tree);
            (Member::Field(id), Symbol::Field(id))
        };
        self.classes[class].values.insert(tree.name.name.clone(), member);
        self.refer(name_span, symbol);
    }

    fn method(&mut self, class: ClassId, tree: &'a ast::Method) {
        let program = &mut self.out.program;
        if let Some(&first) = self.classes[class].methods.get(&tree.name.name) {
            let first = program.methods[first].name_span;
            let help =
                "Mool has no overloading, as a usage names each method: give them different names";
            return self.duplicate("method", &tree.name, first, help);
        }
        let id = program.methods.push(Method {
            class,
            name: tree.name.name.clone(),
            name_span: tree.name.span,
            span: tree.span,
            doc: tree.doc.clone(),
            is_static: tree.is_static,
            is_sync: tree.is_sync,
            params: Vec::new(),
            result: Ty::ERROR,
            body: None,
        });
        let owner = &mut program.classes[class];
        owner.methods.push(id);
        if owner.name == tree.name.name && !owner.is_interface && !tree.is_static {
            owner.constructor = Some(id);
        }
        self.classes[class].methods.insert(tree.name.name.clone(), id);
        self.method_trees.insert(id, tree);
        self.refer(tree.name.span, Symbol::Method(id));
        self.check_method_form(class, tree);
    }

    fn check_method_form(&mut self, class: ClassId, tree: &ast::Method) {
        let owner = &self.out.program.classes[class];
        let name = &tree.name.name;
        let (code, message, help) = if tree.is_static && tree.is_sync {
            let help = "`sync` takes the receiver's lock: keep the data in a shared object";
            (Code::Syntax, format!("static method `{name}` cannot be `sync`"), help)
        } else if tree.is_static && owner.is_interface {
            let help = "move it to a class, where it can have a body";
            (Code::Syntax, format!("`{name}` cannot be `static` in an interface"), help)
        } else if *name == owner.name && !owner.is_interface && !is_constructor_form(tree) {
            let help = "a method named as its class is its constructor, which `new` runs";
            (Code::BadUsage, format!("constructor `{name}` must be `unit`, and not `static`"), help)
        } else {
            return;
        };
        self.report(Diagnostic::new(code, tree.name.span, message).help(help));
    }
}

fn is_constructor_form(tree: &ast::Method) -> bool {
    !tree.is_static && matches!(tree.result.kind, ast::TypeKind::Unit | ast::TypeKind::Error)
}
