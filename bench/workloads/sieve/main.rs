fn primes_below(limit: usize) -> Vec<usize> {
    let mut crossed = vec![false; limit];
    let mut primes = Vec::new();
    for n in 2..limit {
        if crossed[n] {
            continue;
        }
        primes.push(n);
        for multiple in (n * n..limit).step_by(n) {
            crossed[multiple] = true;
        }
    }
    primes
}

fn main() {
    let limit: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let total: usize = (0..40).map(|round| primes_below(limit + round).iter().sum::<usize>()).sum();
    println!("{total}");
}
