//! An excavator digs, lifts and dumps gravel: Figure 1.

use anyhow::Result;
use glam::DVec3;
use granule_report::{Mark, Plot};

use super::method::Method;
use crate::excavator::{CYCLE, FRAME_INTERVAL, LIFTED, Load, WHOLE_RUN, motor_work};
use crate::paper::side_view::{self, Slice};
use crate::paper::{Experiment, Finding, Lab, Outcome, Seeds};
use crate::results::Results;
use crate::snapshot;

pub const EXPERIMENT: Experiment = Experiment::serial("excavator", reproduce);

const METHODS: [Method; 2] = [Method::Default, Method::Aggregates];
const MACHINE: [&str; 3] = ["boom", "arm", "bucket"];
/// The times of the side views, s: digging, closing the bucket, carrying and dumping.
const MOMENTS: [f64; 4] = [3.0, 4.4, LIFTED, 8.2];
/// The side views show the particles within this distance of the bucket's middle plane, in m.
const SLICE: f64 = 0.05;

const NOTE: &str = "The paper's Figure 1 is an illustration: it gives no scene and no numbers, so the excavator has \
    nothing to be compared with. The scene is the built-in `excavator`, and its runs start from the same fill. \
    The side views show a slice 0.1 m thick through the bucket. Speeds are those of `default`, since the paper's picture \
    is without reduction. The load is what lies above 0.75 m at 6.2 s, and it is carried from 4.8 to 7.3 s.";

/// The measurements of one run.
struct Sample {
    load: Load,
    work: f64,
    /// The stepping time for each simulated second, over the whole run and over the cycle.
    costs: [f64; 2],
    /// The mean reduction level over the cycle, in percent.
    level: f64,
    /// `[time, reduction level in percent]`.
    levels: Vec<[f64; 2]>,
    speed_views: Vec<Plot>,
    merged_views: Vec<Plot>,
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let coarse = [
        "particles.0.sizes=Uniform(min: 0.05, max: 0.07)",
        "particles.0.count=6500",
    ];
    let job = (lab.example("excavator").frames(FRAME_INTERVAL)).set_all(lab.if_quick(&coarse));
    let runs = METHODS.map(|method| {
        let label = method.label().trim_end_matches("()");
        let run = |seed| {
            let job = method.apply(job.clone().seed(seed));
            lab.run_one(&format!("excavator/{label}-seed-{seed}"), &job, measure)
        };
        (0..lab.seeds_or(1)).map(run).collect::<Vec<_>>()
    });
    let speed_ups = speed_ups(&runs);
    let runs = runs.map(|seeds| Vec::from_iter(seeds.into_iter().flatten()));
    outcome.findings.extend(findings(&runs));
    outcome.findings.extend(speed_ups);
    outcome.notes.push(NOTE.into());

    let [resolved, reduced] = runs.map(|seeds| seeds.into_iter().next());
    let views = resolved.into_iter().flat_map(|sample| sample.speed_views);
    outcome.draw("1a", "The resolved cycle, by speed.", views);
    let Some(reduced) = reduced else {
        return Ok(());
    };
    let load = reduced.load.merged;
    let levels = Plot::new("Excavator: reduction level", "time (s)", "share (%)")
        .series(Mark::Line, "h", reduced.levels)
        .series(Mark::Dashes, "merged share of the load", load)
        .including([[0.0, 0.0], [0.0, 100.0]]);
    outcome.draw("1b", "What `Aggregates()` merges.", reduced.merged_views);
    outcome.draw("1c", "How much it merges.", [levels]);
    Ok(())
}

fn findings(runs: &[Vec<Sample>; 2]) -> [Finding; 6] {
    let [resolved, reduced] = [0, 1].map(|side| Seeds::new(METHODS[side].label(), &runs[side]));
    let merged = |run: &Sample| run.load.mean_merged();
    [
        resolved.finding("lifted mass", "kg", |run| run.load.mass),
        reduced.finding("lifted mass", "kg", |run| run.load.mass),
        resolved.finding("motor work", "J", |run| run.work),
        reduced.finding("motor work", "J", |run| run.work),
        reduced.finding("mean reduction level from 1 s", "%", |run| run.level),
        reduced.finding("merged share of the carried load", "%", merged),
    ]
}

fn speed_ups([resolved, reduced]: &[Vec<Option<Sample>>; 2]) -> [Finding; 2] {
    [("speed-up", 0), ("speed-up from 1 s", 1)].map(|(quantity, window)| {
        let ratios = resolved.iter().zip(reduced).filter_map(|(slow, fast)| {
            Some(slow.as_ref()?.costs[window] / fast.as_ref()?.costs[window])
        });
        Finding::new(quantity, "times", Method::Aggregates.label(), ratios)
    })
}

fn measure(run: Results) -> Result<Sample> {
    let frames = run.frames()?;
    let (mut speed_views, mut merged_views) = (Vec::new(), Vec::new());
    for time in MOMENTS {
        let frame = snapshot::nearest(&frames, time)?;
        let machine = run.outline(&MACHINE, frame.time)?;
        let title = format!("At {:.1} s", frame.time);
        let is_inside = |at: DVec3| at.y.abs() < SLICE;
        let with_machine = |plot: Plot| {
            (plot.series(Mark::Line, "machine", machine.clone()))
                .including([[-0.3, 0.0], [2.3, 1.9]])
        };
        let speeds = Slice::of(frame, is_inside).by_speed(&title, [0.01, 0.1, 0.3]);
        let states = side_view::by_state(&title, frame, ["merged", "free"], is_inside);
        speed_views.push(with_machine(speeds));
        merged_views.push(with_machine(states));
    }
    Ok(Sample {
        load: Load::of(&frames)?,
        work: motor_work(&run, *WHOLE_RUN.end())?,
        costs: [run.cost(&WHOLE_RUN)?, run.cost(&CYCLE)?],
        level: run.level(&CYCLE)?,
        levels: run.levels()?,
        speed_views,
        merged_views,
    })
}
