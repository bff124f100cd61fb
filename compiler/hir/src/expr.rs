//! Method bodies. Operands are evaluated left to right unless a node says otherwise.

use std::ops::Index;

use cranelift_entity::PrimaryMap;
pub use moolc_syntax::ast::{BinaryOp, UnaryOp};
use moolc_syntax::{Name, Span};

use crate::{Builtin, Change, FieldId, MethodId, Native, Ty, ids};

ids!(ExprId, LocalId);

#[derive(Clone, Debug)]
pub struct Body {
    /// The parameters come first, in order.
    pub locals: PrimaryMap<LocalId, Local>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    /// Its value is the method's result.
    pub root: ExprId,
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: Name,
    pub span: Span,
    /// An object type here has a state only if one was written, or if this is a parameter.
    pub ty: Ty,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// Wherever a value is used, this is exactly the type wanted, states aside, or `Never`.
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variable {
    Local(LocalId),
    /// A field of `this`.
    Field(FieldId),
}

/// What a write changes: a variable, or an element below one, as in `grid[i][j]`.
///
/// An optional variable is known not to be null when it is indexed, changed or read by `op=`.
#[derive(Clone, Debug)]
pub struct Place {
    pub variable: Variable,
    pub variable_span: Span,
    /// List positions and map keys, outermost first.
    pub indexes: Vec<ExprId>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Null,
    Bool(bool),
    Int(i64),
    Double(f64),
    Str(String),
    /// A case of the expression's enum type, by position.
    Case(u32),
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    This,
    /// Moves a linear value out, and copies any other, unless the node above says "in place".
    Read(Variable),
    /// `T` to `T?`. It does nothing where `T` is itself optional.
    Wrap(ExprId),
    /// `T?` to `T`, which the checker proves safe. It does nothing where `T` is itself optional.
    Unwrap(ExprId),
    /// An object to an interface that its class implements, or an optional one to an optional one.
    ToInterface(ExprId),
    /// `e == null`, for an `e` of any type. A variable is tested in place.
    IsNull(ExprId),
    /// `Not` on `boolean`, `Neg` on numbers, `BitNot` on `int`; never `Plus`.
    Unary(UnaryOp, ExprId),
    /// Both operands have one type; never `Join`, nor `Add` on strings. `And` and `Or`
    /// short-circuit. `Eq` and `Ne` take primitives, strings, enums, shared objects, and optionals
    /// of those. Strings are ordered by their bytes. The bit operators also take `boolean`.
    Binary(BinaryOp, ExprId, ExprId),
    /// Joins the printed forms of primitives, strings and enums.
    Concat(Vec<ExprId>),
    /// A new list; `new List<T>()` has no elements.
    List(Vec<ExprId>),
    NewMap,
    /// Evaluates the arguments, makes a record of the expression's type with default fields, and
    /// runs the class's initializer and then its constructor.
    New(Vec<ExprId>),
    Call(Call),
    /// For a method of a built-in type, the receiver is the first operand. If that is a variable
    /// (see [`Body::variable`]), it is read in place, after the others.
    Builtin(Builtin, Vec<ExprId>),
    /// Evaluates the place's indexes, then the arguments, then changes a collection in one write.
    Change(Change, Place, Vec<ExprId>),
    Native(Native, Vec<ExprId>),
    /// Declares a local until the end of the enclosing `Block`. With no value, it is unset.
    Let(LocalId, Option<ExprId>),
    /// Evaluates the indexes, then the value, then writes. The last key of a map may be new.
    Assign(Place, ExprId),
    /// `place op= value`: evaluates the indexes, reads the place, evaluates the value, then writes.
    /// The operator is as in `Binary`, or `Join`, which appends a printed form to a string.
    Update(Place, BinaryOp, ExprId),
    /// The statements' values are discarded. With no tail, the value is `unit`.
    Block(Vec<ExprId>, Option<ExprId>),
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
    },
    /// `while`, or a `for` whose start is in an enclosing `Block`. A literal `true` is no
    /// condition. `continue` goes to `step`. The body and the step are of type `unit` or `Never`.
    /// A jump in the condition or the step belongs to this loop.
    Loop {
        condition: Option<ExprId>,
        body: ExprId,
        step: Option<ExprId>,
    },
    /// Reads `list` once, then runs `body` with each element in `local`, whose type is theirs.
    ForEach {
        local: LocalId,
        list: ExprId,
        body: ExprId,
    },
    /// On an enum, an `int` or a string. The labels are distinct, and some arm always applies.
    Switch {
        subject: ExprId,
        arms: Vec<SwitchArm>,
        default: Option<ExprId>,
    },
    Spawn(Spawn),
    Await(ExprId),
    Return(ExprId),
    Break,
    Continue,
    /// Only in a rejected program: something reported, with the operands that it had.
    Error(Vec<ExprId>),
}

/// There is one argument for each parameter. That of a `ref` parameter is a variable (see
/// [`Body::variable`]), which is assigned when the call returns; so it is for a constructor.
#[derive(Clone, Debug)]
pub struct Call {
    pub receiver: Receiver,
    /// A method of the receiver's static class, which may be an interface.
    pub method: MethodId,
    pub name_span: Span,
    pub args: Vec<ExprId>,
}

#[derive(Clone, Debug)]
pub enum Receiver {
    /// A self-call, which does not advance the usage.
    This,
    /// With the type arguments of the method's class.
    Static(Vec<Ty>),
    /// A variable (see [`Body::variable`]) is read in place, after the arguments. Any other
    /// receiver is evaluated first, and discarded after the call.
    Object(ExprId),
}

#[derive(Clone, Debug)]
pub struct SwitchArm {
    pub labels: Vec<Literal>,
    pub body: ExprId,
}

#[derive(Clone, Debug)]
pub struct Spawn {
    /// Of type `unit` or `Never`.
    pub body: ExprId,
    /// The outer locals that the body names, nested spawns included. One may be unset, if no
    /// reachable code in the body reads it.
    pub locals: Vec<LocalId>,
    /// The fields that it names. They are captured like locals if the object is linear.
    pub fields: Vec<FieldId>,
    /// Whether it makes a self-call or uses `this` as a value.
    pub uses_this: bool,
}

impl Variable {
    /// As [`Body::variable`], for a body that is still being built.
    pub fn read_by(exprs: &PrimaryMap<ExprId, Expr>, expr: ExprId) -> Option<Variable> {
        match exprs[expr].kind {
            ExprKind::Read(variable) => Some(variable),
            ExprKind::Unwrap(inner) => Variable::read_by(exprs, inner),
            _ => None,
        }
    }
}

impl Body {
    /// The variable that `expr` reads, if it is a `Read` or an `Unwrap` of one.
    pub fn variable(&self, expr: ExprId) -> Option<Variable> {
        Variable::read_by(&self.exprs, expr)
    }

    /// Calls `visit` with each direct operand of `expr`, in source order.
    pub fn for_each_child(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        use ExprKind::*;
        match &self[expr].kind {
            Literal(_) | This | Read(_) | NewMap | Break | Continue => {}
            Wrap(inner) | Unwrap(inner) | ToInterface(inner) | IsNull(inner) => visit(*inner),
            Unary(_, inner) | Await(inner) | Return(inner) => visit(*inner),
            Binary(_, left, right) => [*left, *right].into_iter().for_each(visit),
            Concat(all) | List(all) | New(all) | Builtin(_, all) | Native(_, all) | Error(all) => {
                all.iter().copied().for_each(visit)
            }
            Call(call) => {
                if let Receiver::Object(receiver) = call.receiver {
                    visit(receiver);
                }
                call.args.iter().copied().for_each(visit)
            }
            Change(_, place, args) => place.indexes.iter().chain(args).copied().for_each(visit),
            Let(_, value) => value.iter().copied().for_each(visit),
            Assign(place, value) | Update(place, _, value) => {
                place.indexes.iter().chain([value]).copied().for_each(visit)
            }
            Block(statements, tail) => statements.iter().chain(tail).copied().for_each(visit),
            If { condition, then, otherwise } => {
                [condition, then].into_iter().chain(otherwise).copied().for_each(visit)
            }
            Loop { condition, body, step } => {
                condition.iter().chain(step).chain([body]).copied().for_each(visit)
            }
            ForEach { list, body, .. } => [*list, *body].into_iter().for_each(visit),
            Switch { subject, arms, default } => {
                visit(*subject);
                arms.iter().map(|arm| arm.body).chain(*default).for_each(visit)
            }
            Spawn(spawn) => visit(spawn.body),
        }
    }
}

impl Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, expr: ExprId) -> &Expr {
        &self.exprs[expr]
    }
}
