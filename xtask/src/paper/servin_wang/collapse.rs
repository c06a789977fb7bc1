//! A cube of pellets loses a wall: Figures 6 and 9 to 11.

use anyhow::{Context, Result, ensure};
use granule_measure::Ball;
use granule_report::{Mark, Plot};

use super::method::Method;
use super::study::{Sample, Samples, Study, Value, coarsened};
use super::{LESS_MERGED, speed_up};
use crate::paper::side_view::Slice;
use crate::paper::{Experiment, Lab, Outcome, Published};
use crate::results::Results;
use crate::snapshot::{self, PELLET, Snapshot};
use crate::statistics::{greatest, least, line};

pub const EXPERIMENT: Experiment = Experiment::parallel("collapse", reproduce);

const METHODS: [Method; 7] = [
    Method::Reference500,
    Method::Reference150,
    Method::TrialForce,
    Method::TrialForceAndVelocity,
    Method::Default,
    Method::HalfRolling,
    Method::Aggregates,
];
const ANGLES: [f64; 4] = [36.0, 30.0, 38.0, 34.0];
const LEAST_LEVEL: Published = Published::bare(50.0).if_lower(LESS_MERGED);
const GREATEST_LEVEL: Published = Published::bare(100.0);

const FLATTER: &str = "Not known. The paper gives neither the shares of its sizes nor how fast its wall is raised. Here \
    the wall vanishes, and in a trial with `default`, raising it at 0.25 m/s added only about 2°. The rows of the flank \
    and of `half-rolling` show how far the measure and the rolling bound move the angle.";

/// The times of Figure 6 since the release, in s.
const MOMENTS: [f64; 4] = [0.1, 0.2, 0.4, 0.7];
/// Plots leave out the pellets that roll beyond this x, in m, since they would shrink the pile to a corner.
const REACH: f64 = 0.5;
const EXTENT: [[f64; 2]; 2] = [[0.0, 0.0], [REACH, 0.22]];

/// How long the settled bed stays behind the gate, so that it can merge, in s.
const HOLD: f64 = 0.4;

const NOTE: &str = "The collapse's angle is that of the line through the pellets that formed the top of the cube, 2 s \
    after the wall goes, less those that have reached the floor. That line takes in the level crest at the back wall, \
    so the flank's angle, from 20% to 80% of the pile's height, is given beside it. The reduction levels are the extremes over those 2 s.";

struct Measured {
    /// The angle of the top surface in each frame, as `[time since the release, degrees]`.
    angles: Vec<[f64; 2]>,
    /// `[x, z]` of every pellet at the end, in m.
    pile: Vec<[f64; 2]>,
    /// `[x, z]` at the end of the pellets that the angle is fitted to, in m.
    top: Vec<[f64; 2]>,
    /// The steepness of the pile between its crest and its toe, in degrees.
    flank: f64,
    /// The pellets just behind the front wall, at each of [`MOMENTS`].
    slices: Vec<Slice>,
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let job = (lab.job("merged-collapse.ron").set("time_step=0.005"))
        .set("materials.rough=(stiffness: Linear(3000), restitution: 0.18, friction: 0.91, rolling: 0.32)")
        .set("bodies.floor.material=rough")
        .set(r#"pairs=[(between: ("ore", "ore"), rolling: 0.64)]"#);
    let end = HOLD + if lab.quick { 1.0 } else { 2.0 };
    let study = Study {
        name: EXPERIMENT.name,
        methods: &METHODS,
        preparation: coarsened(lab, job.clone().duration(1.2), 4000),
        job: (job.duration(end).frames(0.05)).set(&format!("bodies.gate.until={HOLD}")),
        source: 0,
        window: HOLD..=end,
    };
    let samples = study.run(lab, measure);

    let paper_angles = ANGLES.map(|angle| Published::bare(angle).if_lower(FLATTER));
    let repose: Value<Measured> = |sample| angle(&sample.measured.top);
    let lowest: Value<Measured> = |sample| least(released(sample));
    let highest: Value<Measured> = |sample| greatest(released(sample));
    let findings = [
        samples.angles("angle of repose", &paper_angles, repose),
        samples.angles("angle of the flank", &[], |sample| sample.measured.flank),
        samples.levels("least reduction level", &[LEAST_LEVEL; 2], lowest),
        samples.levels("greatest reduction level", &[GREATEST_LEVEL; 2], highest),
    ];
    outcome.findings.extend(findings.into_iter().flatten());
    let gains = samples.gains(&mut outcome.findings);
    outcome.notes.push(NOTE.into());
    draw(&samples, outcome);
    speed_up::draw(&gains, outcome);
    Ok(())
}

/// `[time since the release, reduction level in percent]`.
fn levels(sample: &Sample<Measured>) -> Vec<[f64; 2]> {
    let since_release = |&[time, level]: &[f64; 2]| [time - HOLD, level];
    sample.levels.iter().map(since_release).collect()
}

/// The reduction levels after the release. The row at the release itself still shows the bed behind the wall.
fn released(sample: &Sample<Measured>) -> impl Iterator<Item = f64> {
    (levels(sample).into_iter()).filter_map(|[time, level]| (time > 0.01).then_some(level))
}

fn draw(samples: &Samples<Measured>, outcome: &mut Outcome) {
    let views = MOMENTS.iter().enumerate().flat_map(|(index, time)| {
        let shown = samples.firsts_of(&[Method::Reference500, Method::TrialForce]);
        shown.map(move |(label, sample)| {
            let title = format!("{label}, after {time} s");
            (sample.measured.slices[index].by_speed(&title, [0.01, 0.1, 0.5])).including(EXTENT)
        })
    });
    outcome.draw("6", "The collapse by speed, resolved and reduced.", views);
    let piles = (samples.firsts()).map(|(label, sample)| pile_plot(label, &sample.measured));
    let caption = "The final piles, with the line that gives the angle of repose.";
    outcome.draw("9", caption, piles);
    let axes = |label| Plot::new("Collapse", "time since the wall went (s)", label);
    let angles = samples.curves(axes("angle (°)"), |sample| sample.measured.angles.clone());
    outcome.draw("10", "The angle of the top surface.", [angles]);
    let caption = "The reduction level.";
    outcome.draw("11", caption, [samples.curves(axes("h (%)"), levels)]);
}

fn side_view(ball: &Ball) -> [f64; 2] {
    [ball.position.x, ball.position.z]
}

/// How steeply `[x, z]` points fall with x, in degrees.
fn angle(points: &[[f64; 2]]) -> f64 {
    -line(points)[0].atan().to_degrees()
}

fn measure(run: &Results) -> Result<Measured> {
    let frames = run.frames()?;
    let ends = frames.first().zip(frames.last());
    let (first, last) = ends.context("the run has no frames")?;
    let count = first.balls.len();
    let are_all_kept = frames.iter().all(|frame| frame.balls.len() == count);
    ensure!(are_all_kept, "particles were lost");
    let surface = first.surface()?;
    let on_top: Vec<_> = (0..count)
        .filter(|&index| surface.balls().any(|ball| *ball == first.balls[index]))
        .collect();
    // A pellet on the floor has left the pile, or is part of its toe.
    let top = |frame: &Snapshot| -> Vec<_> {
        let balls = on_top.iter().map(|&index| &frame.balls[index]);
        let raised = balls.filter(|ball| ball.position.z > ball.diameter);
        raised.map(side_view).collect()
    };
    let flank = (last.surface()?.overall_slope()).context("the pile has no flank")?;
    let slice = |time: &f64| {
        let frame = snapshot::nearest(&frames, HOLD + time)?;
        Ok(Slice::of(frame, |at| at.y < 2.0 * PELLET && at.x < REACH))
    };
    let angle_in = |frame: &Snapshot| [frame.time - HOLD, angle(&top(frame))];
    Ok(Measured {
        slices: MOMENTS.iter().map(slice).collect::<Result<_>>()?,
        angles: frames.iter().map(angle_in).collect(),
        pile: last.balls.iter().map(side_view).collect(),
        top: top(last),
        flank: flank.to_degrees(),
    })
}

fn pile_plot(label: &str, measured: &Measured) -> Plot {
    let [slope, intercept] = line(&measured.top);
    let end = greatest(measured.top.iter().map(|point| point[0])).min(REACH);
    let shown =
        |points: &[[f64; 2]]| Vec::from_iter(points.iter().copied().filter(|at| at[0] < REACH));
    let label_of_line = format!("{:.1}°", angle(&measured.top));
    let fitted = [0.0, end].map(|x| [x, intercept + slope * x]);
    Plot::new(label, "x (m)", "z (m)")
        .series(Mark::Dots, "pellets", shown(&measured.pile))
        .series(Mark::Dots, "from the top surface", shown(&measured.top))
        .series(Mark::Line, &label_of_line, fitted)
        .including(EXTENT)
        .equal_axes()
}
