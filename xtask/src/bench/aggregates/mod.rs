//! `Aggregates()` against the resolved model. In every pair of runs or values, the reduced one comes first.

pub mod belt;
pub mod cost;
pub mod excavator;
pub mod flow;
pub mod release;

use anyhow::Result;

use super::{Pair, Row, measure_all};
use crate::granule::{Job, Run};
use crate::results::Window;
use crate::statistics::mean;

fn run_pair(job: Job) -> Result<Pair> {
    let reduced = job.clone().merged().run()?;
    Ok([reduced, job.resolved().run()?])
}

/// A pair of runs for each seed.
fn run_seeds(job: &Job, seeds: usize) -> Result<Vec<Pair>> {
    let pair = |seed| run_pair(job.clone().seed(seed));
    (0..seeds).map(pair).collect()
}

/// The means of a measure over the reduced runs and over the resolved ones.
fn means(pairs: &[Pair], measure: impl Fn(&Run) -> Result<f64>) -> Result<[f64; 2]> {
    Ok(measure_all(pairs, measure)?.map(mean))
}

/// A row for the mean reduction level. Where it is low, agreement with the resolved model proves little.
fn level_row(measure: &str, pairs: &[Pair], window: &Window) -> Result<Row> {
    let [level, _] = means(pairs, |run| run.level(window))?;
    Ok(Row::new(measure).granule(level, "%"))
}

fn cost_row(pairs: &[Pair], window: &Window) -> Result<Row> {
    let costs = means(pairs, |run| run.cost(window))?;
    Ok(Row::pair("wall time of a simulated second", costs, "s"))
}
