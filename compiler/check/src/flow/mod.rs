//! The typestate analysis: runs each method on abstract values, from every state that reaches it.
//!
//! Every transfer is monotone, so an error met on the way to a fixed point is a real one. After an
//! error the value is poisoned, which satisfies every rule and so causes no second error.

mod calls;
mod class;
mod control;
mod declared;
mod env;
mod expr;
mod messages;
mod methods;
mod shared;
mod slots;
mod spawn;
mod value;
mod variables;

use std::collections::BTreeSet;

use moolc_hir::{ClassId, ExprId, Facts, MethodId, Program, SpawnMode, StateId, Variable};
use moolc_syntax::{Code, Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::resolve::Resolved;
use crate::sharing::{self, Accesses, Capture};
use crate::states::Subtyping;
use crate::{Moment, Options, Rule, StateNote, limits};
use env::Env;
use value::{Content, StateSets, Value};

/// Errors after this many in one class go unexplained, as nobody would read them.
const ERRORS_PER_CLASS: usize = 100;

#[derive(Default)]
pub(crate) struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub broken_rules: BTreeSet<Rule>,
    pub facts: Facts,
    pub notes: Vec<StateNote>,
    pub captures: Vec<Capture>,
}

pub(crate) fn check(resolved: &mut Resolved, options: &Options) -> Findings {
    let mut run = Run::new(&resolved.program, std::mem::take(&mut resolved.subtyping));
    let mut findings = Findings::default();
    let mut accesses = Vec::new();
    // Whether `Main` is linear matters to no other class: it is so only if none names it.
    for class in resolved.program.classes.keys() {
        let mut checked = check_class(resolved, &mut run, class, options);
        if let Some(main) = resolved.shared_main.filter(|main| main.class == class)
            && let Some(reason) = checked.0.needs_shared
        {
            let declared = &mut resolved.program.classes[class];
            (declared.start, declared.fresh) = (main.start, main.fresh);
            checked = check_class(resolved, &mut run, class, options);
            let errors =
                checked.0.diagnostics.iter_mut().filter(|it| it.code == Code::LinearInShared);
            errors.for_each(|it| {
                *it = it.clone().related(reason, "`Main` is shared because of this")
            });
        }
        checked.0.hand_over(&checked.1, &resolved.program, &mut findings);
        accesses.push(checked.1);
    }
    findings.diagnostics.extend(run.subtyping.exhausted.into_iter().chain(run.exhausted));
    sharing::check(resolved, &accesses, options, &mut findings);
    findings
}

fn check_class(
    resolved: &Resolved,
    run: &mut Run,
    class: ClassId,
    options: &Options,
) -> (ClassFindings, Accesses) {
    let accesses = Accesses::of(&resolved.program, class);
    let mut checker = Checker {
        resolved,
        program: &resolved.program,
        options,
        run,
        class,
        accesses: &accesses,
        found: ClassFindings::default(),
        shared: None,
        summaries: methods::Summaries::default(),
        frame: methods::Frame::default(),
        env: Env::default(),
        quiet: 0,
        depth: 0,
    };
    checker.check_class();
    (checker.found, accesses)
}

/// What lasts from one class to the next.
struct Run {
    subtyping: Subtyping,
    sets: StateSets,
    steps: usize,
    allowed_steps: usize,
    /// Set once a limit is passed. From then on every path counts as unreachable.
    exhausted: Option<Diagnostic>,
}

impl Run {
    fn new(program: &Program, subtyping: Subtyping) -> Run {
        let bodies = program.methods.values().filter_map(|method| method.body.as_ref());
        let nodes = bodies.map(|body| body.exprs.len() + 4).sum::<usize>()
            + program.states.values().map(|state| state.transitions.len()).sum::<usize>();
        let allowed_steps = limits::FLOW_STEPS + nodes * limits::FLOW_STEPS_PER_NODE;
        Run { subtyping, sets: StateSets::new(program), steps: 0, allowed_steps, exhausted: None }
    }
}

#[derive(Default)]
struct ClassFindings {
    diagnostics: Vec<Diagnostic>,
    reported: FxHashSet<(Rule, Span, Option<Variable>)>,
    /// What a linear `Main` cannot do.
    needs_shared: Option<Span>,
    /// Whether each read or capture has moved its variable in every check so far.
    moves: FxHashMap<(MethodId, ExprId, Variable), bool>,
    /// Whether each spawn has run from a linear state, and from a shared one.
    spawns: FxHashMap<(MethodId, ExprId), (bool, bool)>,
    notes: FxHashSet<StateNote>,
}

impl ClassFindings {
    fn hand_over(self, accesses: &Accesses, program: &Program, to: &mut Findings) {
        to.diagnostics.extend(self.diagnostics);
        to.broken_rules.extend(self.reported.into_iter().map(|report| report.0));
        to.facts.moves.extend(self.moves.into_iter().filter(|read| read.1).map(|read| read.0));
        to.notes.extend(self.notes);
        for ((method, expr), (linear, shared)) in self.spawns {
            let capture = Capture { method, expr, of_this: shared };
            let spawn = capture.spawn(program).0;
            // A copy of a frozen field is as good as the field.
            let needs_this =
                spawn.uses_this || spawn.fields.iter().any(|&field| accesses.is_written(field));
            let mode = match (linear, shared) {
                (false, _) => SpawnMode::This,
                (true, true) if needs_this => SpawnMode::ByState,
                (true, _) => SpawnMode::Fields,
            };
            if !program.methods[method].is_static {
                to.facts.spawns.insert((method, expr), mode);
            }
            to.captures.push(capture);
        }
    }
}

/// Checks one class.
struct Checker<'p, 'r> {
    resolved: &'p Resolved,
    program: &'p Program,
    options: &'p Options,
    run: &'r mut Run,
    class: ClassId,
    accesses: &'r Accesses,
    found: ClassFindings,
    /// Set while checking the methods of a shared state.
    shared: Option<shared::SharedState>,
    summaries: methods::Summaries,
    frame: methods::Frame,
    env: Env,
    /// Positive inside an expression that has a type error.
    quiet: usize,
    depth: usize,
}

impl Checker<'_, '_> {
    /// Reports a broken rule once, however many checks of the method meet it.
    fn report(
        &mut self,
        rule: Rule,
        at: Span,
        about: Option<Variable>,
        explain: impl FnOnce(&Self) -> Diagnostic,
    ) {
        if !self.env.live || self.quiet > 0 || self.env.tainted && is_omission(rule) {
            return;
        }
        if matches!(rule, Rule::ThisValue | Rule::SpawnedSelfCall | Rule::CopiedField) {
            self.found.needs_shared.get_or_insert(at);
        }
        if self.options.waived != Some(rule)
            && self.found.diagnostics.len() < ERRORS_PER_CLASS
            && self.found.reported.insert((rule, at, about))
        {
            let diagnostic = Diagnostic { code: rule.code(), ..explain(self) };
            self.found.diagnostics.push(diagnostic);
        }
    }

    fn has_errors(&self) -> bool {
        let unreported = self.options.waived.is_some() || self.options.record_index;
        unreported || !self.found.diagnostics.is_empty() || !self.resolved.diagnostics.is_empty()
    }

    /// Counts work towards the limits; false once one is passed.
    fn spend(&mut self, steps: usize, at: Span) -> bool {
        // A member of a set costs far less than a step.
        const MEMBERS_PER_STEP: usize = 8;
        let run = &mut *self.run;
        run.steps += steps;
        let (what, help) = if run.exhausted.is_some() {
            return false;
        } else if run.steps + run.sets.work / MEMBERS_PER_STEP > run.allowed_steps {
            (
                "this class has too many combinations of states to check".into(),
                "split it, so that fewer fields vary together",
            )
        } else if run.sets.largest > limits::STATE_SET {
            (
                format!("an object may be in more than {} states here", limits::STATE_SET),
                "keep counts in fields, not in states",
            )
        } else if self.depth > limits::CALL_DEPTH {
            (
                format!("expressions and self-calls nest more than {} deep", limits::CALL_DEPTH),
                "move some methods to another class",
            )
        } else {
            return true;
        };
        run.exhausted = Some(Diagnostic::new(Code::Limit, at, what).help(help));
        false
    }

    fn states_of(&self, value: Value) -> &[StateId] {
        match value.content {
            Content::Object(set, _) => self.run.sets.members(set),
            _ => &[],
        }
    }

    /// Notes that the variable at `span` holds nothing, so that an editor offers no method.
    fn note_nothing(&mut self, span: Span) {
        if self.options.record_index && self.env.live {
            self.found.notes.insert(StateNote { span, moment: Moment::At, states: Vec::new() });
        }
    }

    fn note(&mut self, span: Span, moment: Moment, value: Value) {
        if self.options.record_index && self.env.live && !self.states_of(value).is_empty() {
            self.found.notes.insert(StateNote {
                span,
                moment,
                states: self.states_of(value).to_vec(),
            });
        }
    }
}

/// Whether breaking the rule could be explained by a call or an assignment that a type error hides.
fn is_omission(rule: Rule) -> bool {
    use Code::*;
    matches!(
        rule.code(),
        UnfinishedProtocol
            | InconsistentState
            | Uninitialized
            | MaybeNull
            | LinearInShared
            | UseAfterMove
    )
}
