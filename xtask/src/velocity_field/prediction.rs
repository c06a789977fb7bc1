//! What `granule train --test` says of a model, on one resolved run.

use std::collections::BTreeMap;
use std::process::Command;

use anyhow::Result;
use serde::Deserialize;

use super::training::Model;
use crate::paper::Lab;
use crate::results::Results;
use crate::{json, process};

#[derive(Deserialize)]
pub struct Prediction {
    /// The time of each entry of the histories, in s.
    times: Vec<f64>,
    /// The error in velocity, weighted by density and relative to the speed of the control.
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

impl Prediction {
    pub fn test(lab: &Lab, model: &Model, run: &Results) -> Result<Self> {
        let mut command = Command::new(lab.binary());
        command.arg("train").arg(run.folder());
        command.arg("--test").arg(&model.file);
        json::at(&process::json(&mut command)?, "/all")
    }

    /// One of the prediction's histories, as `[time, value]`.
    pub fn curve<T>(&self, history: &History<T>, value: impl Fn(&T) -> f64) -> Vec<[f64; 2]> {
        let point = |(&time, entry): (&f64, &T)| [time, value(entry)];
        self.times.iter().zip(&history.series).map(point).collect()
    }
}
