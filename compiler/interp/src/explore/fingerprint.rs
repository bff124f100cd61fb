//! A 128-bit hash of a machine's state, equal for states that no program can tell apart.
//!
//! Objects are numbered as they are reached, so addresses and garbage do not count. Threads are
//! sorted by where they are, so neither does which of several equal workers has done what.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::Machine;
use crate::heap::ObjectId;
use crate::machine::Thread;
use crate::value::Value;

#[derive(Default)]
pub struct Fingerprinter {
    bytes: Bytes,
    /// Each object's number, from 1, by its address; 0 if it is not yet reached.
    numbers: Vec<u32>,
    reached: Vec<ObjectId>,
}

#[derive(Default)]
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(&self.0)
    }
}

impl Fingerprinter {
    /// With `reduce`, an `await` that is due to test again equals one that has: if the test would
    /// succeed it must be due, and if not it changes nothing.
    pub fn take(&mut self, machine: &Machine<'_>, output: &str, reduce: bool) -> u128 {
        self.bytes.0.clear();
        self.numbers.clear();
        self.numbers.resize(machine.heap.capacity(), 0);
        self.reached.clear();

        let mut threads: Vec<&Thread> = machine.threads.iter().map(|thread| &**thread).collect();
        if reduce {
            threads.sort_by_cached_key(|thread| position(thread));
        }
        threads.len().hash(&mut self.bytes);
        for thread in threads {
            self.thread(thread);
            (reduce || thread.waiting.is_none_or(|it| it.is_due(&machine.heap)))
                .hash(&mut self.bytes);
        }
        let mut next = 0;
        while let Some(&id) = self.reached.get(next) {
            let object = &machine.heap[id];
            // Who holds a lock, and which calls are running, follows from the threads' frames.
            (object.name.class, object.state).hash(&mut self.bytes);
            object.fields.iter().for_each(|field| self.value(field));
            next += 1;
        }
        (&machine.world, output).hash(&mut self.bytes);
        xxhash_rust::xxh3::xxh3_128(&self.bytes.0)
    }

    /// The length of the last state's encoding.
    pub fn size(&self) -> usize {
        self.bytes.0.len()
    }

    fn thread(&mut self, thread: &Thread) {
        hash_control(thread, &mut self.bytes);
        thread.ending.hash(&mut self.bytes);
        for frame in &thread.frames {
            self.value(&frame.this.map_or(Value::Null, Value::Object));
        }
        thread.values.iter().chain(&thread.locals).for_each(|value| self.value(value));
    }

    fn value(&mut self, value: &Value) {
        hash_shallow(value, &mut self.bytes);
        match value {
            Value::Object(object) => {
                let number = &mut self.numbers[object.index()];
                if *number == 0 {
                    self.reached.push(*object);
                    *number = self.reached.len() as u32;
                }
                number.hash(&mut self.bytes);
            }
            Value::List(list) => list.iter().for_each(|element| self.value(element)),
            Value::Map(map) => {
                for (key, value) in map.iter() {
                    key.hash(&mut self.bytes);
                    self.value(value);
                }
            }
            _ => {}
        }
    }
}

/// A sort key that depends on neither addresses nor the thread's number.
fn position(thread: &Thread) -> u64 {
    let mut hasher = FxHasher::default();
    hash_control(thread, &mut hasher);
    thread.values.iter().chain(&thread.locals).for_each(|value| hash_shallow(value, &mut hasher));
    hasher.finish()
}

fn hash_control(thread: &Thread, hasher: &mut impl Hasher) {
    [thread.frames.len(), thread.contexts.len(), thread.values.len()].hash(hasher);
    for frame in &thread.frames {
        (frame.method, frame.mode as u8, frame.entry as u8).hash(hasher);
        (frame.took_lock, frame.holds_lock, frame.contexts as u32).hash(hasher);
    }
    for context in &thread.contexts {
        (context.expr, context.phase, context.values as u32).hash(hasher);
    }
}

fn hash_shallow(value: &Value, hasher: &mut impl Hasher) {
    match value {
        Value::Unset => hasher.write_u8(0),
        Value::Moved => hasher.write_u8(1),
        Value::Unit => hasher.write_u8(2),
        Value::Null => hasher.write_u8(3),
        Value::Object(_) => hasher.write_u8(4),
        Value::Bool(flag) => (5u8, flag).hash(hasher),
        Value::Int(number) => (6u8, number).hash(hasher),
        Value::Double(number) => (7u8, number.to_bits()).hash(hasher),
        Value::Case(id, case) => (8u8, id, case).hash(hasher),
        Value::Str(text) => (9u8, text).hash(hasher),
        Value::List(list) => (10u8, list.len()).hash(hasher),
        Value::Map(map) => (11u8, map.len()).hash(hasher),
    }
}
