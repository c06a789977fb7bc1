//! A ridge is poured on a belt and falls off its end: Figures 5 and 8.

use anyhow::{Context, Result, ensure};
use glam::DVec3;
use granule_report::{Mark, Plot};

use super::STEEPER;
use super::method::Method;
use super::speed_up::{self, Gain};
use super::study::{Sample, Samples, Study};
use crate::granule::Job;
use crate::paper::side_view::Slice;
use crate::paper::{Experiment, Lab, Outcome, Published};
use crate::results::Results;
use crate::snapshot::PELLET;
use crate::statistics::mean;

pub const EXPERIMENT: Experiment = Experiment::parallel("conveyor", reproduce);

const METHODS: [Method; 6] = [
    Method::Reference500,
    Method::Reference150,
    Method::ContactAndSensor("Box(min: (0.585, -1, -1), max: (2, 1, 1))"),
    Method::Default,
    Method::HalfRolling,
    Method::Aggregates,
];
const ANGLES: [Published; 3] = [
    Published::with_spread(41.5, 0.7).if_higher(STEEPER),
    Published::with_spread(40.6, 0.5).if_higher(STEEPER),
    Published::with_spread(40.3, 0.8).if_higher(STEEPER),
];
const LEVEL: Published = Published::bare(85.0).either_way(
    "Likely the set-up, which sets how many pellets are free. The paper gives no size for its sensor, and its belt of \
     50 d cannot hold the 90,000 pellets that it reports.",
);
/// The speed of the belt, in m/s.
const BELT_SPEED: f64 = 0.1;

const NOTE: &str = "The conveyor is 50 d long and holds about 6,500 pellets; the paper's 90,000 would need 9 m. The \
    emitter is 0.19 m above the belt, since at the paper's 0.1 m the pile would bury it. The sensor covers the last 5 d. \
    The angle is that of both flanks, 0.15 to 0.4 m downstream, in a cell's last second, when all that lies there is the cell's own deposit.";

struct Measured {
    /// The angle of repose of the ridge, in degrees.
    angle: f64,
    /// `[x, y]` where pellets fall through the plane 15 d below the belt, in m.
    discharge: Vec<[f64; 2]>,
    /// The pellets along the crest, at the end of the run.
    slice: Slice,
}

fn job(lab: &Lab) -> Job {
    lab.job("paper-conveyor.ron").set_all(lab.if_quick(&[
        "particles.0.sizes=Single(0.026)",
        "particles.0.rate=PerSecond(125)",
        "particles.0.region=Box(min: (-0.1, -0.04, 0.19), max: (0.1, 0.04, 0.25))",
    ]))
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let duration = if lab.quick { 2.0 } else { 6.0 };
    let study = Study {
        name: EXPERIMENT.name,
        methods: &METHODS,
        preparation: job(lab).duration(9.0),
        job: job(lab).duration(duration).frames(0.2),
        source: 1,
        window: 1.0..=duration,
    };
    let samples = study.run(lab, |run| measure(run, duration - 1.0));
    let findings = &mut outcome.findings;
    findings.extend(samples.angles("angle of repose", &ANGLES, |sample| sample.measured.angle));
    findings.extend(samples.levels("mean reduction level", &[LEVEL], |sample| sample.level));
    let mut gains = samples.gains(findings);
    gains.extend(filling(lab));
    outcome.notes.push(NOTE.into());

    let views = samples.firsts().map(|(label, sample)| {
        let slice = sample.measured.slice.relative_to(|_| BELT_SPEED * DVec3::X);
        (slice.by_speed(label, [0.01, 0.1, 1.0])).including([[-0.2, -0.2], [0.85, 0.25]])
    });
    let caption = "A slice along the crest, by speed relative to the belt.";
    outcome.draw("5", caption, views);
    let caption = "Where the discharge crosses a plane 15 d below the belt.";
    outcome.draw("8", caption, discharge_plots(&samples));
    speed_up::draw(&gains, outcome);
    Ok(())
}

fn measure(run: &Results, angle_from: f64) -> Result<Measured> {
    let frames = run.frames()?;
    let late = frames.iter().filter(|frame| frame.time >= angle_from);
    let angles = late.map(|frame| frame.ridge_angle(&(0.15..0.4)));
    let angles: Vec<_> = angles.collect::<Result<_>>()?;
    // The first frame is the prepared state, which all methods share.
    let discharge: Vec<_> = (frames.iter().skip(1))
        .flat_map(|frame| frame.balls.iter().zip(&frame.velocities))
        .filter_map(|(ball, &velocity)| crossing(ball.position, velocity))
        .collect();
    ensure!(!discharge.is_empty(), "nothing fell off the belt");
    let last = frames.last().context("the run has no frames")?;
    Ok(Measured {
        slice: Slice::of(last, |at| at.y.abs() < PELLET && at.x > -0.2),
        angle: mean(angles),
        discharge,
    })
}

/// Where a pellet in free fall below the belt will cross the plane, if it does within 0.1 s. A
/// fixed time, unlike a fixed distance, counts slow and fast pellets alike.
fn crossing(position: DVec3, velocity: DVec3) -> Option<[f64; 2]> {
    const GRAVITY: f64 = 9.81;
    let drop = position.z + 15.0 * PELLET;
    let time = (velocity.z + (velocity.z * velocity.z + 2.0 * GRAVITY * drop).sqrt()) / GRAVITY;
    let at = position + velocity * time;
    (position.z < 0.0 && (0.0..0.1).contains(&time)).then_some([at.x, at.y])
}

fn discharge_plots(samples: &Samples<Measured>) -> Vec<Plot> {
    // The plots show this area around the belt's end, in m. Pellets that bounce off the belt's sides further back would
    // shrink the rest.
    let [low, high] = [[0.6, -0.3], [1.0, 0.3]];
    let is_shown =
        |point: &[f64; 2]| (0..2).all(|axis| (low[axis]..high[axis]).contains(&point[axis]));
    let plot = |(label, sample): (&str, &Sample<Measured>)| {
        let points = &sample.measured.discharge;
        let [x, y] = [0, 1].map(|axis| mean(points.iter().map(|point| point[axis])));
        Plot::new(label, "x (m)", "y (m)")
            .density(points.iter().copied().filter(is_shown), 1.5 * PELLET)
            .series(Mark::Crosses, &format!("centre ({x:.3}, {y:.3})"), [[x, y]])
            .including([low, high])
            .equal_axes()
    };
    samples.firsts().map(plot).collect()
}

/// The speed-ups on a longer belt that fills from empty, which takes the reduction level up to where the paper expects
/// the most gain. Each simulated second gives a point.
fn filling(lab: &Lab) -> Option<Gain> {
    let seconds = if lab.quick { 6 } else { 20 };
    let job = (job(lab).duration(f64::from(seconds))).set("bodies.belt.shape.max=(3, 0.3, 0)");
    let jobs = [
        ("conveyor/filling-resolved".into(), job.clone().resolved()),
        ("conveyor/filling-reduced".into(), job.merged()),
    ];
    let each_second = |run: Results| {
        let second = |window| Ok([run.level(&window)?, run.cost(&window)?]);
        let windows = (0..seconds).map(f64::from).map(|start| start..=start + 1.0);
        windows.map(second).collect::<Result<Vec<_>>>()
    };
    let runs = lab.run_all(&jobs, each_second);
    let points = (runs[0].as_ref()?.iter().zip(runs[1].as_ref()?))
        .map(|([_, resolved], [level, reduced])| [*level, resolved / reduced])
        .collect();
    Some(("that, as a 3 m belt fills", points))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_falling_pellet_is_carried_on_to_the_plane() {
        // In 0.05 s it falls 0.05 m by its speed and 12.2625 mm by gravity.
        let height = 0.0622625 - 15.0 * PELLET;
        let velocity = DVec3::new(2.0, 0.0, -1.0);
        let [x, _] = crossing(DVec3::new(0.7, 0.0, height), velocity).unwrap();
        assert!((x - 0.8).abs() < 1e-12);
        assert_eq!(crossing(DVec3::new(0.7, 0.0, -0.01), velocity), None);
        assert_eq!(crossing(DVec3::new(0.7, 0.0, -0.2), velocity), None);
    }
}
