//! Symmetric matrices that are stored from each row's first entry to its diagonal. Elimination fills in nothing
//! outside that, so a chain of joints costs in proportion to its length.

#[derive(Clone, Debug, Default)]
pub(super) struct Envelope {
    /// For each row, its first column and where it starts among the values.
    rows: Vec<(usize, usize)>,
    values: Vec<f64>,
}

/// The dot product, over the length of the shorter slice.
pub(crate) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

impl Envelope {
    /// Adds a row that ends on the diagonal.
    pub fn push(&mut self, entries: impl ExactSizeIterator<Item = f64>) {
        let first = self.rows.len() + 1 - entries.len();
        self.rows.push((first, self.values.len()));
        self.values.extend(entries);
    }

    /// A row's first column, its entries before the diagonal, and the diagonal.
    fn row(&self, row: usize) -> (usize, &[f64], f64) {
        let (first, start) = self.rows[row];
        let end = start + row - first;
        (first, &self.values[start..end], self.values[end])
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; vector.len()];
        for row in 0..self.rows.len() {
            let (first, entries, diagonal) = self.row(row);
            product[row] += diagonal * vector[row];
            for (column, entry) in (first..).zip(entries) {
                product[row] += entry * vector[column];
                product[column] += entry * vector[row];
            }
        }
        product
    }

    /// `L` and `D` of `L D Lᵀ`, with the rows and columns that are not `kept` replaced by those of the identity.
    pub fn factored(&self, kept: impl Fn(usize) -> bool) -> Self {
        let mut factor = Self::default();
        for row in 0..self.rows.len() {
            let (first, entries, diagonal) = self.row(row);
            // `scaled` first holds the row of `L D`, and is then divided into the row of `L`.
            let mut scaled = vec![0.0; entries.len() + 1];
            for column in (first..row).filter(|&column| kept(row) && kept(column)) {
                let (other_first, other, _) = factor.row(column);
                let shared = first.max(other_first);
                let known = dot(&scaled[shared - first..], &other[shared - other_first..]);
                scaled[column - first] = entries[column - first] - known;
            }
            let mut pivot = diagonal;
            for (column, entry) in (first..row).zip(&mut scaled) {
                let lower = *entry / factor.row(column).2;
                pivot -= lower * std::mem::replace(entry, lower);
            }
            scaled[entries.len()] = if kept(row) {
                pivot.max(f64::EPSILON * diagonal)
            } else {
                1.0
            };
            factor.push(scaled.into_iter());
        }
        factor
    }

    /// Solves with a matrix from [`factored`](Self::factored), in place.
    pub fn solve(&self, vector: &mut [f64]) {
        for row in 0..self.rows.len() {
            let (first, entries, _) = self.row(row);
            vector[row] -= dot(entries, &vector[first..]);
        }
        (0..self.rows.len()).for_each(|row| vector[row] /= self.row(row).2);
        for row in (0..self.rows.len()).rev() {
            let ((first, entries, _), value) = (self.row(row), vector[row]);
            for (sum, entry) in vector[first..].iter_mut().zip(entries) {
                *sum -= entry * value;
            }
        }
    }
}
