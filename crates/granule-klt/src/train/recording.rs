//! A run of the full model, and a hybrid's error on it.

use glam::DVec3;

use crate::monitor::Indicators;
use crate::{Body, Dynamics, KltError, Model, Settings};

/// The number of times that a repeated run is monitored, which is about as often as a user's run is.
const CHECKS: usize = 25;

/// Snapshots of one run of the full model.
#[derive(Clone, Debug)]
pub struct Recording {
    pub(super) body: Body,
    pub(super) snapshots: Vec<Snapshot>,
}

#[derive(Clone, Debug)]
pub(super) struct Snapshot {
    pub time: f64,
    pub displacements: Vec<DVec3>,
    pub velocities: Vec<DVec3>,
}

impl Recording {
    /// A recording with no snapshots yet. Training wants a few hundred, spread over the run.
    pub fn new(body: Body) -> Self {
        Self {
            body,
            snapshots: Vec::new(),
        }
    }

    /// Adds each particle's displacement from rest, in m, and its velocity, in m/s, at a time after the last.
    pub fn add(&mut self, time: f64, displacements: Vec<DVec3>, velocities: Vec<DVec3>) {
        self.snapshots.push(Snapshot {
            time,
            displacements,
            velocities,
        });
    }

    pub(super) fn is_valid(&self) -> bool {
        let fits = |vectors: &[DVec3]| {
            vectors.len() == self.body.positions.len()
                && (vectors.iter()).all(|vector| vector.length_squared().is_finite())
        };
        !self.snapshots.is_empty()
            && (self.snapshots).is_sorted_by(|earlier, later| earlier.time < later.time)
            && (self.snapshots.iter()).all(|snapshot| {
                (0.0..f64::INFINITY).contains(&snapshot.time)
                    && fits(&snapshot.displacements)
                    && fits(&snapshot.velocities)
            })
    }

    /// Repeats the run with a model. Returns the rms error over the rms displacement, which is infinite if the hybrid
    /// diverges, and the monitor's indicators.
    pub(super) fn errors_of(&self, model: &Model) -> Result<(f64, Indicators), KltError> {
        let mut hybrid = Dynamics::hybrid(self.body.clone(), model, &Settings::default())?;
        let (longest, mut error, mut size) = (hybrid.suggested_step(0.0), 0.0, 0.0f64);
        for (index, snapshot) in self.snapshots.iter().enumerate() {
            let interval = snapshot.time - hybrid.time();
            if interval > 0.0 {
                let steps = (interval / longest).ceil();
                hybrid.set_time_step(interval / steps, 0.0)?;
                if hybrid.advance(steps as u64).is_err() {
                    return Ok((f64::INFINITY, hybrid.monitor.indicators()));
                }
            }
            if (index + 1) % self.snapshots.len().div_ceil(CHECKS) == 0 {
                hybrid.monitor();
            }
            for (found, wanted) in hybrid.displacements().iter().zip(&snapshot.displacements) {
                error += found.distance_squared(*wanted);
                size += wanted.length_squared();
            }
        }
        let relative: f64 = error / size.max(f64::MIN_POSITIVE);
        Ok((relative.sqrt(), hybrid.monitor.indicators()))
    }
}
