//! Ridge regression with no intercept (Eq. 20), from sums whose size does not grow with the number of samples.
//!
//! `X` has a row of features for each sample, `Y` a row of responses, and `λ` is the penalty on the coefficients `β`.

use granule_dense::{Matrix, View};

use crate::RomError;

/// The number of samples that are added to the sums in one matrix product.
pub(crate) const BATCH: usize = 128;

/// The sums `XᵀX`, `XᵀY` and `‖Y‖²` over some samples.
#[derive(Clone, Debug)]
pub(crate) struct Ridge {
    gram: Matrix,
    cross: Matrix,
    squares: f64,
    /// The sum of each response over the samples.
    totals: Vec<f64>,
    samples: usize,
    /// The rows of `X` and of `Y` that are not in the sums yet, end to end.
    pending: [Vec<f64>; 2],
}

/// `XᵀX = V Λ Vᵀ` and `Vᵀ XᵀY`, from which the fit follows for any λ.
pub(crate) struct Factored {
    vectors: Matrix,
    values: Vec<f64>,
    projected: Matrix,
}

impl Factored {
    /// Factors `XᵀX`, which is `gram`. `cross` is `XᵀY`.
    pub fn new(gram: &Matrix, cross: &Matrix) -> Result<Self, RomError> {
        let (values, vectors) = (gram.symmetric_eigen())
            .ok_or_else(|| RomError::Invalid("the samples hold numbers too large to fit".into()))?;
        Ok(Self {
            projected: vectors.transposed().times(cross.view()),
            values: values.iter().map(|value| value.max(0.0)).collect(),
            vectors,
        })
    }

    /// Replaces `XᵀY` with that of other responses to the same features.
    pub fn set_cross(&mut self, cross: &Matrix) {
        self.projected = self.vectors.transposed().times(cross.view());
    }

    /// The `β` that minimises `‖Y - X β‖² + λ ‖β‖²`, with a column for each feature.
    pub fn coefficients(&self, penalty: f64) -> Matrix {
        let shrunk = self.shrunk(self.projected.clone(), penalty);
        shrunk.transposed().times(self.vectors.transposed())
    }

    /// The same as a list: for each feature in turn, its coefficient in each response.
    pub fn flat_coefficients(&self, penalty: f64) -> Vec<f64> {
        let coefficients = self.coefficients(penalty);
        let features = (0..coefficients.columns()).map(|feature| coefficients.column(feature));
        features.flatten().copied().collect()
    }

    /// For each λ, the responses to some rows of features, with a column for each of those rows.
    pub fn predictions(&self, features: View, penalties: &[f64]) -> impl Iterator<Item = Matrix> {
        let turned = self.vectors.transposed().times(features.transposed());
        (penalties.iter()).map(move |&penalty| {
            let shrunk = self.shrunk(turned.clone(), penalty);
            self.projected.transposed().times(shrunk.view())
        })
    }

    /// `(Λ + λ)⁻¹` times a matrix.
    fn shrunk(&self, mut matrix: Matrix, penalty: f64) -> Matrix {
        for column in 0..matrix.columns() {
            for (entry, value) in matrix.column_mut(column).iter_mut().zip(&self.values) {
                *entry /= value + penalty;
            }
        }
        matrix
    }
}

impl Ridge {
    pub fn new(features: usize, responses: usize) -> Self {
        Self {
            gram: Matrix::zeros(features, features),
            cross: Matrix::zeros(features, responses),
            squares: 0.0,
            totals: vec![0.0; responses],
            samples: 0,
            pending: Default::default(),
        }
    }

    /// Adds a sample. Panics if it has other numbers of features or responses than the sums.
    pub fn add(&mut self, features: &[f64], responses: &[f64]) {
        assert_eq!(
            (features.len(), responses.len()),
            (self.cross.rows(), self.cross.columns())
        );
        self.pending[0].extend(features);
        self.pending[1].extend(responses);
        self.squares += responses.iter().map(|value| value * value).sum::<f64>();
        add(&mut self.totals, responses);
        self.samples += 1;
        if self.samples.is_multiple_of(BATCH) {
            self.flush();
        }
    }

    /// The `β` that minimises `‖Y - X β‖² + λ ‖β‖²`: for each feature in turn, its coefficient in each response.
    pub fn coefficients(&mut self, penalty: f64) -> Result<Vec<f64>, RomError> {
        Ok(self.factored()?.flat_coefficients(penalty))
    }

    /// Adds the pending rows to the sums.
    fn flush(&mut self) {
        let (features, responses) = (self.cross.rows(), self.cross.columns());
        let rows = self.pending[0].len() / features.max(1);
        let x = View::from_rows(&self.pending[0], rows, features);
        let y = View::from_rows(&self.pending[1], rows, responses);
        self.gram.add_product(x.transposed(), x);
        self.cross.add_product(x.transposed(), y);
        self.pending.iter_mut().for_each(Vec::clear);
    }

    /// Adds the samples of another set of sums.
    pub fn join(&mut self, mut other: Self) {
        other.flush();
        for (sum, other) in [(&mut self.gram, other.gram), (&mut self.cross, other.cross)] {
            (0..sum.columns()).for_each(|index| add(sum.column_mut(index), other.column(index)));
        }
        add(&mut self.totals, &other.totals);
        (self.squares, self.samples) = (self.squares + other.squares, self.samples + other.samples);
    }

    pub fn factored(&mut self) -> Result<Factored, RomError> {
        self.flush();
        Factored::new(&self.gram, &self.cross)
    }

    /// For each λ, the coefficient of determination R² that `fit` reaches on these samples.
    pub fn scores(&mut self, fit: &Factored, penalties: &[f64]) -> Vec<f64> {
        self.flush();
        let (vectors, values, projected) = (fit.vectors.view(), &fit.values, &fit.projected);
        let gram = (vectors.transposed()).times(self.gram.view().times(vectors).view());
        let cross = vectors.transposed().times(self.cross.view());
        let overlaps = projected.view().times(projected.transposed());
        let agreements = Vec::from_iter((0..values.len()).map(|row| {
            let entries = (0..cross.columns()).map(|column| (row, column));
            entries.map(|at| projected[at] * cross[at]).sum::<f64>()
        }));
        let variation = self.squares
            - self.totals.iter().map(|total| total * total).sum::<f64>()
                / self.samples.max(1) as f64;
        // Responses that never vary are measured against their size.
        let variation = variation.max(1e-6 * self.squares).max(f64::MIN_POSITIVE);
        let score = |penalty: &f64| {
            let shrink = Vec::from_iter(values.iter().map(|value| (value + penalty).recip()));
            let column = |column: usize| {
                let fitted: f64 = (0..shrink.len())
                    .map(|row| shrink[row] * gram[(row, column)] * overlaps[(row, column)])
                    .sum();
                shrink[column] * (fitted - 2.0 * agreements[column])
            };
            1.0 - (self.squares + (0..shrink.len()).map(column).sum::<f64>()) / variation
        };
        penalties.iter().map(score).collect()
    }
}

fn add(sums: &mut [f64], values: &[f64]) {
    (sums.iter_mut().zip(values)).for_each(|(sum, value)| *sum += value);
}

#[cfg(test)]
mod tests {
    use super::Ridge;

    #[test]
    fn ridge_coefficients_are_those_of_scikit_learn() {
        // `Ridge(alpha=10, fit_intercept=False)` of scikit-learn 1.9.1. The last feature repeats the first.
        let expected = [
            -0.1504031295474746,
            0.2639660108482855,
            0.40390655326524083,
            -0.2662733301321481,
            0.5915199149385282,
            0.45681370106240593,
            0.4180162846713595,
            0.4439529776412035,
            -0.15040312954747467,
            0.26396601084828486,
        ];
        let mut ridge = Ridge::new(5, 2);
        for row in 0..200 {
            let features = [3, 5, 7, 11, 3]
                .map(|step| f64::from(row * step % 17 > 7) * f64::from(1 + row % 4) / 4.0);
            ridge.add(
                &features,
                &[(2, 0), (9, 1)]
                    .map(|(step, own)| f64::from(row * step % 23) / 10.0 - features[own]),
            );
        }
        for (found, expected) in ridge.coefficients(10.0).unwrap().into_iter().zip(expected) {
            assert!(
                (found - expected).abs() < 1e-12,
                "{found} against {expected}"
            );
        }
    }
}
