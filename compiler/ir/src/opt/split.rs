//! Passes small records between blocks field by field, where nothing but their fields is looked at.
//!
//! So `sum = sum.plus(step)` in a loop allocates nothing, though each turn makes a new record.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::analysis::Flows;
use crate::*;

const MOST_FIELDS: usize = 8;

pub fn run(function: &mut Function, data: &Data) -> bool {
    let small_record = |ty: Type| match ty {
        Type::Ref(shape) => match &data[shape].kind {
            ShapeKind::Record(record) if record.fields.len() <= MOST_FIELDS => Some(&record.fields),
            _ => None,
        },
        _ => None,
    };
    let params = function.blocks.values().skip(1).flat_map(|block| &block.params);
    let mut params: Vec<Value> =
        params.copied().filter(|&it| small_record(function.types[it]).is_some()).collect();
    if params.is_empty() {
        return false;
    }
    let whole = needed_whole(function, data);
    params.retain(|&param| !whole.contains(param));
    if params.is_empty() {
        return false;
    }

    let made = function.insts().filter(|inst| matches!(inst.op, Op::New(_)));
    let mut parts: FxHashMap<Value, Values> =
        made.map(|it| (it.results[0], it.args.clone())).collect();
    for param in params {
        let fields = small_record(function.types[param]).into_iter().flatten();
        parts.insert(param, fields.map(|&field| function.types.push(data[field].ty)).collect());
    }
    let mut replacements = Replacements::default();
    for block in function.blocks.keys() {
        for position in 0..function[block].exit.edges.len() {
            let edge = &function[block].exit.edges[position];
            let passed = function[edge.target].params.iter().zip(&edge.args);
            let split = passed.filter(|(param, _)| parts.contains_key(param));
            let extra: Values = split.flat_map(|(_, arg)| parts[arg].clone()).collect();
            function[block].exit.edges[position].args.extend(extra);
        }
        function[block].insts.retain(|inst| match inst.op {
            Op::Load(field)
                if parts.contains_key(&inst.args[0]) && !whole.contains(inst.args[0]) =>
            {
                replacements.insert(inst.results[0], parts[&inst.args[0]][data[field].position]);
                false
            }
            _ => true,
        });
    }
    for block in function.blocks.values_mut() {
        let extra: Values =
            block.params.iter().filter_map(|it| parts.get(it)).flatten().copied().collect();
        block.params.extend(extra);
    }
    replacements.apply(function);
    true
}

/// The references that have another use than a load, or come from elsewhere than a `New`, and all
/// that they meet in a parameter.
fn needed_whole(function: &Function, data: &Data) -> EntitySet<Value> {
    let (mut pending, mut flows) = (function.params().to_vec(), Vec::new());
    for block in function.blocks.values() {
        pending.extend(&block.exit.args);
        for inst in &block.insts {
            if !matches!(inst.op, Op::Load(id) if function.types[inst.args[0]] == Type::Ref(data[id].record))
            {
                pending.extend(&inst.args);
            }
            if !matches!(inst.op, Op::New(_)) {
                pending.extend(&inst.results);
            }
        }
    }
    function.for_each_passing(|param, arg| {
        if function.types[param] != function.types[arg] {
            pending.extend([param, arg]);
        } else if function.types[param].is_counted() {
            flows.extend([(param, arg), (arg, param)]);
        }
    });
    let mut whole = EntitySet::new();
    pending.retain(|&value| function.types[value].is_counted() && whole.insert(value));
    Flows::new(flows).spread(pending, |value| whole.insert(value));
    whole
}
