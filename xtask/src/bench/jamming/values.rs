//! The energy and stress of given discs, against what LAMMPS computes for them.

use anyhow::{Context, Result, ensure};

use super::data;
use crate::bench::{Bench, Row};
use crate::quasistatic;
use crate::series;
use crate::statistics::greatest;

const TOLERANCE: f64 = 1e-10;

pub fn values(bench: &Bench) -> Result<Vec<Row>> {
    let table = data(bench, "lammps-values.csv");
    // The cell's area is 1, so the virial is the stress.
    let values = series::read(&table, ["energy", "pressure", "Wxx", "Wyy", "Wxy"])?;
    ensure!(!values.is_empty(), "{} has no rows", table.display());
    let text = granule_io::read_text(&table)?;
    let mut rows = Vec::new();
    for (line, [energy, pressure, xx, yy, xy]) in text.lines().skip(1).zip(values) {
        let (name, _) = line.split_once(',').context("a row names no file")?;
        let job = quasistatic::relax(&bench.binary, &data(bench, name));
        let run = job.option("--max-iterations", 0).run()?;
        for (key, theirs) in [("energy", energy), ("pressure", pressure)] {
            let ours: f64 = run.summary(&format!("/{key}"))?;
            let row = Row::pair(format!("{name}, {key}"), [ours, theirs], "");
            rows.push(row.within(ours / theirs - 1.0, "relative", TOLERANCE));
        }
        let stress: [[f64; 2]; 2] = run.summary("/stress")?;
        let pairs = stress.as_flattened().iter().zip([xx, xy, xy, yy]);
        let error = greatest(pairs.map(|(ours, theirs)| (ours - theirs).abs()));
        let row = Row::new(format!("{name}, worst component of the stress"));
        rows.push(row.within(error / pressure, "of the pressure", TOLERANCE));
    }
    Ok(rows)
}
