//! `Aggregates()` against the resolved model. Whatever comes in twos here is in that order.

mod belt;
mod cost;
mod excavator;
mod flow;
mod release;

use anyhow::Result;

pub use self::belt::long_belt;
pub use self::cost::{open_drum, pour};
pub use self::excavator::excavator;
pub use self::flow::{paper_drum, tilt};
pub use self::release::{merged_collapse, silo};
use super::report::Row;
use crate::granule::{Job, Run};
use crate::results::Window;
use crate::statistics::mean;

type Pair = [Run; 2];

fn run_pair(job: Job) -> Result<Pair> {
    let reduced = job.clone().merged().run()?;
    Ok([reduced, job.resolved().run()?])
}

/// A pair of runs for each seed.
fn run_seeds(job: &Job, seeds: usize) -> Result<Vec<Pair>> {
    (0..seeds)
        .map(|seed| run_pair(job.clone().seed(seed)))
        .collect()
}

/// A measure of each reduced run, and of each resolved one.
fn measure_all(pairs: &[Pair], measure: impl Fn(&Run) -> Result<f64>) -> Result<[Vec<f64>; 2]> {
    let side = |side: usize| {
        pairs
            .iter()
            .map(|pair| measure(&pair[side]))
            .collect::<Result<_>>()
    };
    Ok([side(0)?, side(1)?])
}

/// The means of a measure over the reduced runs and over the resolved ones.
fn means(pairs: &[Pair], measure: impl Fn(&Run) -> Result<f64>) -> Result<[f64; 2]> {
    Ok(measure_all(pairs, measure)?.map(mean))
}

/// How much was merged. Agreement proves little where this is low.
fn level_row(measure: &str, pairs: &[Pair], window: &Window) -> Result<Row> {
    let [level, _] = means(pairs, |run| run.level(window))?;
    Ok(Row::new(measure).granule(100.0 * level, "%"))
}

fn cost_row(pairs: &[Pair], window: &Window) -> Result<Row> {
    let [reduced, resolved] = means(pairs, |run| run.cost(window))?;
    let row = Row::new("wall time of a simulated second");
    Ok(row.granule(reduced, "s").reference(resolved, "s"))
}
