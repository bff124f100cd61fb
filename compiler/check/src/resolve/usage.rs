//! Gives each class its usage, written or default, and reads the states that types name.

use moolc_hir::{ClassId, MethodId, Next, State, StateId, StateKind, Transition};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::Resolver;
use crate::states::reachable;

impl Resolver<'_> {
    pub(super) fn class_usage(&mut self, class: ClassId) {
        self.default_usage(class);
        let Some(tree) = &self.classes[class].tree.usage else { return };
        let start = self.compile_usage(class, &tree.start, &tree.states);
        match start.and_then(|start| Some((start, self.after_constructor(class, start, tree)?))) {
            Some((start, fresh)) => {
                let class = &mut self.out.program.classes[class];
                (class.start, class.fresh) = (start, fresh);
            }
            None => drop(self.out.broken_usages.insert(class)),
        }
    }

    /// The state in the brackets of `C[u]`; none if there is an error, reported now or earlier.
    pub(super) fn written_state(&mut self, class: ClassId, usage: &ast::Usage) -> Option<StateId> {
        if self.out.broken_usages.contains(&class) {
            return None;
        }
        match usage.kind {
            ast::UsageKind::New => Some(self.out.program.classes[class].fresh),
            _ => self.compile_usage(class, usage, &[]),
        }
    }

    pub(super) fn add_state(&mut self, class: ClassId, span: Span, kind: StateKind) -> StateId {
        self.out.program.states.push(State {
            class,
            name: None,
            span,
            kind,
            transitions: Vec::new(),
        })
    }

    /// Makes `fresh` the state that `new` gives, with a first step for the constructor, if any.
    pub(super) fn start_at(
        &mut self,
        class: ClassId,
        constructor: Option<MethodId>,
        fresh: StateId,
    ) {
        let start = constructor.map_or(fresh, |method| {
            let start =
                self.add_state(class, self.out.program.states[fresh].span, StateKind::Linear);
            let step = Transition { method, next: Next::State(fresh) };
            self.out.program.states[start].transitions.push(step);
            start
        });
        let class = &mut self.out.program.classes[class];
        (class.start, class.fresh) = (start, fresh);
    }

    fn default_usage(&mut self, class: ClassId) {
        let shared =
            self.add_state(class, self.out.program.classes[class].name_span, StateKind::Shared);
        let program = &mut self.out.program;
        let constructor = program.classes[class].constructor;
        let methods = program.classes[class].methods.iter().copied();
        program.states[shared].transitions = methods
            .filter(|&method| !program.methods[method].is_static && Some(method) != constructor)
            .map(|method| Transition { method, next: Next::State(shared) })
            .collect();
        self.start_at(class, constructor, shared);
    }

    /// Checks that a constructor is the only first step and appears nowhere else.
    fn after_constructor(
        &mut self,
        class: ClassId,
        start: StateId,
        tree: &ast::UsageDecl,
    ) -> Option<StateId> {
        let program = &self.out.program;
        let Some(constructor) = program.classes[class].constructor else { return Some(start) };
        let (name, first) = (&program.classes[class].name, &program.states[start]);
        let (span, message) = match &first.transitions[..] {
            [only] if only.method == constructor && first.kind == StateKind::Linear => {
                let fresh = only.next.arm(0);
                let later =
                    reachable(program, fresh).into_iter().map(|state| &program.states[state]);
                let mut again = later.filter(|state| state.after(constructor).is_some());
                match again.next() {
                    None => return Some(fresh),
                    Some(state) => {
                        (state.span, format!("constructor `{name}` can only run once, at `new`"))
                    }
                }
            }
            _ => (
                tree.start.span,
                format!("constructor `{name}` must be the usage's only first step"),
            ),
        };
        let fault = Diagnostic::new(Code::BadUsage, span, message)
            .related(program.methods[constructor].name_span, "`new` runs this method")
            .help(format!("begin with `usage lin {name}; ...`, and name it nowhere else"));
        self.report(fault);
        None
    }
}
