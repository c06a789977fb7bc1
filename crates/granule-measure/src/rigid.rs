//! The rotation that best takes one set of points onto another, by Horn's quaternion method.
//!
//! Unlike a polar decomposition it never gives a reflection, and it needs no special case for
//! points in a line or a plane, which small aggregates often are.

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};

/// Jacobi's method converges quadratically, and reaches rounding error in about six sweeps.
const SWEEPS: usize = 12;

/// The `R` that minimises `Σ weight |R from − to|²`, over items `(weight, from, to)`.
pub(crate) fn best_rotation(pairs: impl Iterator<Item = (f64, DVec3, DVec3)>) -> DQuat {
    let (mut products, mut twist) = (DMat3::ZERO, DVec3::ZERO);
    for (weight, from, to) in pairs {
        products += DMat3::from_cols(from * to.x, from * to.y, from * to.z) * weight;
        twist += from.cross(to) * weight;
    }
    // For a unit quaternion q, `Σ weight (R from)·to` is qᵀ N q with this N.
    let trace = products.x_axis.x + products.y_axis.y + products.z_axis.z;
    let block = products + products.transpose() - DMat3::IDENTITY * trace;
    let form = DMat4::from_cols(
        block.x_axis.extend(twist.x),
        block.y_axis.extend(twist.y),
        block.z_axis.extend(twist.z),
        twist.extend(trace),
    );
    DQuat::from_vec4(leading_eigenvector(form).normalize())
}

/// The eigenvector of a symmetric matrix that has the greatest eigenvalue.
fn leading_eigenvector(mut matrix: DMat4) -> DVec4 {
    let mut vectors = DMat4::IDENTITY;
    for _ in 0..SWEEPS {
        for (first, second) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
            let coupling = matrix.col(first)[second];
            if coupling == 0.0 {
                continue;
            }
            let gap = matrix.col(first)[first] - matrix.col(second)[second];
            let (sine, cosine) = (0.5 * (2.0 * coupling / gap).atan()).sin_cos();
            let mut turn = DMat4::IDENTITY;
            (turn.col_mut(first)[first], turn.col_mut(first)[second]) = (cosine, sine);
            (turn.col_mut(second)[first], turn.col_mut(second)[second]) = (-sine, cosine);
            matrix = turn.transpose() * matrix * turn;
            vectors *= turn;
        }
    }
    let value = |index: usize| matrix.col(index)[index];
    let better = |best, next| match value(next) > value(best) {
        true => next,
        false => best,
    };
    vectors.col((0..3).fold(3, better))
}
