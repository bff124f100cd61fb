#[path = "../../peers/locks.rs"]
mod locks;

use locks::*;

fn main() {
    let (threads, each) = (argument(1), argument(2) / argument(1));
    let counter = &*Box::new(Mutex::new((0i64, 0i64)));
    std::thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(move || {
                for i in 0..each {
                    let mut counter = lock(counter);
                    counter.0 += 1;
                    counter.1 += i;
                }
            });
        }
    });
    let (calls, total) = *lock(counter);
    println!("{calls} {total}");
}
