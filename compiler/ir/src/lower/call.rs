//! Calls and `new`: who takes the lock, and what `ref` parameters give back.

use moolc_hir::{self as hir, ExprId, ExprKind, MethodId, Receiver};
use rustc_hash::FxHashSet;

use super::expr::{Lowering, Outcome};
use super::layout::Concrete;
use super::{World, any_expr, states_of};
use crate::builder::Builder;
use crate::*;

/// The `sync` methods, but for those that only linear states offer: nobody else can be calling.
/// In a class that awaits, the lock is needed all the same, to sleep on.
pub fn locked_methods(program: &hir::Program) -> FxHashSet<MethodId> {
    let is_sync = |id: &MethodId| program.methods[*id].is_sync;
    let awaits =
        |&id: &MethodId| any_expr(&program.methods[id], |it| matches!(it, ExprKind::Await(_)));
    let mut locked = FxHashSet::default();
    for class in program.classes.values().filter(|class| class.methods.iter().any(is_sync)) {
        if class.methods.iter().any(awaits) {
            locked.extend(&class.methods);
        }
        let states = states_of(program, class).into_iter().map(|id| &program.states[id]);
        let shared = states.filter(|state| !state.is_linear());
        locked.extend(shared.flat_map(|state| &state.transitions).map(|step| step.method));
    }
    locked.retain(is_sync);
    locked
}

/// The library's methods that may await. Each takes its caller's site last, so that the report of
/// a deadlock points into the program.
pub fn waiting_methods(program: &hir::Program) -> FxHashSet<MethodId> {
    let library = program.classes.values().filter(|class| class.is_std());
    let mut waiting = FxHashSet::default();
    loop {
        let waits = |kind: &ExprKind| match kind {
            ExprKind::Call(call) => waiting.contains(&call.method),
            _ => matches!(kind, ExprKind::Await(_)),
        };
        let methods = library.clone().flat_map(|class| class.methods.iter().copied());
        let found: FxHashSet<_> =
            methods.filter(|&id| any_expr(&program.methods[id], waits)).collect();
        if found == waiting {
            return found;
        }
        waiting = found;
    }
}

impl Lowering<'_, '_> {
    pub fn call(&mut self, call: &hir::Call) -> Outcome {
        let evaluated = match call.receiver {
            Receiver::Object(object) if self.body.variable(object).is_none() => {
                Some(self.value(object)?)
            }
            _ => None,
        };
        let mut args: Values = self.exprs(&call.args)?.into_iter().flatten().collect();
        let (results, type_args) = match &call.receiver {
            Receiver::Static(type_args) => {
                let type_args: Vec<Concrete> =
                    type_args.iter().map(|&ty| self.concrete(ty)).collect();
                (
                    self.world.plain_call(&mut self.b, call.method, &type_args, false, &args),
                    type_args,
                )
            }
            Receiver::This => {
                args.insert(0, self.this());
                (self.self_call(call.method, &args), self.instance.type_args.clone())
            }
            Receiver::Object(object) => {
                let receiver =
                    evaluated.or_else(|| self.in_place(*object, |_, values| values[0]))?;
                args.insert(0, receiver);
                let shape = self.type_of(*object).shape();
                let results = self.world.client_call(&mut self.b, shape, call.method, &args, None);
                (results, self.world.layouts.class_of(shape).1)
            }
        };
        Some(self.take_back(call.method, &type_args, &call.args, &results))
    }

    fn self_call(&mut self, method: MethodId, args: &[Value]) -> Values {
        let (type_args, held) = (self.instance.type_args.clone(), self.instance.held);
        if held || !self.world.program.methods[method].is_sync {
            return self.world.plain_call(&mut self.b, method, &type_args, held, args);
        }
        let (record, site) = (self.own_shape(), self.b.here());
        self.world.locked_call(&mut self.b, record, method, args, site)
    }

    pub fn new_object(&mut self, id: ExprId, arg_exprs: &[ExprId]) -> Option<Value> {
        let mut args: Values = self.exprs(arg_exprs)?.into_iter().flatten().collect();
        let shape = self.type_of(id).shape();
        let (class, type_args) = self.world.layouts.class_of(shape);
        let class = &self.world.program.classes[class];

        let fields = self.world.layouts.lay_out(shape).fields.clone();
        let types: Vec<Type> =
            fields.iter().map(|&field| self.world.layouts.data[field].ty).collect();
        let mut initial = self.unset(&types);
        if let Some(field) = self.world.layouts.state_field(shape) {
            let position = self.world.layouts.data[field].position;
            initial[position] = self.b.int(self.world.state_number(class.start));
        }
        let record = self.b.value(Op::New(shape), &initial, Type::Ref(shape));

        if let Some(initializer) = class.initializer {
            self.world.plain_call(&mut self.b, initializer, &type_args, false, &[record]);
        }
        if let Some(constructor) = class.constructor {
            args.insert(0, record);
            let results = self.world.client_call(&mut self.b, shape, constructor, &args, None);
            self.take_back(constructor, &type_args, arg_exprs, &results);
        }
        Some(record)
    }

    /// Assigns what a call gave back to the variables that were lent, and leaves its result.
    fn take_back(
        &mut self,
        method: MethodId,
        type_args: &[Concrete],
        args: &[ExprId],
        results: &[Value],
    ) -> Values {
        let method = &self.world.program.methods[method];
        let mut rest = results.iter().copied();
        let result_type = self.world.layouts.concrete(method.result, type_args);
        let result = rest.by_ref().take(result_type.parts().len()).collect();
        for (param, &arg) in method.params.iter().zip(args) {
            if let Some(returned) = param.returned {
                let ty = self.world.layouts.concrete(returned, type_args);
                let values = rest.by_ref().take(ty.parts().len()).collect();
                self.write(self.body.variable(arg).expect("a variable is lent"), values, ty);
            }
        }
        result
    }
}

impl World<'_> {
    /// A call from outside the object, which advances its usage. If it waits for the lock, it does
    /// so at `site`, or else here.
    pub(super) fn client_call(
        &mut self,
        b: &mut Builder,
        receiver: Shape,
        method: MethodId,
        args: &[Value],
        site: Option<Value>,
    ) -> Values {
        let (class, type_args) = self.layouts.class_of(receiver);
        if self.program.classes[class].is_interface {
            let args: Values = args.iter().copied().chain([b.here()]).collect();
            let types = self.result_types(method, &type_args);
            return b.emit(Op::Call(self.dispatcher(receiver, method)), &args, &types);
        }
        let results = if self.locked_methods.contains(&method) {
            let site = site.unwrap_or_else(|| b.here());
            self.locked_call(b, receiver, method, args, site)
        } else {
            self.plain_call(b, method, &type_args, false, args)
        };
        self.advance_state(b, receiver, method, args[0], &results);
        results
    }

    fn locked_call(
        &mut self,
        b: &mut Builder,
        record: Shape,
        method: MethodId,
        args: &[Value],
        site: Value,
    ) -> Values {
        let type_args = self.layouts.class_of(record).1;
        b.effect(Op::Lock(record), &[args[0], site]);
        let results = self.plain_call(b, method, &type_args, true, args);
        b.effect(Op::Unlock(record), &args[..1]);
        results
    }

    pub(super) fn plain_call(
        &mut self,
        b: &mut Builder,
        method: MethodId,
        type_args: &[Concrete],
        held: bool,
        args: &[Value],
    ) -> Values {
        let callee = self.instance(method, type_args, held);
        let site = self.waiting_methods.contains(&method).then(|| b.here());
        let args: Values = args.iter().copied().chain(site).collect();
        b.emit(Op::Call(callee), &args, &self.result_types(method, type_args))
    }

    /// The parts of a method's result, then those of its `ref` parameters.
    pub(super) fn result_types(&mut self, method: MethodId, type_args: &[Concrete]) -> Vec<Type> {
        let method = &self.program.methods[method];
        let lent = method.params.iter().filter_map(|param| param.returned);
        let all = std::iter::once(method.result).chain(lent);
        all.flat_map(|ty| self.layouts.concrete(ty, type_args).parts()).collect()
    }
}
