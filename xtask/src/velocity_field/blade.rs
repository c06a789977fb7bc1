//! The example `bulldozer`: one cut, or one whole cycle, in a bed that no training run had.

use anyhow::{Context, Result};

use super::UNSEEN_SEED;
use super::prediction::{Loads, Prediction};
use super::surfaces::Surfaces;
use super::training::Training;
use crate::granule::Job;
use crate::paper::Lab;
use crate::results::{Costs, Results};

/// The name of the built-in example, of the experiment and of its folder.
pub const NAME: &str = "bulldozer";

/// The settings of the reduced run: the keys of `VelocityField` besides `model`, and the time step in s.
pub const REDUCED: &str = "resolved: Adaptive(depth: 0)";
pub const REDUCED_STEP: f64 = 0.03;

/// The overrides with which the campaign makes its starting beds.
const NEW_BED: [&str; 3] = ["duration=1.5", "controls.speed=0", "fields=None"];
const SPEED: &str = "controls.speed=1";
/// How long the cut lasts in s: quick, usual and full.
const CUT_SECONDS: [f64; 3] = [2.0, 7.0, 7.0];

/// A cycle that the cycle's campaign does not have: the blade is lowered, cuts, is lifted, and backs away.
const CYCLE: [&str; 3] = [
    "controls.speed=Table([(5, 1), (6, -1)])",
    "controls.lowering=Table([(1, 0), (1.5, 0.15), (2, 0.15), (2.5, 0), (4.2, 0), (4.7, -0.35), (5.7, -0.35), (6.2, 0)])",
    r#"joints.ram.motor=Speed(speed: Control(name: "lowering"), force_limit: 30000)"#,
];
const CYCLE_SECONDS: f64 = 8.0;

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
    /// The loads on the blade, as measured in the resolved run and as predicted from that run's densities.
    pub loads: Loads,
    pub runs: [Results; 2],
    /// The mean of each run's own horizontal force on the blade, in N.
    pub forces: [f64; 2],
    /// The surfaces of both runs at the end.
    pub surfaces: Surfaces,
    /// The mean share of the particles that is carried.
    pub level: f64,
    pub costs: Costs,
}

pub fn train(lab: &Lab) -> Result<Training> {
    let overrides = lab.size([&QUICK_CAMPAIGN[..], &[], &FULL_CAMPAIGN]);
    Training::sweep(lab, NAME, "bulldozer-campaign", overrides)
}

pub fn train_cycle(lab: &Lab) -> Result<Training> {
    let campaign = crate::scene("learned/blade-cycle-campaign.ron");
    Training::sweep(lab, "blade-cycle", &campaign.to_string_lossy(), &[])
}

impl Cut {
    /// Runs the straight cut with and without the model. `seed` counts from 0.
    pub fn measure(lab: &Lab, training: &Training, seed: usize) -> Result<Self> {
        Self::drive(lab, training, seed, "cut", &[SPEED], lab.size(CUT_SECONDS))
    }

    /// Runs the whole cycle with and without the model.
    pub fn measure_cycle(lab: &Lab, training: &Training) -> Result<Self> {
        Self::drive(lab, training, 0, "cycle", &CYCLE, CYCLE_SECONDS)
    }

    fn drive(
        lab: &Lab,
        training: &Training,
        seed: usize,
        label: &str,
        controls: &[&str],
        seconds: f64,
    ) -> Result<Self> {
        let run = |name: &str, job: &Job| lab.run(&format!("{NAME}/{name}-seed-{seed}"), job);
        let bed = lab.example(NAME).seed(UNSEEN_SEED + seed).set_all(&NEW_BED);
        let bed = run("start", &bed.set_all(lab.if_quick(&QUICK_BED)))?;

        let run = |name: &str, job: &Job| run(&format!("{label}-{name}"), job);
        let job = lab.example(NAME).starting_from(0, bed.file("final.csv"));
        let job = job.set_all(controls).duration(seconds);
        let mut prediction = Prediction::test(lab, &training.model, &run("resolved", &job)?)?;
        let loads =
            (prediction.loads.remove("blade")).context("the model has no load on the blade")?;

        let job = job.set("fields=None");
        let resolved = run("resolved-timed", &job)?;
        let job = job.velocity_field(&training.model.file, REDUCED);
        let reduced = run("reduced-timed", &job.time_step(REDUCED_STEP))?;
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

    /// The mean horizontal force on the blade as predicted and as measured, in N.
    pub fn tested_forces(&self) -> [f64; 2] {
        [self.loads.predicted.mean[0], self.loads.measured.mean[0]]
    }
}
