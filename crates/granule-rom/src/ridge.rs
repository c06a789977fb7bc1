//! Ridge regression with no intercept (Eq. 20), from sums whose size does not grow with the number of samples.
//!
//! Everything runs on one thread, as faer's products would otherwise depend on their number.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

use crate::RomError;

/// Samples that are added to the sums at once.
const BATCH: usize = 128;

/// The sums `XᵀX`, `XᵀY` and `‖Y‖²` over some samples.
#[derive(Clone, Debug)]
pub(crate) struct Ridge {
    gram: Mat<f64>,
    cross: Mat<f64>,
    squares: f64,
    totals: Vec<f64>,
    samples: usize,
    /// Rows that are not in the sums yet, end to end.
    waiting: [Vec<f64>; 2],
}

/// `XᵀX = V Λ Vᵀ` and `Vᵀ XᵀY`, from which the fit follows for any λ.
pub(crate) struct Factored {
    vectors: Mat<f64>,
    values: Vec<f64>,
    projected: Mat<f64>,
}

fn product(first: MatRef<f64>, second: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(first.nrows(), second.ncols());
    matmul(&mut product, Accum::Replace, first, second, 1.0, Par::Seq);
    product
}

impl Ridge {
    /// Sums over no samples.
    pub fn new(features: usize, responses: usize) -> Self {
        Self {
            gram: Mat::zeros(features, features),
            cross: Mat::zeros(features, responses),
            squares: 0.0,
            totals: vec![0.0; responses],
            samples: 0,
            waiting: Default::default(),
        }
    }

    /// Adds a sample.
    ///
    /// # Panics
    /// If it has other numbers of features or responses.
    pub fn add(&mut self, features: &[f64], responses: &[f64]) {
        assert_eq!((features.len(), responses.len()), self.cross.shape());
        self.waiting[0].extend(features);
        self.waiting[1].extend(responses);
        self.squares += responses
            .iter()
            .map(|response| response * response)
            .sum::<f64>();
        self.totals
            .iter_mut()
            .zip(responses)
            .for_each(|(total, response)| *total += response);
        self.samples += 1;
        if self.samples.is_multiple_of(BATCH) {
            self.flush();
        }
    }

    /// What minimises `‖Y - X β‖² + λ ‖β‖²`: for each feature in turn, its coefficient in each response.
    pub fn coefficients(&mut self, penalty: f64) -> Result<Vec<f64>, RomError> {
        let Factored {
            vectors,
            values,
            projected,
        } = self.factored()?;
        let shrunk = Mat::from_fn(projected.nrows(), projected.ncols(), |row, column| {
            projected[(row, column)] / (values[row] + penalty)
        });
        let coefficients = product(shrunk.transpose(), vectors.transpose());
        Ok(coefficients
            .col_iter()
            .flat_map(|column| column.iter().copied())
            .collect())
    }

    fn flush(&mut self) {
        let (features, responses) = self.cross.shape();
        let rows = self.waiting[0].len() / features.max(1);
        let x = MatRef::from_row_major_slice(&self.waiting[0], rows, features);
        let y = MatRef::from_row_major_slice(&self.waiting[1], rows, responses);
        matmul(&mut self.gram, Accum::Add, x.transpose(), x, 1.0, Par::Seq);
        matmul(&mut self.cross, Accum::Add, x.transpose(), y, 1.0, Par::Seq);
        self.waiting.iter_mut().for_each(Vec::clear);
    }

    /// Adds another's samples.
    pub fn join(&mut self, mut other: Self) {
        other.flush();
        self.gram += other.gram;
        self.cross += other.cross;
        self.totals
            .iter_mut()
            .zip(other.totals)
            .for_each(|(total, other)| *total += other);
        (self.squares, self.samples) = (self.squares + other.squares, self.samples + other.samples);
    }

    pub fn factored(&mut self) -> Result<Factored, RomError> {
        self.flush();
        let size = self.gram.nrows();
        let (mut values, mut vectors) = (Diag::zeros(size), Mat::zeros(size, size));
        let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<f64>(
            size,
            ComputeEigenvectors::Yes,
            Par::Seq,
            Default::default(),
        ));
        self_adjoint_evd(
            self.gram.as_ref(),
            values.as_mut(),
            Some(vectors.as_mut()),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .map_err(|_| RomError::Invalid("the samples hold numbers too large to fit".into()))?;
        let values = values
            .column_vector()
            .iter()
            .map(|value| value.max(0.0))
            .collect();
        Ok(Factored {
            projected: product(vectors.transpose(), self.cross.as_ref()),
            vectors,
            values,
        })
    }

    /// R² on these samples of a fit to others, for each λ.
    pub fn scores(&mut self, fit: &Factored, penalties: &[f64]) -> Vec<f64> {
        self.flush();
        let Factored {
            vectors,
            values,
            projected,
        } = fit;
        let gram = product(
            vectors.transpose(),
            product(self.gram.as_ref(), vectors.as_ref()).as_ref(),
        );
        let cross = product(vectors.transpose(), self.cross.as_ref());
        let overlaps = product(projected.as_ref(), projected.transpose());
        let agreement = |row: usize| {
            projected
                .row(row)
                .iter()
                .zip(cross.row(row).iter())
                .map(|(a, b)| a * b)
                .sum::<f64>()
        };
        let agreements: Vec<f64> = (0..values.len()).map(agreement).collect();
        let variation = self.squares
            - self.totals.iter().map(|total| total * total).sum::<f64>()
                / self.samples.max(1) as f64;
        // Responses that never vary are measured against their size.
        let variation = variation.max(1e-6 * self.squares).max(f64::MIN_POSITIVE);
        let score = |penalty: &f64| {
            let shrink: Vec<f64> = values
                .iter()
                .map(|value| (value + penalty).recip())
                .collect();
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
