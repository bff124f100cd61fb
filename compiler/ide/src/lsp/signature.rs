//! Signature help for the call around the cursor.

use moolc_check::{Symbol, builtin_functions, builtin_methods, describe};
use moolc_syntax::TokenKind as T;
use serde_json::{Value, json};

use super::cursor::Cursor;
use super::hover::markdown;
use super::snapshot::View;
use super::transport::Answer;

pub fn help(view: &View, params: &Value) -> Answer {
    let mut cursor = Cursor::new(view, view.offset(params)?);
    while let Some((bracket @ (T::LParen | T::LBracket), commas)) = cursor.leave_bracket() {
        let callee = (bracket == T::LParen).then(|| callee(view, &mut cursor, commas)).flatten();
        if let Some((label, doc)) = callee {
            let parameters: Value = parameters(&label).map(|it| json!({ "label": it })).collect();
            let mut signature = json!({ "label": label, "parameters": parameters });
            if !doc.is_empty() {
                signature["documentation"] = markdown(doc);
            }
            return Ok(
                json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": commas }),
            );
        }
    }
    Ok(Value::Null)
}

/// The signature and documentation of what the cursor's last tokens name.
fn callee<'a>(view: &View<'a>, cursor: &mut Cursor, commas: usize) -> Option<(String, &'a str)> {
    let name = cursor.back_past_type_arguments().filter(|name| name.kind == T::Ident)?;
    let method = match view.symbol_at(name.start) {
        Some((_, Symbol::Method(method))) => method,
        Some((_, Symbol::Class(class))) => view.program.classes[class].constructor?,
        _ => {
            let has_room = |signature: &&String| parameters(signature).count() > commas;
            let all = builtins(view, cursor);
            return Some((all.iter().find(has_room).or(all.last())?.clone(), ""));
        }
    };
    Some((describe::signature(view.program, method), &view.program.methods[method].doc))
}

/// The signatures of the built-in method or function that the cursor's last token names.
pub fn builtins(view: &View, cursor: &Cursor) -> Vec<String> {
    let known = match cursor.is_back(1, T::Dot) {
        true => cursor
            .receiver_ends(2)
            .find_map(|end| view.type_ending_at(end))
            .map(|ty| builtin_methods(view.program, ty)),
        false => Some(builtin_functions()),
    };
    let name =
        cursor.back(0).filter(|_| !cursor.is_in_comment_or_string).map(|token| cursor.word(token));
    known.into_iter().flatten().filter(|it| Some(it.0) == name).map(|it| it.1).collect()
}

/// Splits at the commas that are outside type arguments.
fn parameters(signature: &str) -> impl Iterator<Item = &str> {
    let inside = signature.split_once('(').map_or("", |(_, rest)| rest.trim_end_matches(')'));
    let (mut depth, mut previous) = (0, ' ');
    let parts = inside.split(move |c| {
        depth += i32::from(c == '<') - i32::from(c == '>' && previous != '-');
        previous = c;
        c == ',' && depth == 0
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}
