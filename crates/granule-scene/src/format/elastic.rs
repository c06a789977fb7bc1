//! The `elastic` key, which makes the particles one body that a pair potential holds together.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Region, Vector};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Elastic {
    pub potential: Potential,
    #[serde(default)]
    pub supports: BTreeMap<String, Support>,
    #[serde(default)]
    pub relax: Relax,
    #[serde(default)]
    pub damping: f64,
    #[serde(default)]
    pub integrator: Integrator,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snapshot_every: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Potential {
    LennardJones {
        epsilon: f64,
        sigma: f64,
        #[serde(default = "exponents")]
        exponents: [u32; 2],
        #[serde(skip_serializing_if = "Option::is_none")]
        cutoff: Option<f64>,
    },
    Harmonic {
        stiffness: f64,
        length: f64,
        cutoff: f64,
    },
    Bonds {
        stiffness: f64,
        reach: f64,
    },
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Support {
    pub region: Region,
    #[serde(default)]
    pub drive: Drive,
}

#[derive(Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) enum Drive {
    #[default]
    Clamped,
    Sine {
        amplitude: Vector,
        frequency: f64,
    },
    Step {
        amplitude: Vector,
        rise: f64,
    },
    Triangle {
        amplitude: Vector,
        frequency: f64,
    },
    Table(Vec<(f64, Vector)>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) enum Relax {
    #[default]
    Off,
    Free,
    Loaded,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) enum Integrator {
    #[default]
    Verlet,
    Gear,
}

fn exponents() -> [u32; 2] {
    [12, 6]
}
