//! The `reduction` key. What a scene leaves out is as in the engine's default settings.

use granule_aggregate as engine;
use serde::{Deserialize, Serialize};

use super::{FilePath, Region};

pub(crate) const VELOCITY_FIELD: &str = "VelocityField";
pub(crate) const KARHUNEN_LOEVE: &str = "KarhunenLoeve";

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[expect(clippy::large_enum_variant, reason = "a scene has only one")]
pub(crate) enum Reduction {
    Aggregates {
        #[serde(default)]
        merge: Merge,
        #[serde(default = "contacts")]
        contacts: Contacts,
        #[serde(default = "trial")]
        trial: Trial,
        #[serde(default)]
        sensors: Vec<Region>,
        #[serde(default = "economise")]
        economise: bool,
    },
    VelocityField {
        model: FilePath,
        #[serde(skip_serializing_if = "Option::is_none")]
        interval: Option<f64>,
        #[serde(default = "adaptive")]
        resolved: Option<Resolved>,
    },
    KarhunenLoeve {
        model: FilePath,
    },
}

impl Reduction {
    /// With every default.
    pub fn velocity_field(model: String) -> Self {
        Self::VelocityField {
            model: FilePath(model),
            interval: None,
            resolved: adaptive(),
        }
    }

    /// The word that a scene has for it.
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
pub(crate) enum Resolved {
    Adaptive {
        #[serde(skip_serializing_if = "Option::is_none")]
        depth: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        agitation: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        tolerance: Option<f64>,
    },
}

/// An absent bound is unlimited.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Bounds {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub incident: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separating: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tangential: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rolling: Option<f64>,
}

impl From<engine::Bounds> for Bounds {
    fn from(bounds: engine::Bounds) -> Self {
        Self {
            incident: limit(bounds.incident),
            separating: limit(bounds.separating),
            tangential: limit(bounds.tangential),
            rolling: limit(bounds.rolling),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Merge {
    pub velocity: Option<Bounds>,
    pub acceleration: Option<Bounds>,
    pub steps: u32,
}

impl Default for Merge {
    fn default() -> Self {
        let merge = engine::Merge::default();
        Self {
            velocity: merge.velocity.map(Bounds::from),
            acceleration: merge.acceleration.map(Bounds::from),
            steps: merge.steps,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Contacts {
    Off,
    Split {
        #[serde(default = "split_velocity")]
        velocity: Option<Bounds>,
        #[serde(default = "depth")]
        depth: u32,
    },
}

/// A `force` or `torque` of `None` is unlimited.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Trial {
    Off,
    Full {
        #[serde(default = "iterations")]
        iterations: u32,
        #[serde(default = "trial_velocity")]
        velocity: Bounds,
        #[serde(default = "force")]
        force: Option<f64>,
        #[serde(default = "torque")]
        torque: Option<f64>,
    },
    Local {
        #[serde(default = "iterations")]
        iterations: u32,
        #[serde(default = "trial_velocity")]
        velocity: Bounds,
        #[serde(default = "force")]
        force: Option<f64>,
        #[serde(default = "torque")]
        torque: Option<f64>,
    },
}

/// What the two kinds of trial have in common.
pub(crate) struct TrialSolve {
    pub iterations: u32,
    pub velocity: Bounds,
    pub force: Option<f64>,
    pub torque: Option<f64>,
}

impl Trial {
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

/// A scene has no way to write infinity.
fn limit(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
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
        velocity: split_velocity(),
        depth: depth(),
    }
}

fn split_velocity() -> Option<Bounds> {
    engine::ContactSplit::default().velocity.map(Bounds::from)
}

fn depth() -> u32 {
    engine::ContactSplit::default().depth
}

fn trial() -> Trial {
    Trial::Local {
        iterations: iterations(),
        velocity: trial_velocity(),
        force: force(),
        torque: torque(),
    }
}

fn iterations() -> u32 {
    engine::Trial::default().sweeps
}

fn trial_velocity() -> Bounds {
    engine::Trial::default().velocity.into()
}

fn force() -> Option<f64> {
    limit(engine::Trial::default().force)
}

fn torque() -> Option<f64> {
    limit(engine::Trial::default().torque)
}

fn economise() -> bool {
    engine::Settings::default().economise
}
