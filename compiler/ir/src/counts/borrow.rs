//! Finds the references that need no count, because something else is sure to hold one.

use cranelift_entity::{EntitySet, PrimaryMap};
use rustc_hash::FxHashMap;

use super::liveness::Liveness;
use crate::analysis::Flows;
use crate::analysis::effects::{Effects, Fields};
use crate::*;

/// The steps spent on one reference's lifetime, after which it just takes a count.
const PATIENCE: usize = 2_000;

/// Why a borrowed reference is good: it was reached from `anchor`, through `fields`.
#[derive(Clone, Copy, Default)]
struct Loan {
    fields: Fields,
    /// An owned reference, or `None` for one that the caller keeps alive.
    anchor: Option<Value>,
}

pub fn choose(
    function: &Function,
    liveness: &Liveness,
    effects: &Effects,
    data: &Data,
) -> EntitySet<Value> {
    let block_writes = effects.block_writes(function);
    let all_writes = block_writes.values().fold(Fields::NONE, |all, &more| all | more);
    let mut borrowed = stable_values(function, liveness, all_writes, data);

    let mut last_uses = FxHashMap::default();
    for (block, contents) in &function.blocks {
        let insts = contents.insts.iter().enumerate();
        let uses = insts.flat_map(|(at, inst)| inst.args.iter().map(move |&arg| (at, arg)));
        let uses = uses.chain(contents.exit.uses().map(|value| (contents.insts.len(), value)));
        last_uses
            .extend(uses.filter(|it| liveness.is_tracked(it.1)).map(|(at, it)| ((block, it), at)));
    }
    let mut lifetimes = Lifetimes {
        function,
        liveness,
        effects,
        block_writes,
        last_uses,
        visitors: function.per_block(None),
    };
    let mut loans: FxHashMap<Value, Loan> = FxHashMap::default();
    for (block, contents) in &function.blocks {
        for (position, inst) in contents.insts.iter().enumerate() {
            let Some((value, holder, fields)) = lent(inst, liveness, data) else { continue };
            if borrowed.contains(value) {
                continue;
            }
            let is_owned = liveness.is_tracked(holder) && !borrowed.contains(holder);
            let own = Loan { fields: Fields::NONE, anchor: is_owned.then_some(holder) };
            let mut loan = loans.get(&holder).copied().unwrap_or(own);
            loan.fields |= fields;
            if lifetimes.is_good(value, loan, block, position + 1) {
                borrowed.insert(value);
                loans.insert(value, loan);
            }
        }
    }
    borrowed
}

/// A reference that `inst` finds in another, that other, and the field in between, if any.
fn lent(inst: &Inst, liveness: &Liveness, data: &Data) -> Option<(Value, Value, Fields)> {
    let fields = match inst.op {
        Op::Load(field) => Fields::watching(field, data),
        Op::Element(_) | Op::Peek(_) => Fields::NONE,
        _ => return None,
    };
    liveness.is_tracked(inst.results[0]).then(|| (inst.results[0], inst.args[0], fields))
}

/// The references that come only from borrowed parameters and constants, through fields that the
/// function never writes. A cursor that walks down a structure is one.
fn stable_values(
    function: &Function,
    liveness: &Liveness,
    writes: Fields,
    data: &Data,
) -> EntitySet<Value> {
    let (mut flows, mut unstable) = (Vec::new(), Vec::new());
    function.for_each_passing(|param, arg| {
        if liveness.is_tracked(arg) {
            flows.push((arg, param));
        }
    });
    unstable.extend(function.params().iter().filter(|&&param| !function.borrowed.contains(param)));
    for inst in function.insts() {
        match lent(inst, liveness, data) {
            Some((value, holder, fields)) if !fields.meets(writes) => flows.push((holder, value)),
            _ => unstable.extend(&inst.results),
        }
    }
    unstable.retain(|&value| liveness.is_tracked(value));
    let mut stable = EntitySet::new();
    let defined = function.blocks.values().flat_map(BlockData::defs);
    defined.filter(|&value| liveness.is_tracked(value)).for_each(|value| _ = stable.insert(value));
    unstable.iter().for_each(|&value| _ = stable.remove(value));
    Flows::new(flows).spread(unstable, |value| stable.remove(value));
    stable
}

struct Lifetimes<'a> {
    function: &'a Function,
    liveness: &'a Liveness,
    effects: &'a Effects,
    block_writes: PrimaryMap<Block, Fields>,
    /// Positions of instructions; the exit comes after them all.
    last_uses: FxHashMap<(Block, Value), usize>,
    visitors: PrimaryMap<Block, Option<Value>>,
}

impl Lifetimes<'_> {
    /// Whether a loan holds for all of a value's life, which starts at `first` in `home`.
    fn is_good(&mut self, value: Value, loan: Loan, home: Block, first: usize) -> bool {
        let (mut pending, mut steps) = (vec![(home, first)], 0);
        while let Some((block, start)) = pending.pop() {
            let BlockData { insts, exit, .. } = &self.function[block];
            let Some(end) = self.end_of(value, block) else { continue };
            // An instruction may release what it takes. An edge retains before it releases.
            let outlasts = |anchor| {
                self.end_of(anchor, block).is_some_and(|last| last > end || last == insts.len())
            };
            if !loan.anchor.is_none_or(outlasts) {
                return false;
            }
            if loan.fields.meets(self.block_writes[block]) {
                let span = &insts[start..insts.len().min(end + 1)];
                steps += span.len();
                let overwrites = |inst: &Inst| loan.fields.meets(self.effects.writes(inst.op));
                if steps > PATIENCE || span.iter().any(overwrites) {
                    return false;
                }
            }
            for &Edge { target, .. } in &exit.edges {
                if self.liveness.entering(target).binary_search(&value).is_ok()
                    && self.visitors[target].replace(value) != Some(value)
                {
                    pending.push((target, 0));
                }
            }
        }
        true
    }

    /// The last position in `block` at which `value` is needed.
    fn end_of(&self, value: Value, block: Block) -> Option<usize> {
        match self.liveness.leaving(block).binary_search(&value) {
            Ok(_) => Some(self.function[block].insts.len()),
            Err(_) => self.last_uses.get(&(block, value)).copied(),
        }
    }
}
