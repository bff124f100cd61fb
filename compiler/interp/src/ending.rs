//! The ways in which a run ends.

use moolc_syntax::{Sources, Span};

use crate::{ObjectName, ThreadId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ending {
    /// Every thread ran to its end.
    Finished,
    Exit(u8),
    /// A run-time error. `what` is the text that native code prints after `error: `.
    Error {
        what: String,
        at: Option<Span>,
    },
    Deadlock(Vec<Wait>),
    /// The safety promise is broken. No program that the checker accepts may end so.
    Broken {
        fault: Fault,
        detail: String,
        at: Span,
    },
    /// The interpreter gave up; native code might go on.
    Cut(Bound),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    UnavailableCall,
    /// A linear object got a second owner: by a copy, as `this`, or in a shared object.
    Duplicated,
    Abandoned,
    UnsetRead,
    MovedRead,
    NullRead,
    /// An `await` with no lock to release, or one that sleeps for ever though its condition holds.
    BadAwait,
    /// A thread writes its own copy of a linear object's field, which the object never sees.
    LostWrite,
    /// No rule applies, because a value has the wrong type.
    Stuck,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bound {
    /// `Limits::points`
    Points,
    /// `Limits::size`
    Size,
}

/// Where a thread is blocked.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Wait {
    pub thread: ThreadId,
    pub at: Span,
    pub object: ObjectName,
    /// The thread that holds the lock, if that is what it waits for; else it is in an `await`.
    pub holder: Option<ThreadId>,
}

impl Ending {
    /// The exit status of a native program that ends so.
    pub fn status(&self) -> Option<u8> {
        match self {
            Ending::Finished => Some(0),
            Ending::Exit(status) => Some(*status),
            Ending::Error { .. } | Ending::Deadlock(_) => Some(70),
            Ending::Broken { .. } | Ending::Cut(_) => None,
        }
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Ending::Error { .. } | Ending::Deadlock(_) | Ending::Broken { .. })
    }

    /// The report of a failure, laid out as native code does it; empty for any other ending.
    pub fn report(&self, sources: &Sources) -> String {
        match self {
            Ending::Finished | Ending::Exit(_) | Ending::Cut(_) => String::new(),
            Ending::Error { what, at: None } => format!("error: {what}\n"),
            Ending::Error { what, at: Some(at) } => {
                format!("error: {what}\n  at {}\n", sources.location(*at))
            }
            Ending::Deadlock(_) => "error: deadlock\n".to_owned(),
            Ending::Broken { detail, at, .. } => {
                let place = sources.location(*at);
                format!("error: the safety promise is broken: {detail}\n  at {place}\n")
            }
        }
    }
}

/// Why a step was not taken.
#[derive(Debug)]
pub enum Halt {
    /// The observer refused a point. The step changed nothing, and is taken afresh next turn.
    Paused,
    Blocked,
    /// An `await` tested its condition again, in vain.
    StillWaiting,
    /// The positions in it are filled in by the thread that halts.
    End(Box<Ending>),
}

pub type Step<T = ()> = Result<T, Halt>;

impl Halt {
    pub fn error(what: impl Into<String>) -> Halt {
        Halt::end(Ending::Error { what: what.into(), at: None })
    }

    pub fn fault(fault: Fault, detail: impl Into<String>) -> Halt {
        Halt::end(Ending::Broken { fault, detail: detail.into(), at: Span::default() })
    }

    pub fn end(ending: Ending) -> Halt {
        Halt::End(Box::new(ending))
    }
}
