//! What is read from a simulation: how far it has come, and the states of its particles.

use glam::DVec3;

/// How far a simulation has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken.
    pub steps: u64,
    /// Simulated time, in s.
    pub time: f64,
    /// The number of particles now.
    pub particles: usize,
    /// The share of the degrees of freedom that the reductions have removed, h. It is absent without a reduction.
    pub reduction_level: Option<f64>,
}

/// A copy of one particle's state.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParticleState {
    /// Ids count from 0 in the order of creation, and are never used again.
    pub id: u64,
    /// The centre, in m.
    pub position: DVec3,
    /// The velocity of the centre, in m/s.
    pub velocity: DVec3,
    /// The angular velocity, in rad/s. The particles of an elastic body have none.
    pub spin: DVec3,
    /// The diameter, in m.
    pub diameter: f64,
    /// The mass, in kg. The spheres of a clump share the clump's mass.
    pub mass: f64,
    /// The material's position in [`Simulation::material_names`](crate::Simulation::material_names).
    pub material: usize,
    /// If the particle is a sphere of a clump, the id of that clump's first sphere.
    pub clump: Option<u64>,
    /// If a reduction moves the particle, the number of its group there, such as its rigid aggregate.
    pub group: Option<u32>,
}
