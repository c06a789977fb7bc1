//! From a built-in campaign to a model: `granule sweep`, then `granule train`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::granule::Job;
use crate::paper::{Lab, RUNS_AT_ONCE};
use crate::results::Results;
use crate::{json, process};

const MODEL: &str = "model.gvf";

/// A finished campaign, and the model that is fitted to all of it.
pub struct Training {
    pub states: Vec<PathBuf>,
    pub runs: Vec<PathBuf>,
    pub model: Model,
    /// The stepping time of every state and run, and the time of the fit.
    pub seconds: f64,
}

/// A model's file, and what `model.json` says of it.
#[derive(Deserialize)]
pub struct Model {
    #[serde(skip)]
    pub file: PathBuf,
    pub scores: Scores,
    fit_seconds: f64,
}

#[derive(Deserialize)]
pub struct Scores {
    pub runs: usize,
    pub field: Vec<Score>,
    pub loads: Option<Vec<Score>>,
}

/// The coefficient of determination R² at one ridge penalty λ.
#[derive(Deserialize)]
pub struct Score {
    pub penalty: f64,
    pub training: Option<f64>,
    pub held_out: Option<f64>,
}

impl Training {
    /// Runs what is left of `campaign` in the experiment's folder, and trains a model on it.
    pub fn sweep(lab: &Lab, experiment: &str, campaign: &str, overrides: &[&str]) -> Result<Self> {
        let folder = lab.folder().join(experiment).join("campaign");
        let mut command = Command::new(lab.binary());
        command.args(["sweep", campaign, "--quiet", "--threads"]);
        command.arg(RUNS_AT_ONCE.to_string());
        command.arg("--out").arg(&folder);
        command.args(overrides.iter().flat_map(|value| ["--set", value]));
        let name = format!("{experiment}/campaign");
        let was_done = folder.join("results.csv").exists();
        let seconds = lab.on_all_cores(|| process::run(&mut command))?.seconds;
        eprintln!("{name}: {seconds:.1} s on {RUNS_AT_ONCE} cores");

        let states = numbered_folders(&folder.join("states"))?;
        let runs = numbered_folders(&folder.join("runs"))?;
        let stepping = (states.iter().chain(&runs))
            .map(|run| Results::at(run.clone()).stepping_seconds())
            .sum::<Result<f64>>()?;
        lab.add_cost(&name, stepping, was_done);
        let model = Model::fit(lab, &format!("{experiment}/model"), &runs)?;
        Ok(Self {
            seconds: stepping + model.fit_seconds,
            states,
            runs,
            model,
        })
    }
}

impl Model {
    /// Trains on `runs` into the lab's folder `name`, unless that has been done.
    pub fn fit(lab: &Lab, name: &str, runs: &[PathBuf]) -> Result<Self> {
        let results = lab.run(name, &Job::train(lab.binary(), runs, "sweep.json", MODEL))?;
        Ok(Self {
            file: results.file(MODEL),
            ..json::read(&results.file("model.json"), "")?
        })
    }
}

fn numbered_folders(parent: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(parent).with_context(|| format!("cannot list {}", parent.display()))?;
    let mut folders = Vec::new();
    for entry in entries {
        let entry = entry?;
        if entry.file_name().to_string_lossy().parse::<usize>().is_ok() {
            folders.push(entry.path());
        }
    }
    folders.sort();
    Ok(folders)
}
