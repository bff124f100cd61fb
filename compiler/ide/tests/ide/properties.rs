//! Seeded properties, on programs made by damaging and re-spacing the cases. The fuzz targets
//! check the same invariants.

use std::sync::LazyLock;

use moolc_ide::invariants::{check_checker, check_formatter};
use moolc_syntax::{FileId, lexer};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::programs;

/// The words of each case.
static CASES: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let words = |text: &str| {
        let mut words: Vec<String> = Vec::new();
        for token in lexer::lex(FileId(0), text).tokens {
            // `>>` and `<=` are several tokens, which must stay together.
            let is_joined = text[..token.start as usize].ends_with(['<', '>'])
                && text[token.range()].starts_with(['<', '>', '=']);
            match words.last_mut().filter(|_| is_joined) {
                Some(last) => *last += &text[token.range()],
                None => words.push(text[token.range()].to_owned()),
            }
        }
        words
    };
    programs("tests/cases")
        .iter()
        .map(|it| words(&it.1))
        .filter(|words| words.len() < 2_000)
        .collect()
});

const GAPS: &[&str] = &[
    "\n",
    "\n\n\n",
    "\t",
    " // a\n",
    "\n// b\n",
    "\n\n// c \n\n",
    " /* d */ ",
    "\n/* e */ ",
    "\n/* f */\n",
    " /* g\n  * g\n */ ",
    " /* h\n h */\n",
    " /* a comment that is long enough to push the rest of its line over the edge */ ",
];

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// A case with other white space and comments between some of its words.
fn respaced() -> impl Strategy<Value = String> {
    let gaps = prop::collection::vec((any::<Index>(), select(GAPS)), 0..40);
    (any::<Index>(), gaps).prop_map(|(case, gaps)| {
        let mut words = case.get(&CASES).clone();
        gaps.into_iter().for_each(|(at, gap)| *at.get_mut(&mut words) += gap);
        words.join(" ")
    })
}

/// A case in which some words are dropped, or replaced or followed by others of its own.
fn damaged() -> impl Strategy<Value = String> {
    let edits = prop::collection::vec((any::<Index>(), any::<Index>(), 0..3), 1..4);
    (any::<Index>(), edits).prop_map(|(case, edits)| {
        let mut words = case.get(&CASES).clone();
        for (at, from, how) in edits {
            let other = from.get(&words).clone();
            let word = at.get_mut(&mut words);
            *word = [String::new(), format!("{word}\n{other}"), other][how as usize].clone();
        }
        words.join(" ")
    })
}

proptest! {
    #![proptest_config(config(1_500))]

    #[test]
    fn formatting_keeps_the_tree_and_the_comments_and_is_idempotent(text in respaced()) {
        check_formatter(&text);
    }

    #[test]
    fn damaged_programs_get_diagnostics_and_no_panic(text in damaged()) {
        check_formatter(&text);
        check_checker(&text);
    }

    #[test]
    fn any_bytes_get_diagnostics_and_no_panic(bytes in prop::collection::vec(any::<u8>(), 0..60)) {
        check_formatter(&moolc_syntax::decode("main.mool", &bytes).0.text);
    }
}
