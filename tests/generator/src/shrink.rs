//! Makes a finding small enough to read.

use std::ops::Range;

use crate::text::{self, balance};
use crate::{Choices, Style, generate};

/// Cuts `text` down while `still_fails`. What is left need not be anything the generator writes.
pub fn shrink_text(text: &str, still_fails: &mut dyn FnMut(&str) -> bool) -> String {
    let mut lines = text::lines(text);
    let mut attempt = |lines: &mut Vec<String>, range: Range<usize>, with: &[String]| {
        let mut smaller = lines.clone();
        smaller.splice(range, with.iter().cloned());
        let works = still_fails(&text::join(&smaller));
        if works {
            *lines = smaller;
        }
        works
    };
    // Expressions are many, so they wait until the statements are few.
    for with_expressions in [false, true] {
        loop {
            let size: usize = lines.iter().map(String::len).sum();
            // Uses come after declarations, and `Main` is last.
            for start in (0..lines.len()).rev() {
                let Some(piece) = text::pieces(&lines).into_iter().find(|p| p.lines.start == start)
                else {
                    continue;
                };
                let mut smaller = smaller_pieces(&lines[piece.lines.clone()]).into_iter();
                if !smaller.any(|with| attempt(&mut lines, piece.lines.clone(), &with))
                    && with_expressions
                {
                    while smaller_lines(&lines[start])
                        .into_iter()
                        .any(|with| attempt(&mut lines, start..start + 1, &[with]))
                    {
                    }
                }
            }
            if lines.iter().map(String::len).sum::<usize>() == size {
                break;
            }
        }
    }
    text::join(&lines)
}

/// Nothing; a block with no body; or what a block holds.
fn smaller_pieces(piece: &[String]) -> Vec<Vec<String>> {
    let mut smaller = vec![Vec::new()];
    if let [first, inner @ .., last] = piece {
        if inner.len() > 2 {
            smaller.push(vec![first.clone(), last.clone()]);
        }
        if let (Some(head), Some(tail), [.., value]) =
            (first.strip_suffix("({"), last.strip_prefix("})"), inner)
        {
            let values = [value.as_str(), "0"].into_iter().filter(|value| balance(value) == 0);
            smaller.extend(values.map(|value| vec![format!("{head}{value}{tail}")]));
        }
        let mut depth = 0;
        let arms = inner.split(|line| {
            depth += balance(line);
            depth == 0 && line == "} else {"
        });
        smaller.extend(arms.filter(|arm| !arm.is_empty()).map(<[String]>::to_vec));
    }
    smaller
}

/// The line with one bracketed expression, or one alternative of a usage, made simpler.
fn smaller_lines(line: &str) -> Vec<String> {
    let mut smaller = Vec::new();
    let mut replace = |range: Range<usize>, with: &str| {
        if with.len() < range.len() {
            smaller.push(format!("{}{with}{}", &line[..range.start], &line[range.end..]));
        }
    };
    let mut open = Vec::new();
    let mut groups = Vec::new();
    for (at, bracket) in line.match_indices(['(', ')']) {
        match bracket {
            "(" => open.push(at),
            _ => groups.extend(open.pop().map(|start| start..at + 1)),
        }
    }
    for group in groups.into_iter().rev() {
        let callee =
            line[..group.start].trim_end_matches(|c: char| c.is_alphanumeric() || c == '.').len();
        for literal in ["0", "true", "false", "\"\"", "0.0", "null"] {
            replace(callee..group.end, literal);
            replace(group.start + 1..group.end - 1, literal);
        }
        replace(callee..group.end, &line[group.start + 1..group.end - 1]);
    }
    if line.contains("= lin{") || line.contains("= un{") {
        let cuts: Vec<_> = line.match_indices(['{', '+', '}']).map(|(at, _)| at).collect();
        for (&start, &end) in cuts
            .iter()
            .flat_map(|start| cuts.iter().map(move |end| (start, end)))
            .filter(|(s, e)| s < e)
        {
            match &line[start..=start] {
                "{" => replace(start + 1..end + 1, ""),
                _ => replace(start..end, ""),
            }
        }
    }
    smaller
}

/// Simplifies the choices behind a valid program while `still_fails`, so that it stays valid.
pub fn shrink_choices(
    choices: &Choices,
    style: Style,
    still_fails: &mut dyn FnMut(&str) -> bool,
) -> String {
    let mut best = generate(Choices::recorded(choices.made().to_vec()), style);
    let mut width = best.choices.made().len() / 2;
    while width > 0 {
        for start in (0..best.choices.made().len()).step_by(width).rev() {
            for deletes in [false, true] {
                let mut made = best.choices.made().to_vec();
                let range = start.min(made.len())..made.len().min(start + width);
                if deletes {
                    made.drain(range);
                } else if made[range.clone()].iter().any(|&choice| choice > 0) {
                    made[range].fill(0);
                } else {
                    continue;
                }
                let candidate = generate(Choices::recorded(made), style);
                if candidate.text.len() < best.text.len() && still_fails(&candidate.text) {
                    best = candidate;
                }
            }
        }
        width /= 2;
    }
    best.text
}
