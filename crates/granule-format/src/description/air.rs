//! The `air` key.

use serde::{Deserialize, Serialize};

use super::{FilePath, Timed, Vector};

/// The gas that drags on the grains. By default it is still air at 20 °C and sea level.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Air {
    /// Its density, in kg/m³.
    pub density: f64,
    /// Its dynamic viscosity, in Pa s.
    pub viscosity: f64,
    /// The grains' drag over that of spheres.
    pub drag_factor: f64,
    /// Its velocity everywhere, in m/s.
    pub wind: Timed<Vector>,
    /// A CSV file of velocities on a grid, which are added to `wind`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grid: Option<FilePath>,
}

impl Default for Air {
    fn default() -> Self {
        Self {
            density: 1.2,
            viscosity: 1.8e-5,
            drag_factor: 1.0,
            wind: Timed::default(),
            grid: None,
        }
    }
}
