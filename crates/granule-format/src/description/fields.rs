//! The `fields` key.

use serde::{Deserialize, Serialize};

use super::Vector;

/// A request to record coarse-grained density, velocity and granular temperature on a grid of voxels.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Fields {
    /// The grid's corner with the least coordinates.
    pub min: Vector,
    /// The grid's corner with the greatest coordinates.
    pub max: Vector,
    /// The number of voxels along each axis.
    pub voxels: [u32; 3],
    /// How a particle is shared among voxels.
    #[serde(default)]
    pub kernel: Kernel,
    /// The time that each sample is a mean over, in s. By default it is the output interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub every: Option<f64>,
    /// The start of the first sample, in s.
    #[serde(default)]
    pub from: f64,
    /// The name of a body that the grid shifts with, without turning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follows: Option<String>,
    /// The names of the bodies whose force and torque are recorded.
    #[serde(default)]
    pub loads: Vec<String>,
    /// Whether the stress is recorded too.
    #[serde(default)]
    pub stress: bool,
}

/// How a particle's mass and momentum are shared among voxels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Kernel {
    /// In proportion to each voxel's part of the particle's bounding box.
    #[default]
    Heaviside,
    /// By a normal distribution about the particle's centre.
    Gaussian {
        /// The standard deviation, in m.
        width: f64,
    },
}
