//! Makes a finding small enough to read.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::text::{self, balance};
use crate::{Choices, Style, generate};

/// Cuts `text` down while `still_fails`. What is left need not be anything the generator writes.
pub fn shrink_text(text: &str, still_fails: &mut dyn FnMut(&str) -> bool) -> String {
    let mut shrinker = Shrinker { lines: text::lines(text), still_fails };
    // Expressions are many, so they wait until the statements are few.
    for with_expressions in [false, true] {
        let mut size = usize::MAX;
        while std::mem::replace(&mut size, shrinker.size()) > size {
            shrinker.cut_main_short();
            shrinker.cut_pieces();
            shrinker.cut_variables();
            if with_expressions {
                shrinker.cut_expressions();
            }
        }
    }
    text::join(&shrinker.lines)
}

struct Shrinker<'s> {
    lines: Vec<String>,
    still_fails: &'s mut dyn FnMut(&str) -> bool,
}

impl Shrinker<'_> {
    /// A path that exits owes nothing, so what follows the fault can go, however it is tied in.
    fn cut_main_short(&mut self) {
        let pieces = text::pieces(&self.lines);
        let Some(main) = pieces.iter().find(|it| self.lines[it.lines.start] == "unit main() {")
        else {
            return;
        };
        let end = main.lines.end - 1;
        let mut starts =
            pieces.iter().filter(|it| it.depth == 2 && main.lines.contains(&it.lines.start));
        starts.any(|it| {
            it.lines.start + 1 < end && self.replace(it.lines.start..end, &["exit(0);".to_owned()])
        });
    }

    /// Goes backwards, as uses come after declarations.
    fn cut_pieces(&mut self) {
        for start in (0..self.lines.len()).rev() {
            let pieces = text::pieces(&self.lines);
            let Some(piece) = pieces.iter().find(|piece| piece.lines.start == start) else {
                continue;
            };
            let smaller = smaller_pieces(&self.lines[piece.lines.clone()]);
            smaller.iter().any(|with| self.replace(piece.lines.clone(), with));
        }
    }

    /// A linear variable can only go together with the statements that finish it.
    fn cut_variables(&mut self) {
        let words =
            self.lines.iter().flat_map(|line| text::words(line).map(|word| line[word].to_owned()));
        let names: BTreeSet<_> =
            words.filter(|word| text::is_named(word, &["v", "f", "r", "g", "t", "c"])).collect();
        for name in names {
            let mut kept = vec![true; self.lines.len()];
            for piece in text::pieces(&self.lines) {
                let line = &self.lines[piece.lines.start];
                if text::words(line).any(|word| line[word] == name) {
                    kept[piece.lines].fill(false);
                }
            }
            let rest: Vec<_> =
                self.lines.iter().zip(kept).filter(|it| it.1).map(|it| it.0.clone()).collect();
            if rest.len() < self.lines.len() {
                self.replace(0..self.lines.len(), &rest);
            }
        }
    }

    fn cut_expressions(&mut self) {
        for at in 0..self.lines.len() {
            while smaller_lines(&self.lines[at])
                .into_iter()
                .any(|it| self.replace(at..at + 1, &[it]))
            {}
        }
    }

    /// Makes the change if the program still fails with it.
    fn replace(&mut self, range: Range<usize>, with: &[String]) -> bool {
        let mut smaller = self.lines.clone();
        smaller.splice(range, with.iter().cloned());
        let works = (self.still_fails)(&text::join(&smaller));
        if works {
            self.lines = smaller;
        }
        works
    }

    fn size(&self) -> usize {
        self.lines.iter().map(String::len).sum()
    }
}

/// Nothing; a block with no body, or one that only exits; or what a block holds.
fn smaller_pieces(piece: &[String]) -> Vec<Vec<String>> {
    let mut smaller = vec![Vec::new()];
    if let [first, inner @ .., last] = piece {
        if inner.len() > 1 {
            smaller.push(vec![first.clone(), last.clone()]);
            smaller.push(vec![first.clone(), "exit(0);".to_owned(), last.clone()]);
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
