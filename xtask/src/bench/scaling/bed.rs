//! Beds of any size, made of copies of the settled collapse bed side by side.
//!
//! They have the same depth, density and contacts per particle, and differ only in how well they
//! fit the caches.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use glam::DVec3;
use granule_io::{ParticleRow, read_particles};

use crate::bench::Bench;
use crate::granule::{Job, Run};
use crate::results::Window;

/// The side of the square box that the bed settled in, in m.
const TILE: f64 = 0.195;
/// The time step, in s. It is fixed so that beds of all sizes do the same work for each particle.
pub const TIME_STEP: f64 = 0.002;
/// The second half of a run, which is timed. The first steps have no neighbour lists or impulses to start from.
pub const SETTLED: Window = 10.0 * TIME_STEP..=20.0 * TIME_STEP;

#[derive(Clone, Copy, PartialEq)]
pub struct Bed {
    pub count: usize,
    /// The width of the bed, in tiles.
    across: usize,
    pub has_rolling: bool,
}

impl Bed {
    pub const fn new(count: usize, across: usize) -> Self {
        Self {
            count,
            across,
            has_rolling: true,
        }
    }

    pub const fn without_rolling(mut self) -> Self {
        self.has_rolling = false;
        self
    }

    pub fn name(self) -> String {
        match self.has_rolling {
            true => format!("{} particles", self.count),
            false => format!("{} particles, no rolling resistance", self.count),
        }
    }
}

/// The collapse bed, sorted by x.
pub struct Tile(Vec<ParticleRow>);

impl Tile {
    pub fn read(bench: &Bench) -> Result<Self> {
        let mut rows = read_particles(bench.folder.join("data/collapse/bed.csv"))?.rows;
        ensure!(!rows.is_empty(), "the collapse bed has no particles");
        rows.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
        Ok(Self(rows))
    }

    /// Runs a bed of these tiles `repeats` times, with a row of the series at every step, and returns the run of median
    /// wall time.
    pub fn simulate(&self, bench: &Bench, bed: Bed, repeats: usize) -> Result<Run> {
        let Bed { count, across, .. } = bed;
        let scratch = tempfile::tempdir()?;
        let spheres = tiled(&self.0, across).take(count);
        let length = write_bed(&scratch.path().join("bed.csv"), spheres)?;
        let path = scratch.path().join("bed.ron");
        fs::write(&path, scene(length, TILE * across as f64))?;
        let mut job = Job::scene(&bench.binary, &path);
        if !bed.has_rolling {
            job = job.set("materials.ore.rolling=0");
        }
        let run = job.median_of(repeats)?;
        let kept: usize = run.summary("/particles")?;
        ensure!(kept == count, "{kept} of {count} particles remain");
        Ok(run)
    }
}

/// The positions and diameters in an endless strip along x, `across` tiles wide, from a `tile` that is sorted by x.
/// Neighbouring tiles are mirror images, so a particle that leant on a wall leans on its own image.
fn tiled(tile: &[ParticleRow], across: usize) -> impl Iterator<Item = (DVec3, f64)> {
    let place = |offset: f64, index: usize| {
        let is_mirrored = !index.is_multiple_of(2);
        TILE * index as f64 + if is_mirrored { TILE - offset } else { offset }
    };
    (0..).flat_map(move |copy| {
        tile.iter().map(move |row| {
            let DVec3 { x, y, z } = row.position;
            let position = DVec3::new(place(x, copy / across), place(y, copy % across), z);
            (position, row.diameter)
        })
    })
}

/// Writes the bed and returns how far it reaches in x, in m.
fn write_bed(path: &Path, spheres: impl Iterator<Item = (DVec3, f64)>) -> Result<f64> {
    let mut file = BufWriter::new(File::create(path)?);
    let mut length = 0.0_f64;
    writeln!(file, "x,y,z,diameter")?;
    for (DVec3 { x, y, z }, diameter) in spheres {
        writeln!(file, "{x},{y},{z},{diameter}")?;
        length = length.max(x + diameter / 2.0);
    }
    file.flush()?;
    Ok(length)
}

fn scene(length: f64, width: f64) -> String {
    let duration = SETTLED.end();
    format!(
        r#"Scene(
    duration: {duration},
    time_step: {TIME_STEP},
    materials: {{
        "ore": (density: 3700, stiffness: Linear(3000), restitution: 0.18, friction: 0.91, rolling: 0.32),
    }},
    bodies: {{
        "floor": (material: "ore", shape: Plane(point: (0, 0, 0), normal: (0, 0, 1))),
        "west": (material: "ore", shape: Plane(point: (0, 0, 0), normal: (1, 0, 0))),
        "south": (material: "ore", shape: Plane(point: (0, 0, 0), normal: (0, 1, 0))),
        "east": (material: "ore", shape: Plane(point: ({length}, 0, 0), normal: (-1, 0, 0))),
        "north": (material: "ore", shape: Plane(point: (0, {width}, 0), normal: (0, -1, 0))),
    }},
    particles: [File(path: "bed.csv", material: "ore")],
    output: (every: {TIME_STEP}),
)
"#
    )
}
