//! The funnel empties: Figure 1, and the time that it takes.

use std::f64::consts::TAU;

use anyhow::Result;
use granule_measure::Ball;
use granule_report::{Mark, Plot};

use super::STEP;
use super::method::{METHODS, Method};
use crate::granule::Job;
use crate::paper::{Finding, Lab, Outcome};
use crate::results::Results;
use crate::snapshot::{self, Snapshot};

/// The times of the pictures, in s.
const MOMENTS: [f64; 3] = [0.0, 0.03, 0.06];
/// The pictures reach this far below the outlet, in m. The outlet is at z = 0.
const BELOW: f64 = 0.003;

struct Sample {
    /// The discharge time in ms, or NaN if the funnel did not empty.
    time: f64,
    pictures: Vec<Plot>,
}

/// Runs the discharge under every method. `seeds` has the job of each seed.
pub fn reproduce(lab: &Lab, seeds: &[Job], outcome: &mut Outcome) {
    let runs = METHODS.map(|method| {
        let run = |(seed, job): (usize, &Job)| {
            let step = if lab.quick { 5.0 * STEP } else { STEP };
            let job = method.apply(job.clone()).duration(0.2).frames(0.001);
            let job = job.time_step(step);
            let name = format!("funnel/{}-discharge-seed-{seed}", method.label);
            lab.run_one(&name, &job, |run| measure(&run, method))
        };
        seeds.iter().enumerate().filter_map(run).collect::<Vec<_>>()
    });
    for (method, samples) in METHODS.into_iter().zip(&runs) {
        let times = samples.iter().map(|sample| sample.time);
        let finding = Finding::new("discharge time", "ms", method.label, times);
        outcome.findings.push(finding.quoted());
    }

    // A row for each moment, with the paper's two methods side by side.
    let shown = || runs[..2].iter().filter_map(|samples| samples.first());
    let plots = (0..MOMENTS.len())
        .flat_map(|moment| shown().map(move |sample| sample.pictures[moment].clone()));
    let caption = "The discs of the first seed, under each scheme.";
    outcome.draw("1", caption, plots);
}

fn measure(run: &Results, method: Method) -> Result<Sample> {
    let frames = run.frames()?;
    let is_empty = |frame: &&Snapshot| frame.balls.iter().all(|disc| disc.position.z < 0.0);
    let picture = |&time: &f64| {
        let frame = snapshot::nearest(&frames, time)?;
        let discs = (frame.balls.iter()).filter(|disc| disc.position.z > -BELOW);
        let walls = run.outline(&["left", "right"], frame.time)?;
        let millimetres = |point: [f64; 2]| point.map(|length| 1e3 * length);
        let title = format!("{}, at {:.0} ms", method.label, 1e3 * frame.time);
        Ok(Plot::new(&title, "x (mm)", "z (mm)")
            .series(Mark::Line, "discs", discs.flat_map(rim).map(millimetres))
            .series(Mark::Line, "funnel", walls.into_iter().map(millimetres))
            .including([millimetres([0.0, -1.2 * BELOW])])
            .equal_axes())
    };
    Ok(Sample {
        time: (frames.iter().find(is_empty)).map_or(f64::NAN, |frame| 1e3 * frame.time),
        pictures: MOMENTS.iter().map(picture).collect::<Result<_>>()?,
    })
}

/// A disc's outline as a closed line of `[x, z]`, followed by a NaN that ends the line.
fn rim(disc: &Ball) -> impl Iterator<Item = [f64; 2]> {
    const SIDES: u32 = 16;
    let corner = |index: u32| {
        let (sine, cosine) = (TAU * f64::from(index) / f64::from(SIDES)).sin_cos();
        let (centre, radius) = (disc.position, 0.5 * disc.diameter);
        [centre.x + radius * cosine, centre.z + radius * sine]
    };
    (0..=SIDES).map(corner).chain([[f64::NAN; 2]])
}
