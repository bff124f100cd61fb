//! Writes a usage, in any of the language's notations.
//!
//! The interpreter gets its automata from the compiler. So only the generator's own model of a
//! usage can show that one was read wrongly.

use super::Generator;
use super::flow::COLORS;
use super::model::{State, Step};

impl Generator {
    pub(super) fn usage(&mut self, states: &[State], constructor: Option<&str>) -> String {
        let offering = (0..states.len()).filter(|&at| !states[at].steps.is_empty());
        let definitions: Vec<_> = offering
            .map(|at| format!("{} = {}", states[at].name, self.definition(states, at)))
            .collect();
        let first = constructor.map(|name| format!("lin {name}; ")).unwrap_or_default();
        format!("usage {first}{} where\n{};", states[0].name, definitions.join(",\n"))
    }

    fn definition(&mut self, states: &[State], at: usize) -> String {
        let (state, is_shared) = (&states[at], at + 1 == states.len());
        // Most keep to one notation, which is the one that mutations know.
        let notation = if self.choices.one_in(3) { self.choices.between(1, 4) } else { 0 };
        let name = |next: usize| match states.get(next) {
            Some(_) if next == at && notation == 1 => "Again",
            Some(state) => &state.name,
            None => "end",
        };
        let (then, open, close) = if notation == 2 { (".", '«', '»') } else { (";", '<', '>') };
        let alternative = |step: &Step| {
            let next = match step.next[..] {
                [only] => name(only).to_owned(),
                [yes, no] => format!("{open}{} + {}{close}", name(yes), name(no)),
                _ => {
                    let arms = COLORS
                        .iter()
                        .zip(&step.next)
                        .map(|(case, &arm)| format!("{case}: {}", name(arm)));
                    format!("{open}{}{close}", arms.rev().collect::<Vec<_>>().join(" + "))
                }
            };
            format!("{}{then} {next}", step.method.name)
        };
        let mut alternatives: Vec<_> = state.steps.iter().map(alternative).collect();
        alternatives.extend(state.is_droppable.then(|| "end".to_owned()));
        let (qualifier, choice) = (if is_shared { "un" } else { "lin" }, alternatives.join(" + "));
        match notation {
            1 => format!("mu Again. {qualifier}{{{choice}}}"),
            2 => format!("{{{}}}", alternatives.join(", ")),
            3 => format!("{qualifier} {choice}"),
            4 if is_shared => {
                let methods: Vec<_> =
                    state.steps.iter().map(|step| step.method.name.as_str()).collect();
                format!("*{{{}}}", methods.join(" + "))
            }
            _ => format!("{qualifier}{{{choice}}}"),
        }
    }
}
