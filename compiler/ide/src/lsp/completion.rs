//! Completion. After a dot it offers only the methods that the receiver's state does.

use std::collections::{BTreeMap, BTreeSet};

use moolc_check::{Symbol, builtin_functions, builtin_methods};
use moolc_hir::{ClassId, ExprKind, LocalId, MethodId, StateId, TyKind};
use moolc_syntax::{Span, TokenKind as T, ast, parse};
use serde_json::{Value, json};

use super::cursor::Cursor;
use super::hover::{declaration, leads_to, markdown};
use super::navigation::definition_of;
use super::snapshot::View;
use super::transport::Answer;

/// The protocol's `CompletionItemKind`.
#[derive(Clone, Copy)]
enum Kind {
    Method = 2,
    Function = 3,
    Field = 5,
    Variable = 6,
    Class = 7,
    Module = 9,
    Value = 12,
    Enum = 13,
    Keyword = 14,
    Case = 20,
    Constant = 21,
    TypeParameter = 25,
}

pub fn complete(view: &View, params: &Value) -> Answer {
    let offset = view.offset(params)?;
    let mut cursor = Cursor::new(view, offset);
    let start = cursor.drop_word(offset);
    let mut items = if cursor.is_in_comment_or_string {
        Vec::new()
    } else if let Some(items) = in_import(&cursor) {
        items
    } else if let Some(class) = class_of_usage_at(view, offset) {
        in_usage(view, class)
    } else if cursor.is_back(0, T::Dot) {
        after_dot(view, start).or_else(|| after_mended_dot(view, start, offset)).unwrap_or_default()
    } else if let Some(class) = class_of_state_at(view, &mut cursor) {
        in_usage(view, class)
    } else {
        in_code(view, offset)
    };
    // Of two things with one name, the first hides the other.
    let mut seen = BTreeSet::new();
    items.retain(|item| item["label"] != "" && seen.insert(item["label"].to_string()));
    Ok(items.into())
}

/// None if the checker lost sight of the receiver.
fn after_dot(view: &View, offset: u32) -> Option<Vec<Value>> {
    let program = view.program;
    let mut cursor = Cursor::new(view, offset);
    cursor.tokens.pop();
    if cursor.is_back(0, T::This) {
        return Some(members(view, view.class_at(offset)?, false));
    }
    let typed = cursor.receiver_ends(0).find_map(|end| Some((end, view.type_ending_at(end)?)));
    let name = cursor.back_past_type_arguments()?;
    match (view.symbol_at(name.start).filter(|it| it.0.end == name.end), typed) {
        (Some((_, Symbol::Class(class))), _) => Some(members(view, class, true)),
        (Some((_, Symbol::Enum(id))), _) => Some(
            (0..program.enums[id].cases.len() as u32)
                .map(|at| item(view, Symbol::Case(id, at)))
                .collect(),
        ),
        (_, Some((end, ty))) => Some(match program.types[ty] {
            TyKind::Object { class, .. } => match view.states_ending_at(end) {
                Some(states) => offered(view, &states),
                None => public_methods(view, class),
            },
            _ => builtins(builtin_methods(program, ty), Kind::Method),
        }),
        _ if cursor.word(name) == "List" => {
            Some(builtins(vec![("filled", "List<T> filled(int n, T x)".into())], Kind::Method))
        }
        _ => None,
    }
}

/// What follows `x.` can swallow it, as in `x.\n y = 1`. With a call written in, nothing does.
fn after_mended_dot(view: &View, start: u32, end: u32) -> Option<Vec<Value>> {
    let text = &view.file.text;
    let mended = format!("{}_() {}", &text[..start as usize], &text[end as usize..]);
    let replaced = BTreeMap::from([(view.file.path.clone(), mended)]);
    let snapshot = view.snapshot.project.clone().check(view.workspace, &replaced);
    after_dot(&View::of(view.workspace, &snapshot, &view.file.path)?, start)
}

fn offered(view: &View, states: &BTreeSet<StateId>) -> Vec<Value> {
    let item = |method| {
        let mut item = item(view, Symbol::Method(method));
        if let Some(next) = leads_to(view.program, states, method) {
            item["labelDetails"] = json!({ "description": format!("→ {next}") });
        }
        item
    };
    view.offered(states).into_iter().map(item).collect()
}

/// Where nothing is known of the state, as in unreachable code: all that any state offers.
fn public_methods(view: &View, class: ClassId) -> Vec<Value> {
    let mut waiting = vec![view.program.classes[class].fresh];
    let (mut seen, mut methods) = (BTreeSet::new(), BTreeSet::new());
    while let Some(state) = waiting.pop() {
        for step in &view.program.states[state].transitions {
            methods.insert(step.method);
            waiting.extend(step.next.states().iter().filter(|&&next| seen.insert(next)));
        }
    }
    methods.into_iter().map(|method| item(view, Symbol::Method(method))).collect()
}

fn members(view: &View, class: ClassId, only_static: bool) -> Vec<Value> {
    let class = &view.program.classes[class];
    let is_wanted = |&&id: &&MethodId| {
        Some(id) != class.constructor && (!only_static || view.program.methods[id].is_static)
    };
    let fields = class.fields.iter().filter(|_| !only_static).map(|&id| Symbol::Field(id));
    let consts = class.consts.iter().map(|&id| Symbol::Const(id));
    let methods = class.methods.iter().filter(is_wanted).map(|&id| Symbol::Method(id));
    fields.chain(consts).chain(methods).map(|symbol| item(view, symbol)).collect()
}

fn in_import(cursor: &Cursor) -> Option<Vec<Value>> {
    let path =
        cursor.tokens.iter().rev().take_while(|it| matches!(it.kind, T::Ident | T::Dot)).count();
    if !cursor.is_back(path, T::Import) {
        return None;
    }
    let written: String =
        cursor.tokens[cursor.tokens.len() - path..].iter().map(|&it| cursor.word(it)).collect();
    let rest = moolc_std::MODULES.iter().filter_map(|module| module.name.strip_prefix(&written));
    Some(rest.map(|rest| word(rest, Kind::Module)).collect())
}

fn class_of_usage_at(view: &View, offset: u32) -> Option<ClassId> {
    let class = view.class_at(offset).filter(|_| view.method_at(offset).is_none())?;
    let span = view.program.classes[class].span;
    let text = view.analysis.sources.text(span);
    let Some(ast::Item::Class(tree)) = parse(view.id, text).0.items.pop() else { return None };
    let (usage, at) = (tree.usage?.span.range(), (offset - span.start) as usize);
    let is_on_its_last_line =
        text.get(usage.end..at).is_some_and(|gap| !gap.contains('\n') && gap.trim().is_empty());
    (usage.contains(&at) || is_on_its_last_line).then_some(class)
}

/// The `C` of `C[...]` around the cursor.
fn class_of_state_at(view: &View, cursor: &mut Cursor) -> Option<ClassId> {
    cursor.leave_bracket().filter(|bracket| bracket.0 == T::LBracket)?;
    let name = cursor.back_past_type_arguments()?;
    let name = moolc_syntax::lexer::name_of(cursor.word(name));
    view.program.classes.iter().find(|(_, class)| class.name == name).map(|it| it.0)
}

fn in_usage(view: &View, id: ClassId) -> Vec<Value> {
    let class = &view.program.classes[id];
    let is_its_state = |&&(span, symbol): &&(Span, Symbol)| matches!(symbol, Symbol::State(defined, state) if defined == span && view.program.states[state].class == id);
    let states = view.analysis.index.references.iter().filter(is_its_state).map(|it| it.1);
    let methods = class.methods.iter().filter(|&&id| !view.program.methods[id].is_static);
    let symbols = states.chain(methods.map(|&id| Symbol::Method(id)));
    let keywords = ["lin", "un", "mu", "end", "where"].map(|it| word(it, Kind::Keyword));
    symbols.map(|symbol| item(view, symbol)).chain(keywords).collect()
}

fn in_code(view: &View, offset: u32) -> Vec<Value> {
    let program = view.program;
    let mut items = Vec::new();
    if let Some((id, method)) = view.method_at(offset) {
        items.extend(locals_at(view, id, offset).map(|local| item(view, Symbol::Local(id, local))));
        items.extend(members(view, method.class, method.is_static));
        items.extend(builtins(builtin_functions(), Kind::Function));
    }
    if let Some(class) = view.class_at(offset) {
        let params = 0..program.classes[class].type_params.len() as u32;
        items.extend(params.map(|at| item(view, Symbol::TypeParam(class, at))));
    }
    let classes =
        program.classes.iter().filter(|(_, it)| !(it.is_std() && it.name.starts_with('_')));
    let types = classes.map(|it| Symbol::Class(it.0)).chain(program.enums.keys().map(Symbol::Enum));
    items.extend(types.map(|symbol| item(view, symbol)));
    items.extend(["List", "Map"].map(|it| word(it, Kind::Class)));
    let keywords = T::KEYWORDS.iter().chain(&["ref", "sync", "usage", "var"]);
    items.extend(keywords.map(|it| word(it, Kind::Keyword)));
    items
}

/// Innermost first.
fn locals_at(view: &View, method: MethodId, offset: u32) -> impl Iterator<Item = LocalId> {
    let method = &view.program.methods[method];
    let mut locals = BTreeSet::new();
    if let Some(body) = &method.body {
        locals.extend(body.locals.keys().take(method.params.len()));
        for expr in body.exprs.values().filter(|expr| view.holds(expr.span, offset)) {
            match &expr.kind {
                ExprKind::ForEach { local, .. } => _ = locals.insert(*local),
                ExprKind::Block(statements, tail) => {
                    for statement in statements.iter().chain(tail).map(|&id| &body[id]) {
                        match statement.kind {
                            ExprKind::Let(local, _) if statement.span.end < offset => {
                                _ = locals.insert(local)
                            }
                            _ => {}
                        }
                    }
                }
                _ => {}
            }
        }
    }
    locals.into_iter().rev()
}

fn item(view: &View, symbol: Symbol) -> Value {
    let kind = match symbol {
        Symbol::Class(_) => Kind::Class,
        Symbol::Enum(_) => Kind::Enum,
        Symbol::Case(..) => Kind::Case,
        Symbol::Method(_) => Kind::Method,
        Symbol::Field(_) => Kind::Field,
        Symbol::Const(_) => Kind::Constant,
        Symbol::Local(..) => Kind::Variable,
        Symbol::TypeParam(..) => Kind::TypeParameter,
        Symbol::State(..) => Kind::Value,
    };
    let name =
        definition_of(view.program, symbol).map_or("", |span| view.analysis.sources.text(span));
    // The checker's own temporaries are defined by whole expressions.
    let name = if name.chars().all(moolc_syntax::lexer::continues_name) { name } else { "" };
    let (detail, doc) = declaration(view.program, symbol);
    let mut item = word(name, kind);
    item["detail"] = detail.into();
    if !doc.is_empty() {
        item["documentation"] = markdown(doc);
    }
    item
}

fn builtins(all: Vec<(&str, String)>, kind: Kind) -> Vec<Value> {
    all.into_iter()
        .map(|(name, detail)| json!({ "label": name, "kind": kind as u8, "detail": detail }))
        .collect()
}

fn word(label: &str, kind: Kind) -> Value {
    json!({ "label": label, "kind": kind as u8 })
}
