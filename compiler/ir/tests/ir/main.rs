//! What each pass leaves in the IR of a small program. The verifier runs between the passes.
//!
//! That programs still behave is tested by running them: see tests/cases.

/// How many instructions of a module match a pattern, in all or within loops.
macro_rules! count {
    ($module:expr, in loops: $pattern:pat) => {
        crate::count(&$module, moolc_ir::Heat::Loop, |op| matches!(op, $pattern))
    };
    ($module:expr, $pattern:pat) => {
        crate::count(&$module, moolc_ir::Heat::Plain, |op| matches!(op, $pattern))
    };
}

mod counts;
mod locks;
mod loops;
mod lowering;
mod records;
mod simplify;

use moolc_ir::{Heat, Module, Op};

/// `statements` are the body of `main`, where `n` is a number that the compiler cannot know.
fn compile(classes: &str, statements: &str, optimize: bool) -> Module {
    let text = format!(
        "import std.os;\n{classes}\nclass Main {{ unit main() {{ int n = Os.cpuCount(); {statements} }} }}"
    );
    let analysis = moolc_check::check_text(&text);
    assert!(analysis.accepted(), "{:#?}", analysis.diagnostics);
    let entry = analysis.program.entry.expect("there is a Main");
    moolc_ir::build(&analysis.program, &analysis.facts, &analysis.sources, &[entry], optimize)
}

fn optimised(classes: &str, statements: &str) -> Module {
    compile(classes, statements, true)
}

fn plain(classes: &str, statements: &str) -> Module {
    compile(classes, statements, false)
}

/// The optimised method `Subject.run` alone, from a class that also has `members`.
/// It prints enough not to be inlined, so it knows nothing of its arguments.
fn method(classes: &str, members: &str, signature: &str, body: &str, arguments: &str) -> Module {
    let padding = "println(0);".repeat(150);
    let subject = format!(
        "{classes} class Subject {{ {members} unit run({signature}) {{ {padding} {body} }} }}"
    );
    let mut module = optimised(&subject, &format!("new Subject().run({arguments});"));
    let run = module.functions.values().find(|function| function.name == "Subject.run");
    module.functions = [run.expect("is not inlined").clone()].into_iter().collect();
    module
}

fn count(module: &Module, least: Heat, test: impl Fn(Op) -> bool) -> usize {
    let blocks = module.functions.values().flat_map(|function| function.blocks.values());
    let insts = blocks.filter(|block| block.heat >= least).flat_map(|block| &block.insts);
    insts.filter(|inst| test(inst.op)).count()
}

fn names(module: &Module) -> Vec<&str> {
    module.functions.values().map(|function| function.name.as_str()).collect()
}
