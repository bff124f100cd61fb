use std::sync::{Condvar, Mutex};

static TALLY: Mutex<(i64, i64)> = Mutex::new((0, 0));
static DONE: Condvar = Condvar::new();

fn main() {
    let count: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    for i in 0..count {
        std::thread::spawn(move || {
            let mut tally = TALLY.lock().unwrap();
            *tally = (tally.0 + 1, tally.1 + i);
            if tally.0 == count {
                DONE.notify_one();
            }
        });
    }
    println!("{}", DONE.wait_while(TALLY.lock().unwrap(), |tally| tally.0 < count).unwrap().1);
}
