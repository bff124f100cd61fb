struct Body {
    at: [f64; 3],
    speed: [f64; 3],
    mass: f64,
}

impl Body {
    fn new(radius: f64, mass: f64) -> Body {
        let speed = if radius > 0.0 { (1.0 / radius).sqrt() } else { 0.0 };
        Body { at: [radius, 0.0, radius / 50.0], speed: [0.0, speed, 0.0], mass }
    }

    fn push(&mut self, towards: [f64; 3], by: f64) {
        (0..3).for_each(|axis| self.speed[axis] += towards[axis] * by);
    }
}

fn advance(bodies: &mut [Body], time: f64) {
    for i in 0..bodies.len() {
        let (a, later) = bodies[i..].split_first_mut().unwrap();
        for b in later {
            let d: [f64; 3] = std::array::from_fn(|axis| a.at[axis] - b.at[axis]);
            let squared = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
            let strength = time / (squared * squared.sqrt());
            a.push(d, -b.mass * strength);
            b.push(d, a.mass * strength);
        }
    }
    for body in bodies {
        (0..3).for_each(|axis| body.at[axis] += body.speed[axis] * time);
    }
}

fn main() {
    let steps: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut bodies = vec![Body::new(0.0, 1.0)];
    bodies.extend((1..5).map(|i| Body::new(f64::from(5 * i), 0.0001)));
    (0..steps).for_each(|_| advance(&mut bodies, 0.001));
    bodies.iter().for_each(|body| println!("{}", (body.at[0] * 100.0) as i64));
}
