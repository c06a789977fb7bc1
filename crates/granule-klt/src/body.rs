//! An elastic body and its supports, as a caller describes them.

use glam::DVec3;
use granule_contact::Potential;
use serde::{Deserialize, Serialize};

use crate::Drive;
use crate::error::{KltError, require};

/// Point masses that are held together by a pair potential.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// Each particle's position, in m.
    pub positions: Vec<DVec3>,
    /// Each particle's velocity at the start, in m/s.
    pub velocities: Vec<DVec3>,
    /// Each particle's mass, in kg.
    pub masses: Vec<f64>,
    /// The potential that acts between every two particles.
    pub potential: Potential,
    /// Whether the particles lie and move in the plane y = 0.
    pub planar: bool,
    /// The acceleration of gravity, in m/s².
    pub gravity: DVec3,
    /// The rate of viscous damping, in 1/s. Each particle feels a drag of this times its momentum. In a
    /// [`CoupledBody`](crate::CoupledBody) that leaves out the motion of the supports, or without any the rigid motion.
    pub damping: f64,
    /// The particles whose motion is given.
    pub supports: Vec<Support>,
    /// How the state of rest, from which the motion starts, follows from `positions`.
    pub relax: Relax,
}

/// Particles that are clamped or driven together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Support {
    /// The indices of the support's particles.
    pub particles: Vec<u32>,
    /// The displacement that all of them follow.
    pub drive: Drive,
}

impl Support {
    /// The particles with these indices, all with one motion.
    pub fn new(particles: Vec<u32>, drive: Drive) -> Self {
        Self { particles, drive }
    }
}

/// Which equilibrium a body starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Relax {
    /// The body starts at the given positions, in equilibrium or not.
    #[default]
    Off,
    /// The nearest equilibrium without supports or gravity, so that the supports grip a body that is free of load.
    Free,
    /// The nearest equilibrium to the `Free` one under gravity, with the supports held.
    Loaded,
}

impl Body {
    /// A body at rest in three dimensions, with no gravity, damping or supports.
    pub fn new(positions: Vec<DVec3>, masses: Vec<f64>, potential: Potential) -> Self {
        Self {
            velocities: vec![DVec3::ZERO; positions.len()],
            positions,
            masses,
            potential,
            planar: false,
            gravity: DVec3::ZERO,
            damping: 0.0,
            supports: Vec::new(),
            relax: Relax::Off,
        }
    }

    /// The indices of the axes along which the particles move.
    pub(crate) fn axes(&self) -> &'static [usize] {
        if self.planar { &[0, 2] } else { &[0, 1, 2] }
    }

    /// For each particle, the index of the support that holds it, if any.
    pub(crate) fn support_indices(&self) -> Vec<Option<u32>> {
        let mut indices = vec![None; self.positions.len()];
        for (support, index) in self.supports.iter().zip(0..) {
            for &particle in &support.particles {
                indices[particle as usize] = Some(index);
            }
        }
        indices
    }

    /// Whether each particle is in a support.
    pub(crate) fn held(&self) -> Vec<bool> {
        self.support_indices().iter().map(Option::is_some).collect()
    }

    /// The part of the particles' displacements or velocities that only carries the body along: the mean of its supports',
    /// or of all if it has none. A tool may travel far more than it bends, so errors are measured against the rest.
    pub(crate) fn carried(&self, vectors: &[DVec3]) -> DVec3 {
        let held = Vec::from_iter(
            (self.supports.iter())
                .flat_map(|support| &support.particles)
                .map(|&particle| vectors[particle as usize]),
        );
        let counted = if held.is_empty() { vectors } else { &held };
        counted.iter().sum::<DVec3>() / counted.len() as f64
    }

    pub(crate) fn validate(&self) -> Result<(), KltError> {
        let count = self.positions.len();
        self.potential.validate()?;
        require(
            (1..1 << 31).contains(&count),
            "a body needs at least one particle, and fewer than 2³¹",
        )?;
        let is_complete = self.masses.len() == count && self.velocities.len() == count;
        require(is_complete, "each particle needs a mass and a velocity")?;
        let has_masses = (self.masses.iter()).all(|mass| mass.is_normal() && *mass > 0.0);
        require(has_masses, "masses must be positive and finite")?;
        let is_damping_sound = self.damping.is_finite() && self.damping >= 0.0;
        require(is_damping_sound, "damping must be finite and not negative")?;
        let vectors = || (self.positions.iter().chain(&self.velocities)).chain([&self.gravity]);
        require(
            vectors().all(|vector| vector.length_squared().is_finite()),
            "positions, velocities and gravity must be finite",
        )?;
        require(
            !self.planar || vectors().all(|vector| vector.y == 0.0),
            "in a planar body the y of positions, velocities and gravity must be 0",
        )?;
        let mut is_held = vec![false; count];
        for support in &self.supports {
            support.drive.validate(self.planar)?;
            for &particle in &support.particles {
                let was_held = (is_held.get_mut(particle as usize))
                    .map(|is_held| std::mem::replace(is_held, true));
                require(
                    was_held == Some(false),
                    &format!("particle {particle} is in two supports, or does not exist"),
                )?;
            }
        }
        require(
            self.relax != Relax::Loaded || self.gravity == DVec3::ZERO || is_held.contains(&true),
            "a body with no support has no equilibrium under gravity",
        )
    }
}
