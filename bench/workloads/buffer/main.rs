#[path = "../../peers/locks.rs"]
mod locks;

use std::collections::VecDeque;

use locks::*;

#[derive(Default)]
struct Buffer {
    items: Mutex<VecDeque<i64>>,
    not_full: Condvar,
    not_empty: Condvar,
}

impl Buffer {
    fn put(&self, item: i64) {
        let mut items = lock(&self.items);
        while items.len() == 64 {
            items = wait(&self.not_full, items);
        }
        items.push_back(item);
        drop(items);
        self.not_empty.notify_one();
    }

    fn take(&self) -> i64 {
        let mut items = lock(&self.items);
        while items.is_empty() {
            items = wait(&self.not_empty, items);
        }
        let item = items.pop_front().unwrap();
        drop(items);
        self.not_full.notify_one();
        item
    }
}

fn main() {
    let (pairs, each) = (argument(1), argument(2) / argument(1));
    let (buffer, total) = (Buffer::default(), Mutex::new(0));
    std::thread::scope(|scope| {
        for _ in 0..pairs {
            scope.spawn(|| (0..each).for_each(|i| buffer.put(i)));
            scope.spawn(|| {
                let sum: i64 = (0..each).map(|_| buffer.take()).sum();
                *lock(&total) += sum;
            });
        }
    });
    println!("{}", *lock(&total));
}
