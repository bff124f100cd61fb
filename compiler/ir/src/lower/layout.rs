//! Specialised types, the machine values that stand for them, and the layout of records.

use cranelift_entity::{EntitySet, PrimaryMap};
use mool_abi::{cell, lock};
use moolc_hir::{self as hir, ClassId, EnumId, FieldId, Sharing, SpawnMode, Ty, TyKind};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::*;

/// The names of generic types can double with each level.
const LONGEST_NAME: usize = 200;

/// A type with no parameters and no states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Concrete {
    pub base: Base,
    pub optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Unit,
    Bool,
    Int,
    Double,
    Enum(EnumId),
    Cell(Shape),
}

/// What a shape stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    String,
    Object(ClassId, Vec<Concrete>),
    List(Concrete),
    Map(Concrete, Concrete),
    Hidden,
}

/// A field as the source knows it.
#[derive(Clone)]
pub struct Slot {
    pub ty: Concrete,
    pub parts: SmallVec<[Field; 2]>,
    /// Whether each access must be atomic.
    pub is_racy: bool,
}

pub type Types = SmallVec<[Type; 2]>;

impl Concrete {
    pub const STRING: Concrete = Concrete { base: Base::Cell(Shape::STRING), optional: false };

    /// An optional that is no reference is a flag, then a value that is zero if the flag is false.
    pub fn parts(self) -> Types {
        let scalar = match self.base {
            Base::Cell(shape) if self.optional => return smallvec![Type::Nullable(shape)],
            Base::Cell(shape) => return smallvec![Type::Ref(shape)],
            Base::Unit => None,
            Base::Bool => Some(Type::Bool),
            Base::Int | Base::Enum(_) => Some(Type::Int),
            Base::Double => Some(Type::Double),
        };
        self.optional.then_some(Type::Bool).into_iter().chain(scalar).collect()
    }

    pub fn has_flag(self) -> bool {
        self.optional && !matches!(self.base, Base::Cell(_))
    }

    pub fn required(self) -> Concrete {
        Concrete { optional: false, ..self }
    }

    pub fn shape(self) -> Shape {
        let Base::Cell(shape) = self.base else { panic!("{self:?} is not a reference") };
        shape
    }
}

pub struct Layouts<'a> {
    program: &'a hir::Program,
    facts: &'a hir::Facts,
    pub data: Data,
    pub origins: PrimaryMap<Shape, Origin>,
    shapes: FxHashMap<Origin, Shape>,
    strings: FxHashMap<String, Str>,
    slots: FxHashMap<(Shape, FieldId), Slot>,
    laid_out: EntitySet<Shape>,
    /// The classes whose objects keep their usage state, for [`SpawnMode::ByState`].
    tracked: FxHashSet<ClassId>,
}

impl<'a> Layouts<'a> {
    pub fn new(program: &'a hir::Program, facts: &'a hir::Facts) -> Self {
        let by_state = facts.spawns.iter().filter(|(_, mode)| **mode == SpawnMode::ByState);
        let mut layouts = Layouts {
            program,
            facts,
            data: Data::default(),
            origins: PrimaryMap::new(),
            shapes: FxHashMap::default(),
            strings: FxHashMap::default(),
            slots: FxHashMap::default(),
            laid_out: EntitySet::new(),
            tracked: by_state.map(|((method, _), _)| program.methods[*method].class).collect(),
        };
        layouts.shape(Origin::String);
        layouts.string("");
        layouts
    }

    /// Makes atomic the counts of all that a spawn can reach.
    pub fn finish(self, functions: &PrimaryMap<FuncId, Function>) -> Data {
        let mut data = self.data;
        let spawned =
            functions.values().flat_map(Function::insts).filter_map(|inst| match inst.op {
                Op::Spawn(body) => Some(&functions[body]),
                _ => None,
            });
        let mut pending: Vec<Type> = spawned.map(|body| body.types[body.params()[0]]).collect();
        while let Some(ty) = pending.pop() {
            let Some(shape) = ty.shape().filter(|&shape| !data[shape].atomic) else { continue };
            data.shapes[shape].atomic = true;
            match &data[shape].kind {
                ShapeKind::String => {}
                ShapeKind::Record(record) => {
                    pending.extend(record.fields.iter().map(|&field| data[field].ty));
                }
                ShapeKind::Interface(all) => pending.extend(all.iter().map(|&one| Type::Ref(one))),
                ShapeKind::List(parts) => pending.extend(parts),
                ShapeKind::Map { key, value } => pending.extend(value.iter().chain([key])),
            }
        }
        for shape in data.shapes.keys() {
            if let ShapeKind::Interface(classes) = &data[shape].kind {
                data.shapes[shape].atomic = classes.iter().any(|&class| data[class].atomic);
            }
        }
        for field in data.fields.values_mut() {
            field.contended &= data.shapes[field.record].atomic;
        }
        data
    }

    pub fn concrete(&mut self, ty: Ty, args: &[Concrete]) -> Concrete {
        let base = match &self.program.types[ty] {
            TyKind::Unit | TyKind::Never | TyKind::Error => Base::Unit,
            TyKind::Null => return Concrete { base: Base::Unit, optional: true },
            TyKind::Bool => Base::Bool,
            TyKind::Int => Base::Int,
            TyKind::Double => Base::Double,
            TyKind::String => return Concrete::STRING,
            TyKind::Enum(id) => Base::Enum(*id),
            TyKind::Param(_, position) => return args[*position as usize],
            TyKind::Optional(inner) => {
                return Concrete { optional: true, ..self.concrete(*inner, args) };
            }
            TyKind::Object { class, args: own, .. } => {
                let own = own.iter().map(|&arg| self.concrete(arg, args)).collect();
                Base::Cell(self.shape(Origin::Object(*class, own)))
            }
            TyKind::List(element) => {
                let element = self.concrete(*element, args);
                Base::Cell(self.shape(Origin::List(element)))
            }
            TyKind::Map(key, value) => {
                let origin = Origin::Map(self.concrete(*key, args), self.concrete(*value, args));
                Base::Cell(self.shape(origin))
            }
        };
        Concrete { base, optional: false }
    }

    pub fn shape(&mut self, origin: Origin) -> Shape {
        if let Some(&shape) = self.shapes.get(&origin) {
            return shape;
        }
        let (name, kind) = match &origin {
            Origin::String | Origin::Hidden => ("string".to_owned(), ShapeKind::String),
            Origin::Object(class, args) => {
                let class = &self.program.classes[*class];
                let kind = match class.is_interface {
                    true => ShapeKind::Interface(Vec::new()),
                    false => ShapeKind::Record(Record::default()),
                };
                (self.generic_name(&class.name, args), kind)
            }
            Origin::List(element) => {
                (self.generic_name("List", &[*element]), ShapeKind::List(element.parts().to_vec()))
            }
            Origin::Map(key, value) => {
                let kind = ShapeKind::Map { key: key.parts()[0], value: value.parts().to_vec() };
                (self.generic_name("Map", &[*key, *value]), kind)
            }
        };
        self.origins.push(origin.clone());
        let shape = self.data.shapes.push(ShapeData { name, kind, atomic: false });
        self.shapes.insert(origin, shape);
        shape
    }

    pub fn class_of(&self, shape: Shape) -> (ClassId, Vec<Concrete>) {
        let Origin::Object(class, args) = &self.origins[shape] else { panic!("not an object") };
        (*class, args.clone())
    }

    /// The key of a map, if it is one, and the element or value.
    pub fn contents(&self, collection: Concrete) -> (Option<Concrete>, Concrete) {
        match self.origins[collection.shape()] {
            Origin::List(element) => (None, element),
            Origin::Map(key, value) => (Some(key), value),
            _ => panic!("not a collection"),
        }
    }

    pub fn string(&mut self, text: &str) -> Str {
        if let Some(&id) = self.strings.get(text) {
            return id;
        }
        let id = self.data.strings.push(text.to_owned());
        self.strings.insert(text.to_owned(), id);
        id
    }

    pub fn slot(&mut self, record: Shape, field: FieldId) -> Slot {
        self.lay_out(record);
        self.slots[&(record, field)].clone()
    }

    /// The hidden field that holds the usage state, if the class has one.
    pub fn state_field(&mut self, record: Shape) -> Option<Field> {
        if !self.tracked.contains(&self.class_of(record).0) {
            return None;
        }
        self.lay_out(record).fields.last().copied()
    }

    /// Done on first use, so that a class that is only named costs nothing.
    pub fn lay_out(&mut self, shape: Shape) -> &Record {
        if self.laid_out.insert(shape) {
            let (id, args) = self.class_of(shape);
            let (program, mut fields) = (self.program, Vec::new());
            let class = &program.classes[id];
            let is_born_shared = !program.states[class.fresh].is_linear();
            for &field in &class.fields {
                let (declared, sharing) = (&program.fields[field], self.facts.sharing(field));
                let ty = self.concrete(declared.ty, &args);
                let contended = sharing != Sharing::Frozen || !is_born_shared;
                let parts = (ty.parts().into_iter().enumerate()).map(|(position, part)| {
                    let flag = if ty.has_flag() && position == 0 { "?" } else { "" };
                    let name = format!("{}{flag}", declared.name);
                    self.add_field(&mut fields, shape, name, part, contended)
                });
                let parts = parts.collect();
                let is_racy = sharing == Sharing::Racy && self.facts.crosses_threads.contains(&id);
                self.slots.insert((shape, field), Slot { ty, parts, is_racy });
            }
            if self.tracked.contains(&id) {
                self.add_field(&mut fields, shape, "$state".to_owned(), Type::Int, true);
            }
            let has_lock = class.methods.iter().any(|&method| program.methods[method].is_sync);
            self.place_fields(shape, fields, has_lock);
        }
        self.data[shape].record()
    }

    /// A new shape of record that is no class, such as what a spawn captures.
    pub fn hidden_record(&mut self, name: String, parts: &[Type]) -> Shape {
        let kind = ShapeKind::Record(Record::default());
        self.origins.push(Origin::Hidden);
        let shape = self.data.shapes.push(ShapeData { name, kind, atomic: false });
        let mut fields = Vec::new();
        for (position, &part) in parts.iter().enumerate() {
            self.add_field(&mut fields, shape, position.to_string(), part, false);
        }
        self.place_fields(shape, fields, false);
        shape
    }

    fn add_field(
        &mut self,
        fields: &mut Vec<Field>,
        record: Shape,
        name: String,
        ty: Type,
        contended: bool,
    ) -> Field {
        let (ty, position) = (self.data.unset(ty).1, fields.len());
        let field = FieldData { name, record, position, ty, offset: 0, contended };
        fields.push(self.data.fields.push(field));
        fields[position]
    }

    fn place_fields(&mut self, shape: Shape, fields: Vec<Field>, has_lock: bool) {
        let mut order = fields.clone();
        order.sort_by_key(|&id| (!self.data[id].ty.is_counted(), self.data[id].ty == Type::Bool));
        let lock_bytes = if has_lock { size_of::<lock::Word>() as u32 } else { 0 };
        let mut end = cell::HEADER_BYTES + lock_bytes;
        for field in order {
            self.data.fields[field].offset = end;
            end += self.data[field].ty.bytes();
        }
        let record = Record { fields, has_lock, bytes: end.next_multiple_of(8) };
        self.data.shapes[shape].kind = ShapeKind::Record(record);
    }

    pub fn generic_name(&self, name: &str, args: &[Concrete]) -> String {
        if args.is_empty() {
            return name.to_owned();
        }
        let mut names = args.iter().map(|&arg| self.name(arg)).collect::<Vec<_>>().join(",");
        names.truncate(names.floor_char_boundary(LONGEST_NAME));
        format!("{name}<{names}>")
    }

    fn name(&self, ty: Concrete) -> String {
        let base = match ty.base {
            Base::Unit => "unit",
            Base::Bool => "boolean",
            Base::Int => "int",
            Base::Double => "double",
            Base::Enum(id) => &self.program.enums[id].name,
            Base::Cell(shape) => &self.data[shape].name,
        };
        format!("{base}{}", if ty.optional { "?" } else { "" })
    }
}
