//! Inlay hints: the state in which each call leaves its receiver.

use std::collections::{BTreeMap, BTreeSet};

use moolc_check::{Moment, describe};
use moolc_hir::{ExprKind, Method, MethodId, Program, StateId};
use moolc_syntax::Span;
use serde_json::{Value, json};

use super::snapshot::View;
use super::transport::Answer;

/// The states after a call, by the arm of its variant.
pub type Outcomes = BTreeMap<Option<u32>, BTreeSet<StateId>>;

pub fn hints(view: &View, params: &Value) -> Answer {
    let encoding = view.workspace.encoding;
    let shown = encoding.offsets(view.file, &params["range"]).unwrap_or(0..usize::MAX);
    let is_shown = |span: Span| shown.start <= span.end as usize && span.end as usize <= shown.end;
    let hint = |(span, (method, outcomes)): (Span, (MethodId, Outcomes))| {
        // A shared object stays as it is, which is not worth saying at every call.
        let stays = |&state: &StateId| {
            let state = &view.program.states[state];
            !state.is_linear() && state.after(method).is_some()
        };
        if outcomes.values().flatten().all(stays) {
            return None;
        }
        let position = encoding.position(view.file, span.end as usize);
        let label = format!("→ {}", describe_outcomes(view.program, method, &outcomes));
        Some(json!({ "position": position, "label": label, "kind": 1, "paddingLeft": true }))
    };
    Ok(calls(view, is_shown).into_iter().filter_map(hint).collect())
}

/// The calls on objects in the view's file whose spans are wanted.
pub fn calls(
    view: &View,
    is_wanted: impl Fn(Span) -> bool,
) -> BTreeMap<Span, (MethodId, Outcomes)> {
    let mut outcomes: BTreeMap<Span, Outcomes> = BTreeMap::new();
    for note in view.analysis.index.states.iter().filter(|note| note.span.file == view.id) {
        if let Moment::After(arm) = note.moment
            && is_wanted(note.span)
        {
            outcomes.entry(note.span).or_default().entry(arm).or_default().extend(&note.states);
        }
    }
    let is_written_here = |&(id, method): &(MethodId, &Method)| {
        method.span.file == view.id && Some(id) != view.program.entry
    };
    let methods = view.program.methods.iter().filter(is_written_here).map(|it| it.1);
    let exprs =
        methods.filter_map(|method| method.body.as_ref()).flat_map(|body| body.exprs.values());
    let call = |expr: &moolc_hir::Expr| match &expr.kind {
        ExprKind::Call(call) => Some((expr.span, (call.method, outcomes.remove(&expr.span)?))),
        _ => None,
    };
    exprs.filter_map(call).collect()
}

/// `Open`, or `true: Line, false: end`.
pub fn describe_outcomes(program: &Program, method: MethodId, outcomes: &Outcomes) -> String {
    let outcome = |(arm, states): (&Option<u32>, &BTreeSet<StateId>)| {
        let names: BTreeSet<_> = states.iter().map(|&state| brief(program, state)).collect();
        let names = Vec::from_iter(names).join(" or ");
        arm.map_or(names.clone(), |at| {
            format!("{}: {names}", describe::arm(program, method, at as usize))
        })
    };
    outcomes.iter().map(outcome).collect::<Vec<_>>().join(", ")
}

/// A state's name, or else just the methods that it offers.
fn brief(program: &Program, id: StateId) -> String {
    const SHOWN: usize = 3;
    let state = &program.states[id];
    if state.name.is_some() || state.is_end() {
        return describe::state(program, id);
    }
    let steps = state.transitions.iter().take(SHOWN);
    let mut names: Vec<_> = steps.map(|step| program.methods[step.method].name.as_str()).collect();
    names.extend((state.transitions.len() > SHOWN).then_some("..."));
    names.extend((state.is_linear() && state.is_finished()).then_some("end"));
    format!("{}{{{}}}", if state.is_linear() { "lin" } else { "*" }, names.join(" + "))
}
