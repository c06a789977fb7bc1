//! 10,000 random discs: the minimum that they relax to, and how fast, against LAMMPS.

use anyhow::Result;

use super::data;
use super::discs::{self, Disc};
use super::peer::{self, Minimised};
use crate::bench::{Bench, Row};
use crate::quasistatic::{self, FRACTION, Grains, METHODS};
use crate::statistics::{least, median};

const START: &str = "10000-random.csv";
const STARTS: usize = 5;
/// The rms net force over the mean contact force at which both programs stop.
const TOLERANCE: f64 = 1e-8;
/// The skins of LAMMPS's neighbour lists that are tried, in units of the smallest diameter.
const SKINS: [f64; 4] = [0.2, 0.3, 0.5, 0.8];

/// A key of the summary, its unit, the size of that unit, LAMMPS's range, and the accepted range. The accepted range
/// adds the width of LAMMPS's on each side or, for rattlers, about two standard deviations of their count.
const RANGES: [(&str, &str, f64, &str, [f64; 2]); 3] = [
    ("energy", "× 1e-5", 1e-5, "6.2 to 6.6", [5.8, 7.0]),
    ("coordination", "", 1.0, "4.44 to 4.46", [4.42, 4.48]),
    ("rattlers", "%", 0.01, "1.7 to 1.8", [1.4, 2.1]),
];

pub fn relaxation(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for method in METHODS {
        rows.extend(minimum(bench, method)?);
    }
    rows.extend(speed(bench)?);
    Ok(rows)
}

fn minimum(bench: &Bench, method: &str) -> Result<Vec<Row>> {
    let job = quasistatic::relax(&bench.binary, &data(bench, START));
    let run = job.option("--method", method).run()?;
    let row = |measure: &str| Row::new(format!("`{method}`, {measure}"));
    let residual: f64 = run.summary("/residual")?;
    let mut rows = vec![
        row("residual").within(residual, "", TOLERANCE),
        row("iterations").granule(run.summary("/iterations")?, ""),
        row("wall time").granule(run.process.seconds, "s"),
    ];
    for (key, unit, size, range, near) in RANGES {
        let value = run.summary::<f64>(&format!("/{key}"))? / size;
        let row = row(key).granule(value, unit).reference_text(range, unit);
        rows.push(row.between(value, unit, near));
    }
    Ok(rows)
}

fn speed(bench: &Bench) -> Result<Vec<Row>> {
    let scratch = tempfile::tempdir()?;
    let file = scratch.path().join("discs.csv");
    let (mut seconds, mut residuals) = (Vec::new(), Vec::new());
    let mut peers = SKINS.map(|_| Vec::new());
    for seed in 0..STARTS {
        let discs = start(bench, seed)?;
        discs::write(&file, &discs)?;
        let run = quasistatic::relax(&bench.binary, &file).run()?;
        seconds.push(run.process.seconds);
        residuals.push(run.summary::<f64>("/residual")?);
        // LAMMPS takes only an absolute tolerance.
        let force = TOLERANCE * discs::mean_overlap(&discs::last(&run)?);
        for (skin, runs) in SKINS.into_iter().zip(&mut peers) {
            runs.push(peer::relax(bench, &discs, force, skin)?);
        }
    }

    let middle = |runs: &[Minimised]| median(runs.iter().map(|run| run.seconds));
    let mut rows = Vec::new();
    for (skin, runs) in SKINS.iter().zip(&peers) {
        let converged = runs.iter().filter(|run| run.is_converged).count();
        let measure = format!("LAMMPS at a skin of {skin}, {converged} of {STARTS} converged");
        let row = Row::new(measure).reference(middle(runs), "s");
        let minimising = median(runs.iter().map(|run| run.loop_seconds));
        rows.push(row.result(minimising, "s minimising"));
    }
    let converged = residuals.iter().filter(|&&residual| residual <= TOLERANCE);
    rows.push(Row::all("starts that converge", converged.count(), STARTS));
    let best = least(peers.iter().map(|runs| middle(runs)));
    let measure = format!("wall time, median of {STARTS} starts, against the best skin");
    rows.push(Row::speed_up(&measure, median(seconds), best, 5.0));
    Ok(rows)
}

/// The reference discs, whose few distinct radii suit LAMMPS's atom types. Each seed but 0 gives them new random
/// positions.
fn start(bench: &Bench, seed: usize) -> Result<Vec<Disc>> {
    let mut discs = discs::read(&data(bench, START))?;
    if seed > 0 {
        let job = Grains::Discs.pack(&bench.binary, discs.len(), FRACTION, seed);
        let scattered = job.option("--max-iterations", 0).run()?;
        for (disc, place) in discs.iter_mut().zip(discs::last(&scattered)?) {
            disc.centre = place.centre;
        }
    }
    Ok(discs)
}
