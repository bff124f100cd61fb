#[path = "../../peers/locks.rs"]
mod locks;

use std::thread::{scope, sleep};
use std::time::Duration;

use locks::*;

fn main() {
    let (gate, opened) = (Mutex::new((false, 0)), Condvar::new());
    let pass = || {
        let mut gate = lock(&gate);
        while !gate.0 {
            gate = wait(&opened, gate);
        }
        gate.1 += 1;
    };
    scope(|scope| {
        (0..32).for_each(|_| drop(scope.spawn(pass)));
        sleep(Duration::from_millis(20));
        let mut gate = lock(&gate);
        (0..32).for_each(|_| drop(scope.spawn(pass)));
        sleep(Duration::from_millis(500));
        gate.0 = true;
        opened.notify_all();
    });
    println!("{}", lock(&gate).1);
}
