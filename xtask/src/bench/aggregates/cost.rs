//! What reduction costs: for material at rest, and where it cannot pay.

use anyhow::Result;

use super::{level_row, measure_all, run_pair};
use crate::bench::{Bench, Row};
use crate::results::Window;
use crate::statistics::least;

/// Pours the same stream of pellets on two resting beds, one with ten times the particles of the other.
pub fn pour(bench: &Bench) -> Result<Vec<Row>> {
    const POURING: Window = 3.0..=5.0;
    let measure = |scene: &str| -> Result<[f64; 2]> {
        let run = bench.own_job(scene).run()?;
        let step = run.cost(&POURING)? * run.mean("time_step", &POURING)?;
        Ok([run.level(&POURING)?, 1e3 * step])
    };
    let [small_level, small] = measure("pour.ron")?;
    let [large_level, large] = measure("pour-large.ron")?;
    let large_step = Row::new("wall time of a step, bed of 40,000").granule(large, "ms");
    Ok(vec![
        Row::new("reduction level, bed of 4,000").granule(small_level, "%"),
        Row::new("reduction level, bed of 40,000").granule(large_level, "%"),
        Row::new("wall time of a step, bed of 4,000").granule(small, "ms"),
        large_step.at_most(large / small, "times the cost", 1.5),
    ])
}

pub fn open_drum(bench: &Bench) -> Result<Vec<Row>> {
    // Timings vary by nearly as much as the target allows, and noise only adds time, so the lesser of two runs counts.
    let job = bench.job("open-drum.ron");
    let pairs = [run_pair(job.clone())?, run_pair(job)?];
    let [reduced, resolved] = measure_all(&pairs, |run| Ok(run.process.seconds))?.map(least);
    let measure = "wall time, the lesser of two runs";
    let row = Row::pair(measure, [reduced, resolved], "s");
    Ok(vec![
        level_row("reduction level", &pairs, &(0.0..=1.0))?,
        row.at_most(100.0 * (reduced / resolved - 1.0), "% extra", 10.0),
    ])
}
