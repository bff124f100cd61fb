//! The generator's own picture of types and protocols.

use std::rc::Rc;

use super::{Feature, Generator};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Unit,
    Int,
    Bool,
    Double,
    Str,
    Color,
    /// Of a variable that is known to be null.
    Null,
    List(Rc<Ty>),
    Map(Rc<Ty>, Rc<Ty>),
    Opt(Rc<Ty>),
    /// A class and a state, by position.
    Obj(usize, usize),
}

/// A class, an interface, a generic class with its arguments, or a view of a class.
#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    /// In the order of the spine. The last alone is shared, and may be `end`.
    pub states: Vec<State>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub enum Origin {
    /// `new`, with this constructor.
    New(Rc<Signature>),
    /// Conversion from one of these classes, in the same state.
    Converted(Vec<usize>),
    /// `Hook`, to which any class that has `poke` converts.
    Hook,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    pub is_droppable: bool,
    /// In a linear state, the first leads to the next state.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub method: Rc<Signature>,
    /// A state for each result that matters.
    pub next: Vec<usize>,
}

/// The state `end`, where that is off the spine.
pub const END: usize = usize::MAX;

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: String,
    pub params: Vec<Param>,
    pub result: Ty,
    /// About how many statements a call runs, once the method is written.
    pub cost: std::cell::Cell<usize>,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub ty: Ty,
    /// For a `ref` parameter.
    pub returned: Option<Ty>,
}

impl Ty {
    pub fn list(&self) -> Ty {
        Ty::List(Rc::new(self.clone()))
    }

    pub fn optional(&self) -> Ty {
        Ty::Opt(Rc::new(self.required().clone()))
    }

    pub fn required(&self) -> &Ty {
        if let Ty::Opt(inner) = self { inner } else { self }
    }

    pub fn is_optional(&self) -> bool {
        matches!(self, Ty::Opt(_))
    }

    pub fn is_printable(&self) -> bool {
        matches!(self, Ty::Int | Ty::Bool | Ty::Double | Ty::Str | Ty::Color)
    }

    pub fn is_collection(&self) -> bool {
        matches!(self.required(), Ty::List(_) | Ty::Map(..))
    }

    pub fn has_objects(&self) -> bool {
        match self {
            Ty::Obj(..) => true,
            Ty::List(inner) | Ty::Map(_, inner) | Ty::Opt(inner) => inner.has_objects(),
            _ => false,
        }
    }

    /// The same type with another state, if it is an object or an optional one.
    pub fn in_state(&self, state: usize) -> Ty {
        match self {
            Ty::Obj(class, _) => Ty::Obj(*class, state),
            Ty::Opt(inner) => inner.in_state(state).optional(),
            _ => self.clone(),
        }
    }
}

impl Class {
    /// The shared state at the end of the spine.
    pub fn last(&self) -> usize {
        self.states.len() - 1
    }
}

impl Signature {
    pub fn new(name: &str, params: impl IntoIterator<Item = Ty>, result: Ty) -> Rc<Signature> {
        let params = params.into_iter().map(|ty| Param { ty, returned: None }).collect();
        Rc::new(Signature { name: name.to_owned(), params, result, cost: 2.into() })
    }

    pub fn lends(&self) -> bool {
        self.params.iter().any(|param| param.returned.is_some())
    }
}

impl Generator {
    pub(super) fn is_linear(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Obj(class, state) => *state < self.classes[*class].last(),
            Ty::List(inner) | Ty::Opt(inner) => self.is_linear(inner),
            _ => false,
        }
    }

    pub(super) fn is_finished(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Obj(class, state) if self.is_linear(ty) => {
                self.classes[*class].states[*state].is_droppable
            }
            Ty::List(inner) | Ty::Opt(inner) => self.is_finished(inner),
            _ => true,
        }
    }

    pub(super) fn spell(&self, ty: &Ty) -> String {
        match ty {
            Ty::Unit => "unit".to_owned(),
            Ty::Int => "int".to_owned(),
            Ty::Bool => "boolean".to_owned(),
            Ty::Double => "double".to_owned(),
            Ty::Str => "string".to_owned(),
            Ty::Color => "Color".to_owned(),
            Ty::Null => unreachable!("no declaration has the type of `null`"),
            Ty::List(element) => format!("List<{}>", self.spell(element)),
            Ty::Map(key, value) => format!("Map<{}, {}>", self.spell(key), self.spell(value)),
            Ty::Opt(inner) => format!("{}?", self.spell(inner)),
            Ty::Obj(class, state) => {
                let class = &self.classes[*class];
                format!("{}[{}]", class.name, class.states[*state].name)
            }
        }
    }

    /// As a local or field that takes the state of what is assigned.
    pub(super) fn spell_bare(&self, ty: &Ty) -> String {
        match ty {
            Ty::Obj(class, _) => self.classes[*class].name.clone(),
            Ty::Opt(inner) => format!("{}?", self.spell_bare(inner)),
            _ => self.spell(ty),
        }
    }

    pub(super) fn any_type(&mut self) -> Ty {
        let linear = if self.choices.one_in(3) { self.linear_type() } else { None };
        linear.unwrap_or_else(|| self.copyable_type(2))
    }

    pub(super) fn linear_type(&mut self) -> Option<Ty> {
        let classes = (0..self.classes.len()).filter(|&class| self.classes[class].last() > 0);
        let class = self.choices.among(classes)?;
        let mut ty = Ty::Obj(class, self.choices.below(self.classes[class].last()));
        for odds in [5, 12] {
            if self.wants(Feature::LinearLists, odds) {
                ty = ty.list();
            } else if self.wants(Feature::Optionals, odds) {
                ty = ty.optional();
            }
        }
        Some(ty)
    }

    pub(super) fn copyable_type(&mut self, depth: usize) -> Ty {
        if depth > 0 && self.wants(Feature::Lists, 5) {
            self.copyable_type(depth - 1).list()
        } else if depth > 0 && self.wants(Feature::Maps, 9) {
            let key = self.choices.of(&[Ty::Int, Ty::Str, Ty::Int, Ty::Str, Ty::Bool, Ty::Color]);
            Ty::Map(Rc::new(key), Rc::new(self.copyable_type(depth - 1)))
        } else if depth > 0 && self.wants(Feature::Optionals, 7) {
            self.copyable_type(depth - 1).optional()
        } else if let Some(shared) = self.choices.one_in(3).then(|| self.shared_type()).flatten() {
            shared
        } else {
            self.printable_type()
        }
    }

    pub(super) fn shared_type(&mut self) -> Option<Ty> {
        let has_methods = |class: &Class| !class.states[class.last()].steps.is_empty();
        let classes = self.classes.iter().enumerate().filter(|(_, class)| has_methods(class));
        self.choices.among(classes.map(|(at, class)| Ty::Obj(at, class.last())))
    }

    pub(super) fn printable_type(&mut self) -> Ty {
        if self.wants(Feature::Strings, 4) {
            Ty::Str
        } else if self.wants(Feature::Doubles, 9) {
            Ty::Double
        } else if self.wants(Feature::Enums, 10) {
            Ty::Color
        } else if self.choices.one_in(6) {
            Ty::Bool
        } else {
            Ty::Int
        }
    }
}
