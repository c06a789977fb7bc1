//! The example `bulldozer`: one cut through a bed that no training run had.

use anyhow::{Context, Result};

use super::cost::Costs;
use super::prediction::{Loads, Prediction};
use super::surfaces::Surfaces;
use super::training::Training;
use super::{UNSEEN_SEED, with_all};
use crate::granule::Job;
use crate::paper::Lab;
use crate::results::Results;

/// Of the example, the experiment and its folder.
pub const NAME: &str = "bulldozer";

/// The keys of `VelocityField` beside `model`, and the step in s, of the reduced run.
pub const REDUCED: &str = "resolved: Adaptive(depth: 0)";
pub const REDUCED_STEP: f64 = 0.03;

/// The recipe of the campaign's states.
const NEW_BED: [&str; 3] = ["duration=1.5", "controls.speed=0", "fields=None"];
const SPEED: &str = "controls.speed=1";
/// How long the cut lasts in s: quick, usual and full.
const CUT_SECONDS: [f64; 3] = [2.0, 7.0, 7.0];

const QUICK_BED: [&str; 3] = [
    "duration=0.6",
    "particles.0.count=1000",
    "particles.0.sizes=Uniform(min: 0.22, max: 0.26)",
];
const QUICK_CAMPAIGN: [&str; 6] = [
    "states.set.duration=0.6",
    r#"states.set."particles.0.count"=1000"#,
    r#"states.set."particles.0.sizes"=Uniform(min: 0.22, max: 0.26)"#,
    "runs.set.duration=2",
    "runs.vary.0.count=3",
    r#"runs.vary.0.ranges."controls.speed"=(0.8, 1.2)"#,
];
const FULL_CAMPAIGN: [&str; 1] = ["runs.vary.0.count=250"];

pub struct Cut {
    pub prediction: Prediction,
    /// On the blade, from the resolved run's densities.
    pub loads: Loads,
    pub runs: [Results; 2],
    /// The mean of each run's own horizontal force on the blade, N.
    pub forces: [f64; 2],
    /// At the end.
    pub surfaces: Surfaces,
    /// The mean share of the particles that is carried.
    pub level: f64,
    pub costs: Costs,
}

pub fn train(lab: &Lab) -> Result<Training> {
    let overrides = lab.size([&QUICK_CAMPAIGN[..], &[], &FULL_CAMPAIGN]);
    Training::sweep(lab, NAME, "bulldozer-campaign", overrides)
}

impl Cut {
    /// Seeds count from 0.
    pub fn measure(lab: &Lab, training: &Training, seed: usize) -> Result<Self> {
        let run = |name: &str, job: &Job| lab.run(&format!("{NAME}/{name}-seed-{seed}"), job);
        let bed = with_all(lab.example(NAME).seed(UNSEEN_SEED + seed), &NEW_BED);
        let bed = run("start", &with_all(bed, lab.size([&QUICK_BED, &[], &[]])))?;

        let seconds = lab.size(CUT_SECONDS);
        let job = lab.example(NAME).starting_from(0, bed.file("final.csv"));
        let job = job.set(SPEED).duration(seconds);
        let mut prediction = Prediction::test(lab, &training.model, &run("cut-resolved", &job)?)?;
        let loads =
            (prediction.loads.remove("blade")).context("the model has no load on the blade")?;

        let job = job.set("fields=None");
        let resolved = run("cut-resolved-timed", &job)?;
        let job = job.velocity_field(training.model.file.clone(), REDUCED);
        let reduced = run(
            "cut-reduced-timed",
            &job.set(&format!("time_step={REDUCED_STEP}")),
        )?;
        let force = |run: &Results| run.mean("force_blade_x", &(0.0..=seconds));
        Ok(Self {
            prediction,
            loads,
            forces: [force(&reduced)?, force(&resolved)?],
            surfaces: Surfaces::of([&reduced.last()?, &resolved.last()?])?,
            level: reduced.summary("/mean_reduction_level")?,
            costs: Costs::of([&reduced, &resolved])?,
            runs: [reduced, resolved],
        })
    }

    /// The mean horizontal force on the blade as predicted and as measured, N.
    pub fn tested_forces(&self) -> [f64; 2] {
        [self.loads.predicted.mean[0], self.loads.measured.mean[0]]
    }
}
