//! Six unknowns.

use glam::{DMat3, DVec3};

use crate::Twist;

/// Six unknowns, or none if the inverse mass is zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Body {
    pub inverse_mass: f64,
    pub inverse_inertia: DMat3,
    pub velocity: Twist,
    /// The velocity without impulses.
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

    /// The impulse and couple that make a change of velocity.
    pub fn momentum(&self, change: Twist) -> Twist {
        Twist {
            linear: change.linear / self.inverse_mass,
            angular: self.inverse_inertia.inverse() * change.angular,
        }
    }
}
