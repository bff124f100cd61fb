//! Turns mutable variables into SSA values, with block parameters on dominance frontiers.

use cranelift_entity::{EntityRef, PrimaryMap};

use crate::analysis::cfg::Cfg;
use crate::{Block, Function, Op, Replacements, Type, Value, Var};

/// Leaves parameters that nothing uses, for [`crate::opt::dead`].
pub fn run(function: &mut Function) {
    if !function.variables.is_empty() {
        let cfg = Cfg::new(function);
        let merges = place_merges(function, &cfg);
        rename(function, &cfg, &merges);
        function.variables.clear();
    }
    widen_nullable_params(function);
}

/// For each block, the variables that become its last parameters.
fn place_merges(function: &Function, cfg: &Cfg) -> PrimaryMap<Block, Vec<Var>> {
    let mut frontiers = function.per_block(Vec::new());
    for (join, sources) in &cfg.predecessors {
        for &source in sources {
            let mut block = source;
            while block != cfg.parent[join] && frontiers[block].last() != Some(&join) {
                frontiers[block].push(join);
                block = cfg.parent[block];
            }
        }
    }
    let mut writers = vec![Vec::new(); function.variables.len()];
    for (block, data) in &function.blocks {
        for inst in &data.insts {
            if let Op::Set(variable) = inst.op
                && writers[variable.index()].last() != Some(&block)
            {
                writers[variable.index()].push(block);
            }
        }
    }
    let mut merges = function.per_block(Vec::new());
    for (variable, mut pending) in function.variables.keys().zip(writers) {
        let Some(&declared) = pending.first() else { continue };
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block] {
                let in_scope = join != declared && cfg.dominates(declared, join);
                if in_scope && merges[join].last() != Some(&variable) {
                    merges[join].push(variable);
                    pending.push(join);
                }
            }
        }
    }
    merges
}

fn rename(function: &mut Function, cfg: &Cfg, merges: &PrimaryMap<Block, Vec<Var>>) {
    let mut current: PrimaryMap<Var, Option<Value>> = vec![None; function.variables.len()].into();
    let mut undo: Vec<(Block, Var, Option<Value>)> = Vec::new();
    let mut replacements = Replacements::default();
    for block in cfg.preorder() {
        while let Some((_, variable, old)) = undo.pop_if(|last| !cfg.dominates(last.0, block)) {
            current[variable] = old;
        }
        let data = &mut function.blocks[block];
        for &variable in &merges[block] {
            let param = function.types.push(function.variables[variable].non_null());
            data.params.push(param);
            undo.push((block, variable, current[variable].replace(param)));
        }
        data.insts.retain(|inst| {
            match inst.op {
                Op::Set(variable) => {
                    undo.push((block, variable, current[variable].replace(inst.args[0])));
                }
                Op::Get(variable) => {
                    replacements.insert(inst.results[0], current[variable].expect("is declared"));
                }
                _ => return true,
            }
            false
        });
        for edge in &mut data.exit.edges {
            let merged = merges[edge.target].iter();
            edge.args.extend(merged.map(|&variable| current[variable].expect("is declared")));
        }
    }
    replacements.apply(function);
}

/// An unset variable is null, whatever its type says, and so may be a parameter that it reaches.
fn widen_nullable_params(function: &mut Function) {
    let mut flows = Vec::new();
    function.for_each_passing(|param, arg| {
        if matches!(function.types[param], Type::Ref(_)) {
            flows.push((arg, param));
        }
    });
    let flows = crate::analysis::Flows::new(flows);
    let nullable = flows.sources().filter(|&arg| matches!(function.types[arg], Type::Nullable(_)));
    flows.spread(nullable.collect(), |param| {
        let old = function.types[param];
        function.types[param] = old.nullable();
        old != old.nullable()
    });
}
