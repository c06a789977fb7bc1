//! Whether a run's value is right.

use serde::Serialize;

use crate::statistics::{deviation, mean};

/// A value is right within this share of the reference.
pub const TOLERANCE: f64 = 0.05;
/// An error of at least this share of the reference is never put down to scatter.
const BEYOND_DOUBT: f64 = 0.2;
/// The number of arrangements of the grains, the scene's own included, from which a reference's scatter is measured.
pub const SEEDS: u64 = 5;
/// A single run is within the scatter up to this many standard deviations. A mean of runs is allowed only one.
const DEVIATIONS: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Right,
    /// The value is not right, and the run gave a warning.
    Warned,
    /// The value is not right, and the run gave no warning.
    Wrong,
    /// The run ended in an error, or was stopped.
    #[default]
    Failed,
}

/// Granule's values beside their references. Each is a mean, if there are several arrangements of the grains.
pub struct Comparison {
    pub value: f64,
    pub reference: f64,
    /// The references' standard deviation, as a share of their mean.
    pub scatter: Option<f64>,
    /// The value less the reference, as a share of the reference.
    pub error: f64,
    /// Whether the first value alone is within the tolerance or the scatter.
    pub is_first_right: bool,
}

impl Comparison {
    /// Whether a value is off by so much that it may be wrong, and by so little that it may be chance.
    pub fn is_in_doubt([value, reference]: [f64; 2]) -> bool {
        (TOLERANCE..BEYOND_DOUBT).contains(&(value / reference - 1.0).abs())
    }

    /// Takes a value and a reference for each arrangement.
    pub fn new(pairs: &[[f64; 2]]) -> Self {
        let references = Vec::from_iter(pairs.iter().map(|pair| pair[1]));
        let [value, reference] = [0, 1].map(|side| mean(pairs.iter().map(|pair| pair[side])));
        let scatter = deviation(&references).map(|deviation| deviation / reference.abs());
        let band = TOLERANCE.max(DEVIATIONS * scatter.unwrap_or(0.0));
        Self {
            value,
            reference,
            scatter,
            error: value / reference - 1.0,
            is_first_right: (pairs[0][0] / reference - 1.0).abs() <= band,
        }
    }

    pub fn verdict(&self, has_warned: bool) -> Verdict {
        if self.error.abs() <= TOLERANCE.max(self.scatter.unwrap_or(0.0)) {
            Verdict::Right
        } else if has_warned {
            Verdict::Warned
        } else {
            Verdict::Wrong
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_is_right_within_the_tolerance_or_the_scatter() {
        let verdict = |pairs: &[[f64; 2]], has_warned| Comparison::new(pairs).verdict(has_warned);
        assert_eq!(verdict(&[[-96.0, -100.0]], true), Verdict::Right);
        assert_eq!(verdict(&[[-94.0, -100.0]], false), Verdict::Wrong);
        assert_eq!(verdict(&[[-94.0, -100.0]], true), Verdict::Warned);
        assert_eq!(verdict(&[[f64::NAN, -100.0]], false), Verdict::Wrong);
        let scattered = |value| [100.0, 92.0, 108.0].map(|reference| [value, reference]);
        assert_eq!(verdict(&scattered(107.0), false), Verdict::Right);
        assert_eq!(verdict(&scattered(109.0), false), Verdict::Wrong);
    }

    #[test]
    fn one_stray_run_is_told_from_a_bias() {
        let stray = Comparison::new(&[[109.0, 100.0], [99.0, 99.0], [98.0, 101.0]]);
        assert!(stray.verdict(false) == Verdict::Right && !stray.is_first_right);
    }
}
