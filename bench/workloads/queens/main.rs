fn placings(all: i64, columns: i64, rising: i64, falling: i64) -> i64 {
    if columns == all {
        return 1;
    }
    let (mut found, mut free) = (0, all & !(columns | rising | falling));
    while free != 0 {
        let queen = free & -free;
        found += placings(all, columns | queen, (rising | queen) << 1, (falling | queen) >> 1);
        free &= free - 1;
    }
    found
}

fn fibonacci(n: i64) -> i64 {
    if n < 2 { n } else { fibonacci(n - 1) + fibonacci(n - 2) }
}

fn main() {
    let size: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    println!("{} {}", placings((1 << size) - 1, 0, 0, 0), fibonacci(size + 26));
}
