//! The series of a piece's potential in its amplitudes (Glösmann, section 4.6).
//!
//! The paper fits its coefficients by least squares. Those belong to no potential, and the hybrid diverges with them,
//! so these are Taylor's. A pair's squared distance changes by `a + c`, where `a` is linear and `c` quadratic in the
//! amplitudes, and its energy has the derivatives `U₁` to `U₄` with respect to that.

use super::dense::{Matrix, by_rows, restricted};
use super::history::Part;
use crate::error::{KltError, require};
use crate::pairs::offset;
use crate::piece::Force;
use crate::series::{Series, products};

/// The most modes of a cubic force, whose number of terms grows with their fourth power.
pub(super) const MOST_MODES: usize = 48;

/// The number of pairs whose terms are added in one matrix product.
const BATCH: usize = 256;

/// The piece's pairs with supports, which are kept with a weight of 1, and the series of its other pairs.
pub(super) fn expand(part: &Part, basis: &Matrix, is_cubic: bool) -> Result<Force, KltError> {
    let is_inner = |pair: &[u32; 2]| pair.iter().all(|&side| part.rows[side as usize].is_some());
    let (inner, held): (Vec<_>, Vec<_>) = part.pairs.iter().copied().partition(is_inner);
    let forces = part.forces(&inner, &part.unknowns().rest);
    let mut series = Series {
        constant: restricted(basis, &forces),
        stiffness: by_rows(&part.stiffness(&inner, basis)),
        ..Series::default()
    };
    if is_cubic {
        let advice = format!(
            "a polynomial force allows at most {MOST_MODES} modes; ask for fewer, or use the sample"
        );
        require(basis.columns() <= MOST_MODES, &advice)?;
        [series.cubic, series.quartic] =
            higher_orders(part, &inner, basis).map(|matrix| by_rows(&matrix));
    }
    Ok((held.into_iter().map(|pair| (pair, 1.0)).collect(), series))
}

/// The sums of `a (U₂ c + U₃ a²/6)`, and twice those of `U₂ c²/2 + U₃ a² c/2 + U₄ a⁴/24`.
fn higher_orders(part: &Part, pairs: &[[u32; 2]], basis: &Matrix) -> [Matrix; 2] {
    let (potential, modes) = (&part.history.unknowns.pairs, basis.columns());
    let count = products(modes).count();
    let [mut cubic, mut quartic] = [Matrix::zeros(modes, count), Matrix::zeros(count, count)];
    for batch in pairs.chunks(BATCH) {
        let mut linear = Matrix::zeros(modes, batch.len());
        let zeros = || Matrix::zeros(count, batch.len());
        let [mut squared, mut quadratic] = [zeros(), zeros()];
        let [mut by_linear, mut by_squared, mut by_quadratic] = [zeros(), zeros(), zeros()];
        for (column, &pair) in batch.iter().enumerate() {
            let offset = offset(&part.unknowns().rest, pair);
            let shapes = part.pair_shapes(pair, basis);
            let [_, second, third, fourth] = potential.derivatives(pair, offset);
            (0..modes).for_each(|mode| linear[(mode, column)] = 2.0 * offset.dot(shapes[mode]));
            for (row, (one, other)) in products(modes).enumerate() {
                let (at, times) = ((row, column), if one == other { 1.0 } else { 2.0 });
                squared[at] = times * linear[(one, column)] * linear[(other, column)];
                quadratic[at] = times * shapes[one].dot(shapes[other]);
                by_linear[at] = second * quadratic[at] + third * squared[at] / 6.0;
                by_quadratic[at] = second * quadratic[at] + third * squared[at] / 2.0;
                by_squared[at] = third * quadratic[at] / 2.0 + fourth * squared[at] / 12.0;
            }
        }
        cubic.add_product(linear.view(), by_linear.transposed());
        quartic.add_product(quadratic.view(), by_quadratic.transposed());
        quartic.add_product(squared.view(), by_squared.transposed());
    }
    [cubic, quartic]
}
