//! The example `pile-discharge`: a new pile drawn down, the example as it is, and a shut outlet.

use anyhow::{Result, ensure};

use super::exits::Exits;
use super::prediction::Prediction;
use super::training::Training;
use super::{UNSEEN_SEED, surfaces};
use crate::granule::Job;
use crate::paper::Lab;
use crate::results::{Costs, Results};
use crate::snapshot::Snapshot;
use crate::statistics::{greatest, mean};

/// The name of the built-in example, of the experiment and of its folder.
pub const NAME: &str = "pile-discharge";

/// The keys of `VelocityField`, beside `model`, in the fully reduced runs and the adaptive ones.
pub const FULLY_REDUCED: &str = "resolved: None";
pub const ADAPTIVE: &str = "resolved: Adaptive()";

/// The overrides with which the campaign makes its starting piles, but with a feed that none of those has.
const NEW_PILE: [&str; 5] = [
    "duration=22",
    "controls.outflow=0",
    "particles.0.until=18",
    "particles.0.rate=KilogramsPerSecond(3800)",
    "particles.0.region=Box(min: (-0.5, 0, 11.5), max: (2.5, 0.8, 12.5))",
];
const OUTFLOW: &str = "controls.outflow=0.5";
/// How long each test lasts in s: quick, usual and full.
const DISCHARGE_SECONDS: [f64; 3] = [10.0, 70.0, 70.0];
const SHUT_SECONDS: [f64; 3] = [1.0, 10.0, 10.0];
/// The time between the frames that exits are read from, in s.
const FRAME_INTERVAL: f64 = 0.5;
/// The length of the periodic cell along y, in m.
pub const SLICE: f64 = 0.8;

const QUICK_SIZES: &str = "particles.0.sizes=Single(0.38)";
const QUICK_PILE: [&str; 3] = [QUICK_SIZES, "duration=7", "particles.0.until=4"];
const QUICK_GRID: &str = "fields.voxels=(20, 1, 12)";
const QUICK_EXAMPLE: [&str; 3] = [
    QUICK_SIZES,
    "duration=12",
    "controls.outflow=Table([(7, 0), (8, 0.3)])",
];
const QUICK_CAMPAIGN: [&str; 7] = [
    r#"states.set."particles.0.sizes"=Single(0.38)"#,
    r#"states.set."particles.0.until"=4"#,
    "states.set.duration=7",
    r#"states.vary=[List({"particles.0.rate": [KilogramsPerSecond(3000), KilogramsPerSecond(4400)]})]"#,
    r#"runs.set."fields.voxels"=(20, 1, 12)"#,
    "runs.set.duration=8",
    "runs.vary.0.count=4",
];
/// Each of the ten piles with 15 seeds makes the paper's 150 states.
const FULL_CAMPAIGN: [&str; 2] = [
    r#"states.vary.1=List({"seed": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]})"#,
    "runs.vary.0.count=2500",
];

/// A trained model, and a pile that it has not seen.
pub struct Pile<'a> {
    lab: &'a Lab,
    training: &'a Training,
    seed: usize,
    start: Results,
}

/// The new pile, drawn down by the fully reduced model and the resolved one.
pub struct Discharge {
    /// The resolved run, with its fields.
    pub reference: Results,
    pub prediction: Prediction,
    pub frames: [Vec<Snapshot>; 2],
    pub exits: Exits,
    pub costs: Costs,
}

/// The example, filled and drawn down by the adaptive model and the resolved one.
pub struct Cycle {
    pub runs: [Results; 2],
    pub frames: [Vec<Snapshot>; 2],
    /// `[time, surface-height error]`.
    pub errors: Vec<[f64; 2]>,
    /// The mean share of the particles that is carried.
    pub level: f64,
    pub costs: Costs,
}

impl Cycle {
    /// The mass that left each run, in kg.
    pub fn discharges(&self) -> Result<[f64; 2]> {
        let [adaptive, resolved] = self
            .runs
            .each_ref()
            .map(|run| run.summary("/sinks/belt/mass"));
        Ok([adaptive?, resolved?])
    }

    pub fn mean_error(&self) -> f64 {
        mean(self.errors.iter().map(|row| row[1]))
    }
}

/// The farthest that any particle moves with the outlet shut, in m.
pub struct Rest {
    pub fully_reduced: f64,
    pub adaptive: f64,
    pub resolved: f64,
}

pub fn train(lab: &Lab) -> Result<Training> {
    let overrides = lab.size([&QUICK_CAMPAIGN[..], &[], &FULL_CAMPAIGN]);
    Training::sweep(lab, NAME, "pile-campaign", overrides)
}

impl<'a> Pile<'a> {
    /// Pours a new pile with the resolved model. `seed` counts from 0.
    pub fn pour(lab: &'a Lab, training: &'a Training, seed: usize) -> Result<Self> {
        let job = example(lab).seed(UNSEEN_SEED + seed).set_all(&NEW_PILE);
        let job = job.set_all(lab.if_quick(&QUICK_PILE));
        Ok(Self {
            lab,
            training,
            seed,
            start: lab.run(&format!("{NAME}/start-seed-{seed}"), &job)?,
        })
    }

    pub fn discharge(&self) -> Result<Discharge> {
        let drawn = |job| self.on_new_pile(job, DISCHARGE_SECONDS).set(OUTFLOW);
        let resolved = drawn(example(self.lab));
        let reduced = self.reduce(resolved.clone(), FULLY_REDUCED);
        let with_fields = drawn(self.lab.example(NAME)).set_all(self.lab.if_quick(&[QUICK_GRID]));

        let reference = self.run("discharge-resolved", &with_fields.frames(FRAME_INTERVAL))?;
        let recorded = self.run("discharge-reduced", &reduced.clone().frames(FRAME_INTERVAL))?;
        let frames = [recorded.frames()?, reference.frames()?];
        Ok(Discharge {
            prediction: Prediction::test(self.lab, &self.training.model, &reference)?,
            reference,
            exits: Exits::of([&frames[0], &frames[1]]),
            frames,
            costs: Costs::of([
                &self.run("discharge-reduced-timed", &reduced)?,
                &self.run("discharge-resolved-timed", &resolved)?,
            ])?,
        })
    }

    pub fn cycle(&self) -> Result<Cycle> {
        let job = example(self.lab).seed(self.seed).set("output.frames=true");
        let job = job.set_all(self.lab.if_quick(&QUICK_EXAMPLE));
        let resolved = self.run("cycle-resolved", &job)?;
        let adaptive = self.run("cycle-adaptive", &self.reduce(job, ADAPTIVE))?;
        let frames = [adaptive.frames()?, resolved.frames()?];
        Ok(Cycle {
            errors: surfaces::errors([&frames[0], &frames[1]])?,
            frames,
            level: adaptive.summary("/mean_reduction_level")?,
            costs: Costs::of([&adaptive, &resolved])?,
            runs: [adaptive, resolved],
        })
    }

    pub fn rest(&self) -> Result<Rest> {
        let job = (self.on_new_pile(example(self.lab), SHUT_SECONDS)).set("controls.outflow=0");
        let before = self.start.last()?.balls;
        let farthest = |name: &str, job: Job| {
            let after = self.run(name, &job)?.last()?.balls;
            ensure!(
                after.len() == before.len(),
                "particles left through the shut outlet in {name}"
            );
            Ok(greatest(before.iter().zip(&after).map(|(from, to)| {
                let shift = to.position - from.position;
                let along_cell = shift.y - SLICE * (shift.y / SLICE).round();
                shift.with_y(along_cell).length()
            })))
        };
        Ok(Rest {
            fully_reduced: farthest("shut-reduced", self.reduce(job.clone(), FULLY_REDUCED))?,
            adaptive: farthest("shut-adaptive", self.reduce(job.clone(), ADAPTIVE))?,
            resolved: farthest("shut-resolved", job)?,
        })
    }

    /// Starts `job` from the new pile, which replaces the emitter. `seconds` has the quick, usual and full durations.
    fn on_new_pile(&self, job: Job, seconds: [f64; 3]) -> Job {
        (job.starting_from(0, self.start.file("final.csv"))).duration(self.lab.size(seconds))
    }

    fn reduce(&self, job: Job, settings: &str) -> Job {
        job.velocity_field(&self.training.model.file, settings)
    }

    fn run(&self, name: &str, job: &Job) -> Result<Results> {
        (self.lab).run(&format!("{NAME}/{name}-seed-{}", self.seed), job)
    }
}

fn example(lab: &Lab) -> Job {
    lab.example(NAME).set("fields=None")
}
