fn main() {
    let arguments: Vec<usize> = std::env::args().skip(1).map(|it| it.parse().unwrap()).collect();
    let (senders, each) = (arguments[0], arguments[1] / arguments[0]);
    let (tx, rx) = std::sync::mpsc::sync_channel(arguments[2]);
    for _ in 0..senders {
        let own = tx.clone();
        std::thread::spawn(move || (0..each).for_each(|i| own.send(i).unwrap()));
    }
    drop(tx);
    println!("{}", rx.iter().sum::<usize>());
}
