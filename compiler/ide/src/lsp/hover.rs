//! Hover: a name's declaration and, for an object, its state here and what that offers.

use std::collections::BTreeSet;

use moolc_check::{Symbol, describe};
use moolc_hir::{ClassId, MethodId, Next, Program, StateId, StateKind, Ty, TyKind};
use moolc_syntax::lexer::continues_name;
use moolc_syntax::{Span, ast, parse};
use serde_json::{Value, json};

use super::cursor::Cursor;
use super::hints::{self, Outcomes, describe_outcomes};
use super::signature;
use super::snapshot::View;
use super::transport::Answer;

/// The most methods, states or lines of a usage that one hover lists.
const SHOWN: usize = 30;

pub fn hover(view: &View, params: &Value) -> Answer {
    let offset = view.offset(params)?;
    let (span, parts) = match view.symbol_at(offset) {
        Some((span, symbol)) => (span, of_symbol(view, span, symbol)),
        None => of_other_word(view, offset),
    };
    let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    if parts.is_empty() {
        return Ok(Value::Null);
    }
    Ok(json!({ "range": view.range(span), "contents": markdown(&parts.join("\n\n")) }))
}

pub fn markdown(text: &str) -> Value {
    json!({ "kind": "markdown", "value": text })
}

fn code(text: &str) -> String {
    format!("```mool\n{text}\n```")
}

fn of_symbol(view: &View, span: Span, symbol: Symbol) -> Vec<String> {
    let program = view.program;
    let (declaration, doc) = declaration(program, symbol);
    let (declaration, more) = match symbol {
        Symbol::Local(..) | Symbol::Field(_) => (declaration, state_here(view, span.end)),
        Symbol::Method(_) => (declaration, call_here(view, span)),
        Symbol::State(_, state) => (declaration, of_states(view, &BTreeSet::from([state]))),
        Symbol::Class(class) => {
            (declaration + &written_usage(view, class).unwrap_or_default(), String::new())
        }
        _ => (declaration, String::new()),
    };
    vec![code(&declaration), more, doc.to_owned()]
}

/// `this`, or the name of something built in.
fn of_other_word(view: &View, offset: u32) -> (Span, Vec<String>) {
    let rest = &view.file.text[offset as usize..];
    let end = offset + (rest.len() - rest.trim_start_matches(continues_name).len()) as u32;
    let mut cursor = Cursor::new(view, end);
    let is_call = view.file.text[end as usize..].trim_start().starts_with('(');
    let builtin = if is_call { signature::builtins(view, &cursor) } else { Vec::new() };
    let span = Span { file: view.id, start: cursor.drop_word(end), end };
    let parts = match view.class_at(offset) {
        Some(class) if view.analysis.sources.text(span) == "this" => {
            vec![code(&format!("{} this", view.program.classes[class].name)), state_here(view, end)]
        }
        _ => builtin.iter().filter(|_| span.start < end).map(|signature| code(signature)).collect(),
    };
    (span, parts)
}

/// How `symbol` is declared, in one line, and its documentation.
pub fn declaration(program: &Program, symbol: Symbol) -> (String, &str) {
    let typed = |ty: Ty, name: &str| format!("{} {name}", describe::ty(program, ty));
    match symbol {
        Symbol::Class(id) => {
            let class = &program.classes[id];
            let params: Vec<_> = (0..class.type_params.len() as u32)
                .map(|at| declaration(program, Symbol::TypeParam(id, at)).0)
                .collect();
            let params =
                if params.is_empty() { String::new() } else { format!("<{}>", params.join(", ")) };
            let keyword = if class.is_interface { "interface" } else { "class" };
            (format!("{keyword} {}{params}", class.name), &class.doc)
        }
        Symbol::Enum(id) => {
            let it = &program.enums[id];
            let mut cases: Vec<_> =
                it.cases.iter().take(SHOWN).map(|case| case.0.as_str()).collect();
            cases.extend((it.cases.len() > SHOWN).then_some("..."));
            (format!("enum {} {{ {} }}", it.name, cases.join(", ")), &it.doc)
        }
        Symbol::Case(id, at) => {
            let it = &program.enums[id];
            (format!("{}.{}", it.name, it.cases[at as usize].0), "")
        }
        Symbol::Method(id) => (describe::signature(program, id), &program.methods[id].doc),
        Symbol::Field(id) => {
            let field = &program.fields[id];
            (typed(field.ty, &field.name), &field.doc)
        }
        Symbol::Const(id) => {
            let constant = &program.consts[id];
            (format!("const {}", typed(constant.ty, &constant.name)), &constant.doc)
        }
        Symbol::Local(method, id) => match &program.methods[method].body {
            Some(body) => (typed(body.locals[id].ty, &body.locals[id].name), ""),
            None => (String::new(), ""),
        },
        Symbol::TypeParam(class, at) => {
            let param = &program.classes[class].type_params[at as usize];
            (format!("{}{}", if param.is_un { "un " } else { "" }, param.name), "")
        }
        Symbol::State(_, id) => {
            let class = &program.classes[program.states[id].class];
            (format!("{}[{}]", class.name, describe::state(program, id)), "")
        }
    }
}

fn written_usage(view: &View, class: ClassId) -> Option<String> {
    let text = view.analysis.sources.text(view.program.classes[class].span);
    let Some(ast::Item::Class(tree)) = parse(view.id, text).0.items.pop() else { return None };
    let mut lines = text[tree.usage?.span.range()].lines();
    let shown: Vec<_> = lines.by_ref().take(SHOWN).collect();
    Some(format!("\n  {}{}", shown.join("\n"), lines.next().map_or("", |_| "\n    ...")))
}

fn state_here(view: &View, end: u32) -> String {
    view.states_ending_at(end).map(|states| of_states(view, &states)).unwrap_or_default()
}

fn of_states(view: &View, states: &BTreeSet<StateId>) -> String {
    let program = view.program;
    let Some(&first) = states.first() else {
        return "It cannot be read here: on some path it is unset, or was moved.".into();
    };
    let names: BTreeSet<_> = states
        .iter()
        .take(SHOWN)
        .map(|&it| format!("`{}`", describe::state(program, it)))
        .collect();
    let has = |kind| states.iter().any(|&state| program.states[state].kind == kind);
    let kind = match () {
        () if has(StateKind::Linear) => "linear",
        () if has(StateKind::Droppable) => "linear, and may be dropped",
        () if program.states[first].is_end() => "finished",
        () => "shared",
    };
    let mut text = format!("State {} ({kind}).", Vec::from_iter(names).join(" or "));
    let offered = view.offered(states);
    text += if offered.is_empty() { " It offers no method." } else { " It offers:\n" };
    for &method in offered.iter().take(SHOWN) {
        text += &format!("\n- `{}`", describe::signature(program, method));
        text += &leads_to(program, states, method)
            .map(|next| format!(" → `{next}`"))
            .unwrap_or_default();
    }
    if offered.len() > SHOWN {
        text += &format!("\n- and {} more", offered.len() - SHOWN);
    }
    text
}

/// Where `method` leads from linear `states`.
pub fn leads_to(program: &Program, states: &BTreeSet<StateId>, method: MethodId) -> Option<String> {
    let mut outcomes = Outcomes::new();
    for state in
        states.iter().map(|&state| &program.states[state]).filter(|state| state.is_linear())
    {
        let next = state.after(method)?;
        for (at, &state) in next.states().iter().enumerate() {
            let arm = matches!(next, Next::Variant(_)).then_some(at as u32);
            outcomes.entry(arm).or_default().insert(state);
        }
    }
    (!outcomes.is_empty()).then(|| describe_outcomes(program, method, &outcomes))
}

/// For the name in a call on an object: the receiver's state before it, and after.
fn call_here(view: &View, name: Span) -> String {
    let mut cursor = Cursor::new(view, name.start);
    if cursor.tokens.pop_if(|token| token.kind == moolc_syntax::TokenKind::Dot).is_none() {
        return String::new();
    }
    let is_object = |&end: &u32| {
        view.type_ending_at(end)
            .is_some_and(|ty| matches!(view.program.types[ty], TyKind::Object { .. }))
    };
    let before = cursor.receiver_ends(0).find(is_object).map(|end| state_here(view, end));
    let calls = hints::calls(view, |call| call.start < name.start && name.end < call.end);
    let call = calls.iter().min_by_key(|(span, _)| span.range().len());
    let after = call.map(|(_, (method, outcomes))| {
        format!("After this call: `{}`.\n\n", describe_outcomes(view.program, *method, outcomes))
    });
    match before.filter(|before| !before.is_empty()) {
        Some(before) => format!("{}Before it: {before}", after.unwrap_or_default()),
        None => String::new(),
    }
}
