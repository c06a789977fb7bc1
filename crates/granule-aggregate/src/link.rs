//! Frozen contacts.

use glam::{DQuat, Vec3};
use granule_mcp::{Impulse, Twist};
use granule_world::{Other, SolvedContact};

/// A gap below this share of the contact's effective radius `r*` is a rounding error, and counts as closed.
const CLOSED_GAP: f64 = 1e-4;

/// A frozen contact, as one of its two sides sees it. If both sides are particles, each has its own link.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub other: Other,
    /// The unit normal, pointing from the other side to this one.
    pub normal: Vec3,
    pub gap: f32,
    /// The impulse that this side gets in a step.
    pub impulse: Impulse,
    pub attraction: f32,
    pub friction: f32,
}

impl Link {
    /// Freezes a contact as its first side sees it, along the world's axes.
    pub fn new(contact: &SolvedContact) -> Self {
        let is_closed = contact.gap < CLOSED_GAP * contact.radius;
        let gap = if is_closed {
            contact.gap.min(0.0)
        } else {
            contact.gap
        };
        Self {
            other: contact.second,
            normal: contact.normal.as_vec3(),
            gap: gap as f32,
            impulse: contact.impulse,
            attraction: contact.attraction,
            friction: contact.law.friction as f32,
        }
    }

    /// The link that keeps a sphere of a clump in one network with the clump's first sphere. It never bears a load.
    pub fn bond(first_sphere: u32) -> Self {
        Self {
            other: Other::Particle(first_sphere),
            normal: Vec3::Z,
            gap: 0.0,
            impulse: Impulse::ZERO,
            attraction: 0.0,
            friction: 0.0,
        }
    }

    pub fn is_loaded(&self) -> bool {
        self.impulse.linear != Vec3::ZERO
    }

    /// Whether the contact is loaded or closed, and so joins its sides in one network. Open links only serve trial
    /// solves.
    pub fn connects(&self) -> bool {
        self.is_loaded() || self.gap <= 0.0
    }

    pub fn turned(self, rotation: DQuat) -> Self {
        let turn = |vector: Vec3| (rotation * vector.as_dvec3()).as_vec3();
        let impulse = Impulse {
            linear: turn(self.impulse.linear),
            angular: turn(self.impulse.angular),
        };
        Self {
            normal: turn(self.normal),
            impulse,
            ..self
        }
    }

    /// The same contact, as the other particle sees it.
    pub fn seen_from_other(self, own: u32) -> Self {
        Self {
            other: Other::Particle(own),
            normal: -self.normal,
            impulse: Impulse::ZERO - self.impulse,
            ..self
        }
    }

    /// The linear impulse on a particle of this radius, and the angular impulse about its centre divided by the radius.
    pub fn effect(&self, radius: f64) -> Twist {
        let linear = self.impulse.linear.as_dvec3();
        Twist {
            linear,
            angular: linear.cross(self.normal.as_dvec3())
                + self.impulse.angular.as_dvec3() / radius,
        }
    }
}
