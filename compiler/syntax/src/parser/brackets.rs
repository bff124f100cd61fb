//! Pairs brackets before parsing, so that the parser can look past any pair in one step.

use crate::{Token, TokenKind as T};

/// For each opening bracket, the index of the token that closes it; 0 where there is none.
/// A `<` counts only if all up to its `>` could be type arguments.
pub fn partners(tokens: &[Token]) -> Vec<u32> {
    let mut partners = vec![0; tokens.len()];
    let mut open: Vec<usize> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let kind = token.kind;
        if !may_be_in_type_arguments(kind) {
            while open.pop_if(|top| tokens[*top].kind == T::Less).is_some() {}
        }
        let opener = match kind {
            T::LParen | T::LBracket | T::LBrace | T::Less => {
                open.push(index);
                continue;
            }
            T::RParen => T::LParen,
            T::RBracket => T::LBracket,
            T::Greater => T::Less,
            T::RBrace => {
                while open.pop_if(|top| tokens[*top].kind != T::LBrace).is_some() {}
                T::LBrace
            }
            _ => continue,
        };
        if let Some(top) = open.pop_if(|top| tokens[*top].kind == opener) {
            partners[top] = index as u32;
        }
    }
    partners
}

fn may_be_in_type_arguments(kind: T) -> bool {
    kind.is_primitive_type()
        || matches!(kind, T::Ident | T::Comma | T::Question | T::Less | T::Greater | T::LBracket)
}

pub fn has_surplus_brace(tokens: &[Token]) -> bool {
    let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
    count(T::RBrace) > count(T::LBrace)
}

/// If some `{` is never closed, the one most likely at fault: the first to be paired with a `}`
/// that is indented less than its own line, or else the innermost with no partner.
pub fn unclosed_brace(text: &str, tokens: &[Token], partners: &[u32]) -> Option<usize> {
    let is_brace = |index: &usize| tokens[*index].kind == T::LBrace;
    let unpaired = (0..tokens.len()).filter(is_brace).rfind(|&index| partners[index] == 0)?;
    let indent = |token: Token| {
        let before = &text[..token.start as usize];
        before.len() - before.trim_end_matches([' ', '\t']).len()
    };
    let mut line_indent = 0;
    let mut suspect: Option<usize> = None;
    for (index, &token) in tokens.iter().enumerate() {
        if token.starts_line {
            line_indent = indent(token);
        }
        let close = partners[index] as usize;
        let is_outdented = is_brace(&index)
            && close != 0
            && tokens[close].starts_line
            && indent(tokens[close]) < line_indent;
        if is_outdented && suspect.is_none_or(|other| close < partners[other] as usize) {
            suspect = Some(index);
        }
    }
    Some(suspect.unwrap_or(unpaired))
}
