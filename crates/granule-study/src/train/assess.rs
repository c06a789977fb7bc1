//! A velocity field's errors on saved runs (Wallin and Servin, Eq. 11 and 12). The names of the fields are the keys of
//! `granule train --test`.

use std::collections::BTreeMap;
use std::path::Path;

use glam::DVec3;
use granule_format::SceneError;
use granule_measure::speed_error;
use granule_rom::{Flow, Model, Sample};
use serde::Serialize;

use super::TrainingRuns;

/// How well a model predicts the samples of some runs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// The controls' names, joined by commas. Errors are divided by the size of the largest, but by no less than a quarter
    /// of the largest in training.
    pub control: String,
    /// The errors over all runs. A mean is over every sample, and entry n of a series is the mean of the runs' nth
    /// samples.
    pub all: Errors,
    /// The errors on each run.
    pub runs: Vec<RunErrors>,
}

/// The errors on one run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RunErrors {
    /// The run's folder.
    pub folder: String,
    /// The model's errors on this run.
    #[serde(flatten)]
    pub errors: Errors,
}

/// The errors on the samples that have material in the grid and a control other than zero.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// The number of samples that count.
    pub samples: usize,
    /// The time of each entry of the series, in s.
    pub times: Vec<f64>,
    /// The density-weighted rms difference between the predicted and the measured velocity, over the control.
    pub velocity_error: TimeSeries<f64>,
    /// The root of the density-weighted granular temperature, over the control: the motion that no mean field has.
    pub temperature_error: TimeSeries<f64>,
    /// The measured and predicted loads on each body, by name.
    pub loads: BTreeMap<String, LoadErrors>,
}

/// The force on a body, in N, and then the torque about the grid's least corner, in N m.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LoadErrors {
    /// The load that the runs recorded.
    pub measured: TimeSeries<[f64; 6]>,
    /// The load that the model predicts.
    pub predicted: TimeSeries<[f64; 6]>,
}

/// A quantity over time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TimeSeries<T> {
    /// The mean over all samples, unless there are none.
    pub mean: Option<T>,
    /// A value for each time.
    pub series: Vec<T>,
}

/// The errors and loads of one sample.
struct Reading {
    /// The sample's number in its run.
    index: usize,
    time: f64,
    velocity_error: f64,
    temperature_error: f64,
    measured: Vec<[DVec3; 2]>,
    predicted: Vec<[DVec3; 2]>,
}

impl TrainingRuns {
    /// Predicts each sample from its density and controls with the model in `file`, and measures the errors.
    ///
    /// # Errors
    ///
    /// If the model or a run cannot be read, or they have different grids, controls or loads.
    pub fn assess(&self, file: &Path) -> Result<Assessment, SceneError> {
        let model = Model::load(file).map_err(|error| {
            SceneError::new(error.to_string(), "name a file that `granule train` wrote")
        })?;
        let (setup, mut flow) = (model.setup(), Flow::new(model));
        self.require_like(&setup, file)?;
        let (mut all, mut runs) = (Vec::new(), Vec::new());
        for run in &self.runs {
            let (first, mut index) = (all.len(), 0);
            run.fields.visit(|time, sample| {
                all.extend(read(&mut flow, index, time, sample));
                index += 1;
            })?;
            runs.push(RunErrors {
                folder: run.folder.display().to_string(),
                errors: summarise(&all[first..], &setup.bodies),
            });
        }
        Ok(Assessment {
            control: setup.controls.join(", "),
            all: summarise(&all, &setup.bodies),
            runs,
        })
    }
}

fn read(flow: &mut Flow, index: usize, time: f64, sample: &Sample) -> Option<Reading> {
    let speed = flow.model().reference_speed(&sample.controls)?;
    let predicted = (flow.predict_for(&sample.density, &sample.controls))
        .expect("the run has the model's grid and controls");
    let densities = || sample.density.iter().copied().map(f64::from);
    let differences = (predicted.iter().zip(&sample.velocity))
        .map(|(predicted, &measured)| predicted.distance_squared(measured).into());
    let temperatures = sample.temperature.iter().copied().map(f64::from);
    Some(Reading {
        index,
        time,
        velocity_error: speed_error(densities().zip(differences), speed)?,
        temperature_error: speed_error(densities().zip(temperatures), speed)?,
        measured: sample.loads.clone(),
        predicted: flow.loads().to_owned(),
    })
}

fn summarise(readings: &[Reading], bodies: &[String]) -> Errors {
    let mut all = Vec::from_iter(readings);
    all.sort_by_key(|reading| reading.index);
    let number = |value: fn(&Reading) -> f64| over_time(&all, |readings| mean(readings, value));
    let load = |value: &dyn Fn(&Reading) -> [DVec3; 2]| {
        over_time(&all, |readings| {
            std::array::from_fn(|part| mean(readings, |reading| value(reading)[part / 3][part % 3]))
        })
    };
    let loads = bodies.iter().enumerate().map(|(body, name)| {
        let errors = LoadErrors {
            measured: load(&|reading| reading.measured[body]),
            predicted: load(&|reading| reading.predicted[body]),
        };
        (name.clone(), errors)
    });
    Errors {
        samples: readings.len(),
        times: number(|reading| reading.time).series,
        velocity_error: number(|reading| reading.velocity_error),
        temperature_error: number(|reading| reading.temperature_error),
        loads: loads.collect(),
    }
}

/// The `mean` of all readings, and of those with each index. The readings must be sorted by index.
fn over_time<T>(readings: &[&Reading], mean: impl Fn(&[&Reading]) -> T) -> TimeSeries<T> {
    let at_each_time = readings.chunk_by(|first, second| first.index == second.index);
    TimeSeries {
        mean: (!readings.is_empty()).then(|| mean(readings)),
        series: at_each_time.map(mean).collect(),
    }
}

fn mean(readings: &[&Reading], value: impl Fn(&Reading) -> f64) -> f64 {
    readings.iter().map(|reading| value(reading)).sum::<f64>() / readings.len() as f64
}
