//! Sparse non-negative least squares, by Lawson and Hanson's method stopped early.

use super::cholesky::Cholesky;
use super::dense::{Matrix, add, dot, product};

/// Candidates that are ranked once and then tried in turn, since ranking reads the whole matrix.
const SHORTLIST: usize = 128;
const TRIED: usize = 12;

/// The columns that are in use, with the Cholesky factor of their Gram matrix.
struct Active<'a> {
    columns: &'a Matrix,
    target: &'a [f64],
    indices: Vec<usize>,
    weights: Vec<f64>,
    /// Each one's product with the target.
    overlaps: Vec<f64>,
    factor: Cholesky,
}

/// The indices and weights of a few columns whose sum comes within `tolerance` of `target`, or as near as any can.
pub(super) fn fit(mut columns: Matrix, target: &[f64], tolerance: f64) -> Vec<(usize, f64)> {
    let lengths = Vec::from_iter((0..columns.ncols()).map(|index| {
        let column = columns.col_as_slice_mut(index);
        let length = dot(column, column).sqrt().max(f64::MIN_POSITIVE);
        column.iter_mut().for_each(|entry| *entry /= length);
        length
    }));
    let mut active = Active {
        columns: &columns,
        target,
        indices: Vec::new(),
        weights: Vec::new(),
        overlaps: Vec::new(),
        factor: Cholesky::default(),
    };
    let (mut residual, mut last_size) = (target.to_vec(), f64::INFINITY);
    let is_close = |residual: &[f64]| dot(residual, residual) <= tolerance * tolerance;
    while !is_close(&residual) && dot(&residual, &residual) < 0.9999 * last_size {
        last_size = dot(&residual, &residual);
        let gains = product(
            columns.transpose(),
            faer::ColRef::from_slice(&residual).as_mat(),
        );
        let mut shortlist = Vec::from_iter(0..columns.ncols());
        shortlist.sort_by(|&first, &second| gains[(second, 0)].total_cmp(&gains[(first, 0)]));
        shortlist.truncate(SHORTLIST);
        for _ in 0..TRIED {
            let gains = shortlist
                .iter()
                .map(|&index| dot(columns.col_as_slice(index), &residual))
                .enumerate();
            let best = gains.max_by(|first, second| first.1.total_cmp(&second.1));
            let Some((place, _)) = best.filter(|best| best.1 > 0.0 && !is_close(&residual)) else {
                break;
            };
            active.insert(shortlist.swap_remove(place));
            residual = active.residual();
        }
    }
    (active.indices.iter().zip(&active.weights))
        .map(|(&index, weight)| (index, weight / lengths[index]))
        .collect()
}

impl Active<'_> {
    fn residual(&self) -> Vec<f64> {
        let mut residual = self.target.to_vec();
        for (&index, weight) in self.indices.iter().zip(&self.weights) {
            add(&mut residual, -weight, self.columns.col_as_slice(index));
        }
        residual
    }

    /// Adds a column unless the others span it, and drops those whose weights would turn negative.
    fn insert(&mut self, index: usize) {
        let column = self.columns.col_as_slice(index);
        let overlaps =
            (self.indices.iter()).map(|&other| dot(self.columns.col_as_slice(other), column));
        if !self.factor.push(overlaps.collect(), 1.0, 1e-12) {
            return;
        }
        self.indices.push(index);
        self.weights.push(0.0);
        self.overlaps.push(dot(column, self.target));
        loop {
            let best = self.factor.solve(self.overlaps.clone());
            let shares = (self
                .weights
                .iter()
                .zip(&best)
                .enumerate()
                .filter(|(_, (_, best))| **best <= 0.0))
            .map(|(place, (now, best))| (place, now / (now - best).max(f64::MIN_POSITIVE)));
            let Some((place, share)) = shares.min_by(|first, second| first.1.total_cmp(&second.1))
            else {
                self.weights = best;
                return;
            };
            (self.weights.iter_mut().zip(best))
                .for_each(|(now, best)| *now += share * (best - *now));
            self.remove(place);
        }
    }

    fn remove(&mut self, place: usize) {
        self.indices.remove(place);
        self.weights.remove(place);
        self.overlaps.remove(place);
        self.factor.remove(place);
    }
}
