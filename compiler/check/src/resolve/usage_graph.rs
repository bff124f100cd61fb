//! Compiles the text of a usage to states: first a graph that still has names and variants as
//! nodes, then transitions, which look through both.

use moolc_hir::{ClassId, EnumId, MethodId, Next, StateId, StateKind, Transition};
use moolc_syntax::ast::{self, Qualifier, UsageKind};
use moolc_syntax::{Code, Diagnostic, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Item, Resolver, suggest};
use crate::{Symbol, describe, limits};

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    /// For each state in a type argument, the first equal one that was met.
    pub representatives: FxHashMap<StateId, StateId>,
    pub distinct: FxHashMap<ClassId, Vec<StateId>>,
}

#[derive(Clone)]
enum Node {
    State(StateId),
    Variant(Vec<(Option<ast::Ident>, usize)>, Span),
    /// A name, and the node that it stands for.
    Alias(usize, Span),
    Error,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    node: usize,
    defined: Span,
}

/// A new state and its methods, each with where it is named and the node that follows it.
type Choice = (StateId, Vec<(MethodId, Span, usize)>);

struct Compiler<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    class: ClassId,
    binders: Vec<(Name, Binding)>,
    choices: Vec<Choice>,
    mentions: Vec<(Span, Binding)>,
    failed: bool,
}

impl Resolver<'_> {
    /// The state that `start` means, given the class's named states and the new `definitions`.
    pub(super) fn compile_usage(
        &mut self,
        class: ClassId,
        start: &ast::Usage,
        definitions: &[ast::StateDef],
    ) -> Option<StateId> {
        let (binders, choices, mentions) = Default::default();
        let mut compiler =
            Compiler { resolver: self, class, binders, choices, mentions, failed: false };
        let bindings: Vec<Binding> =
            definitions.iter().map(|it| compiler.declare(&it.name)).collect();
        let first = compiler.node(start, &[]);
        for (definition, binding) in definitions.iter().zip(bindings) {
            compiler.define(&definition.name, binding, &definition.usage, &[]);
        }
        compiler.finish(first, start.span)
    }
}

impl Compiler<'_, '_> {
    fn declare(&mut self, name: &ast::Ident) -> Binding {
        let binding = self.bind(name);
        let states = &mut self.resolver.classes[self.class].states;
        let first = states.entry(name.name.clone()).or_insert(binding).defined;
        if first != binding.defined {
            let fault = self.fault(name.span, format!("state `{}` is defined twice", name.name));
            self.report(
                fault
                    .related(first, "first defined here")
                    .help("rename one, or unite them with `+`"),
            );
        }
        binding
    }

    fn bind(&mut self, name: &ast::Ident) -> Binding {
        let binding = Binding { node: self.add(Node::Error), defined: name.span };
        self.mentions.push((name.span, binding));
        binding
    }

    /// `own` holds the nodes of the names that already stand directly for `usage`.
    fn define(&mut self, name: &ast::Ident, binding: Binding, usage: &ast::Usage, own: &[usize]) {
        let node = self.node(usage, &[own, &[binding.node]].concat());
        if let Node::State(state) = self.resolver.usages.nodes[node] {
            self.resolver.out.program.states[state].name = Some(name.name.clone());
        }
        self.resolver.usages.nodes[binding.node] = Node::Alias(node, name.span);
    }

    fn node(&mut self, usage: &ast::Usage, own: &[usize]) -> usize {
        let node = match &usage.kind {
            UsageKind::End => {
                Node::State(self.resolver.add_state(self.class, usage.span, StateKind::Shared))
            }
            UsageKind::Choice { qualifiers, alts, .. } => {
                self.choice(usage.span, qualifiers, alts, own)
            }
            UsageKind::Star(methods) => {
                let state = self.resolver.add_state(self.class, usage.span, StateKind::Shared);
                let node = self.add(Node::State(state));
                self.offer(state, methods.iter().map(|method| (method, node)).collect());
                return node;
            }
            UsageKind::Variant(arms) => {
                let arms = arms.iter().map(|arm| (arm.case.clone(), self.node(&arm.usage, &[])));
                Node::Variant(arms.collect(), usage.span)
            }
            UsageKind::Mu(name, body) => {
                let binding = self.bind(name);
                self.binders.push((name.name.clone(), binding));
                self.define(name, binding, body, own);
                self.binders.pop();
                return binding.node;
            }
            UsageKind::State(name) => match self.lookup(&name.name) {
                Some(binding) => {
                    self.mentions.push((name.span, binding));
                    return binding.node;
                }
                None => self.unknown_state(name),
            },
            UsageKind::New => {
                let fault =
                    self.fault(usage.span, "`new` names a state only alone, as in `C[new]`");
                self.report(fault)
            }
            UsageKind::Error => self.fail(),
        };
        self.add(node)
    }

    fn choice(
        &mut self,
        span: Span,
        qualifiers: &[(Qualifier, Span)],
        alts: &[ast::Alt],
        own: &[usize],
    ) -> Node {
        let state = self.resolver.add_state(self.class, span, StateKind::Shared);
        let mut steps = Vec::new();
        for alt in alts {
            if let ast::Alt::Method(method, next) = alt {
                steps.push((method, self.node(next, &[])));
            }
        }
        let is_linear = match qualifiers.first() {
            Some(&(first, first_span)) => {
                if let Some(&(_, other)) = qualifiers.iter().find(|other| other.0 != first) {
                    let fault = self.fault(other, "one choice cannot be both `lin` and `un`");
                    let fault = fault.related(first_span, "the other qualifier");
                    self.report(
                        fault.help("a state is linear or shared as a whole: use one qualifier"),
                    );
                }
                first == Qualifier::Lin
            }
            None => !steps.iter().all(|(_, next)| own.contains(next)),
        };
        if is_linear && alts.is_empty() {
            let fault = self.fault(span, "`lin{}` offers nothing, so it could never be finished");
            self.report(fault.help("write `end` for the state in which the protocol is over"));
        }
        if is_linear {
            let droppable = steps.len() < alts.len();
            let kind = if droppable { StateKind::Droppable } else { StateKind::Linear };
            self.resolver.out.program.states[state].kind = kind;
        }
        self.offer(state, steps);
        Node::State(state)
    }

    fn offer(&mut self, state: StateId, steps: Vec<(&ast::Ident, usize)>) {
        let mut seen = FxHashMap::default();
        let mut offered = Vec::new();
        for (name, next) in steps {
            let Some(method) = self.method(name) else { continue };
            if let Some(first) = seen.insert(method, name.span) {
                let fault =
                    self.fault(name.span, format!("`{}` is offered twice in one state", name.name));
                let help = "a call has one next state; to let its result choose, write a variant `<A + B>`";
                self.report(fault.related(first, "first offered here").help(help));
            }
            offered.push((method, name.span, next));
        }
        offered.sort();
        self.choices.push((state, offered));
    }

    fn method(&mut self, name: &ast::Ident) -> Option<MethodId> {
        let scope = &self.resolver.classes[self.class];
        let fault = match scope.methods.get(&name.name) {
            Some(&method) if !self.resolver.out.program.methods[method].is_static => {
                self.resolver.refer(name.span, Symbol::Method(method));
                return Some(method);
            }
            Some(_) => self
                .fault(name.span, format!("`{}` is static, so it is outside the usage", name.name))
                .help("leave it out: it can be called on the class at any time"),
            None => {
                let class = &scope.tree.name.name;
                let fault =
                    self.fault(name.span, format!("`{class}` has no method `{}`", name.name));
                let near = self.near(&name.name, scope.methods.keys());
                fault.help(
                    near.unwrap_or("declare it in the class, or leave it out of the usage".into()),
                )
            }
        };
        self.report(fault);
        None
    }

    fn lookup(&self, name: &Name) -> Option<Binding> {
        let binder = self.binders.iter().rev().find(|binder| binder.0 == *name);
        binder
            .map(|binder| binder.1)
            .or_else(|| self.resolver.classes[self.class].states.get(name).copied())
    }

    fn unknown_state(&mut self, name: &ast::Ident) -> Node {
        let scope = &self.resolver.classes[self.class];
        let message = format!("`{}` has no state `{}`", scope.tree.name.name, name.name);
        let help = self.near(&name.name, scope.states.keys().chain([&Name::new_static("end")]));
        let help =
            help.unwrap_or(format!("define it in the class's usage: `where {} = ...`", name.name));
        self.report(self.fault(name.span, message).help(help))
    }

    fn near<'n>(&self, name: &str, names: impl Iterator<Item = &'n Name>) -> Option<String> {
        self.resolver.worth_a_suggestion().then(|| suggest(name, names.map(Name::as_str))).flatten()
    }

    fn finish(mut self, first: usize, span: Span) -> Option<StateId> {
        if self.choices.len() > limits::USAGE_STATES {
            let message = format!("this usage has more than {} states", limits::USAGE_STATES);
            self.report(Diagnostic::new(Code::Limit, span, message).help("split the class"));
            return None;
        }
        self.follow_names();
        let choices = std::mem::take(&mut self.choices);
        for (state, steps) in &choices {
            let transitions = steps.iter().filter_map(|&(method, span, next)| {
                Some(Transition { method, next: self.next(method, span, next)? })
            });
            self.resolver.out.program.states[*state].transitions = transitions.collect();
        }
        let first = self.state(first, "a usage cannot begin with a variant");
        if !self.failed {
            self.close_shared_states(&choices);
        }
        first.filter(|_| !self.failed)
    }

    /// Replaces each name's node by the one that it stands for.
    fn follow_names(&mut self) {
        let mentions = std::mem::take(&mut self.mentions);
        for (_, binding) in &mentions {
            let mut chain = FxHashSet::default();
            let mut at = binding.node;
            let end = loop {
                match self.resolver.usages.nodes[at] {
                    Node::Alias(next, _) if chain.insert(at) => at = next,
                    Node::Alias(_, span) => {
                        let fault = self
                            .fault(span, "this state stands for itself with no call in between");
                        break self
                            .report(fault.help("put a method before the way back: `S = step; S`"));
                    }
                    _ if chain.is_empty() => break Node::Error,
                    ref end => break end.clone(),
                }
            };
            chain.into_iter().for_each(|alias| self.resolver.usages.nodes[alias] = end.clone());
        }
        for (span, binding) in mentions {
            let nodes = &self.resolver.usages.nodes;
            let node = match &nodes[binding.node] {
                Node::Variant(arms, _) => arms.first().map_or(&Node::Error, |arm| &nodes[arm.1]),
                node => node,
            };
            if let &Node::State(state) = node {
                self.resolver.refer(span, Symbol::State(binding.defined, state));
            }
        }
    }

    fn state(&mut self, node: usize, if_variant: &str) -> Option<StateId> {
        match self.resolver.usages.nodes[node] {
            Node::State(state) => return Some(state),
            Node::Variant(_, span) => {
                let help =
                    "a variant stands directly after the method whose result selects its arm";
                self.report(self.fault(span, if_variant).help(help))
            }
            _ => self.fail(),
        };
        None
    }

    fn next(&mut self, method: MethodId, at: Span, node: usize) -> Option<Next> {
        let Node::Variant(arms, span) = self.resolver.usages.nodes[node].clone() else {
            return self.state(node, "").map(Next::State);
        };
        let tree = self.resolver.method_trees[&method];
        let name = &tree.name.name;
        let ordered = match (&tree.result.kind, self.resolver.enum_result(method)) {
            (_, Some(id)) => self.by_case(id, &arms, span)?,
            (ast::TypeKind::Boolean, _) => match arms[..] {
                [(None, if_true), (None, if_false)] => vec![if_true, if_false],
                _ => {
                    let message = format!(
                        "`{name}` is `boolean`, so its variant has two arms with no labels"
                    );
                    self.report(self.fault(span, message).help("write `<IfTrue + IfFalse>`"));
                    return None;
                }
            },
            _ => {
                let message =
                    format!("a variant cannot follow `{name}`, whose result selects no arm");
                let fault =
                    self.fault(at, message).related(tree.result.span, "not `boolean` or an enum");
                self.report(fault.help("change its result, or follow it with one state"));
                return None;
            }
        };
        let states = ordered
            .into_iter()
            .map(|arm| self.state(arm, "a variant cannot directly follow a variant"));
        states.collect::<Option<_>>().map(Next::Variant)
    }

    /// The nodes of `arms`, in the order of the enum's cases.
    fn by_case(
        &mut self,
        id: EnumId,
        arms: &[(Option<ast::Ident>, usize)],
        span: Span,
    ) -> Option<Vec<usize>> {
        let declared = self.resolver.out.program.enums[id].clone();
        let mut ordered = vec![None; declared.cases.len()];
        let mut stray = None;
        for (case, node) in arms {
            let known =
                case.as_ref().and_then(|case| self.resolver.cases.get(&(id, case.name.clone())));
            match (case, known.copied()) {
                (Some(case), Some(at)) if ordered[at as usize].replace(*node).is_none() => {
                    self.resolver.refer(case.span, Symbol::Case(id, at));
                }
                _ => stray = stray.or(Some(case.as_ref().map_or(span, |case| case.span))),
            }
        }
        let ordered: Option<Vec<usize>> = ordered.into_iter().collect();
        if stray.is_some() || ordered.is_none() {
            let message = format!("this variant must name each case of `{}` once", declared.name);
            let cases = describe::list(declared.cases.iter().map(|case| &case.0), "and");
            let help = format!("give an arm `CASE: state` for {cases}");
            self.report(self.fault(stray.unwrap_or(span), message).help(help));
        }
        ordered.filter(|ordered| !ordered.is_empty())
    }

    /// Checks that each method of a shared state leads to an equal one, and points it straight back.
    fn close_shared_states(&mut self, choices: &[Choice]) {
        for (id, steps) in choices {
            if self.resolver.out.program.states[*id].is_linear() {
                continue;
            }
            for (position, &(method, span, _)) in steps.iter().enumerate() {
                let (program, subtyping) =
                    (&self.resolver.out.program, &mut self.resolver.out.subtyping);
                let mut arms = program.states[*id].transitions[position].next.states().iter();
                if arms.all(|&next| subtyping.equal(program, *id, next)) {
                    self.resolver.out.program.states[*id].transitions[position].next =
                        Next::State(*id);
                    continue;
                }
                let name = &program.methods[method].name;
                let fault = self
                    .fault(span, format!("`{name}` leaves a shared state"))
                    .label("other aliases of the object could not see this change")
                    .help(format!("make the state `lin`, or let `{name}` lead back to it"));
                self.report(fault);
                return;
            }
        }
    }

    fn add(&mut self, node: Node) -> usize {
        self.resolver.usages.nodes.push(node);
        self.resolver.usages.nodes.len() - 1
    }

    fn fault(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::BadUsage, span, message)
    }

    fn report(&mut self, fault: Diagnostic) -> Node {
        self.resolver.report(fault);
        self.fail()
    }

    fn fail(&mut self) -> Node {
        self.failed = true;
        Node::Error
    }
}

impl Resolver<'_> {
    /// The enum that `method` returns. Signatures need states, so they are not yet read.
    fn enum_result(&self, method: MethodId) -> Option<EnumId> {
        let ast::TypeKind::Named { name, .. } = &self.method_trees[&method].result.kind else {
            return None;
        };
        let class = &self.out.program.classes[self.out.program.methods[method].class];
        match self.find_item(name) {
            Some(Item::Enum(id))
                if class.type_params.iter().all(|param| param.name != name.name) =>
            {
                Some(id)
            }
            _ => None,
        }
    }
}
