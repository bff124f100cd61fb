//! Go to definition, references and highlights.

use std::collections::{BTreeSet, HashSet};

use moolc_check::Symbol;
use moolc_hir::{ClassId, MethodId, Program, TyKind};
use moolc_syntax::Span;
use serde_json::{Value, json};

use super::snapshot::View;
use super::transport::Answer;

pub fn definition(view: &View, params: &Value) -> Answer {
    let symbol = view.symbol_at(view.offset(params)?);
    let span = symbol.and_then(|(_, symbol)| definition_of(view.program, symbol));
    Ok(view.locations(span).pop().into())
}

pub fn references(view: &View, params: &Value) -> Answer {
    let Some((_, symbol)) = view.symbol_at(view.offset(params)?) else { return Ok(Value::Null) };
    let family = family(view.program, symbol);
    let mut spans = mentions(view, &family);
    if params["context"]["includeDeclaration"] == false {
        for declaration in family.iter().filter_map(|&symbol| definition_of(view.program, symbol)) {
            spans.remove(&declaration);
        }
    }
    Ok(view.locations(spans).into())
}

pub fn highlights(view: &View, params: &Value) -> Answer {
    let Some((_, symbol)) = view.symbol_at(view.offset(params)?) else { return Ok(Value::Null) };
    let spans = mentions(view, &family(view.program, symbol)).into_iter();
    Ok(spans
        .filter(|span| span.file == view.id)
        .map(|span| json!({ "range": view.range(span) }))
        .collect())
}

/// The name in its declaration.
pub fn definition_of(program: &Program, symbol: Symbol) -> Option<Span> {
    Some(match symbol {
        Symbol::Class(id) => program.classes[id].name_span,
        Symbol::Enum(id) => program.enums[id].name_span,
        Symbol::Case(id, at) => program.enums[id].cases[at as usize].1,
        Symbol::Method(id) => program.methods[id].name_span,
        Symbol::Field(id) => program.fields[id].name_span,
        Symbol::Const(id) => program.consts[id].name_span,
        Symbol::Local(method, id) => program.methods[method].body.as_ref()?.locals[id].span,
        Symbol::TypeParam(class, at) => program.classes[class].type_params[at as usize].span,
        Symbol::State(span, _) => span,
    })
}

pub fn mentions(view: &View, family: &HashSet<Symbol>) -> BTreeSet<Span> {
    // A state's name may stand for several states, one for each time its usage is compiled.
    let definitions: HashSet<_> =
        family.iter().filter_map(|&it| definition_of(view.program, it)).collect();
    let belongs = |symbol: &Symbol| match symbol {
        Symbol::State(defined, _) => definitions.contains(defined),
        _ => family.contains(symbol),
    };
    view.analysis.index.references.iter().filter(|it| belongs(&it.1)).map(|it| it.0).collect()
}

/// The symbols that must keep one name: a class and its constructor, or a method and those that
/// interfaces tie to it.
pub fn family(program: &Program, symbol: Symbol) -> HashSet<Symbol> {
    let with_constructor = |class: ClassId| {
        let constructor = program.classes[class].constructor.map(Symbol::Method);
        constructor.into_iter().chain([Symbol::Class(class)]).collect()
    };
    match symbol {
        Symbol::Class(class) => with_constructor(class),
        Symbol::Method(id) => match program.methods[id].class {
            class if program.classes[class].constructor == Some(id) => with_constructor(class),
            _ => tied_by_interfaces(program, id),
        },
        _ => HashSet::from([symbol]),
    }
}

fn tied_by_interfaces(program: &Program, method: MethodId) -> HashSet<Symbol> {
    let name = &program.methods[method].name;
    let mut ties = Vec::new();
    for (id, class) in program.classes.iter() {
        for &interface in &class.implements {
            if let TyKind::Object { class: interface, .. } = program.types[interface] {
                let pair =
                    program.method_named(interface, name).zip(program.method_named(id, name));
                ties.extend(pair.map(|(one, other)| [Symbol::Method(one), Symbol::Method(other)]));
            }
        }
    }
    let mut family = HashSet::from([Symbol::Method(method)]);
    loop {
        let joined: Vec<_> =
            ties.extract_if(.., |tie| tie.iter().any(|it| family.contains(it))).collect();
        if joined.is_empty() {
            return family;
        }
        family.extend(joined.into_iter().flatten());
    }
}
