//! One quantity's converged value and its errors, from its values in the runs.
//!
//! The error of the step is taken to be of first order, as that of impacts and of friction is, so each repeat is extrapolated
//! from its two accuracies (Richardson). Runs with one seed start alike, so all differences are taken repeat by repeat. The
//! interval is Student's for the mean of the extrapolated values, widened by the extrapolation itself, since the order is not sure.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::FINER;

/// An error matters if it is over this share of the value.
const NOTABLE: f64 = 0.05;

/// A vector's component is minor if it is under this share of the largest, as the sideways load on a floor is.
const MINOR: f64 = 0.05;

/// The solver works in single precision, so no interval is narrower than this share of the value.
const ROUNDING: f64 = 1e-6;

/// A quantity's value in each repeat, for each setting.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Samples {
    /// With the scene as it was given.
    pub given: Vec<f64>,
    /// Without its reduction, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resolved: Option<Vec<f64>>,
    /// Without it, and at the higher accuracy.
    pub fine: Vec<f64>,
}

/// A quantity with its errors, all in its own unit. Each error is what it adds to `value`, and each margin is half a 95% interval.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean over the seeds, with the scene as it was given.
    pub value: f64,
    /// The standard deviation of one such run.
    pub scatter: f64,
    /// The error of the step and of the solver's tolerance.
    pub step_error: f64,
    /// How far chance may have moved that.
    pub step_error_margin: f64,
    /// The error of the reduction, if the scene has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduction_error: Option<f64>,
    /// How far chance may have moved that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduction_error_margin: Option<f64>,
    /// The value less both errors.
    pub converged: f64,
    /// The 95% interval of the converged mean over all seeds.
    pub interval: [f64; 2],
    /// The 95% interval of a single converged run, such as another program's.
    pub single_run_interval: [f64; 2],
    /// The unit, unless the quantity is a measure's.
    #[serde(skip_serializing_if = "str::is_empty")]
    pub unit: &'static str,
    /// Whether it is one of the results that are shown first.
    pub is_main: bool,
    /// The values that all this follows from.
    pub samples: Samples,
    /// What its errors are judged against, if that is not its own size.
    #[serde(skip)]
    pub(super) scale: Option<f64>,
}

impl Estimate {
    pub(super) fn new(samples: Samples, unit: &'static str, is_main: bool) -> Self {
        let (given, fine) = (&samples.given, &samples.fine);
        let resolved = samples.resolved.as_ref().unwrap_or(given);
        let limits = combine(resolved, fine, |coarse, fine| {
            fine + (fine - coarse) / (FINER - 1.0)
        });
        let [step_errors, reduction_errors] =
            [(resolved, &limits), (given, resolved)].map(|(a, b)| combine(a, b, |a, b| a - b));
        let converged = mean(&limits);
        let doubt = (converged - mean(fine)).hypot(ROUNDING * converged);
        let half = margin(&limits).hypot(doubt);
        let half_of_one = half.hypot(student(fine.len()) * deviation(fine));
        let if_reduced = |figure: f64| samples.resolved.is_some().then_some(figure);
        Self {
            value: mean(given),
            scatter: deviation(given),
            step_error: mean(&step_errors),
            step_error_margin: margin(&step_errors),
            reduction_error: if_reduced(mean(&reduction_errors)),
            reduction_error_margin: if_reduced(margin(&reduction_errors)),
            converged,
            interval: [converged - half, converged + half],
            single_run_interval: [converged - half_of_one, converged + half_of_one],
            unit,
            is_main,
            samples,
            scale: None,
        }
    }

    pub(super) fn step_matters(&self) -> bool {
        self.matters(self.step_error, self.step_error_margin)
    }

    pub(super) fn reduction_matters(&self) -> bool {
        (self.reduction_error.zip(self.reduction_error_margin))
            .is_some_and(|(error, margin)| self.matters(error, margin))
    }

    /// A value that cannot be told from zero has no relative error, so the scale is at least its scatter.
    fn matters(&self, error: f64, margin: f64) -> bool {
        error.abs()
            > margin
                .max(NOTABLE * self.scale.unwrap_or(self.converged.abs()))
                .max(self.scatter)
    }

    fn size(&self) -> f64 {
        self.scale
            .unwrap_or(self.value.abs().max(self.converged.abs()))
    }
}

/// Takes out of the main quantities those that are always zero, and the minor components of vectors.
pub(super) fn demote_minor_components(quantities: &mut [(String, Estimate)]) {
    let vector_of = |name: &str| {
        ["_x", "_y", "_z"]
            .iter()
            .find_map(|axis| name.strip_suffix(axis).map(str::to_owned))
    };
    for components in quantities
        .chunk_by_mut(|a, b| vector_of(&a.0).is_some() && vector_of(&a.0) == vector_of(&b.0))
    {
        let largest = components
            .iter()
            .map(|entry| entry.1.size())
            .fold(0.0, f64::max);
        for (_, estimate) in components {
            estimate.is_main &= estimate.size() > MINOR * largest;
        }
    }
}

fn combine(first: &[f64], second: &[f64], rule: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    first
        .iter()
        .zip(second)
        .map(|(&a, &b)| rule(a, b))
        .collect()
}

/// The mean, which is exact if all values are equal.
fn mean(values: &[f64]) -> f64 {
    values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64
}

fn deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    (values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / (values.len() - 1) as f64)
        .sqrt()
}

/// Half the 95% interval of the mean.
fn margin(values: &[f64]) -> f64 {
    student(values.len()) * deviation(values) / (values.len() as f64).sqrt()
}

/// Student's factor for a 95% interval from so many values.
fn student(count: usize) -> f64 {
    let distribution = StudentsT::new(0.0, 1.0, (count - 1) as f64);
    distribution
        .expect("there are at least two seeds")
        .inverse_cdf(0.975)
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    /// Six repeats of a quantity whose limit is 10, with an error of the step of some order, and normal scatter.
    fn estimate(error: f64, order: f64, scatter: f64, random: &mut ChaCha8Rng) -> Estimate {
        let mut normal = || {
            (0..12)
                .map(|_| f64::from(random.next_u32()) / f64::from(u32::MAX))
                .sum::<f64>()
                - 6.0
        };
        let mut runs =
            |error: f64| Vec::from_iter((0..6).map(|_| 10.0 + error + scatter * normal()));
        let samples = Samples {
            given: runs(error + 2.0),
            resolved: Some(runs(error)),
            fine: runs(error / FINER.powf(order)),
        };
        Estimate::new(samples, "", true)
    }

    #[test]
    fn errors_of_first_order_are_found_exactly() {
        let found = estimate(-1.0, 1.0, 0.0, &mut ChaCha8Rng::seed_from_u64(0));
        assert_eq!(
            [found.value, found.step_error, found.converged],
            [11.0, -1.0, 10.0]
        );
        assert_eq!((found.scatter, found.reduction_error), (0.0, Some(2.0)));
        assert!(found.step_matters() && found.reduction_matters());
    }

    #[test]
    fn the_interval_holds_the_limit_as_often_as_it_says() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        for (error, order, scatter, expected) in [
            (0.0, 1.0, 0.3, 0.94..0.97),
            (0.3, 1.0, 0.3, 0.94..0.99),
            (1.0, 2.0, 0.1, 0.94..1.01),
            (1.0, 0.7, 0.02, 0.94..1.01),
        ] {
            let holds = |found: Estimate| (found.interval[0]..found.interval[1]).contains(&10.0);
            let share = (0..2000)
                .filter(|_| holds(estimate(error, order, scatter, random)))
                .count() as f64
                / 2000.0;
            assert!(
                expected.contains(&share),
                "{share} for {error}, {order}, {scatter}"
            );
        }
    }
}
