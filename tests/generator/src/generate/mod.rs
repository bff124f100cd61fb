//! Writes random programs that are valid by construction.
//!
//! The generator keeps its own model of each variable's exact state (`body`). Wherever paths meet,
//! it writes the calls that bring them to one state (`coerce`). Every usage has a *spine*, a path
//! of plain calls through all its states, so any state can be made and any object finished. A class
//! uses only earlier ones, and each loop is counted, so programs end.

mod body;
mod calls;
mod classes;
mod coerce;
mod collections;
mod conditions;
mod expressions;
mod flow;
mod hazards;
mod helpers;
mod knobs;
mod library;
mod loops;
mod methods;
mod model;
mod protocols;
mod statements;
mod strays;
mod threads;
mod usages;
mod utilities;

use std::collections::BTreeSet;
use std::rc::Rc;

pub use knobs::{Feature, Slip};
use rustc_hash::FxHashMap;

use self::body::Body;
use self::helpers::Helper;
use self::model::{Class, Ty};
use crate::choices::Choices;
use crate::text::indent;

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Whether threads may run side by side as they please, so that output depends on the schedule.
    pub unordered: bool,
    /// Few, short methods, most of them about threads: small enough to search without reduction.
    pub tiny: bool,
    /// Breaks one of the generator's own rules, at the chance with this number.
    pub slip: Option<(Slip, usize)>,
}

#[derive(Clone, Debug)]
pub struct Generated {
    pub text: String,
    pub choices: Choices,
    pub features: BTreeSet<Feature>,
    /// How many chances there were for each slip.
    pub chances: FxHashMap<Slip, usize>,
}

pub fn generate(choices: Choices, style: Style) -> Generated {
    let mut generator = Generator {
        choices,
        style,
        is_short: true,
        emphasis: FxHashMap::default(),
        features: BTreeSet::new(),
        chances: FxHashMap::default(),
        classes: Vec::new(),
        body: Body::default(),
        names: 0,
        declarations: String::new(),
        members: String::new(),
        statics: String::new(),
        helpers: Vec::new(),
        utilities: FxHashMap::default(),
    };
    let text = generator.program();
    let Generator { choices, features, chances, .. } = generator;
    Generated { text: indent(&text), choices, features, chances }
}

struct Generator {
    choices: Choices,
    style: Style,
    /// Most programs are short, as several short ones find more than a long one.
    is_short: bool,
    /// Each program stresses some features and lacks others, which finds more than an even mix.
    emphasis: FxHashMap<Feature, usize>,
    features: BTreeSet<Feature>,
    chances: FxHashMap<Slip, usize>,
    /// Those that are complete, and so may be used.
    classes: Vec<Rc<Class>>,
    body: Body,
    names: usize,
    declarations: String,
    /// The methods of the class being written, and those of the class `Util`.
    members: String,
    statics: String,
    helpers: Vec<Rc<Helper>>,
    /// The static methods that make or show a value of each type.
    utilities: FxHashMap<(&'static str, Ty), (String, usize)>,
}

impl Generator {
    fn program(&mut self) -> String {
        for &feature in Feature::ALL {
            let weight = self.choices.of(&[0, 1, 1, 1, 2, 4]);
            self.emphasis.insert(feature, weight);
        }
        self.emphasis.insert(Feature::Basics, 1);
        self.is_short = self.style.tiny || !self.choices.one_in(5);
        if self.style.unordered {
            self.emphasis.insert(Feature::Spawn, if self.style.tiny { 8 } else { 3 });
        } else if !self.choices.one_in(3) {
            // With no threads, the optimiser may do away with locks and atomic counts.
            let threaded = [Feature::Spawn, Feature::Workers, Feature::Await, Feature::Channels];
            self.emphasis.extend(threaded.map(|feature| (feature, 0)));
        }
        if self.wants(Feature::Callbacks, 1) {
            self.add_hook();
        }
        for _ in 0..self.choices.between(1, if self.is_short { 2 } else { 3 }) {
            self.add_protocol();
            if self.wants(Feature::Generics, 3) {
                self.add_library_class();
            }
        }
        self.write_main();
        let mut text = std::mem::take(&mut self.declarations);
        if !self.statics.is_empty() {
            text += &format!("class Util {{\n{}}}\n", self.statics);
        }
        library::complete(text)
    }

    /// Whether to use `feature` here, about once in `odds` times if the program has it.
    fn wants(&mut self, feature: Feature, odds: usize) -> bool {
        let weight = self.emphasis[&feature];
        let wanted = weight > 0 && self.choices.one_in(odds.div_ceil(weight).max(odds.min(2)));
        if wanted {
            self.features.insert(feature);
        }
        wanted
    }

    /// Whether to break a rule here.
    fn slips(&mut self, slip: Slip) -> bool {
        let chances = self.chances.entry(slip).or_default();
        *chances += 1;
        self.style.slip == Some((slip, *chances - 1))
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }
}

/// Adds a line to the body being written.
macro_rules! emit {
    ($generator:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $generator.line(&line)
    }};
}
use emit;
