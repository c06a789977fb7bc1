//! The mixing drum of Dosta et al. (2024): 38,000 spheres for one second.

use std::fs;
use std::path::Path;

use anyhow::Result;
use glam::DVec3;
use granule_io::{ParticleRow, read_particles};

use super::Bench;
use super::report::{Row, Target};
use crate::lammps::{self, Atom};
use crate::{series, statistics};

/// The benchmark's time step, s. The whole second would take LAMMPS hours.
const PUBLISHED_STEP: f64 = 8e-7;
const TIMED_STEPS: u32 = 1000;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let data = bench.folder.join("data/open-drum");
    let particles = read_particles(data.join("particles.txt"))?.rows;
    let one = bench.job("open-drum.ron").run()?;
    let two = bench.job("open-drum.ron").threads(2).run()?;
    let steps = one.summary::<f64>("/simulated_seconds")? / PUBLISHED_STEP;
    let lammps_seconds = steps * lammps_step_seconds(&bench.folder, &particles)?;

    let track = series::read(&one.file("series.csv"), ["time", "com_x", "com_z"])?;
    let reference = series::read(&data.join("lammps-centre-of-mass.csv"), ["t", "x", "z"])?;
    let distance = series::greatest_distance(&track, &reference);
    let overlaps = series::read(&one.file("series.csv"), ["mean_overlap"])?;
    let overlap = statistics::greatest(overlaps.into_iter().flatten());
    let kept = read_particles(one.file("final.csv"))?
        .rows
        .iter()
        .filter(|row| is_in_drum(row))
        .count();

    let (seconds, threaded) = (one.process.seconds, two.process.seconds);
    Ok(vec![
        Row::speed_up(
            "wall time (LAMMPS extrapolated)",
            seconds,
            lammps_seconds,
            300.0,
        ),
        (Row::new("wall time on 2 threads").granule(threaded, "s")).judge(
            seconds / threaded,
            "times faster than on 1",
            Target::AtLeast(1.5),
        ),
        Row::new("centre of mass, greatest distance from LAMMPS's").judge(
            1e3 * distance,
            "mm",
            Target::Within(3.0),
        ),
        Row::new("greatest mean overlap").judge(1e6 * overlap, "µm", Target::Under(10.0)),
        Row::new("particles lost").judge(
            particles.len() as f64 - kept as f64,
            "particles",
            Target::Within(0.0),
        ),
        Row::same_bytes("final.csv on 1 and 2 threads", one.same_bytes(&two)?),
    ])
}

/// A particle that went through the wall is lost, even while the simulation still tracks it.
fn is_in_drum(row: &ParticleRow) -> bool {
    const RADIUS: f64 = 0.1;
    const HALF_LENGTH: f64 = 0.03;
    row.position.x.hypot(row.position.z) < RADIUS && row.position.y.abs() < HALF_LENGTH
}

/// The wall time of one step of LAMMPS, on the bed as `open-drum.lmp` describes it.
fn lammps_step_seconds(folder: &Path, particles: &[ParticleRow]) -> Result<f64> {
    let atom = |row: &ParticleRow| {
        let (kind, density) = if row.diameter < 0.003 {
            (1, 2500.0)
        } else {
            (2, 2000.0)
        };
        Atom {
            kind,
            density,
            diameter: row.diameter,
            position: row.position,
        }
    };
    let atoms: Vec<_> = particles.iter().map(atom).collect();
    let corner = DVec3::new(0.11, 0.04, 0.11);
    let scratch = tempfile::tempdir()?;
    let bed = scratch.path().join("drum.data");
    fs::write(&bed, lammps::data_file(&atoms, 3, -corner, corner)?)?;

    let variables = [
        ("bed", &*bed.to_string_lossy()),
        ("dt", &PUBLISHED_STEP.to_string()),
        ("steps", &TIMED_STEPS.to_string()),
    ];
    let peer = lammps::run(&folder.join("peers"), "open-drum.lmp", &variables)?;
    Ok(lammps::loop_seconds(&peer.output)? / f64::from(TIMED_STEPS))
}
