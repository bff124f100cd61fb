//! Checks the invariants of the IR. A fault found here is a bug in a pass.

use std::mem::discriminant;

use cranelift_entity::PrimaryMap;

use crate::analysis::cfg::{self, Cfg};
use crate::*;

type Outcome = Result<(), String>;

/// Checks the shape of the graph, that definitions dominate uses, and that types agree.
pub fn verify(function: &Function, data: &Data, signatures: &Signatures) -> Outcome {
    let predecessors = cfg::predecessors(function);
    for (block, sources) in &predecessors {
        let is_ordered = sources.first().is_some_and(|&source| source < block);
        let is_fine = if block == Block::ENTRY { sources.is_empty() } else { is_ordered };
        ensure(is_fine, || format!("{block} is unreachable or out of order"))?;
    }
    let cfg = Cfg::new(function);
    let mut homes = function.per_value(None);
    let verifier = Verifier { function, data, signatures };
    for (block, contents) in &function.blocks {
        define(&mut homes, &contents.params, block)?;
        let is_defined = |homes: &Homes, value: Value| {
            let dominates = homes[value].is_some_and(|home| cfg.dominates(home, block));
            ensure(dominates, || format!("{value} is not defined in {block}"))
        };
        for inst in &contents.insts {
            inst.args.iter().try_for_each(|&arg| is_defined(&homes, arg))?;
            ensure(verifier.is_well_typed(inst), || format!("ill-typed in {block}: {inst:?}"))?;
            define(&mut homes, &inst.results, block)?;
        }
        contents.exit.uses().try_for_each(|value| is_defined(&homes, value))?;
        ensure(verifier.is_good_exit(&contents.exit), || format!("bad exit from {block}"))?;
        for &Edge { target, .. } in &contents.exit.edges {
            let is_natural = target > block || cfg.dominates(target, block);
            ensure(is_natural, || format!("the loop at {target} has a second entry"))?;
        }
    }
    Ok(())
}

/// The types of each function's parameters and results, which no pass changes.
pub struct Signatures(PrimaryMap<FuncId, (Vec<Type>, Vec<Type>)>);

impl Signatures {
    pub fn new(module: &Module) -> Signatures {
        let signature = |function: &Function| {
            let params = function.params().iter().map(|&param| function.types[param]);
            (params.collect(), function.results.clone())
        };
        Signatures(module.functions.values().map(signature).collect())
    }
}

pub(crate) fn ensure(condition: bool, fault: impl FnOnce() -> String) -> Outcome {
    if condition { Ok(()) } else { Err(fault()) }
}

type Homes = PrimaryMap<Value, Option<Block>>;

fn define(homes: &mut Homes, values: &[Value], block: Block) -> Outcome {
    values.iter().try_for_each(|&value| {
        ensure(homes[value].replace(block).is_none(), || format!("{value} is defined twice"))
    })
}

struct Verifier<'a> {
    function: &'a Function,
    data: &'a Data,
    signatures: &'a Signatures,
}

impl Verifier<'_> {
    fn is_good_exit(&self, exit: &Exit) -> bool {
        let (operands, edges): (&[Type], _) = match &exit.kind {
            ExitKind::Jump => (&[], 1),
            ExitKind::Branch => (&[Type::Bool], 2),
            ExitKind::Switch(labels) => (&[Type::Int], labels.len() + 1),
            ExitKind::Return => (&self.function.results, 0),
            ExitKind::Unreachable => (&[], 0),
        };
        let fits =
            |edge: &Edge| self.fit(&edge.args, &self.types(&self.function[edge.target].params));
        self.fit(&exit.args, operands) && exit.edges.len() == edges && exit.edges.iter().all(fits)
    }

    fn is_well_typed(&self, inst: &Inst) -> bool {
        use Type::{Bool, Int};
        let is = |args: &[Type], results: &[Type]| {
            self.fit(&inst.args, args) && self.fit(&inst.results, results)
        };
        let first = inst.args.first().map_or(Int, |&arg| self.function.types[arg]);
        let record = |field: Field| Type::Ref(self.data[field].record);
        let part =
            |part: u8| first.shape().and_then(|id| self.data[id].element().get(part as usize));
        match inst.op {
            Op::Const(_) => inst.args.is_empty() && inst.results.len() == 1,
            Op::Unary(_) => inst.args.len() == 1 && !first.is_counted(),
            Op::Binary(_) => is(&[first, first], &[first]) && !first.is_counted(),
            Op::Compare(_) => is(&[first, first], &[Bool]),
            Op::Check(_) => first == Bool && inst.results.is_empty(),
            Op::Get(_) | Op::Set(_) => false,
            Op::Call(callee) => is(&self.signatures.0[callee].0, &self.signatures.0[callee].1),
            Op::Spawn(body) => is(&self.signatures.0[body].0, &[]),
            Op::New(shape) => {
                let fields = self.data[shape].record().fields.iter();
                is(&fields.map(|&id| self.data[id].ty).collect::<Vec<_>>(), &[Type::Ref(shape)])
            }
            Op::Load(id) | Op::Take(id) | Op::AtomicLoad(id) => {
                is(&[record(id)], &[self.data[id].ty])
            }
            Op::Store(id) | Op::AtomicStore(id) => is(&[record(id), self.data[id].ty], &[]),
            Op::RacyBegin(id) | Op::RacyEnd(id) => is(&[record(id)], &[]),
            Op::ShapeOf | Op::Length => first.is_counted() && is(&[first], &[Int]),
            Op::ByteAt => is(&[Type::STRING, Int], &[Int]),
            Op::Element(at) | Op::TakeElement(at) => {
                part(at).is_some_and(|&ty| is(&[first, Int], &[ty]))
            }
            Op::SetElement(at) => part(at).is_some_and(|&ty| is(&[first, Int, ty], &[])),
            Op::SetLength => first.is_counted() && is(&[first, Int], &[]),
            Op::Unique(_) | Op::Reserve(_) | Op::Copy => self.fit(&inst.results, &[first]),
            Op::Entry(_) => self.fit(&inst.results, &[first, Int]),
            Op::Lock(shape) => is(&[Type::Ref(shape), Int], &[]),
            Op::Unlock(shape) => is(&[Type::Ref(shape)], &[]),
            Op::Retain | Op::Release => first.is_counted() && is(&[first], &[]),
            Op::Runtime(_) | Op::Text(_) | Op::Await(..) | Op::Peek(_) => true,
        }
    }

    fn types(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| self.function.types[value]).collect()
    }

    /// Null tests and tests of a record's shape leave no mark on types, so they are ignored here.
    fn fit(&self, values: &[Value], types: &[Type]) -> bool {
        let agree = |(&value, &wanted): (&Value, &Type)| {
            let given = self.function.types[value];
            match (given.shape(), wanted.shape()) {
                (Some(given), Some(wanted)) => {
                    given == wanted || self.data[given].is_object() && self.data[wanted].is_object()
                }
                _ => discriminant(&given) == discriminant(&wanted),
            }
        };
        values.len() == types.len() && values.iter().zip(types).all(agree)
    }
}
