//! A bed rolls in a slowly turning drum: Figures 7, 12 and 13.

use anyhow::{Context, Result};
use glam::DVec3;
use granule_report::Plot;

use super::method::Method;
use super::study::{Sample, Study, coarsened};
use super::{LESS_MERGED, STEEPER, speed_up};
use crate::paper::side_view::Slice;
use crate::paper::{Experiment, Lab, Outcome, Published};
use crate::results::Results;
use crate::snapshot::PELLET;
use crate::statistics::mean;

pub const EXPERIMENT: Experiment = Experiment::parallel("drum", reproduce);

const METHODS: [Method; 8] = [
    Method::Reference500,
    Method::Reference150,
    Method::ContactAndSensor("Box(min: (0, -1, 0.1), max: (1, 1, 1))"),
    Method::TrialForce,
    Method::TrialForceAndVelocity,
    Method::Default,
    Method::HalfRolling,
    Method::Aggregates,
];
const ANGLES: [Published; 5] = [
    Published::with_spread(44.0, 3.0).if_higher(STEEPER),
    Published::with_spread(43.0, 2.0).if_higher(STEEPER),
    Published::with_spread(49.0, 5.0).if_higher(SENSOR),
    Published::with_spread(44.0, 3.0).if_higher(STEEPER),
    Published::with_spread(45.0, 2.0).if_higher(STEEPER),
];
const LEVELS: [Published; 3] = [
    Published::with_spread(70.0, 10.0).either_way(SENSOR),
    Published::with_spread(40.0, 10.0).if_lower(LESS_MERGED),
    Published::with_spread(40.0, 10.0).if_lower(LESS_MERGED),
];

const SENSOR: &str = "Likely the sensor's place, which the paper gives only as \"around the estimated lift height\". \
    Contact events alone leave the bed too rigid, as the paper also finds, so the sensor decides how high it is carried.";

/// The angular velocity of the drum, in rad/s.
const SPIN: DVec3 = DVec3::new(0.0, -0.5, 0.0);
/// The time that each method is given to leave the prepared state before it is measured, in s.
const LEAD_IN: f64 = 1.0;

const NOTE: &str = "The drum is prepared for 5 s, less than the paper's whole turn, and each cell is averaged from 1 s \
    after its start to its end at 6 s. The sensor covers the rising side from 0.1 m above the axis.";

struct Measured {
    /// `[time, degrees]` for each frame.
    angles: Vec<[f64; 2]>,
    /// The pellets just behind the front wall, at the end of the run.
    slice: Slice,
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let job = lab.job("paper-drum.ron");
    let end = if lab.quick { 2.0 } else { 6.0 };
    let study = Study {
        name: EXPERIMENT.name,
        methods: &METHODS,
        preparation: coarsened(lab, job.clone().duration(5.0), 4864),
        job: job.duration(end).frames(0.2),
        source: 0,
        window: LEAD_IN..=end,
    };
    let samples = study.run(lab, measure);

    let angle = |sample: &Sample<Measured>| {
        let steady = (sample.measured.angles.iter()).filter(|row| row[0] >= LEAD_IN);
        mean(steady.map(|row| row[1]))
    };
    let findings = &mut outcome.findings;
    findings.extend(samples.angles("dynamic angle", &ANGLES, angle));
    findings.extend(samples.levels("mean reduction level", &LEVELS, |sample| sample.level));
    let gains = samples.gains(findings);
    outcome.notes.push(NOTE.into());

    let views = samples.firsts().map(|(label, sample)| {
        let slice = sample.measured.slice.relative_to(|at| SPIN.cross(at));
        (slice.by_speed(label, [0.003, 0.013, 0.13])).including([[-0.26; 2], [0.26; 2]])
    });
    let caption =
        "The bed at the end, by speed relative to the drum, whose shell moves at 0.13 m/s.";
    outcome.draw("7", caption, views);
    let angles = Plot::new("Drum", "time (s)", "angle (°)");
    let angles = samples.curves(angles, |sample| sample.measured.angles.clone());
    outcome.draw("12", "The dynamic angle of repose.", [angles]);
    let levels = Plot::new("Drum", "time (s)", "h (%)");
    let levels = samples.curves(levels, |sample| sample.levels.clone());
    outcome.draw("13", "The reduction level.", [levels]);
    speed_up::draw(&gains, outcome);
    Ok(())
}

fn measure(run: &Results) -> Result<Measured> {
    let frames = run.frames()?;
    let angles = (frames.iter()).map(|frame| Ok([frame.time, frame.drum_angle()?]));
    let last = frames.last().context("the run has no frames")?;
    Ok(Measured {
        angles: angles.collect::<Result<_>>()?,
        slice: Slice::of(last, |at| at.y < 1.5 * PELLET),
    })
}
