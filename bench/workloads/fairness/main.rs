#[path = "../../peers/locks.rs"]
mod locks;

use std::time::{Duration, Instant};

use locks::*;

fn main() {
    let (batch, steps) = (argument(1), argument(2));
    let shared = Mutex::new(1u64);
    let stop = Instant::now() + Duration::from_millis(500);
    let work = || {
        let (mut longest, mut before) = (Duration::ZERO, Instant::now());
        while before < stop {
            for _ in 0..batch {
                let x = &mut *lock(&shared);
                for _ in 0..steps {
                    *x ^= *x << 13;
                    *x ^= *x >> 7;
                }
            }
            let after = Instant::now();
            (longest, before) = (longest.max(after - before), after);
        }
        longest
    };
    let waits = std::thread::scope(|scope| {
        [(); 8].map(|_| scope.spawn(work)).map(|thread| thread.join().unwrap())
    });
    println!("{}\n{}", *lock(&shared) != 0, waits.iter().max().unwrap().as_nanos());
}
