//! An excavator digs, lifts and dumps gravel: Figure 1.

use anyhow::Result;
use glam::DVec3;
use granule_report::{Mark, Plot};

use super::method::Method;
use crate::excavator::{CYCLE, FRAME_INTERVAL, LIFTED, Load, WHOLE_RUN, motor_work};
use crate::paper::finding::Finding;
use crate::paper::side_view::{self, Slice};
use crate::paper::{Experiment, Lab, Outcome};
use crate::results::Results;
use crate::snapshot;

pub const EXPERIMENT: Experiment = Experiment {
    name: "excavator",
    is_serial: true,
    reproduce,
};

const METHODS: [Method; 2] = [Method::Default, Method::Aggregates];
const MACHINE: [&str; 3] = ["boom", "arm", "bucket"];
/// The times of the side views, s: digging, closing the bucket, carrying and dumping.
const MOMENTS: [f64; 4] = [3.0, 4.4, LIFTED, 8.2];
/// The side views show the particles within this distance of the bucket's middle plane, m.
const SLICE: f64 = 0.05;

const NOTE: &str = "The paper's Figure 1 is an illustration: it gives no scene and no numbers, so the excavator has \
    nothing to be compared with. The scene is the built-in `excavator`, and its runs start from the same fill. \
    The side views show a slice 0.1 m thick through the bucket. Speeds are those of `default`, since the paper's picture \
    is without reduction. The load is what lies above 0.75 m at 6.2 s, and it is carried from 4.8 to 7.3 s.";

/// One seed of one method.
struct Sample {
    load: Load,
    work: f64,
    /// Over the whole run, and over the cycle.
    costs: [f64; 2],
    /// The mean over the cycle, in percent.
    level: f64,
    /// `[time, reduction level in percent]`.
    levels: Vec<[f64; 2]>,
    speed_views: Vec<Plot>,
    merged_views: Vec<Plot>,
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) {
    let mut job = lab.example("excavator").frames(FRAME_INTERVAL);
    if lab.quick {
        job = (job.set("particles.0.sizes=Uniform(min: 0.05, max: 0.07)"))
            .set("particles.0.count=6500");
    }
    let runs = METHODS.map(|method| {
        let label = method.label().trim_end_matches("()");
        let run = |seed| {
            let job = method.apply(job.clone().seed(seed));
            lab.run_one(&format!("excavator/{label}-seed-{seed}"), &job, measure)
        };
        (0..lab.seeds_or(1)).map(run).collect::<Vec<_>>()
    });
    outcome.findings.extend(findings(&runs));
    outcome.notes.push(NOTE.into());

    let [resolved, reduced] = runs.map(|seeds| seeds.into_iter().flatten().next());
    let views = resolved.into_iter().flat_map(|sample| sample.speed_views);
    outcome.draw("1a", "The resolved cycle, by speed.", views);
    let Some(reduced) = reduced else { return };
    let levels = Plot::new("Excavator: reduction level", "time (s)", "share (%)")
        .series(Mark::Line, "h", reduced.levels)
        .series(
            Mark::Dashes,
            "merged share of the load",
            reduced.load.merged,
        )
        .including([[0.0, 0.0], [0.0, 100.0]]);
    outcome.draw("1b", "What `Aggregates()` merges.", reduced.merged_views);
    outcome.draw("1c", "How much it merges.", [levels]);
}

fn findings([resolved, reduced]: &[Vec<Option<Sample>>; 2]) -> Vec<Finding> {
    let each = |[quantity, unit]: [&'static str; 2], method: Method, value: fn(&Sample) -> f64| {
        let seeds = if method == Method::Default {
            resolved
        } else {
            reduced
        };
        Finding::new(
            quantity,
            unit,
            method.label(),
            seeds.iter().flatten().map(value),
        )
    };
    let speed_up = |quantity, window: usize| {
        let ratios = resolved.iter().zip(reduced).filter_map(|(slow, fast)| {
            Some(slow.as_ref()?.costs[window] / fast.as_ref()?.costs[window])
        });
        Finding::new(quantity, "times", Method::Aggregates.label(), ratios)
    };
    let mut findings = Vec::new();
    findings.extend(METHODS.map(|method| each(["lifted mass", "kg"], method, |run| run.load.mass)));
    findings.extend(METHODS.map(|method| each(["motor work", "J"], method, |run| run.work)));
    findings.extend([
        each(
            ["mean reduction level from 1 s", "%"],
            Method::Aggregates,
            |run| run.level,
        ),
        each(
            ["merged share of the carried load", "%"],
            Method::Aggregates,
            |run| run.load.mean_merged(),
        ),
        speed_up("speed-up", 0),
        speed_up("speed-up from 1 s", 1),
    ]);
    findings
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
    let levels = run.column("reduction_level")?.into_iter();
    Ok(Sample {
        load: Load::of(&frames)?,
        work: motor_work(&run, *WHOLE_RUN.end())?,
        costs: [run.cost(&WHOLE_RUN)?, run.cost(&CYCLE)?],
        level: 100.0 * run.level(&CYCLE)?,
        levels: levels.map(|[time, level]| [time, 100.0 * level]).collect(),
        speed_views,
        merged_views,
    })
}
