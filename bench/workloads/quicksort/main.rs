fn sort(xs: &mut [i64], low: isize, high: isize) {
    if low >= high {
        return;
    }
    let pivot = xs[(low + high) as usize / 2];
    let (mut i, mut j) = (low, high);
    while i <= j {
        while xs[i as usize] < pivot {
            i += 1;
        }
        while xs[j as usize] > pivot {
            j -= 1;
        }
        if i <= j {
            xs.swap(i as usize, j as usize);
            i += 1;
            j -= 1;
        }
    }
    sort(xs, low, j);
    sort(xs, i, high);
}

fn main() {
    let count: isize = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut xs, mut seed) = (Vec::new(), 1);
    for _ in 0..count {
        seed = seed * 48271 % 2147483647;
        xs.push(seed);
    }
    sort(&mut xs, 0, count - 1);
    println!("{}", xs.iter().fold(0, |digest, x| (digest * 31 + x) % 1000000007));
}
