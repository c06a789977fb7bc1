//! The 9 m belt with 90,000 pellets.
//!
//! Filling it with the resolved model takes some twenty minutes. So only the reduced model runs the
//! whole scene, and each measure of the resolved one is taken from a part.

use std::fs;

use anyhow::{Context, Result};

use super::{means, run_pair};
use crate::bench::{Bench, Row, phases};
use crate::granule::{Job, Run};
use crate::results::Window;

/// The times at which the belt is full and discharging.
const FULL: Window = 95.0..=100.0;
/// The timed part of the resolved continuation. It starts without remembered impulses, so its first steps are slow.
const TIMED: Window = 0.5..=2.0;

pub fn long_belt(bench: &Bench) -> Result<Vec<Row>> {
    let job = bench.job("long-belt.ron");
    let full = job.clone().merged().run()?;
    let level = full.level(&FULL)?;
    // Falling particles in a file would make a continuation choose a shorter step, and so flatter the reduced model.
    let same_step = job.clone().time_step(full.summary("/time_step")?);
    let continuation = (same_step.clone().resolved().duration(*TIMED.end()))
        .set("output.every=0.5")
        .starting_from(1, full.file("final.csv"));
    let continued = continuation.run()?;

    let (measure, cost) = ("wall time of a simulated second", full.cost(&FULL)?);
    let mut rows = vec![
        Row::new("particles on the full belt").granule(full.summary("/particles")?, ""),
        Row::new("reduction level of the full belt").at_least(level, "%", 95.0),
        Row::speed_up(measure, cost, continued.cost(&TIMED)?, 50.0),
    ];
    if let Some(before) = &bench.before {
        let earlier = continuation.with_binary(before).run()?.cost(&TIMED)?;
        let measure = format!("{measure}, against the earlier executable");
        rows.push(Row::speed_up(&measure, cost, earlier, 40.0));
    }
    rows.extend(ridge(job.clone())?);
    rows.push(discharge(same_step, &full)?);
    rows.extend(phases::rows("aggregates, from empty to full", &full)?);
    rows.extend(phases::rows("resolved, full", &continued)?);
    Ok(rows)
}

/// The shape of the ridge, between the emitter and the ridge's front end, after 14 s.
fn ridge(job: Job) -> Result<[Row; 2]> {
    let stretch = 0.2..1.1;
    let pair = [run_pair(job.duration(14.0))?];
    let slope = means(&pair, |run| run.last()?.ridge_angle(&stretch))?;
    let height = means(&pair, |run| Ok(1e3 * run.last()?.ridge_height(&stretch)?))?;
    Ok([
        Row::angle("slope", slope, 2.0),
        Row::relative("pile height", height, "mm", 5.0),
    ])
}

/// Compares the discharge rates. The ridge leaves in avalanches, so a rate to 2% takes many seconds. Both models start
/// from the last 1.6 m of the full belt, which is all that can reach the edge in that time.
fn discharge(job: Job, full: &Run) -> Result<Row> {
    const FROM_X: f64 = 7.4;
    const MEASURED: Window = 0.0..=12.0;
    let text = granule_io::read_text(full.file("final.csv"))?;
    let mut lines = text.lines();
    let header = lines.next().unwrap_or_default();
    let column = (header.split(',').position(|name| name == "x")).context("final.csv has no x")?;
    let x = |line: &str| line.split(',').nth(column)?.parse::<f64>().ok();
    let kept = lines.filter(|line| x(line).is_some_and(|x| x > FROM_X));
    let end = full.file("end.csv");
    let kept = Vec::from_iter(kept).join("\n");
    fs::write(&end, format!("{header}\n{kept}"))?;

    let job = job.duration(*MEASURED.end()).starting_from(0, end);
    let pair = [run_pair(job)?];
    let rate = means(&pair, |run| run.mean("flow_chute", &MEASURED))?;
    Ok(Row::relative("discharge rate", rate, "kg/s", 2.0))
}
