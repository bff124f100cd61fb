//! The model of the fixed classes in `library.mool`, which a program gets when it names them.

use std::rc::Rc;

use super::Generator;
use super::model::{Class, Origin, Signature, State, Step, Ty};

const LIBRARY: &str = include_str!("../../library/library.mool");

/// Puts the imports and fixed classes that `program` needs before it.
pub fn complete(mut program: String) -> String {
    let names = |text: &str, name: &str| {
        let is_letter = |c: char| c.is_alphanumeric();
        text.match_indices(name).any(|(at, _)| !text[at + name.len()..].starts_with(is_letter))
    };
    // A declaration uses only earlier ones.
    for declaration in LIBRARY.rsplit("\n\n") {
        let mut words = declaration
            .lines()
            .filter(|line| !line.starts_with("//"))
            .flat_map(|line| line.split([' ', '<']));
        if words.nth(1).is_some_and(|name| names(&program, name)) {
            program = format!("{}\n{program}", declaration.trim_end());
        }
    }
    let uses_threads = ["Channel", "Latch"].iter().any(|name| names(&program, name));
    if uses_threads { format!("import std.thread;\n{program}") } else { program }
}

impl Generator {
    pub(super) fn add_hook(&mut self) {
        let states = vec![state("Ready", [step("poke", [Ty::Int], Ty::Int, [0])])];
        states[0].steps[0].method.cost.set(10);
        self.classes.push(Rc::new(Class { name: "Hook".to_owned(), states, origin: Origin::Hook }));
    }

    pub(super) fn hook_type(&self) -> Option<Ty> {
        matches!(self.classes.first()?.origin, Origin::Hook).then_some(Ty::Obj(0, 0))
    }

    pub(super) fn add_library_class(&mut self) {
        let kind = self.choices.of(&["Box", "Slot", "Pile", "Cell", "Chain", "Relay", "Herald"]);
        let item =
            if matches!(kind, "Cell" | "Chain") { self.copyable_type(2) } else { self.any_type() };
        let (t, maybe, unit) = (|| item.clone(), || item.optional(), || Ty::Unit);
        let own = Ty::Obj(self.classes.len(), 0);
        let (params, mut states) = match kind {
            "Box" => (
                vec![],
                vec![
                    state(
                        "Empty",
                        [step("put", [t()], unit(), [1]), step("scrap", [], unit(), [2])],
                    ),
                    state(
                        "Full",
                        [
                            step("open", [], t(), [2]),
                            step("take", [], t(), [0]),
                            step("swap", [t()], t(), [1]),
                        ],
                    ),
                ],
            ),
            "Slot" => (
                vec![],
                vec![
                    State {
                        is_droppable: true,
                        ..state("Idle", [step("load", [maybe()], unit(), [1])])
                    },
                    state(
                        "Loaded",
                        [
                            step("force", [t()], maybe(), [2]),
                            step("unload", [], maybe(), [0]),
                            step("isFull", [], Ty::Bool, [2, 0]),
                        ],
                    ),
                    state("Sure", [step("take", [], t(), [3])]),
                ],
            ),
            "Pile" => (
                vec![],
                vec![
                    state(
                        "Any",
                        [step("push", [t()], unit(), [1]), step("isEmpty", [], Ty::Bool, [2, 1])],
                    ),
                    state(
                        "Topped",
                        [
                            step("all", [], item.list(), [2]),
                            step("pop", [], t(), [0]),
                            step("push", [t()], unit(), [1]),
                        ],
                    ),
                ],
            ),
            "Cell" => (
                vec![t()],
                vec![state(
                    "Held",
                    [
                        step("get", [], t(), [0]),
                        step("set", [t()], unit(), [0]),
                        step("swap", [t()], t(), [0]),
                        step("both", [], item.list(), [0]),
                    ],
                )],
            ),
            "Chain" => (
                vec![t(), own.optional()],
                vec![state(
                    "Linked",
                    [
                        step("head", [], t(), [0]),
                        step("length", [], Ty::Int, [0]),
                        step("last", [], t(), [0]),
                        step("prepend", [t()], own, [0]),
                    ],
                )],
            ),
            "Herald" => (
                vec![Ty::Int],
                vec![
                    state(
                        "Alone",
                        [step("retitle", [Ty::Str], unit(), [1]), step("tell", [], unit(), [0])],
                    ),
                    state(
                        "Known",
                        [step("retitle", [Ty::Str], unit(), [1]), step("tell", [], unit(), [1])],
                    ),
                ],
            ),
            _ => (
                vec![Ty::Int],
                vec![
                    state("Fresh", [step("shift", [], unit(), [1])]),
                    state("Moved", [step("settle", [], unit(), [2])]),
                    state(
                        "Settled",
                        [step("shift", [], unit(), [3]), step("renew", [Ty::Int], unit(), [0])],
                    ),
                    state(
                        "Copied",
                        [step("both", [], Ty::Str, [4]), step("renew", [Ty::Int], unit(), [0])],
                    ),
                ],
            ),
        };
        if !matches!(kind, "Cell" | "Chain" | "Herald") {
            states.push(state("end", []));
        }
        let name = if matches!(kind, "Relay" | "Herald") {
            kind.to_owned()
        } else {
            format!("{kind}<{}>", self.spell(&item))
        };
        let origin = Origin::New(Signature::new(kind, params, Ty::Unit));
        self.classes.push(Rc::new(Class { name, states, origin }));
    }
}

fn state(name: &str, steps: impl Into<Vec<Step>>) -> State {
    State { name: name.to_owned(), is_droppable: false, steps: steps.into() }
}

fn step(name: &str, params: impl Into<Vec<Ty>>, result: Ty, next: impl Into<Vec<usize>>) -> Step {
    Step { method: Signature::new(name, params.into(), result), next: next.into() }
}
