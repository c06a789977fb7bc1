//! The resolved model against the laws of silos, with the default solver and time step.

pub mod beverloo;
pub mod janssen;

use std::f64::consts::PI;

use anyhow::Result;

use crate::granule::Run;
use crate::statistics::mean;

/// The mean diameter d of the beads in both scenes, in m.
const BEAD: f64 = 0.01;
/// The density of the beads' glass, in kg/m³.
const DENSITY: f64 = 2500.0;
const GRAVITY: f64 = 9.81;

/// The beads at the end of a run, on a floor at z = 0.
struct Bed {
    /// The mass of all beads, in kg.
    mass: f64,
    /// The depth in m, taken as twice the height of the centre of mass, which a rough surface does not disturb.
    depth: f64,
}

impl Bed {
    fn of(run: &Run) -> Result<Self> {
        let balls = run.last()?.balls;
        let masses = || balls.iter().map(|ball| DENSITY * ball.mass);
        let moments = (masses().zip(&balls)).map(|(mass, ball)| mass * ball.position.z);
        Ok(Self {
            mass: masses().sum(),
            depth: 2.0 * mean(moments) / mean(masses()),
        })
    }

    fn weight(&self) -> f64 {
        GRAVITY * self.mass
    }

    /// The bulk density in a round vessel of this diameter, in kg/m³.
    fn bulk_density(&self, width: f64) -> f64 {
        self.mass / (0.25 * PI * width * width * self.depth)
    }
}
