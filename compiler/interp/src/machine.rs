//! The paper's state: a heap and threads. A copy shares all that it has not changed since.

use std::rc::Rc;

use moolc_hir::{ExprId, MethodId, Program};
use moolc_syntax::Span;

use crate::ending::Halt;
use crate::heap::{Heap, ObjectId};
use crate::reduce::Turn;
use crate::value::Value;
use crate::world::World;
use crate::{Ending, Fault, Host, Observer, Wait};

/// Threads are numbered as they start; `main` is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ThreadId(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// A deeper call is a `stack overflow`.
    pub depth: usize,
    /// The most bytes in a string, or elements in a list.
    pub size: usize,
    /// The most points that [`run`](crate::run) goes through.
    pub points: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { depth: 1_000_000, size: 1 << 26, points: u64::MAX }
    }
}

#[derive(Clone)]
pub struct Machine<'p> {
    pub(crate) program: &'p Program,
    pub(crate) host: &'p dyn Host,
    pub(crate) limits: Limits,
    pub(crate) heap: Heap<'p>,
    /// Those alive, in order, but for the one that is taking its turn.
    pub(crate) threads: Vec<Rc<Thread>>,
    pub(crate) spawned: u32,
    pub(crate) world: Rc<World>,
}

/// An expression under evaluation: the paper's context `E`, turned inside out, and its operands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Thread {
    pub id: ThreadId,
    pub frames: Vec<Frame>,
    pub contexts: Vec<Context>,
    /// Operands that are evaluated but not yet used.
    pub values: Vec<Value>,
    pub locals: Vec<Value>,
    pub waiting: Option<Waiting>,
    /// How and where the thread ends the program, as soon as it is next run.
    pub ending: Option<Box<(Ending, Span)>>,
}

/// A running method, or the body of a `spawn`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub method: MethodId,
    pub this: Option<ObjectId>,
    pub mode: Mode,
    pub entry: Entry,
    /// Whether this call took the lock: the paper's `insync`.
    pub took_lock: bool,
    pub holds_lock: bool,
    /// Where its own locals and contexts begin.
    pub locals: usize,
    pub contexts: usize,
}

/// The kind of state that a method runs from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Linear,
    Shared,
    /// Spawned from a linear state: `this` holds only the captured fields.
    Captured,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    /// A client's call, which advances the usage.
    Client,
    /// A self-call, a static call or an initializer.
    Private,
    /// The bottom of a thread.
    Thread,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Context {
    pub expr: ExprId,
    /// How many steps it has taken.
    pub phase: u32,
    /// Where its operands begin.
    pub values: usize,
}

/// The lock that a thread takes next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waiting {
    pub object: ObjectId,
    pub at: Span,
    /// In an `await`, the object's version when the condition was false.
    pub tested: Option<u64>,
}

/// How a turn ended.
#[derive(Debug)]
pub(crate) enum Outcome {
    /// The thread is paused, blocked or done.
    Yielded,
    /// An `await` tested its condition again, in vain.
    StillWaiting,
    Ended(Ending),
}

impl<'p> Machine<'p> {
    /// A machine about to run `entry`, a static method with no parameters. The names and types of
    /// `program` must be sound.
    pub fn new(program: &'p Program, entry: MethodId, host: &'p dyn Host, limits: Limits) -> Self {
        let body = program.methods[entry].body.as_ref().expect("an entry has a body");
        let locals = vec![Value::Unset; body.locals.len()];
        let main = Thread::new(ThreadId(0), entry, body.root, locals, None, Mode::Linear);
        Machine {
            program,
            host,
            limits,
            heap: Heap::new(program),
            threads: vec![Rc::new(main)],
            spawned: 0,
            world: Rc::default(),
        }
    }

    /// Runs a live thread until it blocks or ends, or `observer` pauses it.
    pub(crate) fn turn(&mut self, id: ThreadId, observer: &mut dyn Observer) -> Outcome {
        let at = self.threads.partition_point(|thread| thread.id < id);
        let mut thread = self.threads.remove(at);
        let outcome = Turn::new(self, Rc::make_mut(&mut thread), observer).run();
        if !thread.frames.is_empty() || thread.ending.is_some() {
            self.threads.insert(at, thread);
        }
        outcome
    }

    /// The threads that can take a step.
    pub(crate) fn enabled(&self) -> impl Iterator<Item = ThreadId> {
        let can_lock = |it: Waiting| self.heap[it.object].holder.is_none() && it.is_due(&self.heap);
        self.threads
            .iter()
            .filter(move |thread| thread.waiting.is_none_or(can_lock))
            .map(|thread| thread.id)
    }

    /// Whether a live thread is in an `await`, without the lock.
    pub(crate) fn is_asleep(&self, id: ThreadId) -> bool {
        let thread = &self.threads[self.threads.partition_point(|thread| thread.id < id)];
        thread.waiting.is_some_and(|waiting| waiting.tested.is_some())
    }

    /// How the program ends, given that no thread can get any further.
    pub(crate) fn standstill(&self) -> Ending {
        if !self.threads.is_empty() {
            return Ending::Deadlock(self.threads.iter().filter_map(|t| self.wait(t)).collect());
        }
        if self.world.receivers > 0 {
            return Ending::Error { what: "message never received".to_owned(), at: None };
        }
        self.heap.unfinished().map_or(Ending::Finished, |object| Ending::Broken {
            fault: Fault::Abandoned,
            detail: format!("{} is never finished", self.heap.describe(object)),
            at: self.heap[object].made_at,
        })
    }

    fn wait(&self, thread: &Thread) -> Option<Wait> {
        let waiting = thread.waiting?;
        let object = &self.heap[waiting.object];
        let holder = object.holder.filter(|_| waiting.tested.is_none());
        Some(Wait { thread: thread.id, at: waiting.at, object: object.name, holder })
    }

    /// A rough count of the values that the machine holds outside collections.
    pub(crate) fn size(&self) -> usize {
        self.heap.capacity() + self.threads.iter().map(|t| t.contexts.len()).sum::<usize>()
    }

    pub(crate) fn check_size(&self, size: usize) -> Result<(), Halt> {
        /// No machine has this much memory, so native code fails as well.
        const IMPOSSIBLE: usize = 1 << 46;
        match size {
            IMPOSSIBLE.. => Err(Halt::error("out of memory")),
            _ if size > self.limits.size => Err(Halt::end(Ending::Cut(crate::Bound::Size))),
            _ => Ok(()),
        }
    }
}

impl Waiting {
    /// False for an `await` whose condition cannot have changed since it was tested.
    pub fn is_due(self, heap: &Heap<'_>) -> bool {
        self.tested != Some(heap[self.object].version)
    }
}

impl Thread {
    pub fn new(
        id: ThreadId,
        method: MethodId,
        body: ExprId,
        locals: Vec<Value>,
        this: Option<ObjectId>,
        mode: Mode,
    ) -> Thread {
        let frame = Frame {
            method,
            this,
            mode,
            entry: Entry::Thread,
            took_lock: false,
            holds_lock: false,
            locals: 0,
            contexts: 0,
        };
        let contexts = vec![Context { expr: body, phase: 0, values: 0 }];
        Thread { id, frames: vec![frame], contexts, locals, ..Thread::default() }
    }

    pub fn push_roots(&self, roots: &mut Vec<ObjectId>) {
        roots.extend(self.frames.iter().filter_map(|frame| frame.this));
        for value in self.values.iter().chain(&self.locals) {
            value.for_each_object(&mut |object| roots.push(object));
        }
    }
}
