//! Lays out the steps of a schedule in columns, shortened to about a screen.

use std::collections::VecDeque;

use moolc_syntax::{Sources, Span};

use crate::ThreadId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// The middle of a long turn, and the start of a long schedule, are left out.
    Short,
    Full,
}

/// The steps that a short table keeps at each end of a turn, and in all.
const TURN_ENDS: usize = 5;
const ROWS: usize = 48;
const TEXT_CHARS: usize = 48;

pub struct Table {
    detail: Detail,
    rows: VecDeque<Row>,
    /// The rows of the last thread's present turn.
    in_turn: usize,
    steps_before: usize,
}

struct Row {
    thread: ThreadId,
    at: Span,
    action: String,
    /// The steps of the same thread that are left out just before this one.
    skipped: usize,
}

pub fn thread_name(thread: ThreadId) -> String {
    if thread.0 == 0 { "main".to_owned() } else { format!("thread {}", thread.0) }
}

impl Table {
    pub fn new(detail: Detail) -> Table {
        Table { detail, rows: VecDeque::new(), in_turn: 0, steps_before: 0 }
    }

    pub fn push(&mut self, thread: ThreadId, at: Span, action: String) {
        let same_turn = self.rows.back().is_some_and(|last| last.thread == thread);
        self.in_turn = if same_turn { self.in_turn + 1 } else { 1 };
        self.rows.push_back(Row { thread, at, action, skipped: 0 });
        if self.detail == Detail::Full {
            return;
        }
        if self.in_turn > 2 * TURN_ENDS {
            let middle = self.rows.len() - TURN_ENDS - 1;
            self.rows[middle + 1].skipped = self.rows[middle].skipped + 1;
            self.rows.remove(middle);
            self.in_turn -= 1;
        }
        if self.rows.len() > ROWS {
            self.steps_before += self.rows.pop_front().map_or(0, |first| first.skipped + 1);
        }
    }

    /// The start of a text that is shown in an action.
    pub fn clip(&self, text: &str) -> String {
        if self.detail == Detail::Short { clip(text) } else { text.to_owned() }
    }

    pub fn render(&self, sources: &Sources) -> String {
        let mut cells: Vec<[String; 4]> = Vec::new();
        let gap = |thread: String, steps: usize, which: &str| {
            let plural = if steps == 1 { "" } else { "s" };
            [thread, "...".to_owned(), format!("{steps} {which} step{plural}"), String::new()]
        };
        if self.steps_before > 0 {
            cells.push(gap(String::new(), self.steps_before, "earlier"));
        }
        let mut shown = None;
        for row in &self.rows {
            if row.skipped > 0 {
                cells.push(gap(thread_name(row.thread), row.skipped, "more"));
            }
            let file = &sources[row.at.file];
            let (line, _) = file.line_column(row.at.start);
            let is_new = shown.replace((row.thread, row.at.file, line))
                != Some((row.thread, row.at.file, line));
            let code =
                file.line_range(line).filter(|_| is_new).map_or("", |range| &file.text[range]);
            let place = format!("{}:{line}", file.path);
            cells.push([thread_name(row.thread), place, row.action.clone(), clip(code.trim())]);
        }
        if cells.is_empty() {
            return String::new();
        }

        let width = |column: usize| {
            let widths = cells.iter().map(|row| row[column].chars().count());
            widths.max().unwrap_or(0).min(TEXT_CHARS)
        };
        let (first, second, third) = (width(0), width(1), width(2));
        let mut text = "\nschedule:\n".to_owned();
        for [thread, place, action, code] in &cells {
            text +=
                format!("  {thread:first$}  {place:second$}  {action:third$}  {code}").trim_end();
            text.push('\n');
        }
        text
    }
}

fn clip(text: &str) -> String {
    match text.char_indices().nth(TEXT_CHARS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
