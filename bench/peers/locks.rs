//! One spelling for the locks of `std` and of `parking_lot`, so that each peer is written once.
#![allow(dead_code)]

#[cfg(parking_lot)]
pub use parking_lot::{Condvar, Mutex, MutexGuard};
#[cfg(not(parking_lot))]
pub use std::sync::{Condvar, Mutex, MutexGuard};

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let guard = mutex.lock();
    #[cfg(not(parking_lot))]
    let guard = guard.unwrap();
    guard
}

#[allow(unused_mut)]
pub fn wait<'a, T>(condition: &Condvar, mut guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
    #[cfg(parking_lot)]
    condition.wait(&mut guard);
    #[cfg(not(parking_lot))]
    let guard = condition.wait(guard).unwrap();
    guard
}

pub fn argument(position: usize) -> i64 {
    std::env::args().nth(position).unwrap().parse().unwrap()
}
