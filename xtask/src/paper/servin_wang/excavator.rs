//! An excavator digs, lifts and dumps gravel: Figure 1.

use anyhow::Result;
use granule_report::{Mark, Plot};

use super::method::Method;
use crate::excavator::{CYCLE, FRAME_INTERVAL, LIFTED, Load, WHOLE_RUN, motor_work};
use crate::paper::finding::Finding;
use crate::paper::{Figure, Lab, Outcome};
use crate::results::Results;
use crate::snapshot::{self, Snapshot};

const METHODS: [Method; 2] = [Method::Default, Method::Aggregates];
const MACHINE: [&str; 3] = ["boom", "arm", "bucket"];
/// The times of the side views, s: digging, closing the bucket, carrying and dumping.
const MOMENTS: [f64; 4] = [3.0, 4.4, LIFTED, 8.2];
/// The side views show the particles within this distance of the bucket's middle plane, m.
const SLICE: f64 = 0.05;
/// The least speed of each class in m/s, its label, and how many of a plot's colours to pass over
/// before it, so that they run from blue to red as the paper's do.
const SPEEDS: [(f64, &str, usize); 4] = [
    (0.0, "under 0.01 m/s", 0),
    (0.01, "0.01 to 0.1 m/s", 2),
    (0.1, "0.1 to 0.3 m/s", 1),
    (0.3, "over 0.3 m/s", 3),
];

const NOTE: &str = "The paper's Figure 1 is an illustration: it gives no scene and no numbers, so the excavator has \
    nothing to be compared with. The scene is the built-in `excavator`, and its runs go one at a time from the same fill. \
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

pub fn reproduce(lab: &Lab, outcome: &mut Outcome) {
    let mut job = lab.example("excavator").frames(FRAME_INTERVAL);
    if lab.quick {
        job = (job.set("particles.0.sizes=Uniform(min: 0.05, max: 0.07)"))
            .set("particles.0.count=4250");
    }
    let runs = METHODS.map(|method| {
        let label = method.label().trim_end_matches("()");
        let run = |seed| {
            let job = method.apply(job.clone().seed(seed));
            lab.run_alone(&format!("excavator/{label}-seed-{seed}"), &job, measure)
        };
        (0..lab.seeds(1)).map(run).collect::<Vec<_>>()
    });
    outcome.findings.extend(findings(&runs));
    outcome.notes.push(NOTE.into());

    let [resolved, reduced] = runs.map(|seeds| seeds.into_iter().flatten().next());
    outcome.figures.extend(resolved.map(|sample| Figure {
        name: "figure-1-excavator-speed",
        plots: sample.speed_views,
    }));
    let Some(reduced) = reduced else { return };
    let levels = Plot::new("Excavator: reduction level", "time (s)", "share (%)")
        .series(Mark::Line, "h", reduced.levels)
        .series(
            Mark::Dashes,
            "merged share of the load",
            reduced.load.merged,
        )
        .including([[0.0, 0.0], [0.0, 100.0]]);
    outcome.figures.extend([
        Figure {
            name: "figure-1-excavator-merged",
            plots: reduced.merged_views,
        },
        Figure {
            name: "figure-1-excavator-level",
            plots: vec![levels],
        },
    ]);
}

fn findings([resolved, reduced]: &[Vec<Option<Sample>>; 2]) -> Vec<Finding> {
    let finding = |[quantity, unit]: [&'static str; 2], method: Method, values| Finding {
        experiment: "excavator",
        quantity,
        unit,
        method: method.label(),
        paper: None,
        values,
    };
    let each = |name, method, value: fn(&Sample) -> f64| {
        let seeds = if method == Method::Default {
            resolved
        } else {
            reduced
        };
        finding(name, method, seeds.iter().flatten().map(value).collect())
    };
    let speed_up = |quantity, window: usize| {
        let ratios = resolved.iter().zip(reduced).filter_map(|(slow, fast)| {
            Some(slow.as_ref()?.costs[window] / fast.as_ref()?.costs[window])
        });
        finding([quantity, "times"], Method::Aggregates, ratios.collect())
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
        speed_views.push(speed_view(frame, &machine));
        merged_views.push(merged_view(frame, &machine));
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

fn speed_view(frame: &Snapshot, machine: &[[f64; 2]]) -> Plot {
    let class_of = |index: usize| {
        let speed = frame.velocities[index].length();
        SPEEDS.iter().rposition(|class| speed >= class.0)
    };
    let mut plot = side_view("Resolved", frame);
    for (class, &(_, label, passed)) in SPEEDS.iter().enumerate() {
        plot = (0..passed).fold(plot, |plot, _| plot.series(Mark::Dots, "", []));
        let members = slice(frame, |index| class_of(index) == Some(class));
        plot = plot.series(Mark::Dots, label, members);
    }
    plot.series(Mark::Line, "machine", machine.to_vec())
}

fn merged_view(frame: &Snapshot, machine: &[[f64; 2]]) -> Plot {
    side_view("Aggregates()", frame)
        .series(
            Mark::Dots,
            "merged",
            slice(frame, |index| frame.merged[index]),
        )
        .series(
            Mark::Dots,
            "free",
            slice(frame, |index| !frame.merged[index]),
        )
        .series(Mark::Line, "machine", machine.to_vec())
}

fn side_view(model: &str, frame: &Snapshot) -> Plot {
    Plot::new(
        &format!("{model}, at {:.1} s", frame.time),
        "x (m)",
        "z (m)",
    )
    .including([[-0.3, 0.0], [2.3, 1.9]])
    .equal_axes()
}

/// `[x, z]` of the particles in the slice whose index is wanted.
fn slice(frame: &Snapshot, is_wanted: impl Fn(usize) -> bool) -> Vec<[f64; 2]> {
    (frame.balls.iter().enumerate())
        .filter(|(index, ball)| ball.position.y.abs() < SLICE && is_wanted(*index))
        .map(|(_, ball)| [ball.position.x, ball.position.z])
        .collect()
}
