//! What an editor asks of a checked program: what each name means, and each object's state.

use moolc_hir::{ClassId, ConstId, EnumId, FieldId, LocalId, MethodId, StateId};
use moolc_syntax::Span;

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// Every mention of a name, declarations and usages included.
    pub references: Vec<(Span, Symbol)>,
    /// A method may be checked several times, so notes may share a span: all of them apply.
    pub states: Vec<StateNote>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Class(ClassId),
    Enum(EnumId),
    Case(EnumId, u32),
    Method(MethodId),
    Field(FieldId),
    Const(ConstId),
    Local(MethodId, LocalId),
    TypeParam(ClassId, u32),
    /// The name that `where` or `mu` defines, and its state; for a variant, that of its first arm.
    State(Span, StateId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StateNote {
    pub span: Span,
    pub moment: Moment,
    /// None for a variable that is moved or unset.
    pub states: Vec<StateId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Moment {
    /// The span is a variable's mention or declaration, or a receiver, even of a half-written call.
    At,
    /// The span is a whole call. If it leads to a variant, this is the arm at that position.
    After(Option<u32>),
}
