//! What follows from the text of methods alone: how fields are shared, data races, the purity of
//! `await` conditions, and methods that nothing reaches.

mod accesses;
mod awaits;
mod races;

use moolc_hir::{ClassId, ExprId, ExprKind, MethodId, Program, Spawn};
use moolc_syntax::{Code, Diagnostic, Span};

use crate::flow::Findings;
use crate::resolve::Resolved;
use crate::{Options, Rule};

pub(crate) use accesses::Accesses;

/// A spawn that can run.
pub(crate) struct Capture {
    pub method: MethodId,
    pub expr: ExprId,
    /// Whether it can run from a shared state, and so work on `this` itself.
    pub of_this: bool,
}

impl Capture {
    pub fn spawn<'p>(&self, program: &'p Program) -> (&'p Spawn, Span) {
        let expr = program.methods[self.method].body.as_ref().map(|body| &body[self.expr]);
        match expr.map(|expr| (&expr.kind, expr.span)) {
            Some((ExprKind::Spawn(spawn), span)) => (spawn, span),
            _ => unreachable!("a capture is made from a spawn"),
        }
    }
}

/// The word `spawn` that begins an expression.
pub(crate) fn spawn_keyword(whole: Span) -> Span {
    Span { end: whole.end.min(whole.start + "spawn".len() as u32), ..whole }
}

/// `accesses` has one entry for each class, in order.
pub(crate) fn check(
    resolved: &Resolved,
    accesses: &[Accesses],
    options: &Options,
    findings: &mut Findings,
) {
    let program = &resolved.program;
    let crossing = races::crossing_classes(resolved, &mut findings.captures);
    let mut purity = awaits::Purity::new(program);
    for (class, accesses) in program.classes.keys().zip(accesses) {
        findings
            .facts
            .sharing
            .extend(accesses.written().map(|field| (field, accesses.sharing(field))));
        if let Some(&spawn) = crossing.get(&class) {
            findings.diagnostics.extend(races::warnings(program, class, accesses, spawn));
        }
        findings.diagnostics.extend(unused_methods(program, class, accesses));
        if options.waived != Some(Rule::AwaitCondition) {
            for fault in purity.check(accesses) {
                findings.broken_rules.insert(Rule::AwaitCondition);
                findings.diagnostics.push(fault);
            }
        }
    }
    findings.facts.crosses_threads = crossing.into_keys().collect();
}

fn unused_methods<'p>(
    program: &'p Program,
    class: ClassId,
    accesses: &'p Accesses,
) -> impl Iterator<Item = Diagnostic> + 'p {
    let class = &program.classes[class];
    let unused = class.methods.iter().filter(|&&method| !accesses.is_reached(method));
    unused.map(|&method| &program.methods[method]).filter(|method| !method.is_static).map(
        |method| {
            let message = format!(
                "nothing can call `{}`, so its use of protocols is not checked",
                method.name
            );
            Diagnostic::new(Code::UnusedMethod, method.name_span, message)
                .label(format!("neither the usage of `{}` nor a self-call reaches it", class.name))
                .help("name it in the usage, call it from a method that is there, or remove it")
        },
    )
}
