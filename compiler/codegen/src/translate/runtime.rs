//! Calls to the runtime: errors, text, threads, and the symbols that the IR names.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use mool_abi::{Failure, PartKind, Symbol};
use moolc_ir::{self as ir, Text, Type};
use smallvec::smallvec;

use super::{Operand, Translator, Values};
use crate::lock;
use crate::symbols::machine_type;

impl Translator<'_> {
    pub(super) fn check(&mut self, failure: Failure, condition: Value, details: &[Operand]) {
        let (passed, failed) = (self.b.create_block(), self.cold_block());
        self.branch_falling(condition, (passed, &[]), (failed, &[]));
        self.b.switch_to_block(failed);
        let mut args: Values = smallvec![self.int(failure as i64)];
        match failure {
            Failure::MissingKey => args.extend(self.part(details[0])),
            _ => args.extend(details.iter().map(|detail| self.detach(detail.value))),
        }
        args.resize_with(3, || self.int(0));
        args.push(self.here());
        self.call_runtime(Symbol::Fail, &args);
        self.unreachable();
        self.b.switch_to_block(passed);
    }

    /// Keeps the register that a call wants for a value from constraining the loop around it.
    fn detach(&mut self, value: Value) -> Value {
        if self.heat == ir::Heat::Plain { value } else { self.copy(value) }
    }

    /// `result` is the type of the last result.
    pub(super) fn runtime(
        &mut self,
        symbol: Symbol,
        args: &[Operand],
        result: Option<Type>,
    ) -> Values {
        let mut values: Values = args.iter().map(|arg| arg.value).collect();
        match (symbol, result) {
            (Symbol::ListFilled, Some(Type::Ref(shape))) => {
                let (shape, element) =
                    (self.int(shape.as_u32().into()), self.in_memory(&values[1..]));
                values = smallvec![shape, values[0], element, self.here()];
            }
            (Symbol::StringEquals, _) if !self.unit.options.debug => {
                return smallvec![self.strings_equal(values[0], values[1])];
            }
            (Symbol::ParseInt | Symbol::ParseDouble, Some(ty)) => {
                let zero = self.int(0);
                let out = self.in_memory(&[zero]);
                let is_number = self.call_runtime(symbol, &[values[0], out])[0];
                return smallvec![self.truth(is_number), self.load(machine_type(ty), out, 0)];
            }
            _ => {}
        }
        let results = self.call_runtime(symbol, &values);
        if result == Some(Type::Bool) { smallvec![self.truth(results[0])] } else { results }
    }

    /// Most strings that differ do so in their length, which needs no call.
    fn strings_equal(&mut self, left: Value, right: Value) -> Value {
        let compare = |this: &mut Self, different| {
            let (left_length, right_length) = (this.length(left), this.length(right));
            let may_be_equal = this.b.ins().icmp(IntCC::Equal, left_length, right_length);
            this.guard(may_be_equal, different);
            [this.call_runtime(Symbol::StringEquals, &[left, right])[0]]
        };
        let different = self.b.create_block();
        let [is_equal] = self.either(different, compare, |this| [this.int(0)]);
        self.truth(is_equal)
    }

    fn truth(&mut self, word: Value) -> Value {
        self.b.ins().ireduce(types::I8, word)
    }

    pub(super) fn text(&mut self, text: Text, args: &[Operand]) -> Values {
        let (head, parts) = args.split_at(usize::from(text == Text::Append));
        if let ([head], [only]) = (head, parts)
            && only.ty.is_counted()
        {
            return self.call_runtime(Symbol::AppendString, &[head.value, only.value]);
        }
        let words: Vec<Value> = parts.iter().flat_map(|&part| self.part(part)).collect();
        let (address, count) = (self.in_memory(&words), self.int(parts.len() as i64));
        match text {
            Text::Print | Text::Println => {
                let newline = self.int((text == Text::Println).into());
                self.call_runtime(Symbol::Print, &[address, count, newline])
            }
            Text::Concat => self.call_runtime(Symbol::Concat, &[address, count]),
            Text::Append => self.call_runtime(Symbol::Append, &[head[0].value, address, count]),
        }
    }

    /// The words of a [`mool_abi::Part`].
    fn part(&mut self, operand: Operand) -> [Value; 2] {
        let kind = match operand.ty {
            Type::Bool => PartKind::Bool,
            Type::Int => PartKind::Int,
            Type::Double => PartKind::Double,
            Type::Ref(_) | Type::Nullable(_) => PartKind::String,
        };
        [self.int(kind as i64), self.word(operand.value)]
    }

    pub(super) fn spawn(&mut self, body: ir::FuncId, captures: Value) {
        let args = [self.function_address(body), captures, self.here()];
        self.call_runtime(Symbol::Spawn, &args);
    }

    pub(super) fn wait(&mut self, shape: ir::Shape, test: ir::FuncId, operands: &[Operand]) {
        let mut values: Values = operands.iter().map(|operand| self.word(operand.value)).collect();
        let site = values.pop().expect("the site comes last");
        let (argument, words) = match values[..] {
            [record] => (record, 0),
            _ => (self.in_memory(&values), values.len()),
        };
        let (slot, words) = (self.int(lock::slot(shape) as i64), self.int(words as i64));
        let args = [values[0], slot, self.function_address(test), argument, words, site];
        self.call_runtime(Symbol::Await, &args);
    }

    fn function_address(&mut self, function: ir::FuncId) -> Value {
        let function = self.function_ref(function);
        self.b.ins().func_addr(types::I64, function)
    }
}
