//! The optimiser. Callees are finished before their callers, so that what is inlined is small.

mod blocks;
mod coarsen;
mod conditions;
pub mod dead;
mod duplicate;
mod fold;
mod hoist;
mod homes;
mod inline;
mod isolate;
mod layout;
mod lend;
mod lengths;
mod local_locks;
mod peel;
mod polling;
mod redundant;
mod scalars;
mod split;
mod unique;
pub mod unused;

use rayon::prelude::*;

use self::inline::Inliner;
use crate::analysis::calls::CallGraph;
use crate::analysis::effects::Effects;
use crate::pipeline::{Runner, each_function};
use crate::{FuncId, Function, Module, Site};

/// Each round can take apart the records that were inside those of the round before.
const SCALAR_ROUNDS: usize = 6;

pub fn run(module: &mut Module) {
    let calls = CallGraph::new(module);
    local_locks::run(module, &calls);
    let effects = Effects::new(module, &calls);
    let signatures = Runner::signatures(module);
    let runner = Runner { data: &module.data, signatures: signatures.as_ref() };
    let mut finished_sizes = module.per_function(None);
    for layer in calls.layers() {
        let blank = || Function::new(String::new(), Site::NONE);
        let take = |&id| (id, std::mem::replace(&mut module.functions[id], blank()));
        let mut batch: Vec<(FuncId, Function)> = layer.iter().map(take).collect();
        let inliner =
            Inliner { functions: &module.functions, sizes: &finished_sizes, calls: &calls };
        batch.par_iter_mut().for_each(|(id, function)| {
            Passes { runner: &runner, effects: &effects, function }.run_all(*id, &inliner);
        });
        for (id, function) in batch {
            finished_sizes[id] = Some(inline::size(&function));
            module.functions[id] = function;
        }
    }
    inline::name_entry(module);
    unused::run(module);
    // These come last: coarsening hides from other passes where a lock is held, and a loop is
    // easier to reason about with its test at the top.
    each_function(module, |function, runner| {
        if function.has_loop() {
            runner.run("polling", function, polling::run);
            if runner.run("coarsening", function, |it| coarsen::run(it, runner.data)) {
                runner.run("dead code", function, dead::run);
            }
            runner.run("rotation", function, |it| layout::rotate_loops(it, runner.data));
        }
    });
}

/// These passes give up the rule that collections are immutable values, so they come last.
pub fn run_after_counts(module: &mut Module) {
    each_function(module, |function, runner| {
        runner.run("uniqueness", function, unique::run);
        runner.run("homes", function, homes::run);
        if function.has_loop() {
            runner.run("isolation", function, |function| isolate::run(function, runner.data));
            runner.run("block order", function, layout::order_blocks);
        }
    });
}

struct Passes<'a> {
    runner: &'a Runner<'a>,
    effects: &'a Effects,
    function: &'a mut Function,
}

impl Passes<'_> {
    fn run_all(&mut self, id: FuncId, inliner: &Inliner) {
        let (data, effects) = (self.runner.data, self.effects);
        self.run("lending", |function| lend::run(function, effects, data));
        self.run("inlining", |function| inliner.inline_finished(function));
        self.simplify();
        // Only now is it known which arguments are new records, or of which class.
        if self.run("inlining", |function| inliner.inline_for_new_records(function)) {
            self.simplify();
        }
        if self.run("inlining", |function| inline::unroll_recursion(id, function)) {
            self.simplify();
        }
        for _ in 0..SCALAR_ROUNDS {
            if !self.run("scalar replacement", |function| scalars::run(function, data))
                && !self.run("splitting", |function| split::run(function, data))
            {
                break;
            }
            self.simplify();
        }
        if self.function.has_loop() {
            self.improve_loops();
        }
        self.run("lending", |function| lend::run(function, effects, data));
        self.function.compact();
    }

    fn improve_loops(&mut self) {
        let (data, effects) = (self.runner.data, self.effects);
        self.run("hoisting", |function| hoist::run(function, effects, data));
        let lengths = self.run("lengths", |function| lengths::run(function, data));
        self.run("redundancy", |function| redundant::run(function, &lengths, effects, data));
        self.simplify();
        if self.run("peeling", |function| peel::run(function, data)) {
            self.simplify();
        }
    }

    fn simplify(&mut self) {
        let (data, effects) = (self.runner.data, self.effects);
        self.run("blocks", blocks::run);
        self.run("redundancy", |function| redundant::run(function, &[], effects, data));
        self.run("conditions", conditions::run);
        self.run("dead code", dead::run);
        self.run("blocks", blocks::run);
    }

    fn run<T>(&mut self, name: &str, pass: impl FnOnce(&mut Function) -> T) -> T {
        self.runner.run(name, self.function, pass)
    }
}
