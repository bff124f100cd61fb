//! The source of every decision that the generator makes.
//!
//! A program is a function of its choices, and 0 is always the simplest. So a list of choices can
//! be cut and lowered at will, and still gives a valid program.

#[derive(Clone, Debug)]
pub struct Choices {
    made: Vec<u32>,
    next: usize,
    /// Supplies choices past the recorded ones, which are otherwise 0.
    random: Option<fastrand::Rng>,
}

impl Choices {
    pub fn seeded(seed: u64) -> Choices {
        Choices { made: Vec::new(), next: 0, random: Some(fastrand::Rng::with_seed(seed)) }
    }

    pub fn recorded(made: Vec<u32>) -> Choices {
        Choices { made, next: 0, random: None }
    }

    /// The same choices, from their start.
    pub fn rewound(&self) -> Choices {
        Choices { next: 0, ..self.clone() }
    }

    pub fn made(&self) -> &[u32] {
        &self.made
    }

    pub fn below(&mut self, end: usize) -> usize {
        if self.next == self.made.len() {
            self.made.push(self.random.as_mut().map_or(0, |random| random.u32(..end as u32)));
        }
        self.next += 1;
        self.made[self.next - 1] as usize % end
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn of<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn among<T>(&mut self, options: impl IntoIterator<Item = T>) -> Option<T> {
        let mut options: Vec<T> = options.into_iter().collect();
        (!options.is_empty()).then(|| options.swap_remove(self.below(options.len())))
    }

    /// A position, as likely as its weight. Some weight must be positive.
    pub fn weighted(&mut self, weights: &[usize]) -> usize {
        let mut left = self.below(weights.iter().sum());
        let is_hit =
            |&weight: &usize| left.checked_sub(weight).inspect(|&rest| left = rest).is_none();
        weights.iter().position(is_hit).expect("the choice is below the sum")
    }
}
