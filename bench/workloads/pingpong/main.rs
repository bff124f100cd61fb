use std::sync::mpsc::sync_channel;

fn main() {
    let trips: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let ((serve, served), (answer, answered)) = (sync_channel(1), sync_channel(1));
    std::thread::spawn(move || served.iter().for_each(|ball: i64| answer.send(ball + 1).unwrap()));
    let mut ball = 0;
    while ball < trips {
        serve.send(ball).unwrap();
        ball = answered.recv().unwrap();
    }
    println!("{ball}");
}
