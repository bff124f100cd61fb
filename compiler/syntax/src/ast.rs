//! The syntax tree: what was written, with names unresolved.

use crate::{Name, Span};

/// A name where it was written. It is empty where the parser reported it missing.
#[derive(Clone, Debug, PartialEq)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct File {
    pub imports: Vec<Import>,
    pub items: Vec<Item>,
    /// Every comment, documentation included, in order.
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub path: Vec<Ident>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Class(Box<Class>),
    Enum(Enum),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Enum {
    /// The `///` lines before a declaration, without their slashes.
    pub doc: String,
    pub name: Ident,
    pub cases: Vec<Ident>,
    pub span: Span,
}

/// A class or an interface.
#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    pub doc: String,
    pub is_interface: bool,
    pub name: Ident,
    pub type_params: Vec<TypeParam>,
    pub implements: Vec<Type>,
    pub usage: Option<UsageDecl>,
    pub members: Vec<Member>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeParam {
    pub name: Ident,
    pub is_un: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Member {
    Field(Field),
    Method(Method),
}

/// A field, or a `const`.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub doc: String,
    pub is_const: bool,
    pub ty: Type,
    pub name: Ident,
    pub init: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    pub doc: String,
    pub is_static: bool,
    pub is_sync: bool,
    pub result: Type,
    pub name: Ident,
    pub params: Vec<Param>,
    /// A block; absent in an interface.
    pub body: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub is_ref: bool,
    pub ty: Type,
    pub name: Ident,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Unit,
    Boolean,
    Int,
    Double,
    String,
    /// `Name<args>[state -> returned]`. `List` and `Map` are names like any other.
    Named {
        name: Ident,
        args: Vec<Type>,
        state: Option<Box<StateSpec>>,
    },
    Optional(Box<Type>),
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct StateSpec {
    pub state: Usage,
    /// After `->`. The checker allows it only on a `ref` parameter.
    pub returned: Option<Usage>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct UsageDecl {
    pub start: Usage,
    pub states: Vec<StateDef>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct StateDef {
    pub name: Ident,
    pub usage: Usage,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Usage {
    pub kind: UsageKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum UsageKind {
    /// `q{a; u + b; v}`, `q a; u + q b; v` or `q a; u`, with every qualifier that was written.
    Choice {
        qualifiers: Vec<(Qualifier, Span)>,
        alts: Vec<Alt>,
        braced: bool,
    },
    /// `*{a + b}`
    Star(Vec<Ident>),
    /// `<u + v>` or `<A: u + B: v>`, with the arms as written.
    Variant(Vec<Arm>),
    Mu(Ident, Box<Usage>),
    State(Ident),
    End,
    /// The `new` of `C[new]`.
    New,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    Lin,
    Un,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Alt {
    Method(Ident, Usage),
    End(Span),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub case: Option<Ident>,
    pub usage: Usage,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Unit,
    Null,
    Bool(bool),
    /// `-9223372036854775808` is `Neg` of `i64::MIN`, which wraps to itself.
    Int(i64),
    Double(f64),
    /// With its escapes replaced.
    Str(String),
    This,
    Name(Ident),
    Paren(Box<Expr>),
    List(Vec<Expr>),
    /// `e.name` with no call: `this.f`, `C.N` or `Status.OK`. Also a half-written `e.`.
    Member(Box<Expr>, Ident),
    /// `m(args)`, `e.m(args)`, or `C.m(args)` with a `Name` as the receiver.
    Call {
        receiver: Option<Box<Expr>>,
        method: Ident,
        args: Vec<Expr>,
    },
    /// `C<T>` as the receiver of a static call: `Box<int>.of(1)`.
    TypeName(Box<Type>),
    New {
        ty: Box<Type>,
        args: Vec<Expr>,
    },
    Index(Box<Expr>, Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary {
        op: BinaryOp,
        op_span: Span,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// `target = value`, or `target op= value`.
    Assign {
        op: Option<BinaryOp>,
        target: Box<Expr>,
        value: Box<Expr>,
    },
    /// `target++` with `Add`, `target--` with `Sub`.
    Step {
        op: BinaryOp,
        target: Box<Expr>,
    },
    /// `T x = e`; `var` has no type. Only a statement of a block, or the start of a `for`.
    Local {
        ty: Option<Box<Type>>,
        name: Ident,
        init: Option<Box<Expr>>,
    },
    Block(Vec<Expr>),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
    },
    While {
        condition: Box<Expr>,
        body: Box<Expr>,
    },
    For {
        init: Vec<Expr>,
        condition: Option<Box<Expr>>,
        step: Vec<Expr>,
        body: Box<Expr>,
    },
    ForEach {
        ty: Option<Box<Type>>,
        name: Ident,
        list: Box<Expr>,
        body: Box<Expr>,
    },
    Switch {
        subject: Box<Expr>,
        arms: Vec<SwitchArm>,
    },
    Spawn(Box<Expr>),
    Await(Box<Expr>),
    Return(Option<Box<Expr>>),
    Break,
    Continue,
    /// The parser has reported why.
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SwitchArm {
    /// Empty for `default`. The checker decides which expressions may be labels.
    pub labels: Vec<Expr>,
    pub body: Expr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Neg,
    Plus,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    /// Infix `++`.
    Join,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    UnsignedShr,
    BitAnd,
    BitOr,
    BitXor,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
}

impl BinaryOp {
    /// From 1; higher binds tighter. All group to the left.
    pub fn precedence(self) -> u8 {
        match self {
            BinaryOp::Or => 1,
            BinaryOp::And => 2,
            BinaryOp::BitOr => 3,
            BinaryOp::BitXor => 4,
            BinaryOp::BitAnd => 5,
            BinaryOp::Eq | BinaryOp::Ne => 6,
            BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => 7,
            BinaryOp::Shl | BinaryOp::Shr | BinaryOp::UnsignedShr => 8,
            BinaryOp::Add | BinaryOp::Join | BinaryOp::Sub => 9,
            BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem => 10,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Join => "++",
            BinaryOp::Sub => "-",
            BinaryOp::Mul => "*",
            BinaryOp::Div => "/",
            BinaryOp::Rem => "%",
            BinaryOp::Shl => "<<",
            BinaryOp::Shr => ">>",
            BinaryOp::UnsignedShr => ">>>",
            BinaryOp::BitAnd => "&",
            BinaryOp::BitOr => "|",
            BinaryOp::BitXor => "^",
            BinaryOp::Eq => "==",
            BinaryOp::Ne => "!=",
            BinaryOp::Lt => "<",
            BinaryOp::Le => "<=",
            BinaryOp::Gt => ">",
            BinaryOp::Ge => ">=",
            BinaryOp::And => "&&",
            BinaryOp::Or => "||",
        }
    }
}
