use std::collections::HashMap;
use std::fmt::Write;

fn main() {
    let lines: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let stems = ["mool", "usage", "state", "linear", "shared", "object", "thread"];
    let mut counts: HashMap<String, usize> = HashMap::new();
    let mut seed = 1;
    for _ in 0..lines {
        let mut line = String::from("the");
        for _ in 0..8 {
            seed = seed * 48271 % 2147483647;
            write!(line, " {}{}", stems[seed % 7], seed % 5000).unwrap();
        }
        for word in line.split(' ') {
            match counts.get_mut(word) {
                Some(seen) => *seen += 1,
                None => _ = counts.insert(word.to_owned(), 1),
            }
        }
    }
    let digest: usize = counts.iter().map(|(word, count)| word.len() * count).sum();
    println!("{} {digest}", counts.len());
}
