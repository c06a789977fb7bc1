//! The resolved model against the laws of silos, with the default solver and time step.

mod beverloo;
mod janssen;

use std::f64::consts::PI;

use anyhow::Result;

pub use self::beverloo::beverloo;
pub use self::janssen::janssen;
use crate::granule::Run;
use crate::statistics::mean;

/// The mean diameter d of the beads in both scenes, m.
const BEAD: f64 = 0.01;
/// Of their glass, kg/m³.
const DENSITY: f64 = 2500.0;
/// m/s².
const GRAVITY: f64 = 9.81;

/// The beads at the end of a run, on a floor at z = 0.
struct Bed {
    /// kg.
    mass: f64,
    /// Twice the height of the centre of mass, which a rough surface does not disturb, m.
    depth: f64,
}

impl Bed {
    fn of(run: &Run) -> Result<Self> {
        let balls = run.last()?.balls;
        let masses = || (balls.iter()).map(|ball| DENSITY * PI / 6.0 * ball.diameter.powi(3));
        let moments = (masses().zip(&balls)).map(|(mass, ball)| mass * ball.position.z);
        Ok(Self {
            mass: masses().sum(),
            depth: 2.0 * mean(moments) / mean(masses()),
        })
    }

    fn weight(&self) -> f64 {
        GRAVITY * self.mass
    }

    /// In a round vessel of this diameter, kg/m³.
    fn bulk_density(&self, width: f64) -> f64 {
        self.mass / (0.25 * PI * width * width * self.depth)
    }
}
