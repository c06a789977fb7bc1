//! The moments of a mass distribution, which can be summed over parts and then turned into mass properties.

use glam::{DMat3, DVec3};

use super::MassProperties;

/// The integrals of 1, `x` and `x xᵀ` over a body.
#[derive(Clone, Copy)]
pub(super) struct Moments {
    pub(super) mass: f64,
    pub(super) first: DVec3,
    pub(super) second: DMat3,
}

impl Moments {
    pub(super) const ZERO: Self = Self {
        mass: 0.0,
        first: DVec3::ZERO,
        second: DMat3::ZERO,
    };

    /// A triangle or tetrahedron with its mass spread evenly.
    pub(super) fn of_simplex<const CORNERS: usize>(corners: [DVec3; CORNERS], mass: f64) -> Self {
        let (sum, count) = (corners.iter().sum::<DVec3>(), CORNERS as f64);
        let squares = corners.iter().fold(outer(sum, sum), |squares, &corner| {
            squares + outer(corner, corner)
        });
        Self {
            mass,
            first: sum * (mass / count),
            second: squares * (mass / (count * (count + 1.0))),
        }
    }

    pub(super) fn add(&mut self, other: Self, weight: f64) {
        self.mass += other.mass * weight;
        self.first += other.first * weight;
        self.second += other.second * weight;
    }

    /// The properties of a body whose moments were taken about `origin`.
    pub(super) fn properties(self, origin: DVec3) -> MassProperties {
        let centre = self.first / self.mass;
        MassProperties {
            mass: self.mass,
            centre: origin + centre,
            inertia: inertia_of(self.second - outer(centre, centre) * self.mass),
        }
    }
}

pub(super) fn outer(column: DVec3, row: DVec3) -> DMat3 {
    DMat3::from_cols(column * row.x, column * row.y, column * row.z)
}

/// The inertia tensor that goes with the integral of `x xᵀ`.
pub(super) fn inertia_of(second: DMat3) -> DMat3 {
    DMat3::IDENTITY * (second.x_axis.x + second.y_axis.y + second.z_axis.z) - second
}
