//! 100,000 discs: whether they converge, and how memory grows.

use anyhow::Result;

use crate::bench::{Bench, Row};
use crate::granule::Run;
use crate::quasistatic::{FRACTION, Grains};

pub fn large(bench: &Bench) -> Result<Vec<Row>> {
    let relax = |count| Grains::Discs.pack(&bench.binary, count, FRACTION, 1).run();
    let (small, large) = (relax(10_000)?, relax(100_000)?);
    let compare = |measure: &str, unit, values: [f64; 2]| {
        let measure = format!("{measure}, 100,000 discs against 10,000");
        Row::pair(measure, values, unit).result(values[0] / values[1], "times")
    };
    let is_jammed = large.summary("/converged")? && large.summary("/jammed")?;
    let iterations = [large.summary("/iterations")?, small.summary("/iterations")?];
    let memory = [&large, &small].map(|run: &Run| run.process.peak_bytes as f64 / 1e6);
    let seconds = [large.process.seconds, small.process.seconds];
    Ok(vec![
        Row::all("100,000 discs converge and jam", usize::from(is_jammed), 1),
        Row::new("residual").within(large.summary("/residual")?, "", 1e-8),
        compare("iterations", "", iterations),
        compare("wall time", "s", seconds),
        compare("peak memory", "MB", memory).at_most(memory[0] / memory[1], "times", 10.0),
    ])
}
