//! The operations of the IR, and what passes need to know of each.

use mool_abi::{Failure, Symbol};

use crate::{Field, FuncId, Shape, Str, Var};

/// Operands are in brackets. An operation that *takes* an operand uses up one of its counts.
///
/// Strings, lists and maps are immutable values. A change takes the old value and gives a unique
/// cell under a new name; the in-place operations then finish that cell before anything reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Const(Const),
    Unary(Unary),
    Binary(Binary),
    Compare(Cond),
    /// `[condition, details...]`: a run-time error unless the condition holds.
    Check(Failure),
    Get(Var),
    /// `[value]`. The first `Set` of a variable dominates all its other mentions.
    Set(Var),
    Call(FuncId),
    /// The operands are the symbol's, but for a value that it is passed, or gives, by address.
    Runtime(Symbol),
    /// `[parts...]`, each a string or a scalar.
    Text(Text),

    /// `[fields...]`, all taken.
    New(Shape),
    /// `[record]`: the index of its shape.
    ShapeOf,
    /// `[record]`: the field's value, with no count of its own.
    Load(Field),
    /// `[record]`: moves a reference out, leaving null, or an empty string or collection.
    Take(Field),
    /// `[record, value]`: takes the value. A reference that was there has been moved out.
    Store(Field),
    AtomicLoad(Field),
    AtomicStore(Field),
    /// `[record]`: the accesses to the field until the next `RacyEnd` are one atomic access.
    RacyBegin(Field),
    RacyEnd(Field),

    /// `[string, list or map]`
    Length,
    /// `[string, index]`, unchecked.
    ByteAt,
    /// `[list, index]` unchecked, or `[map, address]`: one part, with no count of its own.
    Element(u8),
    /// `[list or map, home...]`: takes it, and gives an equal, unique one.
    Unique(Home),
    /// `[list, home...]`: as `Unique`, with room for one more element.
    Reserve(Home),
    /// `[map, key, hint, home...]`: as `Unique`, and also gives the address of the key's value,
    /// which is zeros if the key is new. The hint is that address in the old map, or 0.
    Entry(Home),
    /// As `Element`, but moves the part out of a unique cell, which is about to replace or drop it.
    TakeElement(u8),
    /// `[list or map, index or address, value]`: takes the value, in place.
    SetElement(u8),
    /// `[list, length]`, in place.
    SetLength,

    /// `[record, site]`
    Lock(Shape),
    /// `[record]`
    Unlock(Shape),
    /// `[record, operands..., site]`: gives up the lock until the function returns true. It borrows
    /// the record if there are no operands, and is otherwise passed the address of it and them.
    Await(Shape, FuncId),
    /// `[address]`: the operand of an `Await` at this position, with no count of its own.
    Peek(u32),
    /// `[record]`: takes it, and passes it to the function on a new thread.
    Spawn(FuncId),

    Retain,
    Release,
    /// `[value]`: the same, in a register of its own. It has nothing to do with counts.
    Copy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    Bool(bool),
    Int(i64),
    /// The bits, so that constants can be hashed.
    Double(u64),
    Null,
    Str(Str),
    /// The empty list or map.
    Empty(Shape),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// On a boolean, or on each bit of an integer.
    Not,
    Neg,
    Abs,
    Sqrt,
    ToDouble,
    /// Saturates a double; gives 0 or 1 for a boolean.
    ToInt,
}

/// As in Java. An integer divisor is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    UnsignedDiv,
    UnsignedRem,
    Min,
    Max,
    Shl,
    Shr,
    UnsignedShr,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cond {
    Eq,
    Ne,
    Lt,
    Le,
    /// `Lt` without sign, which tests both ends of a range.
    Below,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Text {
    Print,
    Println,
    Concat,
    /// `Concat` that takes its first part, a string, and extends it in place if it is unique.
    Append,
}

/// Where a collection is kept while it is changed. If its cell moves, the new one is stored there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    None,
    /// `[record]`
    Field(Field),
    /// `[list or map, index or address]`
    Element,
}

impl Const {
    pub fn double(number: f64) -> Const {
        Const::Double(number.to_bits())
    }

    /// An integer's value, or a boolean's as 0 or 1.
    pub fn integer(self) -> Option<i64> {
        match self {
            Const::Bool(truth) => Some(truth.into()),
            Const::Int(number) => Some(number),
            _ => None,
        }
    }
}

impl Op {
    /// Whether the results depend on the operands alone, and nothing else happens.
    pub fn is_pure(self) -> bool {
        use Symbol::*;
        matches!(self, Op::Const(_) | Op::Unary(_) | Op::Binary(_) | Op::Compare(_))
            || matches!(self, Op::ShapeOf | Op::Length | Op::ByteAt | Op::Element(_) | Op::Peek(_))
            || matches!(self, Op::Runtime(Remainder | StringEquals | StringCompare | IndexOf))
            || matches!(self, Op::Runtime(StartsWith | EndsWith | MapFindWord | MapFindString))
    }

    /// Whether it can be left out if its results are not used.
    pub fn is_removable(self) -> bool {
        self.is_pure()
            || matches!(
                self,
                Op::Load(_) | Op::New(_) | Op::Copy | Op::Text(Text::Concat | Text::Append)
            )
    }

    /// Whether its machine code usually makes a call.
    pub fn is_call(self) -> bool {
        matches!(self, Op::Call(_) | Op::Runtime(_) | Op::Text(_) | Op::Entry(_) | Op::Spawn(_))
    }

    /// Whether a reference that it gives comes without a count.
    pub fn lends(self) -> bool {
        matches!(self, Op::Const(_) | Op::Load(_) | Op::Element(_) | Op::Peek(_))
    }

    /// Whether it takes the operand at `position`. For a `Call`, ask the callee.
    pub fn takes(self, position: usize) -> bool {
        use Symbol::*;
        match self {
            Op::New(_) | Op::Spawn(_) | Op::Release => true,
            Op::Store(_) => position == 1,
            Op::SetElement(_) => position == 2,
            Op::Unique(_) | Op::Reserve(_) | Op::Entry(_) | Op::Text(Text::Append) => position == 0,
            Op::Runtime(ListOpenGap | ListClear | ListSort | MapClear) => position == 0,
            _ => false,
        }
    }

    /// The function that it calls, or has the runtime call.
    pub fn function(self) -> Option<FuncId> {
        match self {
            Op::Call(function) | Op::Spawn(function) | Op::Await(_, function) => Some(function),
            _ => None,
        }
    }

    pub(crate) fn function_mut(&mut self) -> Option<&mut FuncId> {
        match self {
            Op::Call(function) | Op::Spawn(function) | Op::Await(_, function) => Some(function),
            _ => None,
        }
    }
}
