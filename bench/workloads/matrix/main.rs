type Matrix = Vec<Vec<f64>>;

fn pattern(size: usize, step: usize) -> Matrix {
    (0..size).map(|i| (0..size).map(|j| ((i * step + j) % 10) as f64).collect()).collect()
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let size = a.len();
    let mut c = vec![vec![0.0; size]; size];
    for i in 0..size {
        for j in 0..size {
            c[i][j] = (0..size).map(|k| a[i][k] * b[k][j]).sum();
        }
    }
    c
}

fn main() {
    let size: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let a = pattern(size, 3);
    let c = product(&product(&a, &pattern(size, 7)), &a);
    println!("{}", (0..size).map(|i| c[i][i]).sum::<f64>() as i64);
}
