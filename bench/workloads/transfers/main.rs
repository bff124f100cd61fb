#[path = "../../peers/locks.rs"]
mod locks;

use locks::*;

fn main() {
    let (threads, each) = (argument(1) as usize, argument(2) / argument(1));
    let accounts = &(0..1000).map(|_| Mutex::new(0i64)).collect::<Vec<_>>();
    std::thread::scope(|scope| {
        for mut seed in 0..threads {
            scope.spawn(move || {
                for _ in 0..each {
                    seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
                    *lock(&accounts[(seed >> 44) % 1000]) -= 5;
                    *lock(&accounts[(seed >> 24 & 1048575) % 1000]) += 5;
                }
            });
        }
    });
    println!("{}", (0..).zip(accounts).map(|(i, account)| i * *lock(account)).sum::<i64>());
}
