//! The packing fraction at which half of the random starts jam.

use anyhow::Result;

use crate::bench::{Bench, Row};
use crate::quasistatic::Grains;
use crate::statistics::{deviation, median};

const COUNT: usize = 1000;
const SEEDS: usize = 9;
/// The bisection starts this far in packing fraction to each side of the known jamming point.
const REACH: f64 = 0.02;
const HALVINGS: usize = 6;
const TOLERANCE: f64 = 0.005;

pub fn point(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = search(bench, "discs", Grains::Discs, 0.842)?;
    rows.extend(search(bench, "equal spheres", Grains::EqualSpheres, 0.64)?);
    Ok(rows)
}

fn search(bench: &Bench, name: &str, grains: Grains, known: f64) -> Result<Vec<Row>> {
    let [low, high] = [known - REACH, known + REACH];
    let (mut loose, mut jammed, mut thresholds) = (0, 0, Vec::new());
    for seed in 0..SEEDS {
        let run = |fraction| grains.pack(&bench.binary, COUNT, fraction, seed).run();
        let jams = |fraction| run(fraction)?.summary::<bool>("/jammed");
        let below = run(low)?;
        loose += usize::from(below.summary("/converged")? && !below.summary::<bool>("/jammed")?);
        jammed += usize::from(jams(high)?);
        thresholds.push(threshold([low, high], jams)?);
    }
    let spread = deviation(&thresholds).unwrap_or(f64::NAN);
    let found = median(thresholds);
    let measure = format!("{name}, fraction at which half of {SEEDS} starts jam");
    Ok(vec![
        Row::pair(measure, [found, known], "").within(found - known, "", TOLERANCE),
        Row::new(format!("{name}, its deviation over starts")).granule(spread, ""),
        Row::all(format!("cleanly not jammed at {low:.3}"), loose, SEEDS).of(name),
        Row::all(format!("jammed at {high:.3}"), jammed, SEEDS).of(name),
    ])
}

/// Finds by bisection the packing fraction at which `jams` turns true.
fn threshold(mut ends: [f64; 2], jams: impl Fn(f64) -> Result<bool>) -> Result<f64> {
    for _ in 0..HALVINGS {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(jams(middle)?)] = middle;
    }
    Ok(ends[0].midpoint(ends[1]))
}
