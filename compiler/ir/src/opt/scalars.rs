//! Scalar replacement: keeps the fields of a new record in variables until it escapes, if ever.
//!
//! So a record that never escapes needs no heap, count, lock or atomic access, and any other is
//! allocated late, with the values that its constructor gave it.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::*;

const MOST_FIELDS: usize = 64;

/// Before an instruction of a block, or before its exit.
type Point = (Block, usize);

#[derive(Default)]
struct Uses {
    /// Reads and writes of fields.
    accesses: Vec<Point>,
    /// What only matters if another thread or alias can reach the record.
    guards: Vec<Point>,
    escapes: Vec<Point>,
}

/// A record that is taken apart.
struct Plan {
    shape: Shape,
    first_variable: Var,
    /// Where it must exist.
    birth: Option<Point>,
    site: Site,
}

pub fn run(function: &mut Function, data: &Data) -> bool {
    let records = new_records(function, data);
    if records.iter().all(|(_, _, uses)| uses.accesses.is_empty() && uses.guards.is_empty()) {
        return false;
    }
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let (mut plans, mut births) = (FxHashMap::default(), Vec::new());
    for ((home, position), shape, mut uses) in records {
        let Inst { results, site, .. } = function[home].insts[position].clone();
        if !uses.escapes.is_empty() || locks_twice(function, results[0], &uses.guards) {
            uses.escapes.append(&mut uses.guards);
        }
        let birth = first_escape(function, &cfg, &loops, home, &uses.escapes);
        if let Some(birth) = birth {
            let is_sound = |&access: &Point| access < birth || cfg.dominates(birth.0, access.0);
            if !uses.accesses.iter().all(is_sound) || uses.accesses.iter().all(|&it| it >= birth) {
                continue;
            }
            births.push((birth, results[0]));
        }
        let first_variable = function.variables.next_key();
        data[shape].record().fields.iter().for_each(|&id| _ = function.variables.push(data[id].ty));
        plans.insert(results[0], Plan { shape, first_variable, birth, site });
    }
    if plans.is_empty() {
        return false;
    }
    births.sort_unstable();
    rewrite(function, data, &plans, &births);
    ssa::run(function);
    true
}

fn new_records(function: &Function, data: &Data) -> Vec<(Point, Shape, Uses)> {
    let mut records: Vec<(Point, Shape, Uses)> = Vec::new();
    let mut numbers = function.per_value(None::<u32>);
    for (block, contents) in &function.blocks {
        for (position, inst) in contents.insts.iter().enumerate() {
            for (operand, &arg) in inst.args.iter().enumerate() {
                let Some(number) = numbers[arg] else { continue };
                let (_, shape, uses) = &mut records[number as usize];
                match inst.op {
                    op if operand == 0
                        && accessed_field(op).is_some_and(|id| data[id].record == *shape) =>
                    {
                        &mut uses.accesses
                    }
                    Op::Lock(_) | Op::Unlock(_) | Op::RacyBegin(_) | Op::RacyEnd(_) => {
                        &mut uses.guards
                    }
                    _ => &mut uses.escapes,
                }
                .push((block, position));
            }
            if let Op::New(shape) = inst.op
                && inst.args.len() <= MOST_FIELDS
            {
                numbers[inst.results[0]] = Some(records.len() as u32);
                records.push(((block, position), shape, Uses::default()));
            }
        }
        for number in contents.exit.uses().filter_map(|value| numbers[value]) {
            records[number as usize].2.escapes.push((block, contents.insts.len()));
        }
    }
    records
}

fn accessed_field(op: Op) -> Option<Field> {
    match op {
        Op::Load(id) | Op::Take(id) | Op::Store(id) | Op::AtomicLoad(id) | Op::AtomicStore(id) => {
            Some(id)
        }
        _ => None,
    }
}

/// Whether the record's lock may be taken while it is held, which must be reported as a deadlock.
fn locks_twice(function: &Function, record: Value, guards: &[Point]) -> bool {
    let locks =
        guards.iter().filter(|&&(block, at)| matches!(function[block].insts[at].op, Op::Lock(_)));
    let mut pending: Vec<Point> = locks.map(|&(block, position)| (block, position + 1)).collect();
    let mut seen = FxHashSet::default();
    while let Some((block, start)) = pending.pop() {
        let is_own =
            |inst: &&Inst| matches!(inst.op, Op::Lock(_) | Op::Unlock(_)) && inst.args[0] == record;
        match function[block].insts[start..].iter().find(is_own) {
            Some(Inst { op: Op::Lock(_), .. }) => return true,
            Some(_) => {}
            None => {
                let targets = function[block].exit.edges.iter().map(|edge| edge.target);
                pending.extend(
                    targets.filter(|&target| seen.insert(target)).map(|target| (target, 0)),
                );
            }
        }
    }
    false
}

/// The last point that comes before all escapes, and runs at most once for each run of `home`.
fn first_escape(
    function: &Function,
    cfg: &Cfg,
    loops: &Loops,
    home: Block,
    escapes: &[Point],
) -> Option<Point> {
    let above = |block: Block| (cfg.parent[block], function[cfg.parent[block]].insts.len());
    let mut point = *escapes.first()?;
    for escape in escapes {
        while !cfg.dominates(point.0, escape.0) {
            point = above(point.0);
        }
    }
    while let Some(header) =
        loops.innermost[point.0].filter(|&header| !loops.contains(header, home))
    {
        point = above(header);
    }
    // An earlier escape may be in the block that the point has climbed to.
    escapes.iter().copied().filter(|escape| escape.0 == point.0).chain([point]).min()
}

fn rewrite(
    function: &mut Function,
    data: &Data,
    plans: &FxHashMap<Value, Plan>,
    births: &[(Point, Value)],
) {
    let mut births = births.iter().peekable();
    for block in function.blocks.keys() {
        let old = std::mem::take(&mut function[block].insts);
        let mut insts = Vec::with_capacity(old.len());
        for (position, inst) in old.into_iter().map(Some).chain([None]).enumerate() {
            while let Some(&(_, record)) = births.next_if(|birth| birth.0 == (block, position)) {
                let plan = &plans[&record];
                let fields = data[plan.shape].record().fields.iter();
                let values: Values = fields.map(|&id| function.types.push(data[id].ty)).collect();
                for (position, &value) in values.iter().enumerate() {
                    insts.push(Inst::new(
                        Op::Get(plan.variable(position)),
                        &[],
                        &[value],
                        plan.site,
                    ));
                }
                insts.push(Inst::new(Op::New(plan.shape), &values, &[record], plan.site));
            }
            let Some(inst) = inst else { break };
            let subject =
                if let Op::New(_) = inst.op { inst.results.first() } else { inst.args.first() };
            let is_unborn = |plan: &&Plan| plan.birth.is_none_or(|birth| (block, position) < birth);
            match subject.and_then(|record| plans.get(record)).filter(is_unborn) {
                Some(plan) => use_variables(function, data, plan, &inst, &mut insts),
                None => insts.push(inst),
            }
        }
        function[block].insts = insts;
    }
}

fn use_variables(
    function: &mut Function,
    data: &Data,
    plan: &Plan,
    inst: &Inst,
    insts: &mut Vec<Inst>,
) {
    let set =
        |position, value| Inst::new(Op::Set(plan.variable(position)), &[value], &[], inst.site);
    if let Op::New(_) = inst.op {
        insts.extend(inst.args.iter().enumerate().map(|(position, &value)| set(position, value)));
    }
    let Some(FieldData { position, ty, .. }) = accessed_field(inst.op).map(|id| &data[id]) else {
        return;
    };
    match inst.args[..] {
        [_, value] => insts.push(set(*position, value)),
        _ => {
            insts.push(Inst::new(Op::Get(plan.variable(*position)), &[], &inst.results, inst.site))
        }
    }
    if let Op::Take(_) = inst.op {
        let (constant, ty) = data.unset(*ty);
        let unset = function.types.push(ty);
        insts.extend([
            Inst::new(Op::Const(constant), &[], &[unset], inst.site),
            set(*position, unset),
        ]);
    }
}

impl Plan {
    fn variable(&self, position: usize) -> Var {
        Var::new(self.first_variable.index() + position)
    }
}
