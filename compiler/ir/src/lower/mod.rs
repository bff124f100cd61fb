//! Lowers the methods that an entry can reach, once for each use of a generic class.

mod builtin;
mod call;
mod collection;
mod constant_fields;
mod control;
mod expr;
mod frame;
mod generated;
mod layout;
mod operator;
mod place;
mod sites;
mod thread;

use std::collections::VecDeque;

use cranelift_entity::PrimaryMap;
use moolc_hir::{self as hir, ExprKind, MethodId, Receiver};
use moolc_syntax::Sources;
use rustc_hash::{FxHashMap, FxHashSet};

use self::expr::Lowering;
use self::layout::{Concrete, Layouts};
use self::sites::Sites;
use crate::{FuncId, Function, Module, Site};

pub fn lower(
    program: &hir::Program,
    facts: &hir::Facts,
    sources: &Sources,
    entries: &[MethodId],
) -> Module {
    let mut world = World {
        program,
        layouts: Layouts::new(program, facts),
        facts,
        sites: Sites::new(sources),
        locked_methods: call::locked_methods(program),
        waiting_methods: call::waiting_methods(program),
        functions: PrimaryMap::new(),
        instances: FxHashMap::default(),
        pending: VecDeque::new(),
        generated: generated::Generated::default(),
    };
    let entry = world.entry(entries);
    while let Some((instance, id)) = world.pending.pop_front() {
        world.functions[id] = Lowering::method(&mut world, instance);
    }
    world.fill_dispatchers();
    let changing = world.changing_fields();
    let mut data = world.layouts.finish(&world.functions);
    data.fields.iter_mut().for_each(|(id, field)| field.contended &= changing.contains(id));
    data.files = sources.iter().map(|(_, file)| file.path.clone()).collect();
    Module { functions: world.functions, entry, data }
}

/// What the lowering of all functions shares.
struct World<'a> {
    program: &'a hir::Program,
    facts: &'a hir::Facts,
    layouts: Layouts<'a>,
    sites: Sites<'a>,
    /// The methods whose clients take the receiver's lock.
    locked_methods: FxHashSet<MethodId>,
    /// The methods that take their caller's site.
    waiting_methods: FxHashSet<MethodId>,
    functions: PrimaryMap<FuncId, Function>,
    instances: FxHashMap<Instance, FuncId>,
    pending: VecDeque<(Instance, FuncId)>,
    generated: generated::Generated,
}

/// One compiled version of a method.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    method: MethodId,
    type_args: Vec<Concrete>,
    /// Whether the receiver's lock is held. The caller of a `sync` method takes it.
    held: bool,
}

impl World<'_> {
    fn instance(&mut self, method: MethodId, type_args: &[Concrete], held: bool) -> FuncId {
        let key = Instance { method, type_args: type_args.to_vec(), held };
        if let Some(&id) = self.instances.get(&key) {
            return id;
        }
        let declared = &self.program.methods[method];
        let id = if held != declared.is_sync && !(held && makes_self_call(declared)) {
            self.instance(method, type_args, declared.is_sync)
        } else {
            let id = self.reserve();
            self.pending.push_back((key.clone(), id));
            id
        };
        self.instances.insert(key, id);
        id
    }

    /// A name for a function that is built later.
    fn reserve(&mut self) -> FuncId {
        self.functions.push(Function::new(String::new(), Site::NONE))
    }
}

fn makes_self_call(method: &hir::Method) -> bool {
    any_expr(method, |kind| {
        matches!(kind, ExprKind::Call(hir::Call { receiver: Receiver::This, .. }))
    })
}

fn any_expr(method: &hir::Method, test: impl Fn(&ExprKind) -> bool) -> bool {
    method.body.iter().flat_map(|body| body.exprs.values()).any(|expr| test(&expr.kind))
}

/// The states that an object of `class` can be in.
fn states_of(program: &hir::Program, class: &hir::Class) -> Vec<hir::StateId> {
    let (mut seen, mut states) = (FxHashSet::from_iter([class.start]), vec![class.start]);
    let mut done = 0;
    while let Some(&id) = states.get(done) {
        let next = program.states[id].transitions.iter().flat_map(|step| step.next.states());
        states.extend(next.filter(|&&state| seen.insert(state)));
        done += 1;
    }
    states
}
