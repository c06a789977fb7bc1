//! The `reduction` key.

use serde::{Deserialize, Serialize};

use super::{FilePath, Region, yes};

/// The [kind](Reduction::kind) of a velocity field.
pub const VELOCITY_FIELD: &str = "VelocityField";
/// The [kind](Reduction::kind) of a Karhunen-Loève hybrid.
pub const KARHUNEN_LOEVE: &str = "KarhunenLoeve";

/// A reduced model.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[expect(clippy::large_enum_variant, reason = "a scene has only one")]
#[non_exhaustive]
pub enum Reduction {
    /// Particles that move together merge into rigid aggregates. `docs/aggregates.md` describes the method.
    #[non_exhaustive]
    Aggregates {
        /// When particles merge.
        #[serde(default)]
        merge: Merge,
        /// Splitting where an aggregate is about to be struck.
        #[serde(default = "contacts")]
        contacts: Contacts,
        /// Splitting where a trial solve sets merged particles moving.
        #[serde(default = "trial")]
        trial: Trial,
        /// No particle stays merged with its centre in one of these regions.
        #[serde(default)]
        sensors: Vec<Region>,
        /// Whether to merge only what saves work.
        #[serde(default = "yes")]
        economise: bool,
    },
    /// Particles follow a learned flow. `docs/velocity-field.md` describes the method.
    #[non_exhaustive]
    VelocityField {
        /// The file that `granule train` wrote.
        model: FilePath,
        /// The time between predictions, in s. By default it is what the model suggests.
        #[serde(skip_serializing_if = "Option::is_none")]
        interval: Option<f64>,
        /// The particles that are left to the solver. With `None`, the field carries them all.
        #[serde(default = "adaptive")]
        resolved: Option<Resolved>,
    },
    /// Regions of an elastic body move in a few learned modes. `docs/elastic-bodies.md` describes the method.
    #[non_exhaustive]
    KarhunenLoeve {
        /// The file that `granule train` wrote.
        model: FilePath,
    },
}

impl Reduction {
    /// A velocity field with the model in this file, and every default.
    pub fn velocity_field(model: String) -> Self {
        Self::VelocityField {
            model: FilePath(model),
            interval: None,
            resolved: adaptive(),
        }
    }

    /// A Karhunen-Loève hybrid with the model in this file.
    pub fn karhunen_loeve(model: String) -> Self {
        let model = FilePath(model);
        Self::KarhunenLoeve { model }
    }

    /// The word by which a scene names this kind of reduction, such as `Aggregates`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Aggregates { .. } => "Aggregates",
            Self::VelocityField { .. } => VELOCITY_FIELD,
            Self::KarhunenLoeve { .. } => KARHUNEN_LOEVE,
        }
    }
}

/// The particles that a velocity field leaves to the solver.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Resolved {
    /// The particles near the surface, and those that do not move with the field.
    #[non_exhaustive]
    Adaptive {
        /// Particles this near the surface stay resolved, in m. By default it is two mean diameters.
        #[serde(skip_serializing_if = "Option::is_none")]
        depth: Option<f64>,
        /// If given, they do so only where the root of the granular temperature is over this, in m/s.
        #[serde(skip_serializing_if = "Option::is_none")]
        agitation: Option<f64>,
        /// A particle moves with the field if its velocity is this near the field's, in m/s.
        #[serde(skip_serializing_if = "Option::is_none")]
        tolerance: Option<f64>,
    },
}

/// Bounds on the relative velocity, or acceleration, at a contact, in SI units. An absent bound is unlimited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// The bound on closing along the normal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub incident: Option<f64>,
    /// The bound on opening along the normal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separating: Option<f64>,
    /// The bound on slip.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tangential: Option<f64>,
    /// The bound on relative spin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rolling: Option<f64>,
}

/// When particles merge. Absent bounds are derived from gravity, the step and the particles' sizes.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Merge {
    /// The bounds on the relative velocity at each of a particle's contacts.
    pub velocity: Option<Bounds>,
    /// The bounds on the change of that velocity over a step, divided by the step.
    pub acceleration: Option<Bounds>,
    /// The number of steps in a row for which both must hold.
    pub steps: u32,
}

impl Default for Merge {
    fn default() -> Self {
        Self {
            velocity: None,
            acceleration: None,
            steps: 10,
        }
    }
}

/// Whether contacts split rigid aggregates.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Contacts {
    /// Contacts split nothing.
    Off,
    /// A fast contact frees the merged particle that it strikes.
    #[non_exhaustive]
    Split {
        /// The bounds beyond which a contact is fast. By default they follow from gravity and the step.
        velocity: Option<Bounds>,
        /// 1 frees that particle alone, 2 its neighbours too, and so on.
        #[serde(default = "depth")]
        depth: u32,
    },
}

/// The trial solve, which frees the merged particles that would move if they were resolved.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Trial {
    /// There is no trial solve.
    Off,
    /// Tries every merged particle at every step.
    #[non_exhaustive]
    Full {
        /// The number of solver iterations in a trial.
        #[serde(default = "iterations")]
        iterations: u32,
        /// A contact that the trial moves beyond these bounds frees its particles.
        #[serde(default)]
        velocity: Bounds,
        /// A particle is freed if its net force is over this share of the forces on it. `None` is unlimited.
        #[serde(default = "force")]
        force: Option<f64>,
        /// A particle is freed if its net torque is over this share of the torques on it. `None` is unlimited.
        torque: Option<f64>,
    },
    /// Tries only the particles around a change.
    #[non_exhaustive]
    Local {
        /// The number of solver iterations in a trial.
        #[serde(default = "iterations")]
        iterations: u32,
        /// A contact that the trial moves beyond these bounds frees its particles.
        #[serde(default)]
        velocity: Bounds,
        /// A particle is freed if its net force is over this share of the forces on it. `None` is unlimited.
        #[serde(default = "force")]
        force: Option<f64>,
        /// A particle is freed if its net torque is over this share of the torques on it. `None` is unlimited.
        torque: Option<f64>,
    },
}

/// The keys that both kinds of [`Trial`] share.
#[non_exhaustive]
pub struct TrialSolve {
    /// The number of solver iterations in a trial.
    pub iterations: u32,
    /// A contact that the trial moves beyond these bounds frees its particles.
    pub velocity: Bounds,
    /// A particle is freed if its net force is over this share of the forces on it. `None` is unlimited.
    pub force: Option<f64>,
    /// A particle is freed if its net torque is over this share of the torques on it. `None` is unlimited.
    pub torque: Option<f64>,
}

impl Trial {
    /// The settings of the trial solve, unless it is off.
    pub fn solve(self) -> Option<TrialSolve> {
        match self {
            Self::Off => None,
            Self::Full {
                iterations,
                velocity,
                force,
                torque,
            }
            | Self::Local {
                iterations,
                velocity,
                force,
                torque,
            } => Some(TrialSolve {
                iterations,
                velocity,
                force,
                torque,
            }),
        }
    }
}

fn adaptive() -> Option<Resolved> {
    Some(Resolved::Adaptive {
        depth: None,
        agitation: None,
        tolerance: None,
    })
}

fn contacts() -> Contacts {
    Contacts::Split {
        velocity: None,
        depth: depth(),
    }
}

fn depth() -> u32 {
    2
}

fn trial() -> Trial {
    Trial::Local {
        iterations: iterations(),
        velocity: Bounds::default(),
        force: force(),
        torque: None,
    }
}

fn iterations() -> u32 {
    16
}

fn force() -> Option<f64> {
    Some(0.15)
}
