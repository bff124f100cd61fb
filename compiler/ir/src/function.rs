//! Functions in SSA form: blocks with parameters, instructions and exits.

use std::ops::{Index, IndexMut};

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap};
use smallvec::{SmallVec, smallvec};

use crate::{Block, Op, Site, Type, Value, Var};

pub type Values = SmallVec<[Value; 4]>;

/// Between passes, every block is reachable, they are numbered in reverse postorder, and each
/// loop is entered only through its header.
#[derive(Clone, Debug)]
pub struct Function {
    /// As a debugger shows it: `Class.method`. Not always unique.
    pub name: String,
    /// Where it is declared, or [`Site::NONE`] if the compiler made it up.
    pub site: Site,
    pub results: Vec<Type>,
    pub blocks: PrimaryMap<Block, BlockData>,
    pub types: PrimaryMap<Value, Type>,
    /// Mutable variables, which exist only until [`crate::ssa`] has run.
    pub variables: PrimaryMap<Var, Type>,
    /// The parameters, of the function or of a block, that are passed without a count.
    pub borrowed: EntitySet<Value>,
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vec<Value>,
    pub insts: Vec<Inst>,
    pub exit: Exit,
    /// It seldom runs, so its code is best kept out of the way.
    pub is_rare: bool,
    pub heat: Heat,
}

/// How much the speed of a block matters. The last pass of the optimiser says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Heat {
    #[default]
    Plain,
    Loop,
    /// In a loop that makes no calls, so that its values can stay in registers.
    TightLoop,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: Values,
    pub results: Values,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct Exit {
    pub kind: ExitKind,
    pub args: Values,
    pub edges: SmallVec<[Edge; 2]>,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExitKind {
    Jump,
    /// Takes the first edge if the operand is true, else the second.
    Branch,
    /// One edge for each label, then one for all other values.
    Switch(Box<[i64]>),
    Return,
    Unreachable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub target: Block,
    pub args: Values,
}

impl Block {
    /// Its parameters are the function's, and no edge leads to it.
    pub const ENTRY: Block = Block(0);
}

impl Function {
    pub fn new(name: String, site: Site) -> Function {
        Function {
            name,
            site,
            results: Vec::new(),
            blocks: PrimaryMap::from_iter([BlockData::default()]),
            types: PrimaryMap::new(),
            variables: PrimaryMap::new(),
            borrowed: EntitySet::new(),
        }
    }

    pub fn params(&self) -> &[Value] {
        &self[Block::ENTRY].params
    }

    /// Whether a call gives up a count for the argument at `position`.
    pub fn takes(&self, position: usize) -> bool {
        !self.borrowed.contains(self.params()[position])
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    /// Calls `visit` with each parameter of a block and each value that an edge passes to it.
    pub(crate) fn for_each_passing(&self, mut visit: impl FnMut(Value, Value)) {
        for edge in self.blocks.values().flat_map(|block| &block.exit.edges) {
            for (&param, &arg) in self[edge.target].params.iter().zip(&edge.args) {
                visit(param, arg);
            }
        }
    }

    /// A table with `initial` for each value.
    pub(crate) fn per_value<T: Clone>(&self, initial: T) -> PrimaryMap<Value, T> {
        vec![initial; self.types.len()].into()
    }

    pub(crate) fn per_block<T: Clone>(&self, initial: T) -> PrimaryMap<Block, T> {
        vec![initial; self.blocks.len()].into()
    }

    pub(crate) fn has_loop(&self) -> bool {
        self.blocks.iter().any(|(id, block)| block.exit.edges.iter().any(|edge| edge.target <= id))
    }

    /// The constants that are integers or booleans.
    pub(crate) fn integer_constants(&self) -> PrimaryMap<Value, Option<i64>> {
        let mut constants = self.per_value(None);
        for inst in self.insts() {
            if let Op::Const(constant) = inst.op {
                constants[inst.results[0]] = constant.integer();
            }
        }
        constants
    }

    /// Drops the other parameters of blocks, with what edges pass to them.
    pub(crate) fn retain_params(&mut self, is_kept: impl Fn(Value) -> bool) {
        for block in self.blocks.keys() {
            let mut edges = std::mem::take(&mut self[block].exit.edges);
            for edge in &mut edges {
                let mut params = self[edge.target].params.iter();
                edge.args.retain(|_| params.next().is_some_and(|&param| is_kept(param)));
            }
            self[block].exit.edges = edges;
        }
        self.blocks.values_mut().for_each(|block| block.params.retain(|&param| is_kept(param)));
    }

    /// Numbers the values that are left in order, without gaps.
    pub(crate) fn compact(&mut self) {
        let (mut types, mut numbers) = (PrimaryMap::new(), self.per_value(Value::new(0)));
        let mut borrowed = EntitySet::new();
        for block in self.blocks.values_mut() {
            block.defs().for_each(|value| numbers[value] = types.push(self.types[value]));
            block.rename(|value| numbers[value]);
        }
        self.borrowed.iter().for_each(|param| _ = borrowed.insert(numbers[param]));
        (self.types, self.borrowed) = (types, borrowed);
    }

    pub(crate) fn use_counts(&self) -> PrimaryMap<Value, u32> {
        let mut counts = self.per_value(0);
        for block in self.blocks.values() {
            block.uses().for_each(|value| counts[value] += 1);
        }
        counts
    }
}

impl Index<Block> for Function {
    type Output = BlockData;

    fn index(&self, block: Block) -> &BlockData {
        &self.blocks[block]
    }
}

impl IndexMut<Block> for Function {
    fn index_mut(&mut self, block: Block) -> &mut BlockData {
        &mut self.blocks[block]
    }
}

impl BlockData {
    pub(crate) fn uses(&self) -> impl Iterator<Item = Value> {
        self.insts.iter().flat_map(|inst| inst.args.iter().copied()).chain(self.exit.uses())
    }

    pub(crate) fn defs(&self) -> impl Iterator<Item = Value> {
        self.params.iter().chain(self.insts.iter().flat_map(|inst| &inst.results)).copied()
    }

    /// Renames both definitions and uses.
    pub(crate) fn rename(&mut self, new_name: impl Fn(Value) -> Value) {
        let in_insts =
            self.insts.iter_mut().flat_map(|it| it.args.iter_mut().chain(&mut it.results));
        let all = self.params.iter_mut().chain(in_insts).chain(self.exit.uses_mut());
        all.for_each(|value| *value = new_name(*value));
    }

    pub(crate) fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(self.exit.uses_mut())
    }
}

impl Inst {
    pub fn new(op: Op, args: &[Value], results: &[Value], site: Site) -> Inst {
        Inst { op, args: Values::from_slice(args), results: Values::from_slice(results), site }
    }
}

impl Default for Exit {
    fn default() -> Exit {
        let (args, edges) = Default::default();
        Exit { kind: ExitKind::Unreachable, args, edges, site: Site::NONE }
    }
}

impl Exit {
    pub(crate) fn jump(edge: Edge, site: Site) -> Exit {
        Exit { kind: ExitKind::Jump, args: Values::new(), edges: smallvec![edge], site }
    }

    pub(crate) fn always_take(&mut self, edge: usize) {
        *self = Exit::jump(self.edges.swap_remove(edge), self.site);
    }

    /// The position of the edge that a branch or switch takes for `value`; true is 1.
    pub(crate) fn edge_for(&self, value: i64) -> usize {
        match &self.kind {
            ExitKind::Switch(labels) => {
                labels.iter().position(|&label| label == value).unwrap_or(labels.len())
            }
            _ => usize::from(value == 0),
        }
    }

    pub(crate) fn uses(&self) -> impl Iterator<Item = Value> {
        self.args.iter().chain(self.edges.iter().flat_map(|edge| &edge.args)).copied()
    }

    pub(crate) fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.args.iter_mut().chain(self.edges.iter_mut().flat_map(|edge| &mut edge.args))
    }
}

impl From<Block> for Edge {
    fn from(target: Block) -> Edge {
        Edge { target, args: Values::new() }
    }
}

/// Values that stand for others, gathered during a pass and applied at its end.
#[derive(Default)]
pub(crate) struct Replacements {
    targets: Vec<Value>,
}

impl Replacements {
    pub fn insert(&mut self, old: Value, new: Value) {
        let known = self.targets.len();
        self.targets.extend((known..=old.index()).map(Value::new));
        self.targets[old.index()] = self.resolve(new);
    }

    pub fn resolve(&mut self, value: Value) -> Value {
        let mut last = value;
        while let Some(&next) = self.targets.get(last.index()).filter(|&&next| next != last) {
            last = next;
        }
        // Shortening the chain keeps a long one from being walked again.
        let mut link = value;
        while link != last {
            link = std::mem::replace(&mut self.targets[link.index()], last);
        }
        last
    }

    pub fn rewrite<'a>(&mut self, values: impl IntoIterator<Item = &'a mut Value>) {
        values.into_iter().for_each(|value| *value = self.resolve(*value));
    }

    pub fn apply(mut self, function: &mut Function) {
        if !self.targets.is_empty() {
            function.blocks.values_mut().for_each(|block| self.rewrite(block.uses_mut()));
        }
    }
}
