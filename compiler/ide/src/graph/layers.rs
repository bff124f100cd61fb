//! Puts a diagram's nodes in rows, and orders each row so that few edges cross (Sugiyama's method).
//!
//! Nodes take the even rows. An edge has a cell of its own in each row that it passes, and the
//! first of those, in an odd row, holds its label.

use super::Diagram;

/// The most cells in one diagram. Long edges make their number grow with the square of the states.
const MOST_CELLS: usize = 300_000;

const SWEEPS: usize = 12;

/// The class with this title has too many long edges to lay out.
#[derive(Debug)]
pub struct TooLarge(pub String);

/// The first cells are the diagram's nodes, in their order.
#[derive(Default)]
pub struct Cell {
    pub above: Vec<usize>,
    pub below: Vec<usize>,
}

pub struct Layers {
    pub cells: Vec<Cell>,
    /// The cells of each row, from left to right.
    pub rows: Vec<Vec<usize>>,
    /// The cells of each edge, from its source to its target; none for a loop.
    pub paths: Vec<Vec<usize>>,
}

impl Layers {
    pub fn new(diagram: &Diagram) -> Result<Layers, TooLarge> {
        let ranks = ranks(diagram);
        let length = |edge: &super::Edge| 2 * ranks[edge.from].abs_diff(ranks[edge.to]);
        if diagram.edges.iter().map(length).sum::<usize>() > MOST_CELLS {
            return Err(TooLarge(diagram.title.clone()));
        }
        let rows = vec![Vec::new(); 2 * ranks.iter().max().unwrap_or(&0) + 1];
        let mut layers = Layers { cells: Vec::new(), rows, paths: Vec::new() };
        ranks.iter().for_each(|rank| _ = layers.add_cell(2 * rank));
        for edge in &diagram.edges {
            let is_upward = ranks[edge.from] > ranks[edge.to];
            let (top, bottom) = if is_upward { (edge.to, edge.from) } else { (edge.from, edge.to) };
            let mut path = Vec::new();
            if top != bottom {
                path.push(top);
                path.extend(
                    (2 * ranks[top] + 1..2 * ranks[bottom]).map(|row| layers.add_cell(row)),
                );
                path.push(bottom);
            }
            for pair in path.windows(2) {
                layers.cells[pair[0]].below.push(pair[1]);
                layers.cells[pair[1]].above.push(pair[0]);
            }
            if is_upward {
                path.reverse();
            }
            layers.paths.push(path);
        }
        layers.untangle();
        Ok(layers)
    }

    fn add_cell(&mut self, row: usize) -> usize {
        self.rows[row].push(self.cells.len());
        self.cells.push(Cell::default());
        self.cells.len() - 1
    }

    /// Sorts each row by the mean place of its neighbours, down and up in turn, and keeps the best.
    fn untangle(&mut self) {
        let mut places = vec![0; self.cells.len()];
        let number = |row: &[usize], places: &mut [usize]| {
            row.iter().enumerate().for_each(|(place, &cell)| places[cell] = place)
        };
        self.rows.iter().for_each(|row| number(row, &mut places));
        let mut best = (usize::MAX, Vec::new());
        for sweep in 0..SWEEPS {
            let is_down = sweep % 2 == 0;
            for step in 0..self.rows.len() {
                let row = if is_down { step } else { self.rows.len() - 1 - step };
                // Later sweeps break ties the other way, to get out of a rut.
                if sweep % 4 >= 2 {
                    self.rows[row].reverse();
                }
                self.rows[row].sort_by_cached_key(|&cell| {
                    let Cell { above, below } = &self.cells[cell];
                    let others = if is_down { above } else { below };
                    let sum: usize = others.iter().map(|&other| places[other]).sum();
                    (1024 * sum).checked_div(others.len()).unwrap_or(1024 * places[cell])
                });
                number(&self.rows[row], &mut places);
            }
            let crossings = self.rows.iter().map(|row| self.crossings_below(row, &places)).sum();
            if crossings < best.0 {
                best = (crossings, self.rows.clone());
            }
        }
        self.rows = best.1;
    }

    fn crossings_below(&self, row: &[usize], places: &[usize]) -> usize {
        // The lower ends of the edges so far, sorted.
        let mut ends: Vec<usize> = Vec::new();
        let mut crossings = 0;
        for &cell in row {
            let mut own: Vec<_> = self.cells[cell].below.iter().map(|&end| places[end]).collect();
            own.sort_unstable();
            for end in own {
                let at = ends.partition_point(|&other| other <= end);
                crossings += ends.len() - at;
                ends.insert(at, end);
            }
        }
        crossings
    }
}

/// The length of the longest path to each node from the start, leaving out edges that close a cycle.
fn ranks(diagram: &Diagram) -> Vec<usize> {
    let mut targets = vec![Vec::new(); diagram.nodes.len()];
    diagram.edges.iter().for_each(|edge| targets[edge.from].push(edge.to));

    let mut finished = Vec::new();
    let mut is_seen = vec![false; targets.len()];
    is_seen[0] = true;
    let mut stack = vec![(0, targets[0].iter())];
    while let Some((node, rest)) = stack.last_mut() {
        match rest.find(|&&next| !is_seen[next]) {
            Some(&next) => {
                is_seen[next] = true;
                stack.push((next, targets[next].iter()));
            }
            None => {
                finished.push(*node);
                stack.pop();
            }
        }
    }

    let mut ranks = vec![0; targets.len()];
    let mut is_ranked = vec![false; targets.len()];
    for &node in finished.iter().rev() {
        is_ranked[node] = true;
        for &next in targets[node].iter().filter(|&&next| !is_ranked[next]) {
            ranks[next] = ranks[next].max(ranks[node] + 1);
        }
    }
    ranks
}
