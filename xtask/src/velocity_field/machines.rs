//! Machines other than the paper's. Each is trained by its campaign in `xtask/scenes/learned/`, and tested from a new state
//! with its own controls. No rule or constant of the method was chosen on the last two.

use std::collections::BTreeMap;

use anyhow::Result;
use glam::DVec3;
use granule_measure::Ball;
use serde::Deserialize;

use super::exits::Exits;
use super::pile::{ADAPTIVE, FULLY_REDUCED};
use super::training::Training;
use super::{UNSEEN_SEED, surfaces};
use crate::granule::Job;
use crate::paper::Lab;
use crate::results::{Costs, Results};
use crate::statistics::mean;

/// The time between the frames that exits and surfaces are read from, in s.
const FRAME_INTERVAL: f64 = 0.25;

/// The density of the bucket's particles, in kg/m³.
const GRAVEL_DENSITY: f64 = 2600.0;

pub struct Machine {
    pub name: &'static str,
    /// The overrides that switch its controls off.
    at_rest: &'static [&'static str],
    /// The box that holds its load at the end. Of a machine without one, the discharge into any sinks is measured.
    holds: Option<[[f64; 3]; 2]>,
}

pub const MACHINES: [Machine; 6] = [
    Machine {
        name: "round-silo",
        at_rest: &["controls.outflow=0"],
        holds: None,
    },
    Machine {
        name: "two-outlets",
        at_rest: &["controls.narrow=0", "controls.wide=0"],
        holds: None,
    },
    Machine {
        name: "bucket",
        at_rest: &["controls.speed=0"],
        // The bucket has driven 1.47 m.
        holds: Some([[1.02, -0.25, 0.15], [1.47, 0.25, 2.0]]),
    },
    Machine {
        name: "belt-feeder",
        at_rest: &["controls.speed=0"],
        holds: None,
    },
    Machine {
        name: "insert-bin",
        at_rest: &["controls.outflow=0"],
        holds: None,
    },
    Machine {
        name: "drum",
        at_rest: &["controls.turning=0"],
        holds: None,
    },
];

/// One run of a machine against the resolved one.
pub struct Trial {
    /// For each sink, or for the load: the mass in this run and in the resolved one, in kg.
    pub masses: Vec<(String, [f64; 2])>,
    /// The surface-height error, as a mean over the frames.
    pub surface: f64,
    /// The error of the times at which the same particles leave, if any do.
    pub exits: Option<f64>,
    pub costs: Costs,
}

pub struct Trials {
    pub fully_reduced: Trial,
    pub adaptive: Trial,
    /// A second resolved run with a slightly shorter step, which shows the error that chance alone gives.
    pub twin: Trial,
}

impl Machine {
    pub fn measure(&self, lab: &Lab) -> Result<Trials> {
        let name = self.name;
        let campaign = crate::scene(&format!("learned/{name}-campaign.ron"));
        let training = Training::sweep(lab, name, &campaign.to_string_lossy(), &[])?;
        let scene = lab.job(&format!("learned/{name}.ron")).set("fields=None");
        let settle = (scene.clone().seed(UNSEEN_SEED).duration(1.5)).set_all(self.at_rest);
        let start = lab.run(&format!("{name}/start"), &settle)?;
        let job = scene.starting_from(0, start.file("final.csv"));

        let run = |label: &str, job: Job| {
            let timed = lab.run(&format!("{name}/{label}-timed"), &job)?;
            let recorded = lab.run(&format!("{name}/{label}"), &job.frames(FRAME_INTERVAL))?;
            anyhow::Ok((recorded.frames()?, timed))
        };
        let (resolved_frames, resolved) = run("resolved", job.clone())?;
        let trial = |label: &str, job: Job| {
            let (frames, timed) = run(label, job)?;
            let both = [&frames[..], &resolved_frames];
            let exits = Exits::of(both);
            let masses =
                (self.masses(&timed)?.into_iter()).zip(self.masses(&resolved)?.into_values());
            anyhow::Ok(Trial {
                masses: Vec::from_iter(masses.map(|((name, own), other)| (name, [own, other]))),
                surface: mean(surfaces::errors(both)?.iter().skip(1).map(|row| row[1])),
                exits: exits.pairs().next().map(|_| exits.error()),
                costs: Costs::of([&timed, &resolved])?,
            })
        };
        let reduced = |settings| job.clone().velocity_field(&training.model.file, settings);
        Ok(Trials {
            fully_reduced: trial("reduced", reduced(FULLY_REDUCED))?,
            adaptive: trial("adaptive", reduced(ADAPTIVE))?,
            twin: trial("twin", job.clone().set("solver.accuracy=1.05"))?,
        })
    }

    fn masses(&self, run: &Results) -> Result<BTreeMap<String, f64>> {
        #[derive(Deserialize)]
        struct Sink {
            mass: f64,
        }
        let Some([min, max]) = self.holds.map(|corners| corners.map(DVec3::from)) else {
            let sinks: BTreeMap<String, Sink> = run.summary("/sinks")?;
            let discharge =
                |(name, sink): (String, Sink)| (format!("discharge to {name}"), sink.mass);
            return Ok(sinks.into_iter().map(discharge).collect());
        };
        let balls = run.last()?.balls;
        let is_held = |ball: &&Ball| ball.position.clamp(min, max) == ball.position;
        let volume: f64 = balls.iter().filter(is_held).map(|ball| ball.mass).sum();
        Ok(BTreeMap::from([("load".into(), GRAVEL_DENSITY * volume)]))
    }
}
