//! Keeps a lock across several turns of a short loop that would take it in each.
//!
//! That is one of the schedules that the loop allowed anyway: the one in which no other thread got
//! the lock in between. It cannot add a deadlock, because the lock is first taken where it was
//! before, and the loop waits for nothing else while it keeps it. Meanwhile nobody else can
//! write the record's fields, so their values stay in registers from turn to turn.

use std::collections::BTreeMap;

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::builder::Builder;
use crate::*;

/// How many `Lock`s become one. With the size below, it bounds how long others are kept out.
const TURNS: i64 = 64;
const MOST_INSTRUCTIONS: usize = 64;

/// A block, and the position of one of its edges.
type ExitEdge = (Block, usize);

type Copies = BTreeMap<Field, Var>;

struct Plan {
    body: Vec<Block>,
    /// An `Unlock` of the loop's one record.
    unlock: Inst,
    /// The edges that leave the loop with the lock released.
    exits: Vec<ExitEdge>,
    /// The record's scalar fields that the loop loads, and touches only under the lock.
    fields: Vec<(Field, Type)>,
}

pub fn run(function: &mut Function, data: &Data) -> bool {
    if !function.insts().any(|inst| matches!(inst.op, Op::Lock(_))) {
        return false;
    }
    let cfg = Cfg::new(function);
    let bodies = Loops::new(function, &cfg).innermost_bodies();
    let plans: Vec<Plan> = bodies.into_iter().filter_map(|it| plan(function, &cfg, it)).collect();
    if plans.is_empty() {
        return false;
    }
    let mut b =
        Builder::resume(std::mem::replace(function, Function::new(String::new(), Site::NONE)));
    for (plan, left) in plans.iter().zip(add_counters(&mut b, &plans, &cfg)) {
        b.site = plan.unlock.site;
        release_on_exits(&mut b, plan, left);
        let copies = declare_copies(&mut b, plan, data);
        plan.body.iter().for_each(|&block| keep_lock_in(&mut b, block, plan, left, &copies));
    }
    *function = b.finish();
    true
}

fn plan(function: &Function, cfg: &Cfg, body: Vec<Block>) -> Option<Plan> {
    let insts = || body.iter().flat_map(|&block| &function[block].insts);
    if insts().count() + body.len() > MOST_INSTRUCTIONS {
        return None;
    }
    let unlock = insts().find(|inst| matches!(inst.op, Op::Unlock(_)))?.clone();
    let record = unlock.args[0];
    let fits = |inst: &Inst| match inst.op {
        Op::Lock(_) | Op::Unlock(_) | Op::Await(..) => inst.args[0] == record,
        op => is_brief(op),
    };
    let header = body[0];
    let on_each_turn = |wanted: fn(Op) -> bool| {
        let back_edges = || cfg.predecessors[header].iter().filter(|&&source| source >= header);
        let blocks =
            body.iter().filter(|&&block| back_edges().all(|&end| cfg.dominates(block, end)));
        blocks.flat_map(|&block| &function[block].insts).any(|inst| wanted(inst.op))
    };
    // A loop that only reads is probably polling, and must let the writer in.
    let suits = insts().all(fits)
        && !body.iter().any(|&block| function[block].defs().any(|value| value == record))
        && on_each_turn(|op| matches!(op, Op::Lock(_)))
        && on_each_turn(|op| matches!(op, Op::Store(_) | Op::SetElement(_)));
    let (exits, unlocked_fields) = suits.then(|| outside_the_lock(function, &body))??;

    let is_elsewhere =
        |field| insts().any(|it| field_of(it) == Some(field) && it.args[0] != record);
    let loads = insts().filter(|inst| matches!(inst.op, Op::Load(_)));
    let mut fields: Vec<_> =
        loads.filter_map(|it| Some((field_of(it)?, function.types[it.results[0]]))).collect();
    fields.retain(|&(it, ty)| {
        !ty.is_counted() && !is_elsewhere(it) && !unlocked_fields.contains(&it)
    });
    fields.sort_by_key(|it| it.0);
    fields.dedup();
    Some(Plan { body, unlock, exits, fields })
}

fn field_of(inst: &Inst) -> Option<Field> {
    match inst.op {
        Op::Load(field) | Op::Take(field) | Op::Store(field) => Some(field),
        _ => None,
    }
}

/// Whether it takes a short time, amortised, and waits for no thread.
fn is_brief(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        Const(_) | Unary(_) | Binary(_) | Compare(_) | Check(_) | ShapeOf | Length | ByteAt
    ) || matches!(
        op,
        New(_) | Load(_) | Take(_) | Store(_) | Element(_) | TakeElement(_) | SetElement(_)
    ) || matches!(op, Unique(_) | Reserve(_) | SetLength)
}

/// The exits taken, and the fields touched, with the lock released. `None` unless each turn begins
/// and ends so, and takes the lock only then.
fn outside_the_lock(function: &Function, body: &[Block]) -> Option<(Vec<ExitEdge>, Vec<Field>)> {
    let mut held_on_entry = vec![None; body.len()];
    held_on_entry[0] = Some(false);
    let (mut exits, mut fields) = (Vec::new(), Vec::new());
    for (position, &block) in body.iter().enumerate() {
        let mut held = held_on_entry[position]?;
        for inst in &function[block].insts {
            held = match (inst.op, held) {
                (Op::Lock(_), true) | (Op::Unlock(_) | Op::Await(..), false) => return None,
                (Op::Lock(_) | Op::Unlock(_), _) => !held,
                _ => held,
            };
            fields.extend(field_of(inst).filter(|_| !held));
        }
        for (number, edge) in function[block].exit.edges.iter().enumerate() {
            match body.iter().position(|&inner| inner == edge.target) {
                Some(next) if *held_on_entry[next].get_or_insert(held) != held => return None,
                None if !held => exits.push((block, number)),
                _ => {}
            }
        }
    }
    Some((exits, fields))
}

/// A new parameter of each header counts down the turns. It is positive while the lock is kept.
fn add_counters(b: &mut Builder, plans: &[Plan], cfg: &Cfg) -> Vec<Var> {
    let add = |plan: &Plan| {
        let header = plan.body[0];
        let (turns, left) = (b.param(header, Type::Int), b.function.variables.push(Type::Int));
        b.function[header].insts.insert(0, Inst::new(Op::Set(left), &[turns], &[], Site::NONE));
        let mut sources = cfg.predecessors[header].clone();
        sources.dedup();
        for source in sources {
            b.enter(source);
            let turns = if source < header { b.int(0) } else { b.get(left) };
            let edges = b.function[source].exit.edges.iter_mut();
            edges.filter(|edge| edge.target == header).for_each(|edge| edge.args.push(turns));
        }
        left
    };
    plans.iter().map(add).collect()
}

fn release_on_exits(b: &mut Builder, plan: &Plan, left: Var) {
    for &(block, number) in &plan.exits {
        let (test, release) = (b.block(), b.block());
        let onward = std::mem::replace(&mut b.function[block].exit.edges[number], test.into());
        b.enter(test);
        let turns = b.get(left);
        let never_taken = b.compare_zero(Cond::Eq, turns);
        let done = b.block();
        b.branch(never_taken, done, release);
        b.enter(release);
        b.effect(plan.unlock.op, &plan.unlock.args);
        b.jump(done, &[]);
        b.enter(done);
        b.jump(onward.target, &onward.args);
    }
}

/// A variable for each of the plan's fields, which equals it while the lock is kept.
fn declare_copies(b: &mut Builder, plan: &Plan, data: &Data) -> Copies {
    b.enter(Block::ENTRY);
    let declare = |&(field, ty): &(Field, Type)| {
        let unset = b.constant(data.unset(ty).0, ty);
        (field, b.declare(unset, ty))
    };
    plan.fields.iter().map(declare).collect()
}

fn refresh(b: &mut Builder, plan: &Plan, copies: &Copies) {
    for (&field, &copy) in copies {
        let value = b.value(Op::Load(field), &plan.unlock.args, b.function.variables[copy]);
        b.effect(Op::Set(copy), &[value]);
    }
}

/// Drops each `Unlock`. A `Lock` counts down, and at zero lets others in.
fn keep_lock_in(b: &mut Builder, mut block: Block, plan: &Plan, left: Var, copies: &Copies) {
    let exit = std::mem::take(&mut b.function[block].exit);
    for inst in std::mem::take(&mut b.function[block].insts) {
        b.enter(block);
        match inst.op {
            Op::Unlock(_) => {}
            Op::Load(field) if copies.contains_key(&field) => {
                let (op, args) = (Op::Get(copies[&field]), Values::new());
                b.function[block].insts.push(Inst { op, args, ..inst });
            }
            Op::Store(field) if copies.contains_key(&field) => {
                b.effect(Op::Set(copies[&field]), &inst.args[1..]);
                b.function[block].insts.push(inst);
            }
            Op::Await(..) => {
                b.function[block].insts.push(inst);
                b.function[block].is_rare = true;
                refresh(b, plan, copies);
            }
            Op::Lock(_) => {
                let [expired, release, take, inside] = [(); 4].map(|()| b.block());
                [expired, release, take].iter().for_each(|&it| b.function[it].is_rare = true);
                let before = b.get(left);
                let turns = b.add(before, -1);
                b.effect(Op::Set(left), &[turns]);
                let has_expired = b.compare_zero(Cond::Le, turns);
                b.branch(has_expired, expired, inside);
                b.enter(expired);
                let is_held = b.compare_zero(Cond::Eq, turns);
                b.branch(is_held, release, take);
                b.enter(release);
                b.effect(plan.unlock.op, &plan.unlock.args);
                b.jump(take, &[]);
                b.enter(take);
                let turns = b.int(TURNS);
                b.effect(Op::Set(left), &[turns]);
                b.function[take].insts.push(inst);
                refresh(b, plan, copies);
                b.jump(inside, &[]);
                block = inside;
            }
            _ => b.function[block].insts.push(inst),
        }
    }
    b.function[block].exit = exit;
}
