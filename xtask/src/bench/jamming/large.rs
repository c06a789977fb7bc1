//! 100,000 discs: whether they converge, and how memory grows.

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::report::{Row, Target};
use crate::granule::Run;
use crate::quasistatic::{FRACTION, Grains, PackingJob};

pub fn large(bench: &Bench) -> Result<Vec<Row>> {
    let relax = |count| PackingJob::random(&bench.binary, Grains::DISCS, count, FRACTION, 1).run();
    let (small, large) = (relax(10_000)?, relax(100_000)?);
    let compare = |measure: &str, unit, [ours, reference]: [f64; 2]| {
        let row = Row::new(format!("{measure}, 100,000 discs against 10,000"));
        let row = row.granule(ours, unit).reference(reference, unit);
        row.result(ours / reference, "times")
    };
    let is_jammed = large.summary("/converged")? && large.summary("/jammed")?;
    let iterations = [large.summary("/iterations")?, small.summary("/iterations")?];
    let memory = [&large, &small].map(|run: &Run| run.process.peak_bytes as f64 / 1e6);
    Ok(vec![
        Row::all("100,000 discs converge and jam", usize::from(is_jammed), 1),
        Row::new("residual").judge(large.summary("/residual")?, "", Target::Within(1e-8)),
        compare("iterations", "", iterations),
        compare(
            "wall time",
            "s",
            [large.process.seconds, small.process.seconds],
        ),
        compare("peak memory", "MB", memory).judge(
            memory[0] / memory[1],
            "times",
            Target::AtMost(10.0),
        ),
    ])
}
