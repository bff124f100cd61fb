//! A whole program: its functions, and the shapes and strings that they name.

use std::ops::Index;

use cranelift_entity::PrimaryMap;

use crate::{Const, Field, FuncId, Function, Shape, Str};

#[derive(Clone, Debug)]
pub struct Module {
    pub functions: PrimaryMap<FuncId, Function>,
    /// Takes and returns nothing.
    pub entry: FuncId,
    pub data: Data,
}

/// What functions refer to, other than functions. Passes on functions only read it.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub shapes: PrimaryMap<Shape, ShapeData>,
    pub fields: PrimaryMap<Field, FieldData>,
    pub strings: PrimaryMap<Str, String>,
    /// The paths that sites refer to.
    pub files: Vec<String>,
}

/// The type of one machine value. `unit` takes no value, and an optional scalar takes two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    /// Also enum cases and addresses.
    Int,
    Double,
    /// A counted reference that is not null.
    Ref(Shape),
    Nullable(Shape),
}

/// A kind of heap cell.
#[derive(Clone, Debug)]
pub struct ShapeData {
    pub name: String,
    pub kind: ShapeKind,
    /// Whether several threads may count one cell.
    pub atomic: bool,
}

#[derive(Clone, Debug)]
pub enum ShapeKind {
    String,
    Record(Record),
    /// No cell has this shape: it types references to records of the listed ones.
    Interface(Vec<Shape>),
    /// The parts of an element.
    List(Vec<Type>),
    Map {
        key: Type,
        value: Vec<Type>,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    /// In the order of [`crate::Op::New`]'s operands.
    pub fields: Vec<Field>,
    pub has_lock: bool,
    pub bytes: u32,
}

/// One machine value in a record.
#[derive(Clone, Debug)]
pub struct FieldData {
    pub name: String,
    pub record: Shape,
    /// Its position in [`Record::fields`].
    pub position: usize,
    /// A field that holds a record is null while it is unset, so its type is always `Nullable`.
    pub ty: Type,
    pub offset: u32,
    /// Whether another thread may write it while this one has a reference to the record.
    pub contended: bool,
}

impl Shape {
    pub const STRING: Shape = Shape(mool_abi::cell::STRING_SHAPE);
}

impl Str {
    pub const EMPTY: Str = Str(0);
}

impl Type {
    pub const STRING: Type = Type::Ref(Shape::STRING);

    pub fn shape(self) -> Option<Shape> {
        match self {
            Type::Ref(shape) | Type::Nullable(shape) => Some(shape),
            _ => None,
        }
    }

    pub fn is_counted(self) -> bool {
        self.shape().is_some()
    }

    pub fn nullable(self) -> Type {
        self.shape().map_or(self, Type::Nullable)
    }

    pub fn non_null(self) -> Type {
        self.shape().map_or(self, Type::Ref)
    }

    pub fn bytes(self) -> u32 {
        if self == Type::Bool { 1 } else { 8 }
    }
}

impl ShapeData {
    /// Whether references of this shape lead to records, which have identity and are never static.
    pub fn is_object(&self) -> bool {
        matches!(self.kind, ShapeKind::Record(_) | ShapeKind::Interface(_))
    }

    pub fn record(&self) -> &Record {
        match &self.kind {
            ShapeKind::Record(record) => record,
            _ => panic!("`{}` is not a record", self.name),
        }
    }

    /// The parts of a list's element or a map's value. Each begins a word after the one before.
    pub fn element(&self) -> &[Type] {
        match &self.kind {
            ShapeKind::List(parts) | ShapeKind::Map { value: parts, .. } => parts,
            _ => &[],
        }
    }

    pub fn element_bytes(&self) -> u32 {
        match (&self.kind, self.element()) {
            (ShapeKind::List(_), [only]) => only.bytes(),
            (_, parts) => 8 * parts.len() as u32,
        }
    }
}

impl Index<Shape> for Data {
    type Output = ShapeData;

    fn index(&self, shape: Shape) -> &ShapeData {
        &self.shapes[shape]
    }
}

impl Index<Field> for Data {
    type Output = FieldData;

    fn index(&self, field: Field) -> &FieldData {
        &self.fields[field]
    }
}

impl Data {
    /// What a place of type `ty` holds while it is unset, and the type of that.
    pub fn unset(&self, ty: Type) -> (Const, Type) {
        let constant = match ty {
            Type::Bool => Const::Bool(false),
            Type::Int => Const::Int(0),
            Type::Double => Const::double(0.0),
            Type::STRING => Const::Str(Str::EMPTY),
            Type::Ref(shape) if !self[shape].is_object() => Const::Empty(shape),
            _ => return (Const::Null, ty.nullable()),
        };
        (constant, ty)
    }
}
