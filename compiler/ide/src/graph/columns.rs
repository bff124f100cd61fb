//! Places cells from left to right. The cells of one edge form a column that moves as one, so that
//! the edge runs straight; only where two edges cross is one of them cut in two.

use super::layers::Layers;

const GAP: f64 = 18.0;
const ROUNDS: usize = 60;

#[derive(Clone, Default)]
struct Column {
    /// The columns to which edges tie it.
    ties: Vec<usize>,
    /// Its neighbours in each of its rows, with the least distance to each.
    left: Vec<(usize, f64)>,
    right: Vec<(usize, f64)>,
}

/// The x of each cell, given the room that each needs to the left and right of that.
pub fn place(layers: &Layers, nodes: usize, room: impl Fn(usize) -> (f64, f64)) -> Vec<f64> {
    let column_of = join_cells(layers, nodes);
    let mut columns = vec![Column::default(); column_of.iter().max().map_or(0, |last| last + 1)];
    for pair in layers.rows.iter().flat_map(|row| row.windows(2)) {
        let (left, right) = (column_of[pair[0]], column_of[pair[1]]);
        let distance = room(pair[0]).1 + GAP + room(pair[1]).0;
        columns[left].right.push((right, distance));
        columns[right].left.push((left, distance));
    }
    for (cell, &own) in layers.cells.iter().zip(&column_of) {
        let others = cell.above.iter().chain(&cell.below).map(|&other| column_of[other]);
        columns[own].ties.extend(others.filter(|&other| other != own));
    }

    let order = left_to_right(&columns);
    let mut xs = vec![0.0; columns.len()];
    // First the columns shove each other into rough places; then each settles in the room it has.
    for _ in 0..ROUNDS {
        (0..columns.len()).for_each(|index| xs[index] = columns[index].wanted(&xs));
        separate(&columns, &order, &mut xs);
    }
    for (index, column) in std::iter::repeat_n(columns.iter().enumerate(), ROUNDS).flatten() {
        xs[index] = column.wanted(&xs).min(column.greatest(&xs)).max(column.least(&xs));
    }
    (0..2).for_each(|_| straighten(&columns, &mut xs));
    column_of.iter().map(|&column| xs[column]).collect()
}

/// The column of each cell, numbered from the top.
fn join_cells(layers: &Layers, nodes: usize) -> Vec<usize> {
    let (mut column_of, mut places) = (vec![0; layers.cells.len()], vec![0; layers.cells.len()]);
    let mut count = 0;
    for row in &layers.rows {
        let mut last_joined = None;
        for (place, &cell) in row.iter().enumerate() {
            places[cell] = place;
            match layers.cells[cell].above[..] {
                [above] if cell.min(above) >= nodes && Some(places[above]) > last_joined => {
                    column_of[cell] = column_of[above];
                    last_joined = Some(places[above]);
                }
                _ => {
                    column_of[cell] = count;
                    count += 1;
                }
            }
        }
    }
    column_of
}

/// Columns do not cross, so some order has each after all those to its left.
fn left_to_right(columns: &[Column]) -> Vec<usize> {
    let mut waiting: Vec<_> = columns.iter().map(|column| column.left.len()).collect();
    let mut order: Vec<_> = (0..columns.len()).filter(|&index| waiting[index] == 0).collect();
    for done in 0..columns.len() {
        for &(next, _) in &columns[order[done]].right {
            waiting[next] -= 1;
            order.extend((waiting[next] == 0).then_some(next));
        }
    }
    order
}

/// Pushing all to the right clears the overlaps, as does pushing to the left, and so does their mean.
fn separate(columns: &[Column], order: &[usize], xs: &mut [f64]) {
    let mut leftward = xs.to_vec();
    for &index in order.iter().rev() {
        leftward[index] = leftward[index].min(columns[index].greatest(&leftward));
    }
    for &index in order {
        xs[index] = xs[index].max(columns[index].least(xs));
    }
    xs.iter_mut().zip(leftward).for_each(|(x, other)| *x = x.midpoint(other));
}

/// Lines each column up with the nearest one tied to it, where that is a small step and there is room.
fn straighten(columns: &[Column], xs: &mut [f64]) {
    for (index, column) in columns.iter().enumerate() {
        let step = |x: &f64| (x - xs[index]).abs();
        let ties = column.ties.iter().map(|&tie| xs[tie]);
        let near =
            ties.filter(|x| step(x) < GAP && (column.least(xs)..=column.greatest(xs)).contains(x));
        xs[index] =
            near.min_by(|one, other| step(one).total_cmp(&step(other))).unwrap_or(xs[index]);
    }
}

impl Column {
    fn wanted(&self, xs: &[f64]) -> f64 {
        self.ties.iter().map(|&tie| xs[tie]).sum::<f64>() / self.ties.len() as f64
    }

    fn least(&self, xs: &[f64]) -> f64 {
        self.left.iter().map(|&(other, distance)| xs[other] + distance).fold(f64::MIN, f64::max)
    }

    fn greatest(&self, xs: &[f64]) -> f64 {
        self.right.iter().map(|&(other, distance)| xs[other] - distance).fold(f64::MAX, f64::min)
    }
}
