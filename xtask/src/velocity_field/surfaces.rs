//! The surfaces of a reduced and a resolved run, on one grid.

use anyhow::Result;
use granule_measure::HeightMap;

use crate::snapshot::{self, Snapshot};
use crate::statistics::mean;

pub struct Surfaces {
    pub maps: [HeightMap; 2],
    /// The spacing of the grid, which is two mean diameters, in m.
    pub spacing: f64,
}

impl Surfaces {
    pub fn of([reduced, resolved]: [&Snapshot; 2]) -> Result<Self> {
        let spacing = 2.0 * mean(resolved.balls.iter().map(|ball| ball.diameter));
        let map = |frame: &Snapshot| anyhow::Ok(frame.surface()?.height_map(spacing)?);
        Ok(Self {
            maps: [map(reduced)?, map(resolved)?],
            spacing,
        })
    }

    /// The rms difference in height, divided by the resolved run's mean depth.
    pub fn error(&self) -> Result<f64> {
        let [reduced, resolved] = &self.maps;
        Ok(resolved.relative_error(reduced)?)
    }
}

/// `[time, error]` at each frame in which the resolved run has a surface. If the reduced run then
/// has none, the error is 1.
pub fn errors([reduced, resolved]: [&[Snapshot]; 2]) -> Result<Vec<[f64; 2]>> {
    let mut errors = Vec::new();
    for frame in resolved.iter().filter(|frame| frame.surface().is_ok()) {
        let other = snapshot::nearest(reduced, frame.time)?;
        let error = match other.surface() {
            Ok(_) => Surfaces::of([other, frame])?.error()?,
            Err(_) => 1.0,
        };
        errors.push([frame.time, error]);
    }
    Ok(errors)
}
