//! Shear by minimisation against slow shear of soft particles, from the same packings.

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::report::Row;
use crate::granule::Run;
use crate::quasistatic::{FRACTION, Grains, PackingJob};
use crate::shear::{AMPLITUDE, QUANTITIES, Quantity};
use crate::statistics::{deviation, mean};

const COUNT: usize = 1000;
const SEEDS: usize = 8;
const POINTS: usize = 400;
const STEPS: usize = 1_000_000;

pub fn soft_shear(bench: &Bench) -> Result<Vec<Row>> {
    let (mut minimised, mut soft) = (Vec::new(), Vec::new());
    for seed in 0..SEEDS {
        let start =
            PackingJob::random(&bench.binary, Grains::DISCS, COUNT, FRACTION, seed).run()?;
        let job = PackingJob::shear(&bench.binary, &start, 2.0 * AMPLITUDE, POINTS);
        minimised.push(job.run()?);
        soft.push(job.soft(STEPS).run()?);
    }
    let mut rows = (QUANTITIES.into_iter())
        .map(|quantity| agreement(quantity, &minimised, &soft))
        .collect::<Result<Vec<_>>>()?;
    let [ours, theirs] =
        [minimised, soft].map(|runs| mean(runs.iter().map(|run| run.process.seconds)));
    let row = Row::new("wall time")
        .granule(ours, "s")
        .reference(theirs, "s");
    rows.push(row.result(theirs / ours, "times faster"));
    Ok(rows)
}

/// Holds the difference of the means to the soft particles' standard deviation over seeds.
fn agreement(quantity: Quantity, minimised: &[Run], soft: &[Run]) -> Result<Row> {
    let means = |runs: &[Run]| -> Result<Vec<f64>> {
        runs.iter().map(|run| quantity.late_mean(run)).collect()
    };
    let soft = means(soft)?;
    let spread = deviation(&soft).unwrap_or(f64::NAN);
    let [ours, theirs] = [means(minimised)?, soft].map(mean);
    let name = format!("{}, mean of {SEEDS} seeds", quantity.name);
    Ok(Row::relative(
        &name,
        [ours, theirs],
        "",
        100.0 * spread / theirs,
    ))
}
