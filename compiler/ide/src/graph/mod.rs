//! Protocols as diagrams: one model, written as dot, Mermaid or SVG.

mod columns;
mod layers;
mod layout;
mod svg;
mod text;

use std::collections::HashMap;

use moolc_check::describe;
use moolc_hir::{ClassId, Next, Program, StateId, StateKind};

pub use layers::TooLarge;
pub use svg::svg;
pub use text::{dot, mermaid};

/// The protocol of one class. Its first node is the `Start`.
pub struct Diagram {
    title: String,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

struct Node {
    kind: Kind,
    /// Empty for a state with no name.
    label: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Start,
    Linear,
    Droppable,
    Shared,
    End,
    /// A variant.
    Fork,
}

struct Edge {
    from: usize,
    to: usize,
    /// The methods, or from a fork the results, that lead this way.
    labels: Vec<String>,
}

/// Text, edges, and what they lead from.
const INK: &str = "#1f2933";
const ARM_INK: &str = "#9a5b00";

impl Kind {
    /// The fill and the outline. Shapes differ too, for print and for the colour-blind.
    fn colors(self) -> (&'static str, &'static str) {
        match self {
            Kind::Start => (INK, INK),
            Kind::Linear | Kind::Droppable => ("#dbeafe", "#1d4ed8"),
            Kind::Shared => ("#dcfce7", "#15803d"),
            Kind::End => ("#e5e7eb", INK),
            Kind::Fork => ("#fde68a", ARM_INK),
        }
    }
}

impl Diagram {
    pub fn of(program: &Program, class: ClassId) -> Diagram {
        let class = &program.classes[class];
        let params: Vec<_> = class.type_params.iter().map(|param| param.name.as_str()).collect();
        let params =
            if params.is_empty() { String::new() } else { format!("<{}>", params.join(", ")) };
        let title = format!("{}{params}", class.name);
        let diagram = Diagram { title, nodes: Vec::new(), edges: Vec::new() };
        let mut builder = Builder {
            program,
            diagram,
            states: HashMap::new(),
            forks: HashMap::new(),
            edges: HashMap::new(),
            queue: Vec::new(),
        };
        let start = builder.node(Kind::Start, "");
        // The constructor is part of `new`, so its state is never seen.
        let is_fresh = class.fresh != class.start || class.constructor.is_none();
        let first = builder.state(if is_fresh { class.fresh } else { class.start });
        builder.edge(start, first, if class.is_interface { "" } else { "new" });
        builder.follow_transitions();
        builder.diagram
    }

    fn is_arm(&self, edge: &Edge) -> bool {
        self.nodes[edge.from].kind == Kind::Fork
    }
}

struct Builder<'a> {
    program: &'a Program,
    diagram: Diagram,
    /// Every `end` is the one node under `None`.
    states: HashMap<Option<StateId>, usize>,
    /// By their arms, so that equal variants are drawn once.
    forks: HashMap<Vec<(String, usize)>, usize>,
    edges: HashMap<(usize, usize), usize>,
    queue: Vec<(StateId, usize)>,
}

impl Builder<'_> {
    fn follow_transitions(&mut self) {
        let program = self.program;
        let mut done = 0;
        while let Some(&(state, from)) = self.queue.get(done) {
            done += 1;
            for step in &program.states[state].transitions {
                let to = match &step.next {
                    Next::State(next) => self.state(*next),
                    Next::Variant(arms) => {
                        let arm =
                            |(at, &arm)| (describe::arm(program, step.method, at), self.state(arm));
                        let arms = arms.iter().enumerate().map(arm).collect();
                        self.fork(arms)
                    }
                };
                self.edge(from, to, &program.methods[step.method].name);
            }
        }
    }

    fn state(&mut self, id: StateId) -> usize {
        let state = &self.program.states[id];
        let key = (!state.is_end()).then_some(id);
        if let Some(&node) = self.states.get(&key) {
            return node;
        }
        let name = state.name.as_deref().unwrap_or_default();
        let node = match state.kind {
            _ if state.is_end() => self.node(Kind::End, "end"),
            StateKind::Linear => self.node(Kind::Linear, name),
            StateKind::Droppable => self.node(Kind::Droppable, name),
            StateKind::Shared => {
                self.node(Kind::Shared, if name.is_empty() { "shared" } else { name })
            }
        };
        self.states.insert(key, node);
        self.queue.push((id, node));
        node
    }

    fn fork(&mut self, arms: Vec<(String, usize)>) -> usize {
        if let Some(&fork) = self.forks.get(&arms) {
            return fork;
        }
        let fork = self.node(Kind::Fork, "");
        arms.iter().for_each(|(result, to)| self.edge(fork, *to, result));
        self.forks.insert(arms, fork);
        fork
    }

    fn node(&mut self, kind: Kind, label: &str) -> usize {
        self.diagram.nodes.push(Node { kind, label: label.to_owned() });
        self.diagram.nodes.len() - 1
    }

    fn edge(&mut self, from: usize, to: usize, label: &str) {
        let edges = &mut self.diagram.edges;
        let edge = *self.edges.entry((from, to)).or_insert_with(|| {
            edges.push(Edge { from, to, labels: Vec::new() });
            edges.len() - 1
        });
        edges[edge].labels.extend((!label.is_empty()).then(|| label.to_owned()));
    }
}

/// For XML, and for Mermaid, which spells `&` as `#`.
fn escape(text: &str, ampersand: char) -> String {
    text.replace('<', &format!("{ampersand}lt;")).replace('>', &format!("{ampersand}gt;"))
}
