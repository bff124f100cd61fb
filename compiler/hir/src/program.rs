//! Declarations: classes, their members, and enums.

use cranelift_entity::PrimaryMap;
use moolc_syntax::{Name, Span};

use crate::{Body, Literal, LocalId, StateId, States, Ty, Types, ids};

ids!(ClassId, MethodId, FieldId, ConstId, EnumId);

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub classes: PrimaryMap<ClassId, Class>,
    pub methods: PrimaryMap<MethodId, Method>,
    pub fields: PrimaryMap<FieldId, Field>,
    pub consts: PrimaryMap<ConstId, Const>,
    pub enums: PrimaryMap<EnumId, Enum>,
    pub types: Types,
    pub states: States,
    /// The static method that runs `new Main().main();`, if there is a `Main`.
    pub entry: Option<MethodId>,
}

/// A class or an interface.
#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    pub name_span: Span,
    pub span: Span,
    pub doc: String,
    /// The import path of its module, as in `std.io`; empty for the program's own.
    pub module: Name,
    pub is_interface: bool,
    pub type_params: Vec<TypeParam>,
    /// Interface types, in terms of this class's parameters. Methods match by name.
    pub implements: Vec<Ty>,
    pub fields: Vec<FieldId>,
    pub consts: Vec<ConstId>,
    /// Those that the source declares.
    pub methods: Vec<MethodId>,
    /// Assigns the fields that have initialisers, in order.
    pub initializer: Option<MethodId>,
    pub constructor: Option<MethodId>,
    /// The first state of the usage. If there is a constructor, that is its only method.
    pub start: StateId,
    /// The state that `new` gives: `start`, or the one after the constructor.
    pub fresh: StateId,
}

impl Class {
    pub fn is_std(&self) -> bool {
        self.module.starts_with("std.")
    }
}

#[derive(Clone, Debug)]
pub struct TypeParam {
    pub name: Name,
    pub span: Span,
    pub is_un: bool,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub class: ClassId,
    pub name: Name,
    pub name_span: Span,
    pub doc: String,
    /// An object type here has a state only if one was written.
    pub ty: Ty,
}

/// Uses of a constant are replaced by its value.
#[derive(Clone, Debug)]
pub struct Const {
    pub class: ClassId,
    pub name: Name,
    pub name_span: Span,
    pub doc: String,
    pub ty: Ty,
    /// Absent only if the program is rejected.
    pub value: Option<Literal>,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub class: ClassId,
    pub name: Name,
    pub name_span: Span,
    pub span: Span,
    pub doc: String,
    pub is_static: bool,
    pub is_sync: bool,
    pub params: Vec<Param>,
    pub result: Ty,
    /// Absent in an interface.
    pub body: Option<Body>,
}

impl Method {
    pub fn is_param(&self, local: LocalId) -> bool {
        (local.as_u32() as usize) < self.params.len()
    }
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: Name,
    pub span: Span,
    pub ty: Ty,
    /// For a `ref` parameter, the type in which it is given back.
    pub returned: Option<Ty>,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub name: Name,
    pub name_span: Span,
    pub doc: String,
    pub cases: Vec<(Name, Span)>,
}

impl Program {
    /// The method that `class` declares under `name`.
    pub fn method_named(&self, class: ClassId, name: &str) -> Option<MethodId> {
        self.classes[class].methods.iter().copied().find(|&id| self.methods[id].name == name)
    }
}
