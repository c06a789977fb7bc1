//! A sheared periodic bed against the same bed, shifted across the faces of its cell.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::Result;

use super::{Bench, Pair, Row, measure_all};
use crate::granule::Run;
use crate::results::Window;
use crate::series;
use crate::statistics::{mean, range};

const SEEDS: usize = 4;
/// The lengths of the scene's cell along x and y, in m.
const CELL: [f64; 2] = [0.16, 0.14];
/// The shift along x and y, as shares of the cell's lengths. No coarse grid of the cell divides them evenly.
const SHIFT: [f64; 2] = [0.371, 0.613];
/// The time that the bed has to settle on a still floor, in s.
const SETTLING: f64 = 0.5;
const SHEARED: Window = 0.4..=1.2;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let pairs = Result::<Vec<_>>::from_iter((0..SEEDS).map(|seed| run_pair(bench, seed)))?;
    let sheared = |run: &Run, column: &str| run.mean(column, &SHEARED);
    let scaled = |factor: f64, column| move |run: &Run| Ok(factor * sheared(run, column)?);
    let friction = |run: &Run| Ok(sheared(run, "force_lid_x")? / sheared(run, "force_lid_z")?);
    let height = scaled(1e3, "position_lid_z");
    let load = scaled(-1.0, "force_floor_z");
    let energy = scaled(1e3, "kinetic_energy");
    Ok(vec![
        row(&pairs, "height of the lid", "mm", height)?,
        row(&pairs, "load on the floor", "N", load)?,
        row(&pairs, "kinetic energy", "mJ", energy)?,
        row(&pairs, "bulk friction", "", friction)?,
        row(&pairs, "contacts", "", |run| sheared(run, "contacts"))?,
    ])
}

/// Shears one settled bed twice: shifted across the cell, and as it is.
fn run_pair(bench: &Bench, seed: usize) -> Result<Pair> {
    let job = bench.own_job("periodic.ron").seed(seed);
    let still = job.clone().set("bodies.floor.motion=Fixed");
    let bed = still.duration(SETTLING).run()?;
    let lid: f64 = bed.summary("/body_poses/lid/position/2")?;
    let job = job.set(&format!("bodies.lid.shape.point=(0, 0, {lid})"));

    let [shifted, original] = ["shifted.csv", "final.csv"].map(|name| bed.file(name));
    fs::write(&shifted, shift(&original)?)?;
    let shear = |particles| job.clone().starting_from(0, particles).run();
    Ok([shear(shifted)?, shear(original)?])
}

/// The text of a particle file that has the beads of `path`, shifted and wrapped into the cell.
fn shift(path: &Path) -> Result<String> {
    let columns = [
        "x", "y", "z", "diameter", "vx", "vy", "vz", "wx", "wy", "wz",
    ];
    let mut text = format!("{},material\n", columns.join(","));
    for mut row in series::read(path, columns)? {
        for ((place, length), share) in row.iter_mut().zip(CELL).zip(SHIFT) {
            *place = (*place + share * length).rem_euclid(length);
        }
        let cells = row.map(|value| value.to_string());
        writeln!(text, "{},glass", cells.join(","))?;
    }
    Ok(text)
}

/// A row that requires the difference of the means to lie within the range of the unshifted beds over seeds. Shear is
/// chaotic, so the rounding of the shift is enough to make two runs diverge.
fn row(pairs: &[Pair], name: &str, unit: &str, of: impl Fn(&Run) -> Result<f64>) -> Result<Row> {
    let [shifted, original] = measure_all(pairs, of)?;
    let range = range(&original);
    let [shifted, original] = [shifted, original].map(mean);
    let measure = format!("{name}, mean of {SEEDS} seeds");
    let row = Row::pair(measure, [shifted, original], unit);
    Ok(row.within(shifted - original, unit, range))
}
