//! The lock and `await` protocol.

mod awaiters;
mod census;
mod contention;
mod lock;
mod locker;
mod queue;

pub use awaiters::Condition;
pub use census::Census;
pub use lock::{Lock, State};
pub use locker::{Locker, ThreadId, Wait};
pub use queue::Queue;

use super::{host, patience};
