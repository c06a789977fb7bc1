//! A piece's force as a polynomial in its amplitudes (Glösmann, section 4.6).

use serde::{Deserialize, Serialize};

/// The force of the potential `V = -constant·α + ½ αᵀ stiffness α + αᵀ cubic z + ½ zᵀ quartic z`, where `z` holds the
/// products `αᵢαⱼ` with `j ≤ i`. Matrices are by rows, and those of orders that are left out are empty.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) struct Series {
    pub constant: Vec<f64>,
    pub stiffness: Vec<f64>,
    pub cubic: Vec<f64>,
    pub quartic: Vec<f64>,
}

/// The two factors of each entry of `z`.
pub(crate) fn products(modes: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..modes).flat_map(|first| (0..=first).map(move |second| (first, second)))
}

impl Series {
    /// A force that does not depend on the amplitudes.
    pub fn constant(constant: Vec<f64>) -> Self {
        Self {
            constant,
            ..Self::default()
        }
    }

    /// Whether the coefficients are finite and have the sizes that this many modes need.
    pub fn fits(&self, modes: usize) -> bool {
        let products = modes * (modes + 1) / 2;
        let higher = (self.cubic.len(), self.quartic.len());
        let full = (modes * products, products.saturating_mul(products));
        let numbers = [&self.constant, &self.stiffness, &self.cubic, &self.quartic];
        self.constant.len() == modes
            && [0, modes * modes].contains(&self.stiffness.len())
            && [(0, 0), full].contains(&higher)
            && (numbers.into_iter().flatten()).all(|number| number.is_finite())
    }

    /// Adds `-∂V/∂α` to `force`.
    #[inline(always)]
    pub fn add_force(&self, amplitudes: &[f64], force: &mut [f64]) {
        let modes = self.constant.len();
        add_rows(&self.constant, &[1.0], 1.0, &mut force[..modes]);
        add_rows(&self.stiffness, amplitudes, -1.0, &mut force[..modes]);
        if self.cubic.is_empty() {
            return;
        }
        let values = Vec::from_iter(products(modes).map(|(i, j)| amplitudes[i] * amplitudes[j]));
        let mut slopes = vec![0.0; values.len()];
        add_rows(&self.cubic, amplitudes, 1.0, &mut slopes);
        add_rows(&self.quartic, &values, 1.0, &mut slopes);
        for (force, row) in force.iter_mut().zip(self.cubic.chunks(values.len())) {
            *force -= row.iter().zip(&values).map(|(a, b)| a * b).sum::<f64>();
        }
        for ((first, second), slope) in products(modes).zip(slopes) {
            force[first] -= slope * amplitudes[second];
            force[second] -= slope * amplitudes[first];
        }
    }
}

/// Adds each row of a matrix, times its factor and `sign`.
#[inline(always)]
fn add_rows(matrix: &[f64], factors: &[f64], sign: f64, sum: &mut [f64]) {
    for (row, factor) in matrix.chunks_exact(sum.len()).zip(factors) {
        (sum.iter_mut().zip(row)).for_each(|(sum, entry)| *sum += entry * (sign * factor));
    }
}
