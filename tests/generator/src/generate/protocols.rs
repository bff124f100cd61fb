//! Random usages, and the interfaces and views that offer part of one.

use std::rc::Rc;

use super::flow::COLORS;
use super::model::{Class, END, Origin, Param, Signature, State, Step, Ty};
use super::{Feature, Generator};

/// A usage, with what any class that has it must know.
pub struct Protocol {
    pub states: Vec<State>,
    /// The fields hold the same in states of one phase, so that such states can share methods.
    /// In phase 0, that of every state where an object may be let go, no field is linear.
    pub phases: Vec<usize>,
    pub constructor: Option<Vec<Ty>>,
}

pub const PHASES: usize = 3;

impl Protocol {
    pub fn phase(&self, state: usize) -> usize {
        if state == END { 0 } else { self.phases[state] }
    }

    /// Each method once, with a state that offers it.
    pub fn methods(&self) -> Vec<(usize, &Step)> {
        let mut methods: Vec<(usize, &Step)> = Vec::new();
        for (at, state) in self.states.iter().enumerate().rev() {
            for step in &state.steps {
                if !methods.iter().any(|(_, seen)| seen.method.name == step.method.name) {
                    methods.push((at, step));
                }
            }
        }
        methods.reverse();
        methods
    }
}

impl Generator {
    /// Adds a class with a random usage; sometimes with a twin and their interface, or a view.
    pub(super) fn add_protocol(&mut self) {
        let protocol = self.protocol();
        let has_methods = !protocol.methods().is_empty();
        let interface =
            (has_methods && self.wants(Feature::Interfaces, 3)).then(|| self.fresh("I"));
        let count =
            if interface.is_some() && !self.style.tiny { self.choices.between(1, 2) } else { 1 };
        // Twins share signatures, so neither may use the other.
        let twins: Vec<_> =
            (0..count).map(|_| self.write_class(&protocol, interface.as_deref())).collect();
        let sources: Vec<_> = (self.classes.len()..).take(count).collect();
        self.classes.extend(twins.into_iter().map(Rc::new));
        if let Some(name) = interface {
            self.add_interface(name, &protocol, sources);
        } else if self.wants(Feature::Views, 5) {
            self.add_view(sources[0]);
        }
    }

    fn protocol(&mut self) -> Protocol {
        let linear = self.choices.of(&[1, 0, 0, 2, 2, 3]);
        let linear = if self.style.tiny { linear / 2 } else { linear };
        let mut states = Vec::new();
        let mut phases = Vec::new();
        for at in 0..linear {
            let is_droppable = self.wants(Feature::Droppable, 5);
            phases.push(if is_droppable { 0 } else { self.choices.below(PHASES) });
            states.push(State { name: format!("S{at}"), is_droppable, steps: Vec::new() });
        }
        let mut steps = Vec::new();
        if linear == 0 || self.choices.one_in(2) {
            for at in 0..self.choices.between(1, 3) {
                steps.push(Step { method: self.signature(None, at > 0), next: vec![linear] });
            }
            if self.hook_type().is_some() && !self.choices.one_in(3) {
                steps.push(Step {
                    method: Signature::new("poke", [Ty::Int], Ty::Int),
                    next: vec![linear],
                });
            }
        }
        let name = if steps.is_empty() { "end" } else { "Shared" }.to_owned();
        states.push(State { name, is_droppable: false, steps });
        phases.push(0);
        let count = self.choices.below(3);
        let constructor =
            (!self.choices.one_in(3)).then(|| (0..count).map(|_| self.any_type()).collect());

        let mut protocol = Protocol { states, phases, constructor };
        for at in (0..linear).rev() {
            let method = self.signature(None, false);
            protocol.states[at].steps.push(Step { method, next: vec![at + 1] });
            for _ in 0..self.choices.below(3) {
                let step = self.shared_step(&protocol, at).unwrap_or_else(|| self.new_step(linear));
                protocol.states[at].steps.push(step);
            }
        }
        if linear > 1
            && protocol.phases[0] == protocol.phases[1]
            && self.wants(Feature::JoinedStates, 2)
        {
            let common = protocol.states[1].steps[0].clone();
            protocol.states[0].steps.retain(|step| step.method.name != common.method.name);
            protocol.states[0].steps.push(common);
        }
        protocol
    }

    fn new_step(&mut self, last: usize) -> Step {
        let (result, arms) = if self.wants(Feature::Variants, 2) {
            (Some(Ty::Bool), 2)
        } else if self.wants(Feature::Enums, 4) {
            (Some(Ty::Color), COLORS.len())
        } else {
            (None, 1)
        };
        let mut state =
            || Some(self.choices.below(last + 2)).filter(|&at| at <= last).unwrap_or(END);
        let next = (0..arms).map(|_| state()).collect();
        Step { method: self.signature(result, arms == 1), next }
    }

    /// A method that a later state offers too.
    fn shared_step(&mut self, protocol: &Protocol, at: usize) -> Option<Step> {
        let own = &protocol.states[at].steps;
        let mut methods = protocol.methods();
        methods.retain(|(state, step)| {
            let is_new = own.iter().all(|other| other.method.name != step.method.name);
            is_new && protocol.phases[*state] == protocol.phases[at]
        });
        let (state, step) = self.choices.among(methods).filter(|_| self.choices.one_in(2))?;
        let stays = step.next == [state] && self.choices.one_in(2);
        Some(Step {
            method: step.method.clone(),
            next: if stays { vec![at] } else { step.next.clone() },
        })
    }

    fn signature(&mut self, result: Option<Ty>, may_lend: bool) -> Rc<Signature> {
        let mut params = Vec::new();
        for _ in 0..self.choices.below(3) {
            let hook = self.hook_type().filter(|_| self.choices.one_in(4));
            let ty = hook.unwrap_or_else(|| self.any_type());
            let returned = (may_lend && self.wants(Feature::Lending, 5)).then(|| ty.clone());
            params.push(Param { ty, returned });
        }
        let result = result.unwrap_or_else(|| match self.choices.below(4) {
            0 => Ty::Unit,
            1 => Ty::Int,
            _ => self.any_type(),
        });
        Rc::new(Signature { name: self.fresh("m"), params, result, cost: 0.into() })
    }

    fn add_interface(&mut self, name: String, protocol: &Protocol, sources: Vec<usize>) {
        let mut states = protocol.states.clone();
        for state in &mut states {
            let mut position = 0..;
            state.steps.retain(|_| position.next() == Some(0) || !self.choices.one_in(4));
            state.is_droppable &= !self.choices.one_in(3);
        }
        let offered = Protocol { states, phases: Vec::new(), constructor: None };
        let mut text = format!("interface {name} {{\n{}\n", self.usage(&offered.states, None));
        for (_, step) in offered.methods() {
            let names: Vec<_> = step.method.params.iter().map(|_| self.fresh("p")).collect();
            text += &format!("{};\n", self.header(&step.method, &names));
        }
        self.declarations += &(text + "}\n");
        self.classes.push(Rc::new(Class {
            name,
            states: offered.states,
            origin: Origin::Converted(sources),
        }));
    }

    /// The spine alone, written out in each type that has it.
    fn add_view(&mut self, source: usize) {
        let Class { name, mut states, .. } = (*self.classes[source]).clone();
        let mut rest = String::new();
        for state in states.iter_mut().rev() {
            state.steps.truncate(1);
            state.is_droppable = false;
            state.name = match (state.steps.first(), rest.as_str()) {
                (None, _) => "end".to_owned(),
                (Some(step), "") => format!("*{{{}}}", step.method.name),
                (Some(step), _) => format!("lin{{{}; {rest}}}", step.method.name),
            };
            rest.clone_from(&state.name);
        }
        self.classes.push(Rc::new(Class { name, states, origin: Origin::Converted(vec![source]) }));
    }
}
