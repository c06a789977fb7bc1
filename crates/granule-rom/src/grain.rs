//! A carried particle.

use glam::{DVec3, Vec3};
use granule_world::stored;

/// A particle that a [`Flow`](crate::Flow) carries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grain {
    /// The centre, in m.
    pub position: DVec3,
    /// In the last step, in m/s.
    pub velocity: Vec3,
    /// In m.
    pub radius: f32,
    /// In kg.
    pub mass: f32,
    /// The caller's own. At first it counts the grains in the order added.
    pub tag: u32,
    /// How far it is sure to be from every wall.
    pub(crate) clearance: f32,
    /// How far it has been carried.
    pub(crate) carried: f32,
}

stored!(Grain {
    position,
    velocity,
    radius,
    mass,
    tag,
    clearance,
    carried
});
