//! What is simulated.

use glam::DVec3;
use granule_contact::Potential;
use serde::{Deserialize, Serialize};

use crate::Drive;
use crate::error::{KltError, require};

/// Point masses that are held together by a pair potential.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// In m.
    pub positions: Vec<DVec3>,
    /// At the start, in m/s.
    pub velocities: Vec<DVec3>,
    /// In kg.
    pub masses: Vec<f64>,
    /// What acts between every two particles.
    pub potential: Potential,
    /// Whether the particles lie and move in the plane y = 0.
    pub planar: bool,
    /// In m/s².
    pub gravity: DVec3,
    /// A drag of this many times each particle's momentum, in 1/s.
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
    /// Their indices.
    pub particles: Vec<u32>,
    /// Their motion.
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
    /// None: it starts as it is given.
    #[default]
    Off,
    /// The nearest one without supports or gravity, so that the supports grip a body that is free of load.
    Free,
    /// From there, the nearest one under gravity with the supports held.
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

    /// The axes along which it moves.
    pub(crate) fn axes(&self) -> &'static [usize] {
        if self.planar { &[0, 2] } else { &[0, 1, 2] }
    }

    /// The support of each particle that has one.
    pub(crate) fn holders(&self) -> Vec<Option<u32>> {
        let mut holders = vec![None; self.positions.len()];
        for (support, index) in self.supports.iter().zip(0..) {
            (support.particles.iter())
                .for_each(|&particle| holders[particle as usize] = Some(index));
        }
        holders
    }

    pub(crate) fn validate(&self) -> Result<(), KltError> {
        let count = self.positions.len();
        self.potential.validate()?;
        require(
            (1..1 << 31).contains(&count),
            "a body needs at least one particle, and fewer than 2³¹",
        )?;
        require(
            self.masses.len() == count && self.velocities.len() == count,
            "each particle needs a mass and a velocity",
        )?;
        require(
            self.masses
                .iter()
                .all(|mass| mass.is_normal() && *mass > 0.0),
            "masses must be positive and finite",
        )?;
        require(
            self.damping.is_finite() && self.damping >= 0.0,
            "damping must be finite and not negative",
        )?;
        let vectors = || {
            self.positions
                .iter()
                .chain(&self.velocities)
                .chain([&self.gravity])
        };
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
