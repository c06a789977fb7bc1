//! Sparse non-negative least squares, by Lawson and Hanson's method stopped early.
//!
//! Ranking the columns reads the whole matrix, so the best are shortlisted once, and several of them are then taken in
//! turn by their products alone.

use super::cholesky::Cholesky;
use super::dense::{Matrix, add, chosen_columns, column_products, dot};

const SHORTLIST: usize = 128;

/// The least and the most columns that are taken from one shortlist. Between them, the number is an eighth of the
/// columns in use.
const TAKEN: [usize; 2] = [8, 64];

/// A column that is in use.
struct Member {
    index: usize,
    weight: f64,
    /// The column's dot product with the target.
    overlap: f64,
    /// The column's dot products with the columns of the shortlist.
    products: Vec<f64>,
}

/// The members, with the factor of their Gram matrix.
#[derive(Default)]
struct ActiveSet {
    members: Vec<Member>,
    factor: Cholesky,
}

/// The indices and weights of a few columns whose sum comes within `tolerance` of `target`, or as near as any can.
pub(super) fn fit(mut columns: Matrix, target: &[f64], tolerance: f64) -> Vec<(usize, f64)> {
    let lengths = Vec::from_iter((0..columns.columns()).map(|index| {
        let column = columns.column_mut(index);
        let length = dot(column, column).sqrt().max(f64::MIN_POSITIVE);
        column.iter_mut().for_each(|entry| *entry /= length);
        length
    }));
    let (mut active, enough, mut last_size) =
        (ActiveSet::default(), tolerance * tolerance, f64::INFINITY);
    loop {
        let mut residual = target.to_vec();
        for member in &active.members {
            add(&mut residual, -member.weight, columns.column(member.index));
        }
        let size = dot(&residual, &residual);
        if !(size > enough && size < 0.9999 * last_size) {
            return (active.members.iter())
                .map(|member| (member.index, member.weight / lengths[member.index]))
                .collect();
        }
        last_size = size;
        let gains = column_products(&columns, &residual);
        let mut shortlist = Vec::from_iter(0..columns.columns());
        shortlist.sort_by(|&first, &second| gains[second].total_cmp(&gains[first]));
        shortlist.truncate(SHORTLIST);
        active.take_from(&shortlist, &columns, target, enough);
    }
}

impl ActiveSet {
    fn take_from(&mut self, shortlist: &[usize], columns: &Matrix, target: &[f64], enough: f64) {
        let members = Vec::from_iter(self.members.iter().map(|member| member.index));
        let listed = chosen_columns(columns, shortlist);
        let [among, across] = [&listed, &chosen_columns(columns, &members)]
            .map(|others| listed.transposed().times(others.view()));
        for (place, member) in self.members.iter_mut().enumerate() {
            member.products = across.column(place).to_vec();
        }
        let overlap = |place: usize| dot(listed.column(place), target);
        let overlaps = Vec::from_iter((0..shortlist.len()).map(overlap));
        let mut untried = Vec::from_iter(0..shortlist.len());
        for _ in 0..(members.len() / 8).clamp(TAKEN[0], TAKEN[1]) {
            let (mut gains, mut size) = (overlaps.clone(), dot(target, target));
            for member in &self.members {
                add(&mut gains, -member.weight, &member.products);
                size -= member.weight * member.overlap;
            }
            untried.sort_by(|&first, &second| gains[first].total_cmp(&gains[second]));
            let is_useful = |&place: &usize| gains[place] > 0.0 && size > enough;
            let Some(place) = untried.pop().filter(is_useful) else {
                return;
            };
            let products = self.members.iter().map(|member| member.products[place]);
            // A column that the members already span is left out.
            if self.factor.push(products.collect(), 1.0, 1e-12) {
                let products = among.column(place).to_vec();
                self.members.push(Member {
                    index: shortlist[place],
                    weight: 0.0,
                    overlap: overlaps[place],
                    products,
                });
                self.solve_weights();
            }
        }
    }

    /// Moves to the best weights, and drops the members whose weights would turn negative on the way.
    fn solve_weights(&mut self) {
        loop {
            let best =
                (self.factor).solve(self.members.iter().map(|member| member.overlap).collect());
            let shares = (self.members.iter().zip(&best).enumerate())
                .filter(|(_, (_, best))| **best <= 0.0)
                .map(|(place, (member, best))| {
                    let change = (member.weight - best).max(f64::MIN_POSITIVE);
                    (place, member.weight / change)
                });
            let blocked = shares.min_by(|first, second| first.1.total_cmp(&second.1));
            let share = blocked.map_or(1.0, |blocked| blocked.1);
            (self.members.iter_mut().zip(best))
                .for_each(|(member, best)| member.weight += share * (best - member.weight));
            let Some((place, _)) = blocked else {
                return;
            };
            self.members.remove(place);
            self.factor.remove(place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_meets_the_conditions_of_the_least_squares_among_weights_that_are_not_negative() {
        let random = |index: usize| libm::sin((index * index) as f64);
        let mut columns = Matrix::zeros(400, 300);
        (0..400 * 300).for_each(|index| columns[(index / 300, index % 300)] = random(index) + 0.3);
        let target = Vec::from_iter((0..400).map(|row| 3.0 + 2.0 * random(500_000 + row)));
        let (weights, mut residual) = (fit(columns.clone(), &target, 0.0), target.clone());
        (weights.iter())
            .for_each(|&(index, weight)| add(&mut residual, -weight, columns.column(index)));
        assert!((20..250).contains(&weights.len()) && weights.iter().all(|entry| entry.1 > 0.0));
        for index in 0..300 {
            let gain = dot(columns.column(index), &residual);
            let is_used = weights.iter().any(|entry| entry.0 == index);
            assert!(
                if is_used {
                    gain.abs() < 1e-8
                } else {
                    gain < 1.0
                },
                "{index}: {gain}"
            );
        }
    }
}
