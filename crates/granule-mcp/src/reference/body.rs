//! The mass and velocity of one side of a row.

use glam::{DMat3, DVec3};

use crate::Twist;

/// A sphere or a rigid body with six unknown velocities. With no inverse mass it is a side whose motion is prescribed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Body {
    pub inverse_mass: f64,
    pub inverse_inertia: DMat3,
    pub velocity: Twist,
    /// The velocity that the body would have without any impulse.
    pub free: Twist,
}

impl Body {
    pub fn new(inverse_mass: f64, inverse_inertia: DMat3, free: Twist) -> Self {
        Self {
            inverse_mass,
            inverse_inertia,
            velocity: free,
            free,
        }
    }

    pub fn prescribed(velocity: Twist) -> Self {
        Self::new(0.0, DMat3::ZERO, velocity)
    }

    /// The change of velocity that an impulse and a couple about the centre give.
    #[inline(always)]
    pub fn response(&self, linear: DVec3, angular: DVec3) -> Twist {
        Twist {
            linear: linear * self.inverse_mass,
            angular: self.inverse_inertia * angular,
        }
    }

    /// Twice the kinetic energy of the change of velocity that the impulses have made, `Δvᵀ M Δv`, in J.
    pub fn work(&self) -> f64 {
        let Twist { linear, angular } = self.velocity - self.free;
        linear.dot(linear / self.inverse_mass)
            + angular.dot(self.inverse_inertia.inverse() * angular)
    }
}
