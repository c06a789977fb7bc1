//! What a reduced run saves, and when that has paid for its training.

use anyhow::Result;

use crate::results::Results;

/// The stepping times of one scene, s.
#[derive(Clone, Copy)]
pub struct Costs {
    pub reduced: f64,
    pub resolved: f64,
}

impl Costs {
    pub fn of([reduced, resolved]: [&Results; 2]) -> Result<Self> {
        Ok(Self {
            reduced: reduced.stepping_seconds()?,
            resolved: resolved.stepping_seconds()?,
        })
    }

    pub fn speed_up(self) -> f64 {
        self.resolved / self.reduced
    }

    /// How many such runs save the time of training. Not a number if they save nothing.
    pub fn runs_to_repay(self, training_seconds: f64) -> f64 {
        if self.reduced < self.resolved {
            (training_seconds / (self.resolved - self.reduced)).ceil()
        } else {
            f64::NAN
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_faster_run_repays_training() {
        let runs = |reduced| {
            Costs {
                reduced,
                resolved: 10.0,
            }
            .runs_to_repay(100.0)
        };
        assert_eq!(runs(2.0), 13.0);
        assert!(runs(11.0).is_nan());
    }
}
