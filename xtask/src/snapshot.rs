//! The particles of a run at one time, and the angles that the tasks measure on them.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use glam::DVec3;
use granule_io::{CollectionEntry, PolyData, read_collection, read_polydata};
use granule_measure::{Ball, Ground, Surface, in_flight};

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

    /// The surface of what is not in flight, under the Earth's gravity.
    pub fn surface(&self) -> Result<Surface> {
        let is_flying = in_flight(
            &self.balls,
            &self.velocities,
            9.81 * DVec3::NEG_Z,
            &Ground::default(),
        )?;
        let pile = (self.balls.iter().zip(is_flying))
            .filter_map(|(ball, flies)| (!flies).then_some(*ball));
        Ok(Surface::new(&Vec::from_iter(pile), DVec3::Z)?)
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

/// Every frame of the run in `folder`, with its particles in order of id.
pub fn read_frames(folder: &Path) -> Result<Vec<Snapshot>> {
    let read = |entry: CollectionEntry| {
        of_frame(&read_polydata(&entry.file)?, entry.time)
            .with_context(|| format!("{} is not a frame of particles", entry.file.display()))
    };
    (read_collection(folder.join("frames.pvd"))?.into_iter())
        .filter(|entry| entry.part == "particles")
        .map(read)
        .collect()
}

/// The triangles of a body in the frame at exactly `time`.
pub fn read_triangles(folder: &Path, body: &str, time: f64) -> Result<Vec<[DVec3; 3]>> {
    let part = format!("body {body}");
    let entry = (read_collection(folder.join("frames.pvd"))?.into_iter())
        .find(|entry| entry.part == part && entry.time == time)
        .with_context(|| format!("no frame has the {part} at {time} s"))?;
    (read_polydata(&entry.file)?.triangles())
        .with_context(|| format!("{} is not a frame of triangles", entry.file.display()))
}

fn of_frame(data: &PolyData, time: f64) -> Option<Snapshot> {
    let (ids, diameters) = (data.integers("id")?, data.scalars("diameter")?);
    let (positions, velocities) = (data.points(), data.vectors("velocity")?);
    let aggregates = data.integers("aggregate")?;
    let mut order: Vec<_> = (0..ids.len()).collect();
    order.sort_by_key(|&index| ids[index]);
    let order = || order.iter().copied();
    Some(Snapshot {
        time,
        balls: (order().map(|index| ball(positions[index], diameters[index]))).collect(),
        velocities: order().map(|index| velocities[index]).collect(),
        merged: order().map(|index| aggregates[index] >= 0).collect(),
        ids: order().map(|index| ids[index]).collect(),
    })
}

#[cfg(test)]
mod tests {
    use granule_io::{Array, Collection, write_points};

    use super::*;

    #[test]
    fn a_written_frame_reads_back_in_order_of_id() {
        let scratch = tempfile::tempdir().unwrap();
        let arrays = [
            Array::Integers("id", &[7, 3]),
            Array::Integers("aggregate", &[-1, 0]),
            Array::Scalars("diameter", &[0.1, 0.2]),
            Array::Vectors("velocity", &[DVec3::Z, DVec3::ONE]),
        ];
        let file = scratch.path().join("frame.vtp");
        write_points(file, &[DVec3::X, DVec3::Y], &arrays).unwrap();
        let parts = [("particles", "frame.vtp"), ("body floor", "absent.vtp")];
        let mut collection = Collection::new(scratch.path().join("frames.pvd"));
        collection.add_frame(0.25, &parts).unwrap();

        let frames = read_frames(scratch.path()).unwrap();
        assert_eq!((frames.len(), frames[0].time), (1, 0.25));
        assert_eq!(frames[0].balls, [ball(DVec3::Y, 0.2), ball(DVec3::X, 0.1)]);
        assert_eq!(frames[0].velocities, [DVec3::ONE, DVec3::Z]);
        assert_eq!(frames[0].merged, [true, false]);
        assert_eq!(frames[0].ids, [3, 7]);
    }

    #[test]
    fn both_flanks_of_a_ridge_count_as_rising() {
        // Columns of pellets that lose one in height for each step away from the crest.
        let column = |x: i32, y: i32| (0..10 - y.abs()).map(move |z| [x, y, z].map(f64::from));
        let sites = (0..20).flat_map(|x| (-9..=9).flat_map(move |y| column(x, y)));
        let balls = sites.map(|site| ball(DVec3::from(site) * PELLET, PELLET));
        let balls = Vec::from_iter(balls);
        let ridge = Snapshot {
            velocities: vec![DVec3::ZERO; balls.len()],
            balls,
            ..Snapshot::default()
        };
        assert!((ridge.ridge_angle(&(0.05..0.2)).unwrap() - 45.0).abs() < 1e-9);
        let height = ridge.ridge_height(&(0.05..0.2)).unwrap();
        assert!((height / PELLET - 9.0).abs() <= 0.5, "{height}");
        assert!(ridge.ridge_angle(&(1.0..2.0)).is_err());
    }
}
