//! The cycle of the built-in `excavator` example, and the load that it lifts.

use anyhow::{Context, Result};

use crate::results::{Results, Window};
use crate::snapshot::{self, Snapshot};
use crate::statistics::{mean, nearest};

/// The time between frames, in s. It puts a frame at [`LIFTED`], and a row of the series at each end of the windows.
pub const FRAME_INTERVAL: f64 = 0.2;
pub const WHOLE_RUN: Window = 0.0..=9.0;
/// The run without its first second, in which the bed settles.
pub const CYCLE: Window = 1.0..=9.0;
/// The time in which the load is carried, from the end of digging to the start of dumping.
pub const CARRY: Window = 4.8..=7.3;
/// The time at which the bucket is highest, in s.
pub const LIFTED: f64 = 6.2;

/// A height between the heap that digging leaves and the lifted bucket, in m.
const CLEARANCE: f64 = 0.75;
/// The density of the gravel, in kg/m³.
const DENSITY: f64 = 2650.0;
const JOINTS: [&str; 3] = ["shoulder", "elbow", "wrist"];

/// The particles that are clear of the bed when the bucket is highest.
pub struct Load {
    /// The mass of the load, in kg.
    pub mass: f64,
    /// `[time, percent of that mass that is merged]` for each frame.
    pub merged: Vec<[f64; 2]>,
}

impl Load {
    /// Finds the load in a run's frames. No particle enters or leaves, so an index names the same particle in every
    /// frame.
    pub fn of(frames: &[Snapshot]) -> Result<Self> {
        let lifted = snapshot::nearest(frames, LIFTED)?;
        let members: Vec<_> = (lifted.balls.iter().enumerate())
            .filter(|(_, ball)| ball.position.z > CLEARANCE)
            .map(|(index, ball)| (index, DENSITY * ball.mass))
            .collect();
        let mass: f64 = members.iter().map(|(_, mass)| mass).sum();
        let share = |frame: &Snapshot| {
            let merged = (members.iter())
                .filter(|(index, _)| frame.merged.get(*index) == Some(&true))
                .fold(0.0, |sum, (_, mass)| sum + mass);
            [frame.time, 100.0 * merged / mass]
        };
        Ok(Self {
            mass,
            merged: frames.iter().map(share).collect(),
        })
    }

    /// The merged share as a mean over the carry, in percent.
    pub fn mean_merged(&self) -> f64 {
        mean(self.carried())
    }

    /// The share of the carry's frames in which over half is merged, in percent.
    pub fn mostly_merged(&self) -> f64 {
        let is_mostly_merged = |share| f64::from(share > 50.0);
        100.0 * mean(self.carried().map(is_mostly_merged))
    }

    fn carried(&self) -> impl Iterator<Item = f64> {
        // A frame is at the step nearest to its time, which may be just before the carry.
        let start = CARRY.start() - 0.25 * FRAME_INTERVAL;
        (self.merged.iter())
            .filter(move |[time, _]| (start..=*CARRY.end()).contains(time))
            .map(|row| row[1])
    }
}

/// The signed work of the three motors together, up to the row nearest to `time`, in J.
pub fn motor_work(run: &Results, time: f64) -> Result<f64> {
    let work = |joint: &&str| {
        let column = run.column(&format!("joint_{joint}_motor_work"))?;
        let row = nearest(&column, time, |row| row[0]);
        Ok(row.context("the series is empty")?[1])
    };
    JOINTS.iter().map(work).sum()
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;

    #[test]
    fn only_the_lifted_particles_and_the_carry_count() {
        // The first particle stays in the bed. The masses of the other two are as 1 to 8.
        let balls = [(0.1, 0.3), (1.0, 0.1), (1.0, 0.2)]
            .map(|(z, diameter)| snapshot::ball(z * DVec3::Z, diameter));
        let frame = |time, merged: [bool; 3]| Snapshot {
            time,
            balls: balls.to_vec(),
            merged: merged.to_vec(),
            ..Snapshot::default()
        };
        let frames = [
            frame(4.6, [true; 3]),
            frame(4.797, [true, true, false]),
            frame(6.2, [false, false, true]),
            frame(7.4, [true; 3]),
        ];
        let load = Load::of(&frames).unwrap();
        assert!((load.mass - DENSITY * std::f64::consts::PI / 6.0 * 0.009).abs() < 1e-9);
        assert!((load.mean_merged() - 50.0).abs() < 1e-9);
        assert_eq!(load.mostly_merged(), 50.0);
    }
}
