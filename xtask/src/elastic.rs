//! Runs of an elastic body in full and as a hybrid, for `bench` and `reproduce-paper`.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::granule::{self, Job, fingerprint};
use crate::json;
use crate::paper::{Lab, Runnable};
use crate::process::Finished;
use crate::results::Results;

const MODEL: &str = "model.gkl";

/// Glösmann's cluster of 468 particles, which are the rows from 3 to 80 of `cantilever`, and his 19 modes.
pub const PAPER_CLUSTER: [&str; 4] = [
    "--cluster",
    "Regions([Box(min: (-1, -1, 3.1), max: (6, 1, 90.6))])",
    "--modes",
    "19",
];

/// A row of Glösmann's Table 1.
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
    pub fn of(self, job: &Job) -> Job {
        job.clone()
            .set(&format!("elastic.supports.head.drive={}", self.drive))
    }
}

/// `granule train` on some runs.
struct Training {
    binary: PathBuf,
    runs: Vec<PathBuf>,
    options: Vec<String>,
}

impl Runnable for Training {
    fn fingerprint(&self) -> Result<u64> {
        let snapshots = Vec::from_iter(self.runs.iter().map(|run| run.join("snapshots.npy")));
        fingerprint(snapshots.iter(), &self.options)
    }

    fn run_into(&self, results: &Results) -> Result<Finished> {
        let mut command = Command::new(&self.binary);
        command.arg("train").args(&self.runs).args(&self.options);
        granule::run(&mut command, 1, &results.file(MODEL))
    }
}

/// The folder of a trained model.
pub struct Model {
    pub folder: Results,
    /// `model.json`.
    report: Value,
}

impl Model {
    pub fn train(lab: &Lab, name: &str, runs: &[&Results], options: &[&str]) -> Result<Self> {
        let training = Training {
            binary: lab.binary().to_owned(),
            runs: runs.iter().map(|run| run.folder().to_owned()).collect(),
            options: options.iter().map(|&option| option.to_owned()).collect(),
        };
        let folder = lab.run(name, &training)?;
        Ok(Self {
            report: json::read(&folder.file("model.json"), "")?,
            folder,
        })
    }

    /// The value at a JSON pointer into `model.json`.
    pub fn value<T: serde::de::DeserializeOwned>(&self, pointer: &str) -> Result<T> {
        json::at(&self.report, pointer).context("in model.json")
    }

    /// The sum of a key over the pieces.
    pub fn total(&self, key: &str) -> f64 {
        let pieces = self.report["pieces"].as_array().into_iter().flatten();
        pieces.filter_map(|piece| piece[key].as_f64()).sum()
    }

    /// Repeats the job of `full` as a hybrid. There is no trial if that diverges.
    pub fn test(&self, lab: &Lab, name: &str, job: &Job, full: &Results) -> Result<Option<Trial>> {
        let hybrid = match lab.run(name, &job.clone().karhunen_loeve(self.folder.file(MODEL))) {
            Err(error) if format!("{error:#}").contains("the motion has diverged") => {
                return Ok(None);
            }
            run => run?,
        };
        let mut command = Command::new(lab.binary());
        command
            .arg("compare")
            .args([full.folder(), hybrid.folder()])
            .arg("--out")
            .arg(hybrid.file("comparison"));
        let comparison: Value = serde_json::from_slice(&command.arg("--json").output()?.stdout)
            .context("`granule compare` failed")?;
        let number = |pointer| json::at::<f64>(&comparison, pointer).context("in the comparison");
        Ok(Some(Trial {
            error: number("/motion/relative")?,
            functional: number("/motion/functional")?,
            seconds: [
                number("/wall_seconds/other")?,
                number("/wall_seconds/reference")?,
            ],
            whole_seconds: [
                hybrid.summary("/wall_seconds")?,
                full.summary("/wall_seconds")?,
            ],
            estimated_error: hybrid.summary("/hybrid/estimated_error")?,
            has_warned: hybrid
                .summary::<Option<f64>>("/hybrid/trusted_until")?
                .is_some(),
        }))
    }
}

/// A hybrid's run against the full model's.
#[derive(Clone, Copy)]
pub struct Trial {
    /// The rms error over the rms displacement.
    pub error: f64,
    /// Glösmann's Eq. 30.
    pub functional: f64,
    /// Of the hybrid and of the full model: the steps with the monitor, and the whole run.
    pub seconds: [f64; 2],
    pub whole_seconds: [f64; 2],
    pub estimated_error: f64,
    pub has_warned: bool,
}
