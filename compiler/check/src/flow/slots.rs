//! A persistent array of values. Copies share their nodes, and each node sums up what is below it,
//! so forking, joining and searching cost in proportion to what differs, not to the array's size.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHasher;

use super::value::{Content, Value};

const BITS: u32 = 3;
const WIDTH: usize = 1 << BITS;

/// Every slot starts unset. Only arrays made for the same length are compared.
#[derive(Clone, Default)]
pub(super) struct Slots {
    root: Link,
    /// The bits of an index that the levels below the root decide.
    shift: u32,
}

type Link = Option<Rc<Node>>;

#[derive(Clone)]
struct Node {
    totals: Totals,
    below: Below,
}

#[derive(Clone)]
enum Below {
    Values([Value; WIDTH]),
    Nodes([Link; WIDTH]),
}

#[derive(Clone, Copy, Default)]
struct Totals {
    unfinished: u32,
    linear: u32,
    hash: u64,
    linear_hash: u64,
}

/// What [`Slots::find`] looks for.
#[derive(Clone, Copy)]
pub(super) enum Sought {
    Unfinished,
    Linear,
}

impl Slots {
    pub fn new(len: usize) -> Slots {
        let bits = usize::BITS - len.saturating_sub(1).leading_zeros();
        Slots { root: None, shift: bits.saturating_sub(1) / BITS * BITS }
    }

    pub fn emptied(&self) -> Slots {
        Slots { root: None, shift: self.shift }
    }

    pub fn get(&self, index: usize) -> Value {
        let (mut link, mut shift) = (&self.root, self.shift);
        while let Some(node) = link {
            match &node.below {
                Below::Values(values) => return values[index % WIDTH],
                Below::Nodes(nodes) => link = &nodes[(index >> shift) % WIDTH],
            }
            shift -= BITS;
        }
        Value::default()
    }

    pub fn set(&mut self, index: usize, value: Value) {
        edit(&mut self.root, self.shift, index, &|below, at| {
            if let Below::Values(values) = below {
                values[at] = value;
            }
        });
    }

    /// Unsets `first` and every slot after it.
    pub fn clear_from(&mut self, first: usize) {
        if self.root.is_some() {
            edit(&mut self.root, self.shift, first, &|below, at| match below {
                Below::Values(values) => values[at..].fill(Value::default()),
                Below::Nodes(nodes) => nodes[at + 1..].fill(None),
            });
        }
    }

    /// The slots from `first` on that hold what is sought.
    pub fn find(&self, sought: Sought, first: usize) -> Vec<(usize, Value)> {
        let mut found = Vec::new();
        find(&self.root, self.shift, 0, (sought, first), &mut found);
        found
    }

    /// Each index at which the two differ, with both values; and the nodes visited to tell.
    pub fn differences(&self, other: &Slots) -> (Vec<(usize, Value, Value)>, usize) {
        let mut found = Vec::new();
        let visited = differences(&self.root, &other.root, self.shift, 0, &mut found);
        (found, visited)
    }

    /// Equal for arrays whose linear values are in the same slots, and seldom otherwise.
    pub fn linear_pattern(&self) -> u64 {
        totals(&self.root).linear_hash
    }
}

impl PartialEq for Slots {
    fn eq(&self, other: &Slots) -> bool {
        totals(&self.root).hash == totals(&other.root).hash && self.differences(other).0.is_empty()
    }
}

impl Eq for Slots {}

impl Hash for Slots {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(totals(&self.root).hash);
    }
}

/// Applies `change` to each node on the way to `index`, with the position that leads there.
fn edit(link: &mut Link, shift: u32, index: usize, change: &impl Fn(&mut Below, usize)) {
    let node = Rc::make_mut(link.get_or_insert_with(|| {
        let below = if shift == 0 {
            Below::Values(Default::default())
        } else {
            Below::Nodes(Default::default())
        };
        Rc::new(Node { totals: Totals::default(), below })
    }));
    let at = (index >> shift) % WIDTH;
    change(&mut node.below, at);
    node.totals = Totals::default();
    match &mut node.below {
        Below::Values(values) => {
            for (index, &value) in (index - at..).zip(values.iter()) {
                node.totals.add(Totals::of(index, value));
            }
        }
        Below::Nodes(nodes) => {
            edit(&mut nodes[at], shift - BITS, index, change);
            nodes.iter().for_each(|child| node.totals.add(totals(child)));
        }
    }
}

fn find(
    link: &Link,
    shift: u32,
    base: usize,
    query: (Sought, usize),
    found: &mut Vec<(usize, Value)>,
) {
    let (sought, first) = query;
    let Some(node) = link else { return };
    if node.totals.count(sought) == 0 || base + (WIDTH << shift) <= first {
        return;
    }
    match &node.below {
        Below::Values(values) => found.extend((base..).zip(*values).filter(|&(index, value)| {
            index >= first && Totals::of(index, value).count(sought) > 0
        })),
        Below::Nodes(nodes) => {
            for (at, child) in nodes.iter().enumerate() {
                find(child, shift - BITS, base + (at << shift), query, found);
            }
        }
    }
}

fn differences(
    left: &Link,
    right: &Link,
    shift: u32,
    base: usize,
    found: &mut Vec<(usize, Value, Value)>,
) -> usize {
    if left.as_ref().map(Rc::as_ptr) == right.as_ref().map(Rc::as_ptr) {
        return 0;
    }
    if shift == 0 {
        let pairs = (0..WIDTH).map(|at| (base + at, value_at(left, at), value_at(right, at)));
        found.extend(pairs.filter(|(_, left, right)| !left.same(*right)));
        return 1;
    }
    let visit = |at: usize| {
        differences(
            child_at(left, at),
            child_at(right, at),
            shift - BITS,
            base + (at << shift),
            found,
        )
    };
    1 + (0..WIDTH).map(visit).sum::<usize>()
}

fn value_at(link: &Link, at: usize) -> Value {
    match link.as_deref() {
        Some(Node { below: Below::Values(values), .. }) => values[at],
        _ => Value::default(),
    }
}

fn child_at(link: &Link, at: usize) -> &Link {
    match link.as_deref() {
        Some(Node { below: Below::Nodes(nodes), .. }) => &nodes[at],
        _ => &None,
    }
}

fn totals(link: &Link) -> Totals {
    link.as_ref().map_or(Totals::default(), |node| node.totals)
}

impl Totals {
    fn of(index: usize, value: Value) -> Totals {
        if value.content == Content::Unset {
            return Totals::default();
        }
        let linear = value.is_linear();
        Totals {
            unfinished: value.is_unfinished().into(),
            linear: linear.into(),
            hash: scrambled((index, value.content, value.nullable)),
            linear_hash: if linear { scrambled(index + 1) } else { 0 },
        }
    }

    fn add(&mut self, other: Totals) {
        self.unfinished += other.unfinished;
        self.linear += other.linear;
        self.hash = self.hash.wrapping_add(other.hash);
        self.linear_hash = self.linear_hash.wrapping_add(other.linear_hash);
    }

    fn count(self, sought: Sought) -> u32 {
        match sought {
            Sought::Unfinished => self.unfinished,
            Sought::Linear => self.linear,
        }
    }
}

/// Hashes are summed, so they must not be linear in their input, as Fx's nearly is.
fn scrambled(key: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    key.hash(&mut hasher);
    let bits = hasher.finish();
    let bits = (bits ^ (bits >> 31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits ^ (bits >> 29)
}

#[cfg(test)]
mod tests {
    use moolc_syntax::Span;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn behaves_as_a_vector(len in 1..700usize, steps in prop::collection::vec((0..700usize, 0..4u8), 0..60)) {
            let contents = [Content::Plain, Content::Opaque, Content::LinearList { droppable: true }];
            let (mut slots, mut model) = (Slots::new(len), vec![Value::default(); len]);
            for (index, action) in steps {
                let (index, before, old) = (index % len, slots.clone(), model.clone());
                if let Some(&content) = contents.get(action as usize) {
                    model[index] = Value::new(content, Span::default());
                    slots.set(index, model[index]);
                } else {
                    model[index..].fill(Value::default());
                    slots.clear_from(index);
                }
                let changed: Vec<_> = (0..len).filter(|&at| !old[at].same(model[at])).collect();
                prop_assert_eq!(before == slots, changed.is_empty());
                prop_assert_eq!(before.differences(&slots).0.iter().map(|it| it.0).collect::<Vec<_>>(), changed);
                let owing: Vec<_> = (index / 2..len).filter(|&at| model[at].is_unfinished()).collect();
                prop_assert_eq!(slots.find(Sought::Unfinished, index / 2).iter().map(|it| it.0).collect::<Vec<_>>(), owing);
                prop_assert!((0..len).all(|at| slots.get(at).same(model[at]) && before.get(at).same(old[at])));
            }
        }
    }
}
