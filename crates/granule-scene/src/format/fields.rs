//! The `fields` key.

use granule_measure::{self as engine, Grid, MeasureError};
use serde::{Deserialize, Serialize};

use super::Vector;

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Fields {
    pub min: Vector,
    pub max: Vector,
    pub voxels: [u32; 3],
    #[serde(default)]
    pub kernel: Kernel,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub every: Option<f64>,
    #[serde(default)]
    pub from: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follows: Option<String>,
    #[serde(default)]
    pub loads: Vec<String>,
    #[serde(default)]
    pub stress: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) enum Kernel {
    #[default]
    Heaviside,
    Gaussian {
        width: f64,
    },
}

impl Fields {
    pub fn grid(&self) -> Result<Grid, MeasureError> {
        let counts = self.voxels.map(|count| count as usize);
        Grid::new(self.min.into(), self.max.into(), counts)
    }
}

impl From<Kernel> for engine::Kernel {
    fn from(kernel: Kernel) -> Self {
        match kernel {
            Kernel::Heaviside => Self::Heaviside,
            Kernel::Gaussian { width } => Self::Gaussian(width),
        }
    }
}
