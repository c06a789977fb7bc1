//! Memory and the cost of a sweep, at ten thousand and at a million particles.
//!
//! Both beds are copies of the settled collapse bed, side by side, so they have the same depth,
//! density and contacts per particle, and differ only in how well they fit the caches.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use glam::DVec3;
use granule_io::{ParticleRow, read_particles};

use super::Bench;
use super::report::{Row, Target};
use crate::granule::{Job, Run};

/// The side of the square box that the bed settled in, m.
const TILE: f64 = 0.195;
const SMALL: usize = 10_000;
const LARGE: usize = 1_000_000;
const STEPS: f64 = 20.0;
/// In seconds; fixed, so that both sizes do the same work.
const TIME_STEP: f64 = 0.002;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let mut tile = read_particles(bench.folder.join("data/collapse/bed.csv"))?.rows;
    ensure!(!tile.is_empty(), "the collapse bed has no particles");
    tile.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
    let small = nanoseconds(&simulate(bench, &tile, SMALL, 1)?)?;
    let run = simulate(bench, &tile, LARGE, 10)?;
    let large = nanoseconds(&run)?;
    let bytes = run.process.peak_bytes as f64;
    Ok(vec![
        Row::new("one sweep of one contact, 10,000 particles").granule(small, "ns"),
        (Row::new("one sweep of one contact, 1,000,000 particles").granule(large, "ns")).judge(
            large / small,
            "times the cost",
            Target::AtMost(2.0),
        ),
        (Row::new("peak memory, 1,000,000 particles").granule(bytes / 1e6, "MB")).judge(
            bytes / LARGE as f64 / 1e3,
            "kB a particle",
            Target::Under(1.5),
        ),
    ])
}

fn nanoseconds(run: &Run) -> Result<f64> {
    let seconds: f64 = run.summary("/solver/sweep_seconds")?;
    Ok(1e9 * seconds / run.summary::<f64>("/solver/contact_sweeps")?)
}

fn simulate(bench: &Bench, tile: &[ParticleRow], count: usize, across: usize) -> Result<Run> {
    let scratch = tempfile::tempdir()?;
    let length = write_bed(
        &scratch.path().join("bed.csv"),
        tiled(tile, across).take(count),
    )?;
    let path = scratch.path().join("bed.ron");
    fs::write(&path, scene(length, TILE * across as f64))?;
    let run = Job::new(&bench.binary, &path).run()?;
    let kept: usize = run.summary("/particles")?;
    ensure!(kept == count, "{kept} of {count} particles remain");
    Ok(run)
}

/// Positions and diameters of an endless strip along x, `across` tiles wide, from a `tile` that is
/// sorted by x. Neighbours are mirror images, so a particle that leant on a wall leans on its twin.
fn tiled(tile: &[ParticleRow], across: usize) -> impl Iterator<Item = (DVec3, f64)> {
    let place = |offset: f64, index: usize| {
        let offset = if index.is_multiple_of(2) {
            offset
        } else {
            TILE - offset
        };
        TILE * index as f64 + offset
    };
    (0..).flat_map(move |copy| {
        tile.iter().map(move |row| {
            let DVec3 { x, y, z } = row.position;
            (
                DVec3::new(place(x, copy / across), place(y, copy % across), z),
                row.diameter,
            )
        })
    })
}

/// Writes the bed and returns how far it reaches in x, m.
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
    let duration = STEPS * TIME_STEP;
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
    output: (every: {duration}),
)
"#
    )
}
