//! Appends instructions and blocks to a new function.

use smallvec::smallvec;

use crate::*;

pub(crate) struct Builder {
    pub function: Function,
    /// Given to each instruction from now on.
    pub site: Site,
    /// The parameter that says where the program called this part of the library, if it has one.
    pub caller_site: Option<Value>,
    current: Block,
}

impl Builder {
    pub fn new(name: String, site: Site) -> Builder {
        Builder {
            function: Function::new(name, site),
            site,
            caller_site: None,
            current: Block::ENTRY,
        }
    }

    /// Adds to a function that exists.
    pub fn resume(function: Function) -> Builder {
        Builder { site: function.site, function, caller_site: None, current: Block::ENTRY }
    }

    pub fn finish(mut self) -> Function {
        analysis::cfg::renumber(&mut self.function);
        ssa::run(&mut self.function);
        self.function
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.function.types[value]
    }

    pub fn block(&mut self) -> Block {
        self.function.blocks.push(BlockData::default())
    }

    pub fn param(&mut self, block: Block, ty: Type) -> Value {
        let value = self.function.types.push(ty);
        self.function[block].params.push(value);
        value
    }

    pub fn params(&mut self, block: Block, types: &[Type]) -> Values {
        types.iter().map(|&ty| self.param(block, ty)).collect()
    }

    pub fn enter(&mut self, block: Block) {
        self.current = block;
    }

    pub fn emit(&mut self, op: Op, args: &[Value], types: &[Type]) -> Values {
        let results: Values = types.iter().map(|&ty| self.function.types.push(ty)).collect();
        self.function[self.current].insts.push(Inst::new(op, args, &results, self.site));
        results
    }

    pub fn value(&mut self, op: Op, args: &[Value], ty: Type) -> Value {
        self.emit(op, args, &[ty])[0]
    }

    pub fn effect(&mut self, op: Op, args: &[Value]) {
        self.emit(op, args, &[]);
    }

    pub fn constant(&mut self, constant: Const, ty: Type) -> Value {
        self.value(Op::Const(constant), &[], ty)
    }

    pub fn int(&mut self, number: i64) -> Value {
        self.constant(Const::Int(number), Type::Int)
    }

    pub fn bool(&mut self, truth: bool) -> Value {
        self.constant(Const::Bool(truth), Type::Bool)
    }

    /// The site to report, as an operand.
    pub fn here(&mut self) -> Value {
        self.caller_site.unwrap_or_else(|| self.int(self.site.0 as i64))
    }

    pub fn unary(&mut self, op: Unary, operand: Value) -> Value {
        let ty = match op {
            Unary::ToDouble => Type::Double,
            Unary::ToInt => Type::Int,
            _ => self.type_of(operand),
        };
        self.value(Op::Unary(op), &[operand], ty)
    }

    pub fn binary(&mut self, op: Binary, left: Value, right: Value) -> Value {
        self.value(Op::Binary(op), &[left, right], self.type_of(left))
    }

    pub fn add(&mut self, left: Value, right: i64) -> Value {
        let right = self.int(right);
        self.binary(Binary::Add, left, right)
    }

    pub fn compare(&mut self, cond: Cond, left: Value, right: Value) -> Value {
        self.value(Op::Compare(cond), &[left, right], Type::Bool)
    }

    pub fn compare_zero(&mut self, cond: Cond, value: Value) -> Value {
        let zero = self.int(0);
        self.compare(cond, value, zero)
    }

    pub fn length(&mut self, cell: Value) -> Value {
        self.value(Op::Length, &[cell], Type::Int)
    }

    pub fn declare(&mut self, initial: Value, ty: Type) -> Var {
        let variable = self.function.variables.push(ty);
        self.effect(Op::Set(variable), &[initial]);
        variable
    }

    pub fn get(&mut self, variable: Var) -> Value {
        self.value(Op::Get(variable), &[], self.function.variables[variable])
    }

    pub fn jump(&mut self, target: Block, args: &[Value]) {
        let edge = Edge { target, args: Values::from_slice(args) };
        self.function[self.current].exit = Exit::jump(edge, self.site);
    }

    pub fn branch(&mut self, condition: Value, then: Block, otherwise: Block) {
        self.exit(ExitKind::Branch, &[condition], smallvec![then.into(), otherwise.into()]);
    }

    /// Goes on in a new block if `condition` holds, and else leaves for `otherwise`.
    pub fn guard(&mut self, condition: Value, otherwise: Block, args: &[Value]) {
        let next = self.block();
        let away = Edge { target: otherwise, args: Values::from_slice(args) };
        self.exit(ExitKind::Branch, &[condition], smallvec![next.into(), away]);
        self.enter(next);
    }

    pub fn switch(&mut self, subject: Value, arms: &[(i64, Block)], default: Block) {
        let labels = arms.iter().map(|arm| arm.0).collect();
        let edges = arms.iter().map(|arm| arm.1).chain([default]).map(Edge::from).collect();
        self.exit(ExitKind::Switch(labels), &[subject], edges);
    }

    pub fn ret(&mut self, results: &[Value]) {
        self.exit(ExitKind::Return, results, smallvec![]);
    }

    fn exit(&mut self, kind: ExitKind, args: &[Value], edges: smallvec::SmallVec<[Edge; 2]>) {
        let args = Values::from_slice(args);
        self.function[self.current].exit = Exit { kind, args, edges, site: self.site };
    }
}
