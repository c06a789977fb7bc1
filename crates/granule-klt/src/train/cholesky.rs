//! A small Cholesky factor to which rows can be added, and from which they can be removed.

use super::dense::{add, dot};

/// The lower triangle, by rows.
#[derive(Default)]
pub(super) struct Cholesky(Vec<Vec<f64>>);

impl Cholesky {
    /// Adds a row of the matrix, given as its entries before the diagonal and its diagonal, unless its pivot is at most
    /// `least`. Returns whether it was added.
    pub fn push(&mut self, before: Vec<f64>, diagonal: f64, least: f64) -> bool {
        let mut row = self.forward(before);
        let pivot = diagonal - dot(&row, &row);
        if pivot > least {
            row.push(pivot.sqrt());
            self.0.push(row);
        }
        pivot > least
    }

    /// Takes out a row and its column. Givens rotations bring the factor back to a triangle.
    pub fn remove(&mut self, place: usize) {
        self.0.remove(place);
        for pivot in place..self.0.len() {
            let (kept, excess) = (self.0[pivot][pivot], self.0[pivot][pivot + 1]);
            let [cosine, sine] = [kept, excess].map(|part| part / libm::hypot(kept, excess));
            for row in &mut self.0[pivot..] {
                let (left, right) = (row[pivot], row[pivot + 1]);
                (row[pivot], row[pivot + 1]) =
                    (cosine * left + sine * right, cosine * right - sine * left);
            }
            self.0[pivot].pop();
        }
    }

    pub fn solve(&self, values: Vec<f64>) -> Vec<f64> {
        let mut values = self.forward(values);
        for (place, row) in self.0.iter().enumerate().rev() {
            values[place] /= row[place];
            let value = values[place];
            add(&mut values[..place], -value, row);
        }
        values
    }

    fn forward(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (place, row) in self.0.iter().enumerate() {
            values[place] = (values[place] - dot(&row[..place], &values[..place])) / row[place];
        }
        values
    }
}
