//! Any text through the checker and the diagrams. Half of the mutations move whole words and
//! lines, since changed bytes rarely get past the parser.

#![no_main]

use moolc_syntax::{FileId, Token, lexer};

libfuzzer_sys::fuzz_target!(|text: &str| moolc_ide::invariants::check_checker(text));

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let text = str::from_utf8(&data[..size]).ok().filter(|_| seed.is_multiple_of(2));
    match text.map(|text| rearrange(text, seed)).filter(|new| new.len() <= most) {
        Some(new) => {
            data[..new.len()].copy_from_slice(new.as_bytes());
            new.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
});

fn rearrange(text: &str, seed: u32) -> String {
    let mut state = u64::from(seed);
    let mut below = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % count
    };
    if below(2) == 0 {
        let mut lines: Vec<_> = text.split('\n').collect();
        let (from, to) = (below(lines.len()), below(lines.len()));
        let line = if below(2) == 0 { lines[from] } else { std::mem::take(&mut lines[from]) };
        lines.insert(to, line);
        return lines.join("\n");
    }
    let tokens = lexer::lex(FileId(0), text).tokens;
    let old = tokens[below(tokens.len())];
    let is_alike =
        |it: &&Token| it.kind == old.kind || it.kind.is_keyword() && old.kind.is_keyword();
    let alike: Vec<_> = tokens.iter().filter(is_alike).collect();
    let new = alike[below(alike.len())];
    [&text[..old.range().start], &text[new.range()], &text[old.range().end..]].concat()
}
