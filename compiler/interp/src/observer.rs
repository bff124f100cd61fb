//! What a scheduler sees of a running thread: the points where it may be paused, and what it does.

use moolc_hir::{ClassId, FieldId, MethodId};
use moolc_syntax::Span;

use crate::value::Value;
use crate::{Ending, ThreadId};

pub trait Observer {
    /// Whether the running thread goes through `point` now. If not, its turn ends just before it.
    /// `alone` says that no other thread is alive.
    fn permit(&mut self, point: Point, alone: bool) -> bool;

    fn notice(&mut self, _thread: ThreadId, _at: Span, _event: Event<'_>) {}
}

/// Whatever a thread does between two points, no other thread can see or change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    /// A call or a round of a loop, so that no thread runs for ever between points.
    Progress,
    /// On a field or the lock of an object that no other thread can reach.
    Private,
    /// On a shared object that another thread may reach.
    Field(FieldId, Access),
    /// Taking the lock of such an object.
    Lock,
    /// Files, standard input or the clock.
    World,
    Print,
    Exit,
    /// A run-time error or a broken promise.
    Failure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    pub writes: bool,
    /// Whether the object's lock is held.
    pub locked: bool,
}

/// Tells apart all the objects of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectName {
    pub class: ClassId,
    pub serial: u64,
}

#[derive(Clone, Copy, Debug)]
pub enum Event<'e> {
    Spawn(ThreadId),
    /// Taking the lock for a `sync` method.
    Lock(ObjectName, MethodId),
    Unlock(ObjectName),
    /// An `await` finds its condition false, and releases the lock.
    Await(ObjectName),
    /// An `await` has the lock again, and finds its condition true.
    Wake(ObjectName),
    /// An `await` takes the lock to test its condition again.
    Retest(ObjectName),
    /// An access to a field of a shared object, with the value that the field then holds.
    Field(ObjectName, FieldId, Access, &'e Value),
    Print(&'e str),
    PrintError(&'e str),
    Sleep {
        millis: u64,
    },
    /// A call from the program's own code into the standard library, and the return from it.
    EnterLibrary(MethodId),
    LeaveLibrary,
    /// The thread ends the whole program.
    End(&'e Ending),
}
