//! The curves that `granule shear` leaves.

use anyhow::Result;

use crate::results::Results;

/// The shear strain to which Krijgsman and Luding shear. They then take means over as much strain again.
pub const AMPLITUDE: f64 = 0.04;

/// The isotropic or the deviatoric part of the fabric or the stress.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    column: &'static str,
}

pub const QUANTITIES: [Quantity; 4] = [
    Quantity::new("isotropic fabric", "fabric_isotropic"),
    Quantity::new("deviatoric fabric", "fabric_deviatoric"),
    Quantity::new("isotropic stress", "pressure"),
    Quantity::new("deviatoric stress", "stress_deviatoric"),
];

impl Quantity {
    const fn new(name: &'static str, column: &'static str) -> Self {
        Self { name, column }
    }

    /// The quantity in each row of the series, as `[strain, value]`.
    pub fn curve(self, run: &Results) -> Result<Vec<[f64; 2]>> {
        run.series(["strain", self.column])
    }

    /// The quantity's mean over the strains beyond [`AMPLITUDE`].
    pub fn late_mean(self, run: &Results) -> Result<f64> {
        Ok(mean_from(&self.curve(run)?, AMPLITUDE))
    }
}

/// The mean height beyond `start` of the line through the points, which need not be evenly spaced.
fn mean_from(curve: &[[f64; 2]], start: f64) -> f64 {
    let (mut area, mut width) = (0.0, 0.0);
    for &[[left, before], [right, after]] in curve.array_windows() {
        let inside = right - left.max(start);
        if inside > 0.0 {
            area += inside * (after + 0.5 * (before - after) * inside / (right - left));
            width += inside;
        }
    }
    area / width
}

#[cfg(test)]
mod tests {
    use super::mean_from;

    #[test]
    fn a_mean_weighs_points_by_their_strain() {
        let curve = [[0.0, 9.0], [1.0, 0.0], [3.0, 4.0], [6.0, 4.0]];
        assert_eq!(mean_from(&curve, 2.0), 3.75);
        assert!(mean_from(&curve, 6.0).is_nan());
    }
}
