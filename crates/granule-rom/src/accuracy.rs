//! How well a model predicts the runs that it was not fitted to, and what to add if it does so poorly.

use glam::{DVec3, Vec3};
use granule_measure::speed_error;
use serde::{Deserialize, Serialize};

use crate::selection::Selection;
use crate::{Flow, Mode, Model, RomError};

/// A model is poor if its error, apart from noise, is over this share of the material's own speed.
const POOR_FIELD: f64 = 0.5;

/// It is also poor if its whole error is over this share, as the samples then hold more noise than flow.
const NOISY: f64 = 0.7;

/// A model is poor if its mean force on a body is off by over this share of the force's mean size.
const POOR_FORCE: f64 = 0.15;

/// An outlet is erratic if the mass that it took scatters between runs by over this share.
const ERRATIC: f64 = 0.05;

/// The errors of a model that was fitted without the held-out runs.
///
/// The speeds are density-weighted rms values over each sample's [reference speed](Model::reference_speed), and then
/// means over the samples of the held-out runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// The difference between the predicted and the measured velocity.
    pub error: f64,
    /// The same for the baseline, a model that ignores where the material is: each control times one fixed field.
    pub baseline_error: f64,
    /// The same for the model on the runs that it was fitted to.
    pub training_error: f64,
    /// The part of the error that changes from one sample to the next, which no model can predict.
    pub noise: f64,
    /// The material's own speed, which is the error of predicting no motion at all.
    pub speed: f64,
    /// For each body, the error of the mean predicted force, over the mean size of the measured force.
    pub force_errors: Vec<f64>,
}

/// The mean of the values that were present, or zero if none was.
#[derive(Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: Option<f64>) {
        if let Some(value) = value {
            self.count += 1.0;
            self.value += (value - self.value) / self.count;
        }
    }
}

/// Measures a model on some samples. The errors of the baseline and in training are left at zero.
pub(crate) fn measure(model: Model, samples: &Selection) -> Result<Accuracy, RomError> {
    let [mut error, mut noise, mut speed] = [Mean::default(); 3];
    let mut forces = vec![(DVec3::ZERO, 0.0); model.header.bodies.len()];
    let mut flow = Flow::new(model);
    for &run in &samples.runs {
        let mut before: Option<Vec<Vec3>> = None;
        samples.only(vec![run]).visit(|sample| {
            let predicted = (flow.predict_for(&sample.density, &sample.controls))
                .expect("the sample has been checked");
            for ((misfit, size), (own, measured)) in forces
                .iter_mut()
                .zip(flow.loads().iter().zip(&sample.loads))
            {
                (*misfit, *size) = (*misfit + own[0] - measured[0], *size + measured[0].length());
            }
            let Some(reference) = flow.model().reference_speed(&sample.controls) else {
                return;
            };
            let rms = |velocities: &[Vec3]| {
                let squares = velocities
                    .iter()
                    .map(|velocity| velocity.length_squared().into());
                speed_error(
                    sample
                        .density
                        .iter()
                        .map(|&density| density.into())
                        .zip(squares),
                    reference,
                )
            };
            let differences =
                |a: &[Vec3], b: &[Vec3]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b));
            let misfits = differences(&predicted, &sample.velocity);
            error.add(rms(&misfits));
            speed.add(rms(&sample.velocity));
            if let Some(before) = &before {
                // The difference of two independent values scatters √2 times as much as each.
                let change = rms(&differences(&misfits, before));
                noise.add(change.map(|change| change / std::f64::consts::SQRT_2));
            }
            before = Some(misfits);
        })?;
    }
    let [error, noise, speed] = [error, noise, speed].map(|mean| mean.value);
    let relative = |(misfit, size): &(DVec3, f64)| {
        if *size > 0.0 {
            misfit.length() / size
        } else {
            0.0
        }
    };
    Ok(Accuracy {
        error,
        baseline_error: 0.0,
        training_error: 0.0,
        noise: noise.min(error),
        speed,
        force_errors: forces.iter().map(relative).collect(),
    })
}

impl Accuracy {
    /// The cause and the fix, if the field is poor.
    fn fault(&self) -> Option<String> {
        let beyond_noise = |error: f64| (error * error - self.noise * self.noise).max(0.0).sqrt();
        let limit = POOR_FIELD * self.speed;
        let fix = if beyond_noise(self.error) > limit && beyond_noise(self.training_error) <= limit
        {
            "it fits the runs that it learned from, so add runs that start from other states and have other controls"
        } else if beyond_noise(self.error) > limit {
            "it does not even fit the runs that it learned from, so make a control of whatever else drives the flow, \
             and raise `fields.from` past any settling"
        } else if self.error > NOISY * self.speed {
            "most of that is noise, so lengthen `fields.every` or use larger voxels"
        } else {
            return None;
        };
        Some(format!(
            "the velocity field is poor: on held-out runs its error is {:.0}% of the control, where the material itself \
             moves at {:.0}%; {fix}",
            100.0 * self.error,
            100.0 * self.speed
        ))
    }
}

impl Model {
    /// The reasons to distrust this model in one mode only, which reduced runs of its training scenes have shown.
    pub fn replay_warnings(&self, mode: Mode) -> &[String] {
        (self.header.replay_warnings.get(&mode)).map_or(&[], Vec::as_slice)
    }

    /// Stores the [`replay_warnings`](Self::replay_warnings) of a mode. [`train`](crate::train) has no scenes to run, so it
    /// leaves them empty.
    pub fn set_replay_warnings(&mut self, mode: Mode, warnings: Vec<String>) {
        self.header.replay_warnings.insert(mode, warnings);
    }

    /// The reasons that training found to distrust this model. Each says what to change.
    pub fn warnings(&self) -> Vec<String> {
        let (header, runs) = (&self.header, self.header.scores.runs);
        let mut warnings = Vec::new();
        for discharge in &header.discharges {
            let name = &discharge.name;
            if discharge.blocked_runs > 0 {
                warnings.push(format!(
                    "in {} of the {runs} training runs the outlet `{name}` stopped taking material that was still there, \
                     as under an arch. A velocity field never blocks, so it gives the discharge of a run that keeps flowing; \
                     widen the opening, or judge blockages by resolved runs",
                    discharge.blocked_runs
                ));
            }
            if discharge.scatter > ERRATIC {
                warnings.push(format!(
                    "the mass that the outlet `{name}` took for its speed scatters by {:.0}% between the training runs, \
                     and the model's discharge is no surer; train on longer runs, or widen the opening",
                    100.0 * discharge.scatter
                ));
            }
        }
        let Some(accuracy) = &header.scores.accuracy else {
            return warnings;
        };
        warnings.extend(accuracy.fault());
        for (name, error) in header.bodies.iter().zip(&accuracy.force_errors) {
            if *error > POOR_FORCE {
                warnings.push(format!(
                    "the mean force that the model predicts on `{name}` is off by {:.0}% on held-out runs; \
                     add runs, and let the grid cover all the material that bears on this body",
                    100.0 * error
                ));
            }
        }
        warnings
    }
}
