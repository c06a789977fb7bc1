//! A cube of pellets loses a wall: Figures 9, 10 and 11.

use anyhow::{Context, Result, ensure};
use granule_measure::Ball;
use granule_report::{Mark, Plot};

use super::method::Method;
use super::speed_up::Gain;
use super::study::{Sample, Study, coarsened};
use crate::paper::finding::Published;
use crate::paper::{Figure, Lab, Outcome};
use crate::results::Results;
use crate::snapshot::Snapshot;
use crate::statistics::{greatest, least, line};

const METHODS: [Method; 6] = [
    Method::Reference500,
    Method::Reference150,
    Method::TrialForce,
    Method::TrialForceAndVelocity,
    Method::Default,
    Method::Aggregates,
];
const ANGLES: [f64; 4] = [36.0, 30.0, 38.0, 34.0];
const LEAST_LEVELS: [f64; 4] = [0.0, 0.0, 50.0, 50.0];
const GREATEST_LEVELS: [f64; 4] = [0.0, 0.0, 100.0, 100.0];

/// How long the settled bed stays behind the gate, so that it can merge, s.
const HOLD: f64 = 0.4;

const NOTE: &str = "The collapse's angle is that of the line through the pellets that formed the top of the cube, 2 s \
    after the wall goes, less those that have reached the floor. That line takes in the level crest at the back wall, \
    so the flank's angle, from 20% to 80% of the pile's height, is given beside it. The reduction levels are the extremes over those 2 s.";

struct Measured {
    /// `[time since the release, degrees]`.
    angles: Vec<[f64; 2]>,
    /// `[x, z]` of every pellet at the end, m.
    pile: Vec<[f64; 2]>,
    /// The same, of the pellets that the angle is fitted to.
    top: Vec<[f64; 2]>,
    /// The steepness of the pile between its crest and its toe, degrees.
    flank: f64,
}

pub fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Vec<Gain> {
    let job = (lab.job("merged-collapse.ron").set("time_step=0.005"))
        .set("materials.rough=(stiffness: Linear(3000), restitution: 0.18, friction: 0.91, rolling: 0.32)")
        .set("bodies.floor.material=rough")
        .set(r#"pairs=[(between: ("ore", "ore"), rolling: 0.64)]"#);
    let end = HOLD + if lab.quick { 1.0 } else { 2.0 };
    let preparation = job.clone().duration(1.2);
    let study = Study {
        name: "collapse",
        methods: &METHODS,
        slow_seeds: 2,
        preparation: if lab.quick {
            coarsened(preparation, 4000)
        } else {
            preparation
        },
        job: (job.duration(end).frames(0.05)).set(&format!("bodies.gate.until={HOLD}")),
        source: 0,
        window: HOLD..=end,
    };
    let samples = study.run(lab, measure);

    let levels = |sample: &Sample<Measured>| -> Vec<_> {
        sample
            .levels
            .iter()
            .map(|[time, level]| [time - HOLD, *level])
            .collect()
    };
    // The row at the release itself still shows the bed behind the wall.
    let released = |sample: &Sample<Measured>| {
        (levels(sample).into_iter())
            .filter(|row| row[0] > 0.01)
            .map(|row| row[1])
    };
    let findings = &mut outcome.findings;
    findings.extend(samples.findings(
        ["angle of repose", "°"],
        &ANGLES.map(Published::bare),
        |sample| angle(&sample.measured.top),
    ));
    findings.extend(
        samples.findings(["angle of the flank", "°"], &[], |sample| {
            sample.measured.flank
        }),
    );
    let published = LEAST_LEVELS.map(Published::bare);
    findings.extend(
        samples.findings(["least reduction level", "%"], &published, |sample| {
            least(released(sample))
        }),
    );
    let published = GREATEST_LEVELS.map(Published::bare);
    findings.extend(
        samples.findings(["greatest reduction level", "%"], &published, |sample| {
            greatest(released(sample))
        }),
    );
    let gains = samples.gains(findings);

    let piles: Vec<_> = samples
        .firsts()
        .map(|(label, sample)| pile_plot(label, &sample.measured))
        .collect();
    if !piles.is_empty() {
        outcome.figures.push(Figure {
            name: "figure-09-collapse-piles",
            plots: piles,
        });
    }
    let time = "time since the wall went (s)";
    let angles = Plot::new("Collapse: angle of the top surface", time, "angle (°)");
    let reduction = Plot::new("Collapse: reduction level", time, "h (%)");
    outcome.figures.extend([
        Figure {
            name: "figure-10-collapse-angle",
            plots: vec![samples.curves(angles, |sample| sample.measured.angles.clone())],
        },
        Figure {
            name: "figure-11-collapse-level",
            plots: vec![samples.curves(reduction, levels)],
        },
    ]);
    outcome.notes.push(NOTE.into());
    gains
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
    let (first, last) = frames
        .first()
        .zip(frames.last())
        .context("the run has no frames")?;
    let count = first.balls.len();
    ensure!(
        frames.iter().all(|frame| frame.balls.len() == count),
        "particles were lost"
    );
    let surface = first.surface()?;
    let on_top: Vec<_> = (0..count)
        .filter(|&index| surface.balls().any(|ball| *ball == first.balls[index]))
        .collect();
    // A pellet on the floor has left the pile, or is part of its toe.
    let top = |frame: &Snapshot| -> Vec<_> {
        let balls = on_top.iter().map(|&index| &frame.balls[index]);
        balls
            .filter(|ball| ball.position.z > ball.diameter)
            .map(side_view)
            .collect()
    };
    let flank = last
        .surface()?
        .overall_slope()
        .context("the pile has no flank")?;
    Ok(Measured {
        angles: frames
            .iter()
            .map(|frame| [frame.time - HOLD, angle(&top(frame))])
            .collect(),
        pile: last.balls.iter().map(side_view).collect(),
        top: top(last),
        flank: flank.to_degrees(),
    })
}

fn pile_plot(label: &str, measured: &Measured) -> Plot {
    /// Pellets that roll further than this would shrink the pile to a corner, m.
    const REACH: f64 = 0.5;
    let [slope, intercept] = line(&measured.top);
    let end = greatest(measured.top.iter().map(|point| point[0])).min(REACH);
    let shown = |points: &[[f64; 2]]| -> Vec<_> {
        points
            .iter()
            .copied()
            .filter(|point| point[0] < REACH)
            .collect()
    };
    Plot::new(&format!("Collapse: {label}"), "x (m)", "z (m)")
        .series(Mark::Dots, "pellets", shown(&measured.pile))
        .series(Mark::Dots, "from the top surface", shown(&measured.top))
        .series(
            Mark::Line,
            &format!("{:.1}°", angle(&measured.top)),
            [0.0, end].map(|x| [x, intercept + slope * x]),
        )
        .including([[0.0, 0.0], [REACH, 0.22]])
        .equal_axes()
}
