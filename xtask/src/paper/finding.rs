//! One number of a paper, our value for it, and the verdict.

use serde::Serialize;

use crate::statistics;

/// The rule that [`Finding::verdict`] applies, for the reader.
pub const RULE: &str = "A value is reproduced if it differs from the paper's by no more than the paper's ± plus \
    our standard deviation over seeds. Where the paper gives no ±, 5% of its value stands for one. \
    Where it gives an upper bound, our mean must be under it.";

const UNSTATED_SPREAD: f64 = 0.05;

/// A value as a paper prints it.
#[derive(Clone, Copy, Serialize)]
pub struct Published {
    pub value: f64,
    pub spread: Option<f64>,
    /// Whether the paper says only that the quantity is under `value`.
    pub is_upper_bound: bool,
}

impl Published {
    pub const fn bare(value: f64) -> Self {
        Self {
            value,
            spread: None,
            is_upper_bound: false,
        }
    }

    pub const fn under(value: f64) -> Self {
        Self {
            is_upper_bound: true,
            ..Self::bare(value)
        }
    }

    pub const fn with_spread(value: f64, spread: f64) -> Self {
        Self {
            spread: Some(spread),
            ..Self::bare(value)
        }
    }
}

pub struct Finding {
    pub experiment: &'static str,
    pub quantity: &'static str,
    pub unit: &'static str,
    pub method: &'static str,
    pub paper: Option<Published>,
    /// Our value for each seed that finished.
    pub values: Vec<f64>,
}

impl Finding {
    pub fn mean(&self) -> Option<f64> {
        Some(statistics::mean(self.values.iter().copied())).filter(|mean| mean.is_finite())
    }

    pub fn deviation(&self) -> Option<f64> {
        statistics::deviation(&self.values)
    }

    /// `None` if the paper has no such value.
    pub fn verdict(&self, quick: bool) -> Option<&'static str> {
        let Some(ours) = self.mean() else {
            return Some("not measured");
        };
        let Published {
            value,
            spread,
            is_upper_bound,
        } = self.paper?;
        let allowed =
            spread.unwrap_or(UNSTATED_SPREAD * value.abs()) + self.deviation().unwrap_or(0.0);
        let agrees = if is_upper_bound {
            ours < value
        } else {
            (ours - value).abs() <= allowed
        };
        Some(if quick {
            "not comparable"
        } else if agrees {
            "reproduced"
        } else {
            "differs"
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verdicts_follow_the_stated_rule() {
        let finding = |paper, values: &[f64]| Finding {
            experiment: "",
            quantity: "",
            unit: "",
            method: "",
            paper: Some(paper),
            values: values.to_vec(),
        };
        let (stated, bare) = (Published::with_spread(40.0, 0.5), Published::bare(40.0));
        for (paper, values, verdict) in [
            (stated, &[40.5][..], "reproduced"),
            (stated, &[39.4], "differs"),
            (stated, &[40.5, 41.5, 42.5], "reproduced"),
            (stated, &[40.6, 41.6, 42.6], "differs"),
            (bare, &[38.1], "reproduced"),
            (bare, &[42.1], "differs"),
            (Published::under(40.0), &[3.0], "reproduced"),
            (Published::under(40.0), &[40.0], "differs"),
            (bare, &[], "not measured"),
            (bare, &[40.0, f64::NAN], "not measured"),
        ] {
            assert_eq!(
                finding(paper, values).verdict(false),
                Some(verdict),
                "{values:?}"
            );
        }
        assert_eq!(finding(bare, &[40.0]).verdict(true), Some("not comparable"));
    }
}
