//! Run-time values. Strings and collections are values, copied on write; only objects have identity.

use std::rc::Rc;

use indexmap::IndexMap;
use moolc_hir::{EnumId, Literal, Program, Ty, TyKind};
use rustc_hash::FxBuildHasher;

use crate::Fault;
use crate::ending::{Halt, Step};
use crate::heap::ObjectId;

#[derive(Clone, Debug, Default)]
pub enum Value {
    /// The paper's `uninit`. Only a variable holds it.
    #[default]
    Unset,
    /// What a variable holds once a linear value has been read from it.
    Moved,
    Unit,
    Null,
    Bool(bool),
    Int(i64),
    Double(f64),
    Case(EnumId, u32),
    Str(Rc<String>),
    Object(ObjectId),
    List(Rc<Vec<Value>>),
    Map(Rc<Map>),
}

pub type Map = IndexMap<Key, Value, FxBuildHasher>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Bool(bool),
    Int(i64),
    Case(EnumId, u32),
    Str(Rc<String>),
}

impl Value {
    pub fn literal(literal: &Literal, ty: Ty, program: &Program) -> Step<Value> {
        Ok(match *literal {
            Literal::Unit => Value::Unit,
            Literal::Null => Value::Null,
            Literal::Bool(flag) => Value::Bool(flag),
            Literal::Int(number) => Value::Int(number),
            Literal::Double(number) => Value::Double(number),
            Literal::Str(ref text) => Value::text(text),
            Literal::Case(case) => match program.types[program.types.required(ty)] {
                TyKind::Enum(id) => Value::Case(id, case),
                _ => return Err(Halt::fault(Fault::Stuck, "a case of no enum")),
            },
        })
    }

    /// The paper's `init(t)`: what a field holds in a new object.
    pub fn initial(ty: &TyKind) -> Value {
        match ty {
            TyKind::Unit => Value::Unit,
            TyKind::Bool => Value::Bool(false),
            TyKind::Int => Value::Int(0),
            TyKind::Double => Value::Double(0.0),
            TyKind::String => Value::text(""),
            TyKind::Optional(_) => Value::Null,
            TyKind::List(_) => Value::List(Rc::default()),
            TyKind::Map(..) => Value::Map(Rc::default()),
            _ => Value::Unset,
        }
    }

    pub fn text(text: impl Into<String>) -> Value {
        Value::Str(Rc::new(text.into()))
    }

    pub fn list_of(elements: impl IntoIterator<Item = Value>) -> Value {
        Value::List(Rc::new(elements.into_iter().collect()))
    }

    /// The fault of an operation that has no rule for this value.
    pub fn unusable(&self) -> Halt {
        match self {
            Value::Unset => Halt::fault(Fault::UnsetRead, "an unset variable is read"),
            Value::Moved => Halt::fault(Fault::MovedRead, "a variable is read after its move"),
            Value::Null => Halt::fault(Fault::NullRead, "`null` is used as a value"),
            _ => Halt::fault(Fault::Stuck, "a value has the wrong type"),
        }
    }

    /// The value of a variable that is about to be read.
    pub fn readable(&self) -> Step<&Value> {
        if matches!(self, Value::Unset | Value::Moved) { Err(self.unusable()) } else { Ok(self) }
    }

    pub fn bool(&self) -> Step<bool> {
        if let Value::Bool(flag) = *self { Ok(flag) } else { Err(self.unusable()) }
    }

    pub fn int(&self) -> Step<i64> {
        if let Value::Int(number) = *self { Ok(number) } else { Err(self.unusable()) }
    }

    pub fn double(&self) -> Step<f64> {
        if let Value::Double(number) = *self { Ok(number) } else { Err(self.unusable()) }
    }

    pub fn str(&self) -> Step<&str> {
        if let Value::Str(text) = self { Ok(text) } else { Err(self.unusable()) }
    }

    pub fn object(&self) -> Step<ObjectId> {
        if let Value::Object(object) = *self { Ok(object) } else { Err(self.unusable()) }
    }

    pub fn list(&self) -> Step<&[Value]> {
        if let Value::List(list) = self { Ok(list) } else { Err(self.unusable()) }
    }

    pub fn map(&self) -> Step<&Map> {
        if let Value::Map(map) = self { Ok(map) } else { Err(self.unusable()) }
    }

    pub fn list_mut(&mut self) -> Step<&mut Vec<Value>> {
        if let Value::List(list) = self { Ok(Rc::make_mut(list)) } else { Err(self.unusable()) }
    }

    pub fn map_mut(&mut self) -> Step<&mut Map> {
        if let Value::Map(map) = self { Ok(Rc::make_mut(map)) } else { Err(self.unusable()) }
    }

    pub fn key(&self) -> Step<Key> {
        Ok(match *self {
            Value::Bool(flag) => Key::Bool(flag),
            Value::Int(number) => Key::Int(number),
            Value::Case(id, case) => Key::Case(id, case),
            Value::Str(ref text) => Key::Str(text.clone()),
            _ => return Err(self.unusable()),
        })
    }

    /// Visits the objects that this value refers to itself, through collections but not fields.
    pub fn for_each_object(&self, visit: &mut impl FnMut(ObjectId)) {
        match self {
            Value::Object(object) => visit(*object),
            Value::List(list) => Value::for_each_object_in(list.iter(), visit),
            Value::Map(map) => Value::for_each_object_in(map.values(), visit),
            _ => {}
        }
    }

    fn for_each_object_in<'v>(
        elements: impl Iterator<Item = &'v Value>,
        visit: &mut impl FnMut(ObjectId),
    ) {
        for element in elements {
            match element {
                Value::Object(_) | Value::List(_) | Value::Map(_) => element.for_each_object(visit),
                Value::Null => {}
                // Elements have one type, so none of the others is an object either.
                _ => return,
            }
        }
    }
}

impl From<&Key> for Value {
    fn from(key: &Key) -> Value {
        match *key {
            Key::Bool(flag) => Value::Bool(flag),
            Key::Int(number) => Value::Int(number),
            Key::Case(id, case) => Value::Case(id, case),
            Key::Str(ref text) => Value::Str(text.clone()),
        }
    }
}
