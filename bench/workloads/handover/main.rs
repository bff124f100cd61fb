#[path = "../../peers/locks.rs"]
mod locks;

use locks::*;

fn main() {
    let (calls, rounds) = (argument(1), argument(2) as usize);
    let counters = &(0..1000).map(|_| Mutex::new(0i64)).collect::<Vec<_>>();
    let barrier = &std::sync::Barrier::new(2);
    std::thread::scope(|scope| {
        for thread in 0..2 {
            scope.spawn(move || {
                for round in 0..rounds {
                    for counter in &counters[(thread + round) % 2 * 500..][..500] {
                        (0..calls).for_each(|i| *lock(counter) += i);
                    }
                    barrier.wait();
                }
            });
        }
    });
    println!("{}", counters.iter().map(|counter| *lock(counter)).sum::<i64>());
}
