//! Interned types. Equal types have equal ids.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::{ClassId, EnumId, StateId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ty(u32);

impl Ty {
    pub const UNIT: Ty = Ty(0);
    pub const BOOL: Ty = Ty(1);
    pub const INT: Ty = Ty(2);
    pub const DOUBLE: Ty = Ty(3);
    pub const STRING: Ty = Ty(4);
    pub const NEVER: Ty = Ty(5);
    pub const NULL: Ty = Ty(6);
    pub const ERROR: Ty = Ty(7);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TyKind {
    Unit,
    Bool,
    Int,
    Double,
    String,
    /// Of an expression that gives no value, such as `return`. It stands wherever a type is wanted.
    Never,
    /// Of a `null` that is converted to no optional type, as when it is discarded.
    Null,
    /// Only in a rejected program.
    Error,
    Enum(EnumId),
    /// A type parameter of a class, by position.
    Param(ClassId, u32),
    /// Signatures and type arguments always have a state. An expression's own type has none,
    /// since its state depends on the path that reached it.
    Object {
        class: ClassId,
        args: Vec<Ty>,
        state: Option<StateId>,
    },
    /// Never of another optional.
    Optional(Ty),
    List(Ty),
    Map(Ty, Ty),
}

impl TyKind {
    /// The types directly inside this one.
    pub fn parts(&self) -> Vec<Ty> {
        match self {
            TyKind::Object { args, .. } => args.clone(),
            TyKind::Optional(inner) | TyKind::List(inner) => vec![*inner],
            TyKind::Map(key, value) => vec![*key, *value],
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Types {
    kinds: Vec<TyKind>,
    ids: FxHashMap<TyKind, Ty>,
}

impl Default for Types {
    fn default() -> Self {
        use TyKind::*;
        let mut types = Types { kinds: Vec::new(), ids: FxHashMap::default() };
        for kind in [Unit, Bool, Int, Double, String, Never, Null, Error] {
            types.intern(kind);
        }
        types
    }
}

impl Types {
    pub fn intern(&mut self, kind: TyKind) -> Ty {
        if let Some(&ty) = self.ids.get(&kind) {
            return ty;
        }
        let ty = Ty(self.kinds.len() as u32);
        self.kinds.push(kind.clone());
        self.ids.insert(kind, ty);
        ty
    }

    pub fn iter(&self) -> impl Iterator<Item = (Ty, &TyKind)> {
        (0..).map(Ty).zip(&self.kinds)
    }

    pub fn optional(&mut self, ty: Ty) -> Ty {
        match self[ty] {
            TyKind::Optional(_) | TyKind::Error => ty,
            _ => self.intern(TyKind::Optional(ty)),
        }
    }

    pub fn is_optional(&self, ty: Ty) -> bool {
        matches!(self[ty], TyKind::Optional(_))
    }

    /// `T` for both `T?` and `T`.
    pub fn required(&self, ty: Ty) -> Ty {
        match self[ty] {
            TyKind::Optional(inner) => inner,
            _ => ty,
        }
    }

    /// Replaces each type parameter by the argument at its position.
    pub fn substitute(&mut self, ty: Ty, args: &[Ty]) -> Ty {
        if args.is_empty() {
            return ty;
        }
        let kind = match self[ty].clone() {
            TyKind::Param(_, position) => return args[position as usize],
            TyKind::Optional(inner) => {
                let inner = self.substitute(inner, args);
                return self.optional(inner);
            }
            TyKind::Object { class, args: own, state } => {
                let args = own.iter().map(|&arg| self.substitute(arg, args)).collect();
                TyKind::Object { class, args, state }
            }
            TyKind::List(element) => TyKind::List(self.substitute(element, args)),
            TyKind::Map(key, value) => {
                TyKind::Map(self.substitute(key, args), self.substitute(value, args))
            }
            _ => return ty,
        };
        self.intern(kind)
    }

    /// `ty` with another state, if it is an object or an optional one.
    pub fn with_state(&mut self, ty: Ty, state: Option<StateId>) -> Ty {
        match &self[ty] {
            TyKind::Object { state: old, .. } if *old == state => ty,
            TyKind::Object { class, args, .. } => {
                self.intern(TyKind::Object { class: *class, args: args.clone(), state })
            }
            &TyKind::Optional(inner) => {
                let inner = self.with_state(inner, state);
                self.optional(inner)
            }
            _ => ty,
        }
    }

    /// The state that `ty` names, if it is an object or an optional one.
    pub fn state(&self, ty: Ty) -> Option<StateId> {
        match self[self.required(ty)] {
            TyKind::Object { state, .. } => state,
            _ => None,
        }
    }
}

impl Index<Ty> for Types {
    type Output = TyKind;

    fn index(&self, ty: Ty) -> &TyKind {
        &self.kinds[ty.0 as usize]
    }
}
