//! Shear by minimisation against slow shear of soft particles, from the same packings.

use anyhow::Result;

use crate::bench::{Bench, Row};
use crate::granule::Run;
use crate::quasistatic::{self, FRACTION, Grains};
use crate::shear::{AMPLITUDE, QUANTITIES, Quantity};
use crate::statistics::{deviation, mean};

const COUNT: usize = 1000;
const SEEDS: usize = 8;
const POINTS: usize = 400;
const STEPS: usize = 1_000_000;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let (mut minimised, mut soft) = (Vec::new(), Vec::new());
    for seed in 0..SEEDS {
        let pack = Grains::Discs.pack(&bench.binary, COUNT, FRACTION, seed);
        let start = pack.run()?;
        let job = quasistatic::shear(&bench.binary, &start, 2.0 * AMPLITUDE, POINTS);
        minimised.push(job.run()?);
        soft.push(job.option("--soft", STEPS).run()?);
    }
    let mut rows = (QUANTITIES.into_iter())
        .map(|quantity| agreement(quantity, &minimised, &soft))
        .collect::<Result<Vec<_>>>()?;
    let [ours, theirs] =
        [minimised, soft].map(|runs| mean(runs.iter().map(|run| run.process.seconds)));
    rows.push(Row::ratio("wall time", ours, theirs));
    Ok(rows)
}

/// A row that requires the two methods' means to agree within the soft particles' standard deviation over seeds.
fn agreement(quantity: Quantity, minimised: &[Run], soft: &[Run]) -> Result<Row> {
    let means = |runs: &[Run]| -> Result<Vec<f64>> {
        runs.iter().map(|run| quantity.late_mean(run)).collect()
    };
    let soft = means(soft)?;
    let spread = deviation(&soft).unwrap_or(f64::NAN);
    let [ours, theirs] = [means(minimised)?, soft].map(mean);
    let name = format!("{}, mean of {SEEDS} seeds", quantity.name);
    let percent = 100.0 * spread / theirs;
    Ok(Row::relative(&name, [ours, theirs], "", percent))
}
