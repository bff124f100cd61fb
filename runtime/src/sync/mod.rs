//! `sync`, `await` and racy fields.
//!
//! Everything in [`protocol`] is model-checked: `tests/model` compiles those files against its own
//! [`host`] and [`patience`]. So they reach the machine only through the first, and leave all
//! timing to the second, which can affect speed but never correctness.

mod host;
pub mod patience;
mod protocol;
mod racy;

pub use host::{census, choose_fences};
use mool_abi::program::Site;
use protocol::{Condition, Lock};
pub use protocol::{Locker, ThreadId, Wait};

use crate::thread;

#[unsafe(no_mangle)]
extern "C" fn mool_lock(record: &Lock, slot: usize, site: Site) {
    record.lock(&thread::current().locker, slot, site);
}

#[unsafe(no_mangle)]
extern "C" fn mool_unlock(record: &Lock, slot: usize) {
    record.unlock(&thread::current().locker, slot);
}

#[unsafe(no_mangle)]
extern "C" fn mool_pause() {
    patience::pause(&thread::current().locker);
}

#[unsafe(no_mangle)]
extern "C" fn mool_await(
    record: &Lock,
    slot: usize,
    test: usize,
    argument: usize,
    words: usize,
    site: Site,
) {
    record.wait_until(&thread::current().locker, slot, Condition { test, argument, words }, site);
}
