//! Functions that the source does not spell out.

use mool_abi::{Failure, Symbol};
use moolc_hir::{EnumId, MethodId, StateId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{World, states_of};
use crate::builder::Builder;
use crate::*;

/// What an object's hidden state field holds once it is shared. It is never written again.
pub const SHARED_STATE: i64 = -1;

#[derive(Default)]
pub struct Generated {
    case_names: FxHashMap<EnumId, FuncId>,
    advances: FxHashMap<(Shape, MethodId), FuncId>,
    /// For each interface, the methods that are called through it.
    dispatchers: FxHashMap<Shape, Vec<(MethodId, FuncId)>>,
    implementations: FxHashSet<(Shape, Shape)>,
}

impl World<'_> {
    pub(super) fn entry(&mut self, entries: &[MethodId]) -> FuncId {
        if let [only] = entries {
            return self.instance(*only, &[], false);
        }
        let mut b = Builder::new("mool.choose_entry".to_owned(), Site::NONE);
        let name = self.text(&mut b, ENTRY_VARIABLE);
        let text = b.value(Op::Runtime(Symbol::Env), &[name], Type::STRING);
        let number = b.emit(Op::Runtime(Symbol::ParseInt), &[text], &[Type::Bool, Type::Int]);
        let (unknown, arms) = (b.block(), numbered_blocks(&mut b, 0..entries.len() as i64));
        b.guard(number[0], unknown, &[]);
        b.switch(number[1], &arms, unknown);
        for (&entry, (_, block)) in entries.iter().zip(arms) {
            b.enter(block);
            self.plain_call(&mut b, entry, &[], false, &[]);
            b.ret(&[]);
        }
        b.enter(unknown);
        let complaint = self.text(&mut b, &format!("{ENTRY_VARIABLE} names no entry"));
        let never = b.bool(false);
        b.effect(Op::Check(Failure::Custom), &[never, complaint]);
        self.functions.push(b.finish())
    }

    /// Gives the name of a case.
    pub(super) fn case_names(&mut self, id: EnumId) -> FuncId {
        if let Some(&function) = self.generated.case_names.get(&id) {
            return function;
        }
        let declared = &self.program.enums[id];
        let mut b = Builder::new(format!("{}.name", declared.name), Site::NONE);
        b.function.results.push(Type::STRING);
        let case = b.param(Block::ENTRY, Type::Int);
        let arms = numbered_blocks(&mut b, 0..declared.cases.len() as i64);
        switch_on_one_of(&mut b, case, &arms);
        for ((name, _), (_, block)) in declared.cases.iter().zip(arms) {
            b.enter(block);
            let name = self.text(&mut b, name);
            b.ret(&[name]);
        }
        let function = self.functions.push(b.finish());
        self.generated.case_names.insert(id, function);
        function
    }

    /// Notes that records of shape `class` are used through `interface`.
    pub(super) fn implement(&mut self, interface: Shape, class: Shape) {
        if interface != class && self.generated.implementations.insert((interface, class)) {
            self.implementors(interface).push(class);
            let called = self.generated.dispatchers.get(&interface).cloned().unwrap_or_default();
            called.into_iter().for_each(|(method, _)| self.request_override(class, method));
        }
    }

    /// A function that switches on the receiver's shape. Its last parameter is the caller's site.
    pub(super) fn dispatcher(&mut self, interface: Shape, method: MethodId) -> FuncId {
        let known = self.generated.dispatchers.entry(interface).or_default();
        if let Some(&(_, function)) = known.iter().find(|entry| entry.0 == method) {
            return function;
        }
        let function = self.reserve();
        self.generated.dispatchers.entry(interface).or_default().push((method, function));
        for class in self.implementors(interface).clone() {
            self.request_override(class, method);
        }
        function
    }

    /// Only once every method is lowered are all the classes behind an interface known.
    pub(super) fn fill_dispatchers(&mut self) {
        let mut all: Vec<_> = std::mem::take(&mut self.generated.dispatchers).into_iter().collect();
        all.sort_unstable();
        for (interface, methods) in all {
            for (method, function) in methods {
                self.functions[function] = self.build_dispatcher(interface, method);
            }
        }
    }

    fn build_dispatcher(&mut self, interface: Shape, method: MethodId) -> Function {
        let (declared, type_args) =
            (&self.program.methods[method], self.layouts.class_of(interface).1);
        let name = format!("{}.{}", self.layouts.data[interface].name, declared.name);
        let mut b = Builder::new(name, Site::NONE);
        b.function.results = self.result_types(method, &type_args);
        let mut args = b.params(Block::ENTRY, &[Type::Ref(interface)]);
        for param in &declared.params {
            args.extend(
                b.params(Block::ENTRY, &self.layouts.concrete(param.ty, &type_args).parts()),
            );
        }
        let site = b.param(Block::ENTRY, Type::Int);
        let shape = b.value(Op::ShapeOf, &args[..1], Type::Int);
        let classes = self.implementors(interface).clone();
        let arms = numbered_blocks(&mut b, classes.iter().map(|class| class.as_u32().into()));
        switch_on_one_of(&mut b, shape, &arms);
        for (class, (_, block)) in classes.into_iter().zip(arms) {
            b.enter(block);
            let method = self.override_of(class, method);
            let results = self.client_call(&mut b, class, method, &args, Some(site));
            b.ret(&results);
        }
        b.finish()
    }

    fn implementors(&mut self, interface: Shape) -> &mut Vec<Shape> {
        match &mut self.layouts.data.shapes[interface].kind {
            ShapeKind::Interface(classes) => classes,
            _ => panic!("not an interface"),
        }
    }

    fn override_of(&self, class: Shape, method: MethodId) -> MethodId {
        let name = &self.program.methods[method].name;
        self.program.method_named(self.layouts.class_of(class).0, name).expect("is implemented")
    }

    fn request_override(&mut self, class: Shape, method: MethodId) {
        self.instance(self.override_of(class, method), &self.layouts.class_of(class).1, false);
    }

    pub(super) fn state_number(&self, state: StateId) -> i64 {
        if self.program.states[state].is_linear() { state.as_u32().into() } else { SHARED_STATE }
    }

    /// After a client's call, updates the hidden state field of an object that has one.
    pub(super) fn advance_state(
        &mut self,
        b: &mut Builder,
        shape: Shape,
        method: MethodId,
        record: Value,
        results: &[Value],
    ) {
        let Some(field) = self.layouts.state_field(shape) else { return };
        let arm = match results.first().map(|&result| (result, b.type_of(result))) {
            Some((truth, Type::Bool)) => {
                let is_false = b.unary(Unary::Not, truth);
                b.unary(Unary::ToInt, is_false)
            }
            Some((case, Type::Int)) => case,
            _ => b.int(0),
        };
        let known = self.generated.advances.get(&(shape, method)).copied();
        let advance = known.unwrap_or_else(|| self.build_advance(shape, method, field));
        self.generated.advances.insert((shape, method), advance);
        b.effect(Op::Call(advance), &[record, arm]);
    }

    fn build_advance(&mut self, shape: Shape, method: MethodId, field: Field) -> FuncId {
        let (program, name) = (self.program, &self.layouts.data[shape].name);
        let mut b =
            Builder::new(format!("{name}.{}.advance", program.methods[method].name), Site::NONE);
        let params = b.params(Block::ENTRY, &[Type::Ref(shape), Type::Int]);
        let states = states_of(program, &program.classes[self.layouts.class_of(shape).0])
            .into_iter()
            .filter(|&id| program.states[id].is_linear());
        let steps: Vec<_> =
            states.filter_map(|id| Some((id, program.states[id].after(method)?))).collect();
        let arms = numbered_blocks(&mut b, steps.iter().map(|step| self.state_number(step.0)));
        let (state, done) = (b.value(Op::Load(field), &params[..1], Type::Int), b.block());
        b.switch(state, &arms, done);
        for ((_, next), (_, block)) in steps.into_iter().zip(arms) {
            b.enter(block);
            let outcomes = numbered_blocks(&mut b, 0..next.states().len() as i64);
            switch_on_one_of(&mut b, params[1], &outcomes);
            for (&state, (_, block)) in next.states().iter().zip(outcomes) {
                b.enter(block);
                let number = b.int(self.state_number(state));
                b.effect(Op::Store(field), &[params[0], number]);
                b.jump(done, &[]);
            }
        }
        b.enter(done);
        b.ret(&[]);
        self.functions.push(b.finish())
    }
}

fn numbered_blocks(b: &mut Builder, labels: impl Iterator<Item = i64>) -> Vec<(i64, Block)> {
    labels.map(|label| (label, b.block())).collect()
}

/// Some label applies, so the last is not tested. With none, the code cannot be reached.
fn switch_on_one_of(b: &mut Builder, subject: Value, arms: &[(i64, Block)]) {
    match arms {
        [] => {}
        [(_, only)] => b.jump(*only, &[]),
        [tested @ .., (_, last)] => b.switch(subject, tested, *last),
    }
}
