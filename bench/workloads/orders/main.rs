trait Tariff {
    fn price(&self, weight: i64) -> i64;
}

struct Flat;
struct ByWeight;

impl Tariff for Flat {
    fn price(&self, _weight: i64) -> i64 {
        40
    }
}

impl Tariff for ByWeight {
    fn price(&self, weight: i64) -> i64 {
        5 + 3 * weight
    }
}

struct Order<'a> {
    tariff: &'a dyn Tariff,
    budget: i64,
    weight: i64,
}

struct Paid(i64);

impl Order<'_> {
    fn add(&mut self, item: i64) {
        self.weight += item;
    }

    fn pay(self) -> Option<Paid> {
        let left = self.budget - self.tariff.price(self.weight);
        (left >= 0).then_some(Paid(left))
    }
}

fn main() {
    let count: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let tariffs: Vec<Box<dyn Tariff>> = vec![Box::new(Flat), Box::new(ByWeight), Box::new(ByWeight)];
    let (mut change, mut cancelled) = (0, 0);
    for first in (0..count).step_by(100) {
        let mut batch = Vec::new();
        for id in first..first + 100 {
            let mut order = Order { tariff: &*tariffs[id as usize % 3], budget: id % 128, weight: 0 };
            (0..=id % 4).for_each(|item| order.add(id % 8 + item));
            batch.push(order);
        }
        for order in batch {
            match order.pay() {
                Some(Paid(left)) => change += left,
                None => cancelled += 1,
            }
        }
    }
    println!("{change} {cancelled}");
}
