//! The `materials` and `pairs` keys.

use serde::{Deserialize, Serialize};

use super::yes;

/// The material of particles or bodies. An elastic body has no contacts, so its materials need only a density.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Material {
    /// The density, in kg/m³. Walls need none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    /// The resistance to overlap.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stiffness: Option<Stiffness>,
    /// The rebound speed over the impact speed, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restitution: Option<f64>,
    /// Coulomb's coefficient of friction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction: Option<f64>,
    /// The greatest rolling torque, over the normal force and the pair's reduced radius.
    #[serde(default)]
    pub rolling: f64,
    /// Whether the rolling torque also resists spin about the normal.
    #[serde(default = "yes")]
    pub twisting: bool,
    /// The force that pulls a contact apart, in N.
    #[serde(default)]
    pub cohesion: f64,
    /// An attraction that follows the size of the grains, in place of `cohesion`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adhesion: Option<Adhesion>,
}

/// An attraction that begins when two sides touch, and grows with their reduced radius.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Adhesion {
    /// The adhesion of elastic solids.
    #[non_exhaustive]
    Jkr {
        /// The work of adhesion, in J/m². It is twice the surface energy.
        work: f64,
    },
    /// A liquid bridge.
    #[non_exhaustive]
    Liquid {
        /// The surface tension, in N/m.
        tension: f64,
        /// The contact angle, in rad.
        #[serde(default)]
        angle: f64,
        /// The liquid's volume over the solid's.
        share: f64,
    },
}

/// How a material resists overlap.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Stiffness {
    /// A linear spring, in N/m.
    Linear(f64),
    /// Hertz's contact between elastic solids.
    Hertz {
        /// Young's modulus, in Pa.
        young: f64,
        /// Poisson's ratio.
        poisson: f64,
    },
}

/// Values that replace the mixed ones where two materials touch.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Pair {
    /// The names of the two materials, in either order.
    pub between: [String; 2],
    /// The stiffness of both sides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stiffness: Option<Stiffness>,
    /// See [`Material::restitution`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restitution: Option<f64>,
    /// See [`Material::friction`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction: Option<f64>,
    /// See [`Material::rolling`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rolling: Option<f64>,
    /// See [`Material::twisting`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub twisting: Option<bool>,
    /// See [`Material::cohesion`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohesion: Option<f64>,
    /// See [`Material::adhesion`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adhesion: Option<Adhesion>,
}
