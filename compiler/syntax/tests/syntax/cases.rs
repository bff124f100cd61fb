//! The annotated programs parse, and one slip in any of them gets about one error.

use std::fs;
use std::path::Path;

use moolc_syntax::{FileId, lexer, parse};

use crate::{accept, show};

/// The programs that expect no error from the parser.
fn programs(folder: &Path) -> Vec<String> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(programs(&path));
        } else if path.extension().is_some_and(|extension| extension == "mool") {
            found.push(fs::read_to_string(&path).unwrap());
        }
    }
    found.retain(|text| !text.contains("error: syntax") && !text.contains("error: limit"));
    found
}

fn cases(area: &str) -> Vec<String> {
    programs(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases").join(area))
}

#[test]
fn every_case_parses() {
    let all = cases("");
    assert!(all.len() > 90);
    all.iter().for_each(|text| _ = accept(text));
}

#[test]
fn a_missing_token_seldom_causes_a_second_error() {
    let (mut rejected, mut cascades) = (0, Vec::new());
    for text in cases("core") {
        for token in lexer::lex(FileId(0), &text).tokens.into_iter().step_by(11) {
            let damaged = [&text[..token.range().start], " ", &text[token.range().end..]].concat();
            let (_, errors) = parse(FileId(0), &damaged);
            rejected += usize::from(!errors.is_empty());
            if errors.len() > 1 {
                cascades.push(format!(
                    "without `{}`:\n{}",
                    &text[token.range()],
                    show(&damaged, &errors[..2])
                ));
            }
        }
    }
    let sample: String = cascades.iter().step_by(cascades.len() / 30 + 1).cloned().collect();
    assert!(cascades.len() * 100 < rejected, "{} of {rejected}:\n{sample}", cascades.len());
}
