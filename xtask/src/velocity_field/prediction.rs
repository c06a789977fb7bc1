//! What `granule train --test` says of a model, on one resolved run.

use std::collections::BTreeMap;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::training::Model;
use crate::paper::Lab;
use crate::results::Results;

#[derive(Deserialize)]
pub struct Prediction {
    /// Of the entries of every history, s.
    times: Vec<f64>,
    /// Weighted by density, and relative to the control.
    pub velocity_error: History<f64>,
    pub temperature_error: History<f64>,
    pub loads: BTreeMap<String, Loads>,
}

#[derive(Deserialize)]
pub struct History<T> {
    pub mean: T,
    series: Vec<T>,
}

/// The force on a body in N, and then the torque.
#[derive(Deserialize)]
pub struct Loads {
    pub predicted: History<[f64; 6]>,
    pub measured: History<[f64; 6]>,
}

#[derive(Deserialize)]
struct Answer {
    all: Prediction,
}

impl Prediction {
    pub fn test(lab: &Lab, model: &Model, run: &Results) -> Result<Self> {
        let mut command = Command::new(lab.binary());
        command.arg("train").arg(run.folder());
        command.arg("--test").arg(&model.file);
        let output = (command.output()).with_context(|| format!("cannot run {command:?}"))?;
        let errors = String::from_utf8_lossy(&output.stderr);
        ensure!(
            output.status.success(),
            "{command:?} failed ({}):\n{errors}",
            output.status
        );
        let answer: Answer = serde_json::from_slice(&output.stdout)
            .with_context(|| format!("reading the output of {command:?}"))?;
        Ok(answer.all)
    }

    /// One of its histories as `[time, value]`.
    pub fn curve<T>(&self, history: &History<T>, value: impl Fn(&T) -> f64) -> Vec<[f64; 2]> {
        (self.times.iter().zip(&history.series))
            .map(|(&time, entry)| [time, value(entry)])
            .collect()
    }
}
