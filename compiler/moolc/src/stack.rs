//! Threads with stacks deep enough for the deepest program that the limits admit.

use std::thread;

use moolc_syntax::limits::STACK_BYTES;

use crate::failure::{Failure, Outcome, cause};

/// Enough for any program written by hand.
const SMALLEST_STACK: usize = 8 << 20;

/// Runs `command` on a large stack, as one of the threads of rayon's global pool.
pub fn run_with_large_stacks(command: impl Fn() -> Outcome + Sync) -> Outcome {
    // Stacks are address space more than memory. Where that is limited, most goes to the heap.
    let budget = memory_limit() / 4;
    let mut stack = STACK_BYTES.min(budget).max(SMALLEST_STACK);
    thread::scope(|scope| {
        loop {
            let command = &command;
            let started = thread::Builder::new().stack_size(stack).spawn_scoped(scope, move || {
                start_workers(stack, budget / stack);
                command()
            });
            match started {
                Ok(thread) => return thread.join().unwrap_or(Err(Failure::Bug)),
                Err(_) if stack / 2 >= SMALLEST_STACK => stack /= 2,
                Err(error) => {
                    return Err(Failure::Failed(format!(
                        "cannot start a thread: {}",
                        cause(&error)
                    )));
                }
            }
        }
    })
}

/// Makes the global pool out of this thread and as many others as there is room for.
fn start_workers(stack: usize, most: usize) {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let wanted = asked.filter(|&count| count > 0).unwrap_or_else(cores).min(most);

    // The global pool can be built only once, and not at all if one of its threads fails to
    // start. So the threads start first, and the pool is sized by those that did.
    let mut waiting = Vec::new();
    for _ in 1..wanted {
        let (sender, receiver) = std::sync::mpsc::channel::<rayon::ThreadBuilder>();
        let work = move || receiver.recv().map(rayon::ThreadBuilder::run).is_ok();
        match thread::Builder::new().stack_size(stack).spawn(work) {
            Ok(_) => waiting.push(sender),
            Err(_) => break,
        }
    }
    rayon::ThreadPoolBuilder::new()
        .num_threads(waiting.len() + 1)
        .use_current_thread()
        .spawn_handler(|worker| {
            let sent = waiting.pop().and_then(|thread| thread.send(worker).ok());
            sent.ok_or_else(|| std::io::Error::other("no thread is waiting"))
        })
        .build_global()
        .expect("the pool is built once, from running threads");
}

/// The lower of `ulimit -v` and `ulimit -d`, in bytes: a stack counts against both.
fn memory_limit() -> usize {
    let current = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `limit` is valid for the write.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
    };
    current(libc::RLIMIT_AS).min(current(libc::RLIMIT_DATA))
}
