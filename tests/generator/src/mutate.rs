//! Small changes to the text of a valid program. Unlike slips, they know nothing of its meaning.

use std::ops::Range;

use crate::choices::Choices;
use crate::text::{self, Piece, is_named};

type Mutation = fn(&mut Mutator) -> Option<()>;

const MUTATIONS: &[(usize, Mutation)] = &[
    (4, Mutator::drop_statement),
    (3, Mutator::repeat_statement),
    (3, Mutator::swap_statements),
    (2, Mutator::move_statement),
    (4, Mutator::wrap_statement),
    (2, Mutator::unwrap_block),
    (5, Mutator::insert_statement),
    (2, Mutator::insert_into_operands),
    (4, Mutator::confuse_names),
    (5, Mutator::replace_token),
    (3, Mutator::offer_method),
];

const REPLACEMENTS: &[(&str, &str)] = &[
    ("lin{", "un{"),
    ("un{", "lin{"),
    (" + end}", "}"),
    ("},", " + end},"),
    ("; Shared", "; end"),
    ("sync ", ""),
    ("unit m", "sync unit m"),
    ("int m", "sync int m"),
    ("ref ", ""),
    ("<un T>", "<T>"),
    ("!= null", "== null"),
    ("== null", "!= null"),
    ("if (", "if (!"),
    ("while (!", "while ("),
    ("true", "false"),
    ("false", "true"),
    (" && ", " || "),
    (" || ", " && "),
    (" && ", " & "),
    (" < ", " <= "),
    ("break;", "continue;"),
    ("continue;", "break;"),
    ("spawn ", ""),
    ("turn++;", "turn++;\nspawn turn++;"),
];

/// Conditions that the checker cannot decide.
const OPAQUE: &[&str] = &["\"a\".length() > 0", "\"a\".length() > 1"];

pub fn mutate(text: &str, choices: &mut Choices) -> String {
    let lines = text::lines(text);
    let mut mutator = Mutator { pieces: Vec::new(), lines, choices: choices.clone() };
    let weights: Vec<_> = MUTATIONS.iter().map(|mutation| mutation.0).collect();
    for _ in 0..mutator.choices.of(&[1, 1, 1, 2]) {
        mutator.pieces = text::pieces(&mutator.lines);
        let _ = (0..10).find_map(|_| MUTATIONS[mutator.choices.weighted(&weights)].1(&mut mutator));
        mutator.lines = text::lines(&mutator.lines.join("\n"));
    }
    *choices = mutator.choices;
    text::join(&mutator.lines)
}

struct Mutator {
    lines: Vec<String>,
    pieces: Vec<Piece>,
    choices: Choices,
}

impl Mutator {
    fn drop_statement(&mut self) -> Option<()> {
        let lines = self.statement()?;
        self.lines.drain(lines);
        Some(())
    }

    fn repeat_statement(&mut self) -> Option<()> {
        let lines = self.statement()?;
        self.lines.insert(lines.end, self.lines[lines].join("\n"));
        Some(())
    }

    fn swap_statements(&mut self) -> Option<()> {
        let first = self.statement()?;
        let second = self.pieces.iter().find(|piece| piece.lines.start == first.end)?;
        self.lines[first.start..second.lines.end].rotate_left(first.len());
        Some(())
    }

    /// Moves or copies a statement further down its method.
    fn move_statement(&mut self) -> Option<()> {
        let lines = self.statement()?;
        let end = self.method(lines.start)?.end;
        let to = self.choices.among(lines.end..end)?;
        self.lines.insert(to, self.lines[lines.clone()].join("\n"));
        if self.choices.one_in(2) {
            self.lines.drain(lines);
        }
        Some(())
    }

    fn wrap_statement(&mut self) -> Option<()> {
        let lines = self.statement()?;
        let test = self.choices.of(OPAQUE);
        let head = self.choices.of(&[
            "spawn {".to_owned(),
            format!("if ({test}) {{"),
            "for (int again = 0; again < 2; again++) {".to_owned(),
        ]);
        self.lines.insert(lines.end, "}".to_owned());
        self.lines.insert(lines.start, head);
        Some(())
    }

    fn unwrap_block(&mut self) -> Option<()> {
        let blocks = self.pieces.iter().filter(|piece| piece.depth > 1 && piece.lines.len() > 2);
        let lines = self.choices.among(blocks)?.lines.clone();
        self.lines[lines.start] = "{".to_owned();
        Some(())
    }

    fn insert_statement(&mut self) -> Option<()> {
        let lines = self.statement()?;
        let line = self.stray(lines.start)?;
        self.lines.insert(self.choices.of(&[lines.start, lines.end]), line);
        Some(())
    }

    /// Runs a statement in the middle of a call's arguments, or of a condition.
    fn insert_into_operands(&mut self) -> Option<()> {
        let at = self.statement()?.start;
        let line = self.lines[at].clone();
        let starts = line.match_indices(['(', ',']).map(|(start, _)| start + 1);
        let start = self.choices.among(starts)?;
        let end = start + line[start..].find([',', ')', '(']).filter(|&length| length > 0)?;
        let stray = self.stray(at).filter(|_| !line[end..].starts_with('('))?;
        self.lines[at] =
            format!("{}({{\n{stray}\n{}\n}}){}", &line[..start], &line[start..end], &line[end..]);
        Some(())
    }

    /// A statement about something that is named near line `at`.
    fn stray(&mut self, at: usize) -> Option<String> {
        let test = self.choices.of(OPAQUE);
        let name = self.name_near(at, &["v", "f", "p", "e"])?;
        Some(match self.choices.below(12) {
            0 | 1 => format!("if ({test}) {};", self.choices.of(&["return", "break", "continue"])),
            2 | 3 => format!("var alias{at} = {name};"),
            4 => format!("{name} = null;"),
            5 => format!("{name} = {name};"),
            6 => format!("spawn {name};"),
            7 => format!("await {name} != null || {};", OPAQUE[0]),
            8 => format!("{}();", self.name_near(at, &["help", "m", "wake"])?),
            _ => {
                let earlier = self.method(at)?.start + 1..at;
                let simple = self.lines[earlier]
                    .iter()
                    .filter(|line| line.ends_with(';') && text::balance(line) == 0);
                self.choices.among(simple)?.clone()
            }
        })
    }

    /// Puts one variable, method or state in the place of another.
    fn confuse_names(&mut self) -> Option<()> {
        let kind = self.choices.of(&[&["v", "f", "p", "e"][..], &["v", "f"], &["m"], &["S"]]);
        let at = self.choices.below(self.lines.len());
        let line = &self.lines[at];
        let word = self
            .choices
            .among(text::words(line).filter(|word| is_named(&line[word.clone()], kind)))?;
        let other =
            self.name_near(at, kind).filter(|other| *other != self.lines[at][word.clone()])?;
        self.lines[at].replace_range(word, &other);
        Some(())
    }

    fn replace_token(&mut self) -> Option<()> {
        let (old, new) = self.choices.of(REPLACEMENTS);
        let places = self
            .lines
            .iter()
            .enumerate()
            .flat_map(|(at, line)| line.match_indices(old).map(move |(start, _)| (at, start)));
        let (at, start) = self.choices.among(places)?;
        self.lines[at].replace_range(start..start + old.len(), new);
        Some(())
    }

    /// Lets a state offer one more of its class's methods.
    fn offer_method(&mut self) -> Option<()> {
        let is_state =
            |at: &usize| self.lines[*at].contains("= lin{") || self.lines[*at].contains("= un{");
        let at = self.choices.among((0..self.lines.len()).filter(is_state))?;
        let class = self.pieces.iter().find(|piece| piece.lines.contains(&at))?.lines.clone();
        let members = self
            .pieces
            .iter()
            .filter(|piece| piece.depth == 1 && class.contains(&piece.lines.start));
        let header = &self.lines[self.choices.among(members)?.lines.start];
        let method = header.split_once('(')?.0.rsplit(' ').next()?.to_owned();
        let own = self.lines[at].split(' ').next()?.to_owned();
        let next =
            self.name_near(at, &["S"]).filter(|_| self.lines[at].contains("lin{")).unwrap_or(own);
        self.lines[at] = self.lines[at].replacen('{', &format!("{{{method}; {next} + "), 1);
        Some(())
    }

    /// Prefers a statement that does something to an object.
    fn statement(&mut self) -> Option<Range<usize>> {
        let any = self.choices.one_in(3);
        let statements = self.pieces.iter().filter(|piece| {
            let line = &self.lines[piece.lines.start];
            piece.depth > 1
                && (any
                    || text::words(line)
                        .any(|word| is_named(&line[word], &["m", "f", "finish", "help"])))
        });
        self.choices.among(statements).map(|piece| piece.lines.clone())
    }

    fn method(&self, at: usize) -> Option<Range<usize>> {
        let member = self.pieces.iter().find(|piece| piece.depth == 1 && piece.lines.contains(&at));
        member.map(|piece| piece.lines.clone())
    }

    fn name_near(&mut self, at: usize, kind: &[&str]) -> Option<String> {
        let near = &self.lines[at.saturating_sub(6)..self.lines.len().min(at + 2)];
        let names = near.iter().flat_map(|line| text::words(line).map(|word| &line[word]));
        self.choices.among(names.filter(|name| is_named(name, kind))).map(str::to_owned)
    }
}
