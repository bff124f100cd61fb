#[path = "../../peers/locks.rs"]
mod locks;

use locks::*;

fn add(counter: &Mutex<(i64, i64)>, amount: i64) {
    let mut counter = lock(counter);
    counter.0 += 1;
    counter.1 += amount;
}

fn main() {
    let (threads, each, alternate) = (argument(1), argument(2) / argument(1), argument(3) == 1);
    let [counter, other] = &*Box::new([Mutex::new((0, 0)), Mutex::new((0, 0))]);
    std::thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(move || {
                if alternate {
                    for i in (0..each).step_by(2) {
                        add(counter, i);
                        add(other, i);
                    }
                } else {
                    (0..each).for_each(|i| add(counter, i));
                }
            });
        }
    });
    for (calls, total) in [*lock(counter), *lock(other)] {
        println!("{calls} {total}");
    }
}
