#[path = "../../peers/locks.rs"]
mod locks;

use locks::*;

fn main() {
    let (threads, each, steps) = (argument(1) as u64, argument(2) / argument(1), argument(3));
    let tally = &*Box::new(Mutex::new(0));
    std::thread::scope(|scope| {
        for mut x in 1..=threads {
            scope.spawn(move || {
                for _ in 0..each {
                    for _ in 0..steps {
                        x ^= x << 13;
                        x ^= x >> 7;
                        x ^= x << 17;
                    }
                    *lock(tally) += x & 255;
                }
            });
        }
    });
    println!("{}", *lock(tally));
}
