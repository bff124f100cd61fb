//! Folds each instruction, and reuses what is already known: pure results, and the values of fields.

use cranelift_entity::PrimaryMap;
use mool_abi::Symbol;
use rustc_hash::FxHashMap;

use super::fold::{Definition, Folded, Folder};
use crate::analysis::cfg::{self, Cfg};
use crate::analysis::effects::{Effects, Fields};
use crate::*;

/// The fields whose values are remembered at once. The oldest is forgotten first.
const REMEMBERED_FIELDS: usize = 24;

/// `lengths` pairs parameters that are lists with others of their blocks that hold their lengths.
pub fn run(
    function: &mut Function,
    lengths: &[(Block, Value, Value)],
    effects: &Effects,
    data: &Data,
) {
    let cfg = Cfg::new(function);
    let on_the_way = writes_since_dominator(function, &cfg, effects);
    let mut pass = Pass {
        data,
        effects,
        cfg: &cfg,
        block: Block::ENTRY,
        definitions: function.per_value(None),
        twins: function.types.keys().collect(),
        available: FxHashMap::default(),
        memory: Vec::new(),
        replacements: Replacements::default(),
    };
    for &(block, list, length) in lengths {
        pass.available.insert(pass.key(Op::Length, &[list]), (block, length));
    }
    let mut memories = function.per_block(Vec::new());
    for block in cfg.preorder() {
        pass.block = block;
        pass.memory.clone_from(&memories[cfg.parent[block]]);
        pass.forget(on_the_way[block]);
        let BlockData { insts, exit, .. } = &mut function.blocks[block];
        insts.retain_mut(|inst| pass.visit(inst, &function.types));
        pass.finish(exit, &function.types);
        memories[block] = std::mem::take(&mut pass.memory);
    }
    cfg::renumber(function);
}

/// For each block, what may be written between the end of its dominator and its own start.
fn writes_since_dominator(
    function: &Function,
    cfg: &Cfg,
    effects: &Effects,
) -> PrimaryMap<Block, Fields> {
    let own = effects.block_writes(function);
    let mut between = function.per_block(Fields::NONE);
    let mut visitors = function.per_block(Block::ENTRY);
    let mut gather = |between: &mut PrimaryMap<Block, Fields>, join: Block, source: Block| {
        let mut block = source;
        while block != cfg.parent[join] && std::mem::replace(&mut visitors[block], join) != join {
            let writes = own[block] | between[block];
            between[join] |= writes;
            block = cfg.parent[block];
        }
    };
    // A block's answer needs those of the blocks on the way, which its dominator also dominates:
    // either deeper in the tree, or earlier children of the same parent.
    let mut depths = function.per_block(0);
    let mut order: Vec<Block> = function.blocks.keys().skip(1).collect();
    order.iter().for_each(|&block| depths[block] = depths[cfg.parent[block]] + 1);
    order.sort_by_key(|&block| std::cmp::Reverse(depths[block]));
    for join in order {
        cfg.predecessors[join].iter().for_each(|&source| gather(&mut between, join, source));
    }
    between
}

type Key = (Op, [Option<Value>; 2]);

/// A field whose value is known.
#[derive(Clone, Copy)]
struct Known {
    record: Value,
    field: Field,
    /// `None` once it has been moved out.
    value: Option<Value>,
    /// A reference that was stored has given away its count: loading it again is the cheaper way.
    is_reusable: bool,
}

struct Pass<'a> {
    data: &'a Data,
    effects: &'a Effects,
    cfg: &'a Cfg,
    block: Block,
    definitions: PrimaryMap<Value, Option<Definition>>,
    /// For each value, the first that is known to be equal, even if it cannot replace it.
    twins: PrimaryMap<Value, Value>,
    available: FxHashMap<Key, (Block, Value)>,
    memory: Vec<Known>,
    replacements: Replacements,
}

impl Pass<'_> {
    /// Whether the instruction is still needed.
    fn visit(&mut self, inst: &mut Inst, types: &PrimaryMap<Value, Type>) -> bool {
        self.replacements.rewrite(&mut inst.args);
        while let Some(folded) = self.folder(types).fold(inst.op, &inst.args) {
            match folded {
                Folded::Value(value) => return self.replace(inst, value),
                Folded::Const(constant) => {
                    (inst.op, inst.args) = (Op::Const(constant), Values::new())
                }
                Folded::Op(op, args) => {
                    let count = if let Op::Unary(_) = op { 1 } else { 2 };
                    (inst.op, inst.args) = (op, Values::from_slice(&args[..count]));
                }
            }
        }
        if let [result] = inst.results[..] {
            self.definitions[result] = Some(Definition::of(inst));
        }
        match inst.op {
            // Nulls of different types must stay apart.
            Op::Const(Const::Null) => {}
            op if op.is_pure() => match self.find(op, &inst.args) {
                Some(value) => return self.replace(inst, value),
                None => self.provide(op, &inst.args, inst.results[0]),
            },
            Op::Check(_) => {
                return self.folder(types).constant(inst.args[0]) != Some(Const::Bool(true));
            }
            Op::Load(field) | Op::Take(field) => return self.read(inst, field, types),
            _ => self.note_effects(inst, types),
        }
        true
    }

    fn read(&mut self, inst: &mut Inst, field: Field, types: &PrimaryMap<Value, Type>) -> bool {
        let (record, result) = (self.twins[inst.args[0]], inst.results[0]);
        let is_take = matches!(inst.op, Op::Take(_));
        match self.memory.iter().rfind(|it| (it.record, it.field) == (record, field)) {
            Some(&Known { value: Some(value), is_reusable, .. }) => {
                // Moving out a constant need not clear the field, as there is no count to move.
                if self.folder(types).constant(value).is_some() || is_reusable && !is_take {
                    return self.replace(inst, value);
                }
                self.twins[result] = self.twins[value];
            }
            Some(_) if types[result] == self.data[field].ty => {
                (inst.op, inst.args) = (Op::Const(self.data.unset(types[result]).0), Values::new());
                return self.visit(inst, types);
            }
            _ => {}
        }
        if is_take {
            self.memory.retain(|known| known.field != field);
        }
        self.remember(Known {
            record,
            field,
            value: (!is_take).then_some(result),
            is_reusable: true,
        });
        true
    }

    fn note_effects(&mut self, inst: &mut Inst, types: &PrimaryMap<Value, Type>) {
        let stored = |record, field, value: Value| Known {
            record,
            field,
            value: Some(value),
            is_reusable: !types[value].is_counted(),
        };
        match inst.op {
            Op::Store(field) => {
                self.memory.retain(|known| known.field != field);
                self.remember(stored(self.twins[inst.args[0]], field, inst.args[1]));
            }
            Op::New(shape) => {
                for (&field, &value) in self.data[shape].record().fields.iter().zip(&inst.args) {
                    self.remember(stored(inst.results[0], field, value));
                }
            }
            Op::Unique(_) => {
                if let Some(length) = self.find(Op::Length, &inst.args) {
                    self.provide(Op::Length, &inst.results, length);
                }
            }
            Op::SetLength => self.provide(Op::Length, &inst.args[..1], inst.args[1]),
            Op::Runtime(Symbol::ListCloseGap | Symbol::MapRemoveWord | Symbol::MapRemoveString) => {
                self.available.remove(&self.key(Op::Length, &inst.args[..1]));
            }
            Op::Entry(_) => {
                let is_string = types[inst.args[1]].is_counted();
                let search = if is_string { Symbol::MapFindString } else { Symbol::MapFindWord };
                inst.args[2] =
                    self.find(Op::Runtime(search), &inst.args[..2]).unwrap_or(inst.args[2]);
            }
            op => self.forget(self.effects.writes(op)),
        }
    }

    fn finish(&mut self, exit: &mut Exit, types: &PrimaryMap<Value, Type>) {
        self.replacements.rewrite(exit.uses_mut());
        if exit.edges.len() < 2 {
            return;
        }
        if let Some(constant) = self.folder(types).constant(exit.args[0]).and_then(Const::integer) {
            exit.always_take(exit.edge_for(constant));
        } else if exit.kind == ExitKind::Branch
            && let Some(Definition { op: Op::Unary(Unary::Not), args }) =
                self.definitions[exit.args[0]]
        {
            exit.args[0] = args[0];
            exit.edges.swap(0, 1);
        }
    }

    fn folder<'f>(&'f self, types: &'f PrimaryMap<Value, Type>) -> Folder<'f> {
        Folder { definitions: &self.definitions, types, data: self.data }
    }

    fn replace(&mut self, inst: &Inst, value: Value) -> bool {
        self.replacements.insert(inst.results[0], value);
        false
    }

    fn key(&self, op: Op, args: &[Value]) -> Key {
        (op, [0, 1].map(|position| args.get(position).map(|&arg| self.twins[arg])))
    }

    fn find(&self, op: Op, args: &[Value]) -> Option<Value> {
        let &(block, value) = self.available.get(&self.key(op, args))?;
        self.cfg.dominates(block, self.block).then_some(value)
    }

    fn provide(&mut self, op: Op, args: &[Value], value: Value) {
        self.available.insert(self.key(op, args), (self.block, value));
    }

    fn remember(&mut self, known: Known) {
        if self.memory.len() == REMEMBERED_FIELDS {
            self.memory.remove(0);
        }
        self.memory.push(known);
    }

    fn forget(&mut self, writes: Fields) {
        if writes != Fields::NONE {
            self.memory.retain(|known| !writes.meets(Fields::watching(known.field, self.data)));
        }
    }
}
