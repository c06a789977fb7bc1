//! One number of a paper, our value for it, and the verdict with its reason.

use serde::Serialize;

use crate::statistics;

/// The rule that [`Finding::verdict`] applies, for the reader.
pub const RULE: &str = "Our value is the mean over seeds, ± their standard deviation. It is **reproduced** if it differs \
    from the paper's by no more than the paper's ± plus ours, and otherwise it **differs**, even where it is the better \
    one. Where the paper gives no ±, 5% of its value stands for one. Where it gives an upper bound, our mean must be \
    under it. A reason that says \"likely\" has not been proven.";

const UNSTATED_SPREAD: f64 = 0.05;
const NO_REASON: &str = "The reason is not known.";

/// A value as a paper prints it, and why ours may differ. Each direction has its own reason, so that a
/// run is never given one that it contradicts.
#[derive(Clone, Copy, Serialize)]
pub struct Published {
    pub value: f64,
    pub spread: Option<f64>,
    /// Whether the paper says only that the quantity is under `value`.
    pub is_upper_bound: bool,
    #[serde(skip)]
    why_higher: &'static str,
    #[serde(skip)]
    why_lower: &'static str,
}

impl Published {
    pub const fn bare(value: f64) -> Self {
        Self {
            value,
            spread: None,
            is_upper_bound: false,
            why_higher: NO_REASON,
            why_lower: NO_REASON,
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

    pub const fn if_higher(self, why_higher: &'static str) -> Self {
        Self { why_higher, ..self }
    }

    pub const fn if_lower(self, why_lower: &'static str) -> Self {
        Self { why_lower, ..self }
    }

    /// Gives a reason that holds whichever way ours differs.
    pub const fn either_way(self, why: &'static str) -> Self {
        self.if_higher(why).if_lower(why)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Reproduced,
    /// Our value differs from the paper's, for this reason.
    Differs(&'static str),
    /// A run failed, or the quantity is not defined for one.
    NotMeasured,
    /// The run was a quick one.
    NotComparable,
}

impl Verdict {
    /// The names of the variants, in their order.
    pub const NAMES: [&str; 4] = ["reproduced", "differs", "not measured", "not comparable"];

    pub fn name(self) -> &'static str {
        Self::NAMES[match self {
            Self::Reproduced => 0,
            Self::Differs(_) => 1,
            Self::NotMeasured => 2,
            Self::NotComparable => 3,
        }]
    }

    pub fn reason(self) -> Option<&'static str> {
        match self {
            Self::Differs(reason) => Some(reason),
            _ => None,
        }
    }
}

pub struct Finding {
    pub quantity: String,
    pub unit: &'static str,
    pub method: &'static str,
    pub paper: Option<Published>,
    /// Our value for each seed that finished.
    pub values: Vec<f64>,
    /// Whether docs/papers.md quotes the finding. It quotes every value that a paper gives, and those that a reason
    /// points to.
    pub is_quoted: bool,
}

impl Finding {
    pub fn new(
        quantity: &str,
        unit: &'static str,
        method: &'static str,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        Self {
            quantity: quantity.to_owned(),
            unit,
            method,
            paper: None,
            values: values.into_iter().collect(),
            is_quoted: false,
        }
    }

    /// Sets the paper's value that the finding is judged against, if there is one.
    pub fn against(mut self, paper: impl Into<Option<Published>>) -> Self {
        self.paper = paper.into();
        self.is_quoted |= self.paper.is_some();
        self
    }

    pub fn quoted(mut self) -> Self {
        self.is_quoted = true;
        self
    }

    pub fn mean(&self) -> Option<f64> {
        Some(statistics::mean(self.values.iter().copied())).filter(|mean| mean.is_finite())
    }

    pub fn deviation(&self) -> Option<f64> {
        statistics::deviation(&self.values)
    }

    /// The verdict under [`RULE`], or `None` if the paper has no such value.
    pub fn verdict(&self, quick: bool) -> Option<Verdict> {
        let paper = self.paper?;
        let Some(ours) = self.mean() else {
            return Some(Verdict::NotMeasured);
        };
        let spread = paper.spread.unwrap_or(UNSTATED_SPREAD * paper.value.abs());
        let agrees = if paper.is_upper_bound {
            ours < paper.value
        } else {
            (ours - paper.value).abs() <= spread + self.deviation().unwrap_or(0.0)
        };
        Some(if quick {
            Verdict::NotComparable
        } else if agrees {
            Verdict::Reproduced
        } else if ours < paper.value {
            Verdict::Differs(paper.why_lower)
        } else {
            Verdict::Differs(paper.why_higher)
        })
    }
}

/// The samples of one method, one for each seed that finished.
pub struct Seeds<'a, T> {
    method: &'static str,
    samples: &'a [T],
}

impl<'a, T> Seeds<'a, T> {
    pub fn new(method: &'static str, samples: &'a [T]) -> Self {
        Self { method, samples }
    }

    pub fn finding(&self, quantity: &str, unit: &'static str, of: impl Fn(&T) -> f64) -> Finding {
        Finding::new(quantity, unit, self.method, self.samples.iter().map(of))
    }

    /// A finding in percent, from a `share` that runs from 0 to 1.
    pub fn percent(&self, quantity: &str, share: impl Fn(&T) -> f64) -> Finding {
        self.finding(quantity, "%", |sample| 100.0 * share(sample))
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Differs, NotComparable, NotMeasured, Reproduced};
    use super::*;

    #[test]
    fn verdicts_follow_the_stated_rule_and_reasons_the_direction() {
        let finding = |values: &[f64]| Finding::new("", "", "", values.iter().copied());
        let stated = Published::with_spread(40.0, 0.5).if_lower("low");
        let bare = Published::bare(40.0).if_higher("high");
        let bound = Published::under(40.0).either_way("over");
        for (paper, values, verdict) in [
            (stated, &[40.5][..], Reproduced),
            (stated, &[39.4], Differs("low")),
            (stated, &[40.5, 41.5, 42.5], Reproduced),
            (stated, &[40.6, 41.6, 42.6], Differs(NO_REASON)),
            (bare, &[38.1], Reproduced),
            (bare, &[37.9], Differs(NO_REASON)),
            (bare, &[42.1], Differs("high")),
            (bound, &[3.0], Reproduced),
            (bound, &[40.0], Differs("over")),
            (bare, &[], NotMeasured),
            (bare, &[40.0, f64::NAN], NotMeasured),
        ] {
            let found = finding(values).against(paper).verdict(false);
            assert_eq!(found, Some(verdict), "{values:?}");
        }
        let quick = finding(&[40.0]).against(bare).verdict(true);
        assert_eq!(quick, Some(NotComparable));
        assert_eq!(finding(&[40.0]).verdict(false), None);
    }
}
