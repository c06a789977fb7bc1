//! The `materials` and `pairs` keys.

use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Material {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    /// An elastic body's particles have no contacts, and may do without this and the next two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stiffness: Option<Stiffness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restitution: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction: Option<f64>,
    #[serde(default)]
    pub rolling: f64,
    #[serde(default = "yes")]
    pub twisting: bool,
    #[serde(default)]
    pub cohesion: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Stiffness {
    Linear(f64),
    Hertz { young: f64, poisson: f64 },
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Pair {
    pub between: [String; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stiffness: Option<Stiffness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restitution: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rolling: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub twisting: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohesion: Option<f64>,
}

fn yes() -> bool {
    true
}
