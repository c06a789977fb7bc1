//! The particles of a run at one time, and the angles that the tasks measure on them.

mod frames;

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use glam::DVec3;
use granule_measure::{Ball, Surface};

pub use self::frames::{read_frames, read_triangles};
use crate::statistics::{self, greatest, mean};

/// The pellet diameter d of Servin and Wang, m. Their scenes are sized in it.
pub const PELLET: f64 = 0.013;

/// Spheres of one density at one time, in SI units and with z up.
#[derive(Default)]
pub struct Snapshot {
    pub time: f64,
    /// The spheres. Their `mass` is for a density of 1.
    pub balls: Vec<Ball>,
    pub velocities: Vec<DVec3>,
    /// Whether each sphere is in an aggregate. It is empty for `final.csv`, since only frames record this.
    pub merged: Vec<bool>,
    /// The spheres' ids, in ascending order. Like `merged`, it is empty for `final.csv`.
    pub ids: Vec<i64>,
}

/// The frame that is nearest to `time`.
pub fn nearest(frames: &[Snapshot], time: f64) -> Result<&Snapshot> {
    statistics::nearest(frames, time, |frame| frame.time).context("the run has no frames")
}

pub fn ball(position: DVec3, diameter: f64) -> Ball {
    Ball {
        position,
        diameter,
        mass: std::f64::consts::PI / 6.0 * diameter.powi(3),
    }
}

impl Snapshot {
    pub fn read_final(path: &Path, time: f64) -> Result<Self> {
        let rows = granule_io::read_particles(path)?.rows;
        let balls = rows.iter().map(|row| ball(row.position, row.diameter));
        Ok(Self {
            time,
            balls: balls.collect(),
            velocities: rows.iter().map(|row| row.velocity).collect(),
            ..Self::default()
        })
    }

    pub fn surface(&self) -> Result<Surface> {
        Ok(Surface::new(&self.balls, DVec3::Z)?)
    }

    /// The mean angle, in degrees, of the two flanks of a ridge that runs along the x axis. The
    /// strip that the emitter covers, 4 d wide, is the rounded crest and is left out.
    pub fn ridge_angle(&self, stretch: &Range<f64>) -> Result<f64> {
        let surface = self.surface()?;
        let flank = |outward: DVec3| {
            let window = |at: DVec3| stretch.contains(&at.x) && at.dot(outward) > 2.0 * PELLET;
            (surface.slope(-outward, window)).context("the ridge has no flank")
        };
        Ok(mean([flank(DVec3::Y)?, flank(DVec3::NEG_Y)?]).to_degrees())
    }

    /// The mean height of the crest of a ridge that runs along the x axis, in m.
    pub fn ridge_height(&self, stretch: &Range<f64>) -> Result<f64> {
        const SPACING: f64 = 2.0 * PELLET;
        let map = self.surface()?.height_map(SPACING)?;
        let crest = |x: f64| {
            let across = (-3..3).map(|cell| DVec3::new(x, (f64::from(cell) + 0.5) * SPACING, 0.0));
            greatest(across.filter_map(|point| map.height_at(point)))
        };
        let sections = (0..).map(|index| stretch.start + f64::from(index) * SPACING);
        Ok(mean(sections.take_while(|x| *x < stretch.end).map(crest)))
    }

    /// The dynamic angle in the drum of `paper-drum.ron`, in degrees: the slope of a section half
    /// as wide as the drum, around its axis.
    pub fn drum_angle(&self) -> Result<f64> {
        let is_central = |at: DVec3| at.x.abs() < 10.0 * PELLET;
        let slope = self.surface()?.slope(DVec3::X, is_central);
        Ok(slope.context("the drum's bed has no surface")?.to_degrees())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_flanks_of_a_ridge_count_as_rising() {
        // Columns of pellets that lose one in height for each step away from the crest.
        let column = |x: i32, y: i32| (0..10 - y.abs()).map(move |z| [x, y, z].map(f64::from));
        let sites = (0..20).flat_map(|x| (-9..=9).flat_map(move |y| column(x, y)));
        let balls = sites.map(|site| ball(DVec3::from(site) * PELLET, PELLET));
        let ridge = Snapshot {
            balls: balls.collect(),
            ..Snapshot::default()
        };
        assert!((ridge.ridge_angle(&(0.05..0.2)).unwrap() - 45.0).abs() < 1e-9);
        let height = ridge.ridge_height(&(0.05..0.2)).unwrap();
        assert!((height / PELLET - 9.0).abs() <= 0.5, "{height}");
        assert!(ridge.ridge_angle(&(1.0..2.0)).is_err());
    }
}
