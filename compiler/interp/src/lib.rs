//! The reference interpreter: the paper's reduction rules, one step at a time, and a model checker
//! that runs them under every schedule.
//!
//! It is the evidence for the safety promise, so it shares nothing with the typestate analysis or
//! the IR. It needs only that names and types are sound. It follows each object's real state,
//! decides from that whether a read moves, and stops at the first broken promise.

mod ending;
pub mod explore;
mod heap;
mod host;
mod machine;
mod observer;
mod operations;
mod reduce;
mod schedule;
mod value;
mod world;

pub use ending::{Bound, Ending, Fault, Wait};
pub use host::{Host, NoHost};
pub use machine::{Limits, Machine, ThreadId};
pub use observer::{Access, Event, ObjectName, Observer, Point};
pub use schedule::{Run, Schedule, run};
