//! A bed rolls in a slowly turning drum: Figures 12 and 13.

use anyhow::Result;
use granule_report::Plot;

use super::method::Method;
use super::speed_up::Gain;
use super::study::{Sample, Study, coarsened};
use crate::paper::finding::Published;
use crate::paper::{Figure, Lab, Outcome};
use crate::results::Results;
use crate::statistics::mean;

const METHODS: [Method; 7] = [
    Method::Reference500,
    Method::Reference150,
    Method::ContactAndSensor("Box(min: (0, -1, 0.1), max: (1, 1, 1))"),
    Method::TrialForce,
    Method::TrialForceAndVelocity,
    Method::Default,
    Method::Aggregates,
];
const ANGLES: [Published; 5] = [
    Published::with_spread(44.0, 3.0),
    Published::with_spread(43.0, 2.0),
    Published::with_spread(49.0, 5.0),
    Published::with_spread(44.0, 3.0),
    Published::with_spread(45.0, 2.0),
];
const LEVELS: [Published; 5] = [
    Published::bare(0.0),
    Published::bare(0.0),
    Published::with_spread(70.0, 10.0),
    Published::with_spread(40.0, 10.0),
    Published::with_spread(40.0, 10.0),
];

/// The time that a cell is given to leave the prepared state, s.
const LEAD_IN: f64 = 1.0;

const NOTE: &str = "The drum is prepared for 5 s, less than the paper's whole turn, and each cell is averaged from 1 s \
    after its start to its end at 6 s. The sensor covers the rising side from 0.1 m above the axis.";

pub fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Vec<Gain> {
    let job = lab.job("paper-drum.ron");
    let end = if lab.quick { 2.0 } else { 6.0 };
    let preparation = job.clone().duration(5.0);
    let study = Study {
        name: "drum",
        methods: &METHODS,
        slow_seeds: 1,
        preparation: if lab.quick {
            coarsened(preparation, 4864)
        } else {
            preparation
        },
        job: job.duration(end).frames(0.2),
        source: 0,
        window: LEAD_IN..=end,
    };
    let samples = study.run(lab, angles);

    let angle = |sample: &Sample<Vec<[f64; 2]>>| {
        mean(
            (sample.measured.iter())
                .filter(|row| row[0] >= LEAD_IN)
                .map(|row| row[1]),
        )
    };
    let findings = &mut outcome.findings;
    findings.extend(samples.findings(["dynamic angle", "°"], &ANGLES, angle));
    findings.extend(
        samples.findings(["mean reduction level", "%"], &LEVELS, |sample| {
            sample.level
        }),
    );
    let gains = samples.gains(findings);

    let angles = Plot::new("Drum: dynamic angle of repose", "time (s)", "angle (°)");
    let levels = Plot::new("Drum: reduction level", "time (s)", "h (%)");
    outcome.figures.extend([
        Figure {
            name: "figure-12-drum-angle",
            plots: vec![samples.curves(angles, |sample| sample.measured.clone())],
        },
        Figure {
            name: "figure-13-drum-level",
            plots: vec![samples.curves(levels, |sample| sample.levels.clone())],
        },
    ]);
    outcome.notes.push(NOTE.into());
    gains
}

/// `[time, degrees]` for each frame.
fn angles(run: &Results) -> Result<Vec<[f64; 2]>> {
    (run.frames()?.iter())
        .map(|frame| Ok([frame.time, frame.drum_angle()?]))
        .collect()
}
