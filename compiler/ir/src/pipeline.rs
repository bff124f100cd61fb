//! The order of the passes, and running them in parallel.

use moolc_hir as hir;
use moolc_syntax::Sources;
use rayon::prelude::*;

use crate::verify::{Signatures, verify};
use crate::{Data, Function, Module, counts, lower, opt};

/// Compiles an accepted program. `entries` are static methods with no parameters; if there are
/// several, [`crate::ENTRY_VARIABLE`] picks one when the program starts.
pub fn build(
    program: &hir::Program,
    facts: &hir::Facts,
    sources: &Sources,
    entries: &[hir::MethodId],
    optimize: bool,
) -> Module {
    let mut module = lower::lower(program, facts, sources, entries);
    each_function(&mut module, |function, runner| {
        runner.check("lowering", function);
        runner.run("dead code", function, opt::dead::run);
    });
    if optimize {
        opt::run(&mut module);
    } else {
        opt::unused::run(&mut module);
    }
    counts::place(&mut module, optimize);
    if optimize {
        opt::run_after_counts(&mut module);
    }
    module
}

pub(crate) fn each_function(module: &mut Module, work: impl Fn(&mut Function, &Runner) + Sync) {
    let signatures = Runner::signatures(module);
    let runner = Runner { data: &module.data, signatures: signatures.as_ref() };
    let functions = module.functions.values_mut().into_slice();
    functions.par_iter_mut().for_each(|function| work(function, &runner));
}

/// Runs passes, and verifies what each leaves if the compiler has debug assertions.
pub(crate) struct Runner<'a> {
    pub data: &'a Data,
    pub signatures: Option<&'a Signatures>,
}

impl Runner<'_> {
    pub fn signatures(module: &Module) -> Option<Signatures> {
        cfg!(debug_assertions).then(|| Signatures::new(module))
    }

    pub fn run<T>(
        &self,
        name: &str,
        function: &mut Function,
        pass: impl FnOnce(&mut Function) -> T,
    ) -> T {
        let outcome = pass(function);
        self.check(name, function);
        outcome
    }

    fn check(&self, pass: &str, function: &Function) {
        if let Some(signatures) = self.signatures
            && let Err(fault) = verify(function, self.data, signatures)
        {
            panic!("bad IR in `{}` after {pass}: {fault}", function.name);
        }
    }
}
