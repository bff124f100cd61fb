//! Built-in functions and methods, and the primitives of the standard library.

use mool_abi::{Failure, Symbol};
use moolc_hir::{Builtin, ExprId, ExprKind, Native};
use smallvec::smallvec;

use super::expr::{Lowering, Outcome};
use super::layout::Concrete;
use crate::*;

impl Lowering<'_, '_> {
    pub fn builtin(&mut self, id: ExprId, builtin: Builtin, operands: &[ExprId]) -> Outcome {
        if !builtin.has_receiver() {
            return self.builtin_function(id, builtin, operands);
        }
        let (receiver, args) = (operands[0], &operands[1..]);
        let is_variable = self.body.variable(receiver).is_some();
        let evaluated = if is_variable { None } else { Some(self.expr(receiver)?) };
        let args: Values = self.exprs(args)?.into_iter().flatten().collect();
        let (ty, result) = (self.type_of(receiver), self.type_of(id));
        let apply = |this: &mut Self, values: Values| match builtin {
            Builtin::ToString => {
                let part = this.printable(&values, ty);
                this.b.emit(Op::Text(Text::Concat), &[part], &[Type::STRING])
            }
            _ => this.builtin_method(builtin, values[0], &args, ty, result),
        };
        match evaluated {
            Some(values) => Some(apply(self, values)),
            None => self.in_place(receiver, apply),
        }
    }

    fn builtin_function(&mut self, id: ExprId, builtin: Builtin, operands: &[ExprId]) -> Outcome {
        if let Builtin::Print | Builtin::Println = builtin {
            let parts = match operands.first().map(|&only| &self.body[only].kind) {
                Some(ExprKind::Concat(parts)) => self.text_parts(parts)?,
                _ => self.text_parts(operands)?,
            };
            let text = if builtin == Builtin::Print { Text::Print } else { Text::Println };
            return Some(self.b.emit(Op::Text(text), &parts, &[]));
        }
        let mut args: Values = self.exprs(operands)?.into_iter().flatten().collect();
        let op = match builtin {
            Builtin::Assert => Op::Check(Failure::Assertion),
            Builtin::Sleep => Op::Runtime(Symbol::Sleep),
            Builtin::Exit => Op::Runtime(Symbol::Exit),
            Builtin::Fail => {
                args.insert(0, self.b.bool(false));
                Op::Check(Failure::Custom)
            }
            _ => {
                let shape = self.type_of(id).shape();
                return Some(self.b.emit(
                    Op::Runtime(Symbol::ListFilled),
                    &args,
                    &[Type::Ref(shape)],
                ));
            }
        };
        Some(self.b.emit(op, &args, &[]))
    }

    fn builtin_method(
        &mut self,
        builtin: Builtin,
        receiver: Value,
        args: &[Value],
        ty: Concrete,
        result: Concrete,
    ) -> Values {
        use Builtin::*;
        smallvec![match builtin {
            IntToDouble => self.b.unary(Unary::ToDouble, receiver),
            DoubleToInt => self.b.unary(Unary::ToInt, receiver),
            Sqrt => self.b.unary(Unary::Sqrt, receiver),
            Abs => self.b.unary(Unary::Abs, receiver),
            Min => self.b.binary(Binary::Min, receiver, args[0]),
            Max => self.b.binary(Binary::Max, receiver, args[0]),
            StringLength | ListSize | MapSize => self.b.length(receiver),
            StringIsEmpty | ListIsEmpty | MapIsEmpty => {
                let length = self.b.length(receiver);
                self.b.compare_zero(Cond::Eq, length)
            }
            ByteAt => {
                self.check_index(receiver, args[0]);
                self.b.value(Op::ByteAt, &[receiver, args[0]], Type::Int)
            }
            StringContains => {
                let at =
                    self.b.value(Op::Runtime(Symbol::IndexOf), &[receiver, args[0]], Type::Int);
                let zero = self.b.int(0);
                self.b.compare(Cond::Le, zero, at)
            }
            ListAt | MapAt => return self.checked_element(receiver, args[0], ty),
            ListContains => self.contains(receiver, args, ty),
            MapGet => {
                let address = self.find(receiver, args[0]);
                return self.value_or_null(Op::Element, receiver, address, ty);
            }
            MapContainsKey => {
                let address = self.find(receiver, args[0]);
                self.b.compare_zero(Cond::Ne, address)
            }
            _ => {
                let mut operands: Values = [receiver].iter().chain(args).copied().collect();
                match builtin {
                    Substring => operands.push(self.b.here()),
                    Split | Chars | MapKeys | MapValues => {
                        operands.push(self.shape_index(result.shape()));
                    }
                    _ => {}
                }
                return self.b.emit(
                    Op::Runtime(method_symbol(builtin)),
                    &operands,
                    &result.parts(),
                );
            }
        }]
    }

    pub fn native(&mut self, id: ExprId, native: Native, args: &[ExprId]) -> Outcome {
        let args: Values = self.exprs(args)?.into_iter().flatten().collect();
        let results = self.parts_of(id);
        Some(self.b.emit(Op::Runtime(native_symbol(native)), &args, &results))
    }
}

/// Matches each listed variant with the symbol of the same name.
macro_rules! namesakes {
    ($value:expr, $kind:ident: $($name:ident)* $(, $rest:pat => $otherwise:expr)?) => {
        match $value { $($kind::$name => Symbol::$name,)* $($rest => $otherwise)? }
    };
}

fn method_symbol(builtin: Builtin) -> Symbol {
    namesakes!(builtin, Builtin: Format Substring IndexOf StartsWith EndsWith Split Trim Replace
        ToLowerCase ToUpperCase Chars ParseInt ParseDouble MapKeys MapValues,
        other => panic!("{other:?} is inline code"))
}

fn native_symbol(native: Native) -> Symbol {
    namesakes!(native, Native: OpenReader OpenWriter OpenInput FileOk FileHasLine FileLine FileWrite
        FileClose FileError FileFree PrintError ArgCount ArgAt HasEnv Env NanoTime CpuCount
        FromCodePoint ReceiverBegun ReceiverEnded)
}
