//! The outline of a file: its classes and enums, with their states, members and cases.

use moolc_syntax::ast::{Class, Ident, Item, Member};
use moolc_syntax::{Span, parse};
use serde_json::{Value, json};

use super::snapshot::View;
use super::transport::Answer;

/// The protocol's `SymbolKind`.
enum Kind {
    Class = 5,
    Method = 6,
    Field = 8,
    Constructor = 9,
    Enum = 10,
    Interface = 11,
    Constant = 14,
    Case = 22,
    /// The nearest thing to a state.
    Event = 24,
}

pub fn outline(view: &View, _: &Value) -> Answer {
    let (tree, _) = parse(view.id, &view.file.text);
    let item = |item: &Item| {
        let (mut parent, children) = match item {
            Item::Class(class) => {
                let kind = if class.is_interface { Kind::Interface } else { Kind::Class };
                (entry(view, &class.name, class.span, kind)?, inside_class(view, class))
            }
            Item::Enum(it) => {
                let cases =
                    it.cases.iter().filter_map(|case| entry(view, case, case.span, Kind::Case));
                (entry(view, &it.name, it.span, Kind::Enum)?, cases.collect())
            }
        };
        parent["children"] = children;
        Some(parent)
    };
    Ok(tree.items.iter().filter_map(item).collect())
}

fn inside_class(view: &View, class: &Class) -> Value {
    let states = class.usage.iter().flat_map(|usage| &usage.states);
    let states = states.map(|it| (&it.name, it.name.span.to(it.usage.span), Kind::Event, None));
    let members = class.members.iter().map(|member| match member {
        Member::Field(it) if it.is_const => (&it.name, it.span, Kind::Constant, Some(&it.ty)),
        Member::Field(it) => (&it.name, it.span, Kind::Field, Some(&it.ty)),
        Member::Method(it) if it.name.name == class.name.name => {
            (&it.name, it.span, Kind::Constructor, None)
        }
        Member::Method(it) => (&it.name, it.span, Kind::Method, Some(&it.result)),
    });
    let entries = states.chain(members).filter_map(|(name, span, kind, ty)| {
        let detail = if matches!(kind, Kind::Event) { "state" } else { "" };
        let mut entry = entry(view, name, span, kind)?;
        entry["detail"] = ty.map_or(detail, |ty| view.analysis.sources.text(ty.span)).into();
        Some(entry)
    });
    entries.collect()
}

/// None for a name that is not written yet.
fn entry(view: &View, name: &Ident, span: Span, kind: Kind) -> Option<Value> {
    let (range, selection) = (view.range(span), view.range(name.span));
    let entry = json!({ "name": name.name.as_str(), "kind": kind as u8, "range": range, "selectionRange": selection });
    (!name.name.is_empty()).then_some(entry)
}
