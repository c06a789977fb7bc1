//! Frozen contacts.

use glam::{DQuat, Vec3};
use granule_mcp::{Impulse, Twist};
use granule_world::{Other, SolvedContact};

/// A gap below this share of `r*` is rounding.
const HAIR: f64 = 1e-4;

/// A frozen contact, as one side sees it. Between particles, both sides have one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub other: Other,
    /// From the other side.
    pub normal: Vec3,
    pub gap: f32,
    /// On this side.
    pub impulse: Impulse,
    pub attraction: f32,
    pub friction: f32,
}

impl Link {
    /// The first side's link, along the world's axes.
    pub fn new(contact: &SolvedContact) -> Self {
        let SolvedContact {
            second: other,
            normal,
            gap,
            impulse,
            law,
            attraction,
            ..
        } = *contact;
        Self {
            other,
            normal: normal.as_vec3(),
            gap: if gap < HAIR * contact.radius {
                gap.min(0.0) as f32
            } else {
                gap as f32
            },
            impulse,
            attraction,
            friction: law.friction as f32,
        }
    }

    pub fn is_loaded(&self) -> bool {
        self.impulse.linear != Vec3::ZERO
    }

    /// Whether it holds its sides together in one network. Other links are only kept for trials.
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

    /// The impulse, and its torque about the centre over the radius.
    pub fn effect(&self, radius: f64) -> Twist {
        let linear = self.impulse.linear.as_dvec3();
        Twist {
            linear,
            angular: linear.cross(self.normal.as_dvec3())
                + self.impulse.angular.as_dvec3() / radius,
        }
    }
}
