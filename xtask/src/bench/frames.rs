//! What writing frames at the default rate costs.

use anyhow::Result;

use super::{Bench, Row};
use crate::granule::{Job, Run};

/// The share of a run that output must stay under, in percent.
const TARGET: f64 = 10.0;

const REPEATS: usize = 3;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let example = |name| Job::example(&bench.binary, name);
    let merged = example("conveyor").merged();
    let faster = |one, other| std::cmp::min_by(one, other, Run::by_wall_time);
    let mut rows = Vec::new();
    for (name, bare) in [
        ("collapse", example("collapse")),
        ("drum", example("drum")),
        ("conveyor with aggregates", merged),
    ] {
        let framed = bare.clone().set("output.frames=true");
        // The two jobs alternate, so that a slow spell of the machine affects both.
        let (mut with, mut without) = (framed.run()?, bare.run()?);
        for _ in 1..REPEATS {
            (with, without) = (faster(with, framed.run()?), faster(without, bare.run()?));
        }
        let output: f64 = with.summary("/phase_seconds/output")?;
        let whole: f64 = with.summary("/wall_seconds")?;
        let measure = format!("{name}: all output, against the run");
        let row = Row::pair(measure, [output, whole], "s");
        rows.push(row.under(100.0 * output / whole, "%", TARGET));

        let [with, without] = [with, without].map(|run| run.process.seconds);
        let measure = format!("{name}: the process, against one without frames");
        let row = Row::pair(measure, [with, without], "s");
        rows.push(row.under(100.0 * (with - without) / with, "%", TARGET));
    }
    Ok(rows)
}
