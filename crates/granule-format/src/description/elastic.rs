//! The `elastic` key, which makes particles one body that a pair potential holds together.

use std::collections::BTreeMap;

use granule_contact::Potential as Law;
use serde::{Deserialize, Serialize};

use super::{Region, Vector};

/// Binds particles into one elastic body, which has a pair potential in place of contacts between its neighbours.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Elastic {
    /// The name of the material whose particles are bound. The body then touches the scene's bodies and other particles.
    /// Without it, all particles are bound and nothing is touched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub of: Option<String>,
    /// The potential between pairs of particles.
    pub potential: Potential,
    /// The groups of particles whose motion is prescribed, by name.
    #[serde(default)]
    pub supports: BTreeMap<String, Support>,
    /// The state of rest from which the run starts.
    #[serde(default)]
    pub relax: Relax,
    /// The drag on each particle over its momentum, in 1/s. With `of`, it spares the motion that only carries the body along.
    #[serde(default)]
    pub damping: f64,
    /// The time integrator.
    #[serde(default)]
    pub integrator: Integrator,
    /// The time between the snapshots that training and comparing read, in s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snapshot_every: Option<f64>,
}

/// The energy of a pair of particles as a function of their distance r. Lengths are in m.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Potential {
    /// α ε ((σ/r)ⁿ − (σ/r)ᵐ), where α makes the well ε deep.
    LennardJones {
        /// The depth of the well ε, in J.
        epsilon: f64,
        /// The distance σ at which the energy is zero.
        sigma: f64,
        /// The exponents n and m.
        #[serde(default = "exponents")]
        exponents: [u32; 2],
        /// The range of the force. By default it is 2.5 times the distance at which the force is zero.
        #[serde(skip_serializing_if = "Option::is_none")]
        cutoff: Option<f64>,
    },
    /// k (r − length)²/2, between all particles within a cutoff.
    Harmonic {
        /// The spring constant k, in N/m.
        stiffness: f64,
        /// The distance at which the force is zero.
        length: f64,
        /// The range of the force.
        cutoff: f64,
    },
    /// Unbreakable springs between initial neighbours, each at rest at its initial length.
    Bonds {
        /// The spring constant, in N/m.
        stiffness: f64,
        /// Particles that start within this distance are bonded.
        reach: f64,
    },
}

/// The default Lennard-Jones cutoff over the distance at which the force is zero, as Glösmann chose it.
const DEFAULT_CUTOFF: f64 = 2.5;

impl Potential {
    /// The potential as a law that gives energies and forces, with the default cutoff filled in.
    pub fn law(self) -> Law {
        match self {
            Self::LennardJones {
                epsilon,
                sigma,
                exponents,
                cutoff,
            } => {
                let cut_at = |cutoff| Law::LennardJones {
                    epsilon,
                    sigma,
                    exponents,
                    cutoff,
                };
                // Exponents in the wrong order have no such distance. Checking the scene refuses them.
                let neutral =
                    (cut_at(sigma).validate().ok()).and_then(|()| cut_at(sigma).neutral_distance());
                cut_at(cutoff.unwrap_or(DEFAULT_CUTOFF * neutral.unwrap_or(sigma)))
            }
            Self::Harmonic {
                stiffness,
                length,
                cutoff,
            } => Law::Harmonic {
                stiffness,
                length,
                cutoff,
            },
            Self::Bonds { stiffness, reach } => Law::Bonds { stiffness, reach },
        }
    }
}

/// Particles of an elastic body whose motion is prescribed.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Support {
    /// The support holds the particles whose centres start in this region.
    pub region: Region,
    /// The displacement of those particles over time.
    #[serde(default)]
    pub drive: Drive,
}

/// The displacement of a support over time.
#[derive(Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Drive {
    /// The support does not move.
    #[default]
    Clamped,
    /// A sinusoidal oscillation.
    Sine {
        /// The greatest displacement, in m.
        amplitude: Vector,
        /// The frequency, in Hz.
        frequency: f64,
    },
    /// A ramp to a displacement that is then held.
    Step {
        /// The final displacement, in m.
        amplitude: Vector,
        /// The duration of the ramp, in s.
        rise: f64,
    },
    /// Straight lines between the zeros and peaks of a sine.
    Triangle {
        /// The greatest displacement, in m.
        amplitude: Vector,
        /// The frequency, in Hz.
        frequency: f64,
    },
    /// Straight lines between rows, each a time in s and a displacement in m.
    Table(Vec<(f64, Vector)>),
}

/// The state of rest from which an elastic body starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Relax {
    /// The positions as the scene gives them.
    #[default]
    Off,
    /// The nearest equilibrium without supports or gravity.
    Free,
    /// The equilibrium under gravity with the supports held, found from the free one.
    Loaded,
}

/// The time integrator of an elastic body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Integrator {
    /// Velocity Verlet.
    #[default]
    Verlet,
    /// Gear's predictor-corrector.
    Gear,
}

fn exponents() -> [u32; 2] {
    [12, 6]
}
