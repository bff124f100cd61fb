//! Tells a schedule to a person: which thread does what, on which line.

use std::collections::BTreeMap;
use std::fmt::Write;

use moolc_hir::{FieldId, MethodId, Program};
use moolc_syntax::{Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Detail, Table, thread_name};
use super::{Turns, replay};
use crate::operations::text;
use crate::value::Value;
use crate::{Ending, Event, Machine, ObjectName, ThreadId, Wait};

/// Replays `turns`, and gives the ending with its report: the failure, if any, then the schedule.
pub fn tell(
    machine: &Machine<'_>,
    turns: &Turns,
    sources: &Sources,
    detail: Detail,
) -> Result<(Ending, String), String> {
    // The first run finds out what matters, so that the second need keep nothing else.
    let mut cast = Cast::default();
    let ending =
        replay(machine.clone(), turns, &mut |thread, _, event| cast.notice(thread, event))?;
    if let Ending::Deadlock(waits) = &ending {
        waits.iter().for_each(|wait| cast.uses.entry((wait.object, None)).or_default().matter());
    }
    let mut teller = Teller::new(machine.program, sources, cast, detail);
    replay(machine.clone(), turns, &mut |thread, at, event| teller.notice(thread, at, event))?;

    let mut report = ending.report(sources);
    if let Ending::Deadlock(waits) = &ending {
        report.extend(waits.iter().map(|wait| teller.wait(wait)));
    }
    Ok((ending, report + &teller.table.render(sources)))
}

/// How each lock and field is used: one that a single thread keeps to itself is not worth a line.
#[derive(Default)]
struct Cast {
    uses: BTreeMap<(ObjectName, Option<FieldId>), Use>,
}

#[derive(Default)]
struct Use {
    first: Option<ThreadId>,
    by_several: bool,
    changes: bool,
}

impl Use {
    fn matter(&mut self) {
        (self.by_several, self.changes) = (true, true);
    }
}

impl Cast {
    fn notice(&mut self, thread: ThreadId, event: Event<'_>) {
        let (key, changes) = match event {
            Event::Lock(object, _) => ((object, None), true),
            Event::Field(object, field, access, _) => ((object, Some(field)), access.writes),
            _ => return,
        };
        let entry = self.uses.entry(key).or_default();
        entry.by_several |= *entry.first.get_or_insert(thread) != thread;
        entry.changes |= changes;
    }

    fn matters(&self, object: ObjectName, field: Option<FieldId>) -> bool {
        self.uses.get(&(object, field)).is_some_and(|usage| usage.by_several && usage.changes)
    }
}

struct Teller<'t> {
    program: &'t Program,
    sources: &'t Sources,
    cast: Cast,
    /// Objects that matter are numbered within their class, as they were made.
    numbers: FxHashMap<ObjectName, usize>,
    /// The call into the standard library that each thread is in. Its inner steps are not shown.
    library_calls: FxHashMap<ThreadId, LibraryCall>,
    /// The threads that are testing an `await` again, which is silent until it succeeds.
    retesting: FxHashSet<ThreadId>,
    table: Table,
}

#[derive(Clone, Copy)]
struct LibraryCall {
    method: MethodId,
    at: Span,
    is_told: bool,
}

impl<'t> Teller<'t> {
    fn new(program: &'t Program, sources: &'t Sources, cast: Cast, detail: Detail) -> Self {
        let mut numbers = FxHashMap::default();
        let mut counts = FxHashMap::default();
        for &(object, _) in cast.uses.keys().filter(|key| cast.matters(key.0, key.1)) {
            numbers.entry(object).or_insert_with(|| {
                *counts.entry(object.class).and_modify(|count| *count += 1).or_insert(1)
            });
        }
        let (library_calls, table) = (FxHashMap::default(), Table::new(detail));
        Teller {
            program,
            sources,
            cast,
            numbers,
            library_calls,
            retesting: FxHashSet::default(),
            table,
        }
    }

    fn notice(&mut self, thread: ThreadId, at: Span, event: Event<'_>) {
        match event {
            Event::EnterLibrary(method) => {
                self.library_calls.insert(thread, LibraryCall { method, at, is_told: false });
            }
            Event::LeaveLibrary => drop(self.library_calls.remove(&thread)),
            Event::Retest(_) => drop(self.retesting.insert(thread)),
            Event::Field(..) | Event::Await(_) if self.retesting.contains(&thread) => {}
            _ => {
                self.retesting.remove(&thread);
                let action = match self.library_calls.get(&thread) {
                    Some(&call) => self.library_action(thread, call, event),
                    None => self.action(event),
                };
                action.into_iter().for_each(|action| self.say(thread, at, action));
            }
        }
    }

    fn action(&self, event: Event<'_>) -> Option<String> {
        Some(match event {
            Event::Spawn(child) => format!("spawns {}", thread_name(child)),
            Event::Lock(object, method) if self.cast.matters(object, None) => {
                format!("locks {} for `{}`", self.name(object), self.program.methods[method].name)
            }
            Event::Unlock(object) if self.cast.matters(object, None) => {
                format!("unlocks {}", self.name(object))
            }
            Event::Await(object) => format!("awaits, and unlocks {}", self.name(object)),
            Event::Wake(object) => format!("wakes, and locks {}", self.name(object)),
            Event::Field(object, field, access, value)
                if self.cast.matters(object, Some(field)) =>
            {
                let verb = if access.writes { "writes" } else { "reads" };
                let field = &self.program.fields[field].name;
                format!("{verb} {}.{field} = {}", self.name(object), self.show(value))
            }
            Event::Print(text) | Event::PrintError(text) => {
                format!("prints {:?}", self.table.clip(text.strip_suffix('\n').unwrap_or(text)))
            }
            Event::End(Ending::Exit(status)) => format!("exits with {status}"),
            Event::End(ending) if ending.is_failure() => "fails".to_owned(),
            _ => return None,
        })
    }

    fn library_action(
        &mut self,
        thread: ThreadId,
        call: LibraryCall,
        event: Event<'_>,
    ) -> Option<String> {
        let verb = match event {
            Event::Lock(..) if !call.is_told => "calls",
            Event::Await(_) => "waits in",
            Event::Wake(_) => "wakes in",
            Event::Print(_) | Event::PrintError(_) | Event::End(_) => return self.action(event),
            _ => return None,
        };
        self.library_calls.insert(thread, LibraryCall { is_told: true, ..call });
        Some(format!("{verb} `{}`", self.method_name(call.method)))
    }

    fn wait(&self, wait: &Wait) -> String {
        let call = self.library_calls.get(&wait.thread);
        let place = self.sources.location(call.map_or(wait.at, |call| call.at));
        let object = self.name(wait.object);
        let reason = match (call, wait.holder) {
            (Some(call), _) => format!("in `{}`", self.method_name(call.method)),
            (None, None) => format!("in an `await` on {object}"),
            (None, Some(holder)) if holder == wait.thread => {
                format!("for the lock of {object}, which it holds itself")
            }
            (None, Some(holder)) => {
                format!("for the lock of {object}, which {} holds", thread_name(holder))
            }
        };
        format!("  {} waits at {place} {reason}\n", thread_name(wait.thread))
    }

    fn say(&mut self, thread: ThreadId, at: Span, action: String) {
        let at = self.library_calls.get(&thread).map_or(at, |call| call.at);
        self.table.push(thread, at, action);
    }

    fn name(&self, object: ObjectName) -> String {
        let mut name = self.program.classes[object.class].name.to_string();
        if let Some(number) = self.numbers.get(&object) {
            let _ = write!(name, "#{number}");
        }
        name
    }

    fn method_name(&self, method: MethodId) -> String {
        let method = &self.program.methods[method];
        format!("{}.{}", self.program.classes[method.class].name, method.name)
    }

    fn show(&self, value: &Value) -> String {
        let mut printed = String::new();
        match value {
            Value::Null => "null".to_owned(),
            Value::Str(text) => format!("{:?}", self.table.clip(text)),
            Value::List(list) => format!("a list of {}", list.len()),
            Value::Map(map) => format!("a map of {}", map.len()),
            _ if text::append(&mut printed, value, self.program).is_ok() => printed,
            _ => "an object".to_owned(),
        }
    }
}
