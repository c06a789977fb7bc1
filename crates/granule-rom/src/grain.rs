//! A carried particle.

use glam::{DVec3, Vec3};
use granule_geom::Aabb;
use granule_mcp::Twist;
use granule_world::stored;

/// A particle that a [`Flow`](crate::Flow) carries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grain {
    /// The centre, in m.
    pub position: DVec3,
    /// The velocity in the last step, in m/s.
    pub velocity: Vec3,
    /// The radius, in m.
    pub radius: f32,
    /// The mass, in kg.
    pub mass: f32,
    /// A number for the caller's use. It starts as the count of the grains that were added before this one.
    pub tag: u32,
    /// A lower bound on the gap between the particle and every wall, in m. Walls are not searched until it is used up.
    pub(crate) clearance: f32,
    /// The length of the path along which the field has carried the particle, in m.
    pub(crate) carried: f32,
}

impl Grain {
    /// A quick test that is false only if the particle's centre stayed outside a box in its latest move, which took `seconds`.
    #[inline(always)]
    pub(crate) fn may_have_met(&self, bounds: Aabb, seconds: f64) -> bool {
        let outside = (bounds.min - self.position).max(self.position - bounds.max);
        outside.max_element() <= f64::from(self.velocity.abs().max_element()) * seconds
    }

    pub(crate) fn twist(&self) -> Twist {
        Twist {
            linear: self.velocity.as_dvec3(),
            angular: DVec3::ZERO,
        }
    }
}

stored!(Grain {
    "position" => position, "velocity" => velocity, "radius" => radius, "mass" => mass, "tag" => tag,
    "clearance" => clearance, "carried" => carried
});
