//! Runs of an elastic body in full and as a hybrid, for `bench` and `reproduce-paper`.

use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::granule::Job;
use crate::paper::Lab;
use crate::results::{Costs, Results};
use crate::{json, process};

const MODEL: &str = "model.gkl";

/// Options of `granule train` for Glösmann's cluster of 468 particles (rows 3 to 80 of `cantilever`) and his 19 modes.
pub const PAPER_CLUSTER: [&str; 4] = [
    "--cluster",
    "Regions([Box(min: (-1, -1, 3.1), max: (6, 1, 90.6))])",
    "--modes",
    "19",
];

/// A motion of the beam's driven end: one row of Glösmann's Table 1.
#[derive(Clone, Copy)]
pub struct Excitation {
    pub name: &'static str,
    drive: &'static str,
}

/// The amplitudes are 3, √3 and ∛3 times the neutral distance.
pub const EXCITATIONS: [Excitation; 5] = [
    Excitation {
        name: "sine-0.2",
        drive: "Sine(amplitude: (3.367386, 0, 0), frequency: 0.2)",
    },
    Excitation {
        name: "sine-0.4",
        drive: "Sine(amplitude: (1.944161, 0, 0), frequency: 0.4)",
    },
    Excitation {
        name: "sine-0.8",
        drive: "Sine(amplitude: (1.618870, 0, 0), frequency: 0.8)",
    },
    Excitation {
        name: "step",
        drive: "Step(amplitude: (1.618870, 0, 0), rise: 0.1)",
    },
    Excitation {
        name: "triangle",
        drive: "Triangle(amplitude: (1.618870, 0, 0), frequency: 0.65)",
    },
];

impl Excitation {
    pub fn apply(self, job: &Job) -> Job {
        job.clone()
            .set(&format!("elastic.supports.head.drive={}", self.drive))
    }
}

/// A trained Karhunen-Loève model.
pub struct Model {
    pub folder: Results,
    /// The contents of `model.json`.
    report: Value,
}

impl Model {
    pub fn train(lab: &Lab, name: &str, runs: &[&Results], options: &[&str]) -> Result<Self> {
        let runs = Vec::from_iter(runs.iter().map(|run| run.folder().to_owned()));
        let job = Job::train(lab.binary(), &runs, "snapshots.npy", MODEL);
        let folder = lab.run(name, &job.arguments(options))?;
        Ok(Self {
            report: json::read(&folder.file("model.json"), "")?,
            folder,
        })
    }

    /// The value at a JSON pointer into `model.json`.
    pub fn value<T: serde::de::DeserializeOwned>(&self, pointer: &str) -> Result<T> {
        json::at(&self.report, pointer).context("in model.json")
    }

    /// The sum of one key of `model.json` over the pieces of the cluster.
    pub fn total(&self, key: &str) -> f64 {
        let pieces = self.report["pieces"].as_array().into_iter().flatten();
        pieces.filter_map(|piece| piece[key].as_f64()).sum()
    }

    /// Runs `job` as a hybrid, and compares it with the run `full`. Returns `None` if the hybrid diverges.
    pub fn test(&self, lab: &Lab, name: &str, job: &Job, full: &Results) -> Result<Option<Trial>> {
        let hybrid = match lab.run(name, &job.clone().karhunen_loeve(self.folder.file(MODEL))) {
            Err(error) if format!("{error:#}").contains("the motion has diverged") => {
                return Ok(None);
            }
            run => run?,
        };
        let mut command = Command::new(lab.binary());
        let folders = [full.folder(), hybrid.folder()];
        command.args(["compare", "--json"]).args(folders);
        let comparison = process::json(command.arg("--out").arg(hybrid.file("comparison")))?;
        let number = |pointer| json::at::<f64>(&comparison, pointer).context("in the comparison");
        let whole = |run: &Results| run.summary("/wall_seconds");
        let trusted_until: Option<f64> = hybrid.summary("/hybrid/trusted_until")?;
        Ok(Some(Trial {
            error: number("/motion/relative")?,
            functional: number("/motion/functional")?,
            stepping: Costs {
                reduced: number("/wall_seconds/other")?,
                resolved: number("/wall_seconds/reference")?,
            },
            whole_seconds: [whole(&hybrid)?, whole(full)?],
            estimated_error: hybrid.summary("/hybrid/estimated_error")?,
            has_warned: trusted_until.is_some(),
        }))
    }
}

/// How a hybrid's run compares with the full model's.
#[derive(Clone, Copy)]
pub struct Trial {
    /// The rms error in displacement, divided by the rms displacement.
    pub error: f64,
    /// The error functional `J_e` of Glösmann's Eq. 30.
    pub functional: f64,
    /// The stepping times, which include the hybrid's error monitor.
    pub stepping: Costs,
    /// The wall times of the whole hybrid run and of the whole full run, in s.
    pub whole_seconds: [f64; 2],
    pub estimated_error: f64,
    pub has_warned: bool,
}
