//! Mass, centre of mass and inertia.

mod balls;
mod caps;
pub(crate) mod enclosed;
mod moments;
mod shapes;

use glam::{DMat3, DVec3};

use moments::{inertia_of, outer};

/// A body's mass, centre of mass and inertia tensor.
///
/// ```
/// use glam::DVec3;
/// use granule_geom::Shape;
///
/// let ball = Shape::Sphere { centre: DVec3::X, radius: 1.0 }.solid()?.with_mass(5.0);
/// assert!((ball.inertia.x_axis.x - 2.0).abs() < 1e-12);
/// # Ok::<(), granule_geom::GeomError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MassProperties {
    /// The total mass.
    pub mass: f64,
    /// The centre of mass.
    pub centre: DVec3,
    /// The inertia tensor about the centre, in world axes.
    pub inertia: DMat3,
}

impl MassProperties {
    /// The same body at the density that gives it this mass.
    pub fn with_mass(self, mass: f64) -> Self {
        Self {
            mass,
            centre: self.centre,
            inertia: self.inertia * (mass / self.mass),
        }
    }

    /// This body and another as one. Where they overlap, both count.
    pub fn joined(self, other: Self) -> Self {
        let (mass, offset) = (self.mass + other.mass, other.centre - self.centre);
        let share = if mass == 0.0 { 0.0 } else { other.mass / mass };
        Self {
            mass,
            centre: self.centre + offset * share,
            inertia: self.inertia
                + other.inertia
                + inertia_of(outer(offset, offset)) * (self.mass * share),
        }
    }

    /// A body whose inertia is `gyration` times its mass about every axis.
    fn isotropic(mass: f64, centre: DVec3, gyration: f64) -> Self {
        Self {
            mass,
            centre,
            inertia: DMat3::IDENTITY * (mass * gyration),
        }
    }

    fn ball(centre: DVec3, radius: f64) -> Self {
        let square = radius * radius;
        let volume = 4.0 / 3.0 * std::f64::consts::PI * square * radius;
        Self::isotropic(volume, centre, 0.4 * square)
    }
}
