//! `spawn` and `await`, whose bodies become functions of their own.

use moolc_hir::{ExprId, ExprKind, Spawn, SpawnMode, Variable};

use super::Instance;
use super::expr::{Lowering, Outcome};
use super::generated::SHARED_STATE;
use crate::*;

/// Values that are carried to another function.
struct Captures {
    has_this: bool,
    /// With the number of values of each.
    variables: Vec<(Variable, usize)>,
    /// `this`, then the parts of the variables.
    values: Vec<Value>,
}

impl<'a> Lowering<'_, 'a> {
    pub fn spawn(&mut self, id: ExprId, spawn: &Spawn) -> Outcome {
        let mode = self.spawn_mode.unwrap_or(self.world.facts.spawn_mode(self.instance.method, id));
        if mode != SpawnMode::ByState {
            self.start_thread(id, spawn, mode);
            return Some(Values::new());
        }
        let (record, this) = (self.own_shape(), self.this());
        let field = self.world.layouts.state_field(record).expect("the class is tracked");
        let (state, shared) =
            (self.b.value(Op::Load(field), &[this], Type::Int), self.b.int(SHARED_STATE));
        let is_shared = self.b.compare(Cond::Eq, state, shared);
        let (yes, no, join) = (self.b.block(), self.b.block(), self.b.block());
        self.b.branch(is_shared, yes, no);
        for (block, mode) in [(yes, SpawnMode::This), (no, SpawnMode::Fields)] {
            self.b.enter(block);
            self.start_thread(id, spawn, mode);
            self.b.jump(join, &[]);
        }
        self.b.enter(join);
        Some(Values::new())
    }

    fn start_thread(&mut self, id: ExprId, spawn: &Spawn, mode: SpawnMode) {
        let fields = if mode == SpawnMode::Fields { &spawn.fields[..] } else { &[] };
        let locals = spawn.locals.iter().map(|&local| Variable::Local(local));
        let variables = locals.chain(fields.iter().map(|&field| Variable::Field(field)));
        let has_this = mode == SpawnMode::This && (spawn.uses_this || !spawn.fields.is_empty());
        let captures = self.capture(id, has_this, variables);
        let types: Vec<Type> = captures.values.iter().map(|&value| self.b.type_of(value)).collect();

        let mut thread = self.outline("spawn");
        thread.instance.held = false;
        thread.spawn_mode = Some(mode);
        let shape = thread.world.layouts.hidden_record(thread.b.function.name.clone(), &types);
        let record = thread.b.param(Block::ENTRY, Type::Ref(shape));
        let data = &thread.world.layouts.data;
        let values = data[shape].record().fields.iter().enumerate().map(|(position, &field)| {
            let ty = if has_this && position == 0 { types[0] } else { data[field].ty };
            let op = if ty.is_counted() { Op::Take(field) } else { Op::Load(field) };
            thread.b.value(op, &[record], ty)
        });
        let values: Vec<Value> = values.collect();
        thread.receive(&captures, &values);
        thread.open_frame(spawn.body);
        if thread.expr(spawn.body).is_some() {
            thread.b.ret(&[]);
        }
        let body = thread.world.functions.push(thread.b.finish());

        let record = self.b.value(Op::New(shape), &captures.values, Type::Ref(shape));
        self.b.effect(Op::Spawn(body), &[record]);
    }

    /// The first test is inline. Later ones are made by whichever thread gives up the lock.
    pub fn wait_until(&mut self, condition: ExprId) -> Outcome {
        let mut locals = Vec::new();
        self.outer_locals(condition, &mut locals);
        let (ready, waiting) = (self.b.block(), self.b.block());
        self.test(condition, ready, waiting);
        self.b.enter(waiting);
        let captures = self.capture(condition, true, locals.into_iter());
        let types: Vec<Type> = captures.values.iter().map(|&value| self.b.type_of(value)).collect();

        let mut test = self.outline("await");
        test.b.function.results.push(Type::Bool);
        let values: Values = if let [_] = types[..] {
            let record = test.b.params(Block::ENTRY, &types);
            test.b.function.borrowed.insert(record[0]);
            record
        } else {
            let address = test.b.param(Block::ENTRY, Type::Int);
            let peek = |(ty, position)| test.b.value(Op::Peek(position), &[address], ty);
            types.into_iter().zip(0..).map(peek).collect()
        };
        test.receive(&captures, &values);
        if let Some(result) = test.expr(condition) {
            test.b.ret(&result);
        }
        let test = test.world.functions.push(test.b.finish());

        let record = self.own_shape();
        let mut operands = captures.values;
        operands.push(self.b.here());
        self.b.effect(Op::Await(record, test), &operands);
        self.b.jump(ready, &[]);
        self.b.enter(ready);
        Some(Values::new())
    }

    fn outer_locals(&self, id: ExprId, found: &mut Vec<Variable>) {
        if let ExprKind::Read(variable) = self.body[id].kind
            && (self.variables.contains_key(&variable) || self.framed.contains_key(&variable))
            && !found.contains(&variable)
        {
            found.push(variable);
        }
        self.body.for_each_child(id, |child| self.outer_locals(child, found));
    }

    fn outline(&mut self, role: &str) -> Lowering<'_, 'a> {
        let name = format!("{}.{role}", self.b.function.name);
        Lowering::new(self.world, Instance::clone(&self.instance), name, self.b.site)
    }

    fn capture(
        &mut self,
        reader: ExprId,
        has_this: bool,
        all: impl Iterator<Item = Variable>,
    ) -> Captures {
        let mut values = Vec::from_iter(has_this.then(|| self.this()));
        let variables = all.map(|variable| {
            let parts = self.read_or_move(reader, variable);
            for &part in &parts {
                // An object that only unreachable code reads may be unset.
                self.b.function.types[part] = self.world.layouts.data.unset(self.b.type_of(part)).1;
            }
            values.extend(&parts);
            (variable, parts.len())
        });
        Captures { has_this, variables: variables.collect(), values }
    }

    fn receive(&mut self, captures: &Captures, mut values: &[Value]) {
        if captures.has_this {
            self.this = values.split_off_first().copied();
        }
        for &(variable, count) in &captures.variables {
            self.declare(variable, values.split_off(..count).expect("was captured"));
        }
    }
}
