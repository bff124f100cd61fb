//! Facts about functions and programs, which passes share.

pub mod calls;
pub mod cfg;
pub mod effects;
pub mod loops;

use crate::Value;

/// Pairs of values, along which a property spreads from the first to the second.
pub struct Flows(Vec<(Value, Value)>);

impl Flows {
    pub fn new(mut pairs: Vec<(Value, Value)>) -> Flows {
        pairs.sort_unstable();
        Flows(pairs)
    }

    pub fn sources(&self) -> impl Iterator<Item = Value> {
        self.0.iter().map(|pair| pair.0)
    }

    /// Calls `mark` on all that `pending` leads to. It returns whether the mark is new.
    pub fn spread(&self, mut pending: Vec<Value>, mut mark: impl FnMut(Value) -> bool) {
        pending.dedup();
        while let Some(source) = pending.pop() {
            let start = self.0.partition_point(|pair| pair.0 < source);
            let targets = self.0[start..].iter().take_while(|pair| pair.0 == source);
            pending.extend(targets.map(|pair| pair.1).filter(|&target| mark(target)));
        }
    }
}
