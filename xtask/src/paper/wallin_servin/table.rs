//! The findings of a row of Table 1.

use crate::paper::finding::{Finding, Published};
use crate::velocity_field::cost::Costs;
use crate::velocity_field::training::Training;

const SPEED_UP: &str = "The ratios are of other programs: the paper sets Python against AGX Dynamics at a fixed 200 or 250 \
    sweeps, and still detects the contacts of carried particles. Here both sides are Granule, whose resolved solver stops \
    when it has converged.";

pub const LEVEL: &str = "Likely the zone that is resolved, which the paper sets by hand and Granule by a rule of its own.";

/// What one method gave for each seed that finished.
pub struct Row<'a, T> {
    pub method: &'static str,
    pub seeds: &'a [T],
}

impl<T> Row<'_, T> {
    pub fn finding(
        &self,
        quantity: &str,
        unit: &'static str,
        value: impl Fn(&T) -> f64,
    ) -> Finding {
        Finding::new(quantity, unit, self.method, self.seeds.iter().map(value))
    }

    /// `share` is from 0 to 1.
    pub fn percent(&self, quantity: &str, share: impl Fn(&T) -> f64) -> Finding {
        self.finding(quantity, "%", |seed| 100.0 * share(seed))
    }

    pub fn costs(
        &self,
        costs: fn(&T) -> Costs,
        training: &Training,
        paper_speed_up: f64,
    ) -> [Finding; 5] {
        let seconds = training.seconds;
        [
            (self.finding("speed-up", "times", |seed| costs(seed).speed_up()))
                .against(Published::bare(paper_speed_up).either_way(SPEED_UP)),
            self.finding("cost of the resolved run", "s", |seed| costs(seed).resolved),
            self.finding("cost of the reduced run", "s", |seed| costs(seed).reduced),
            Finding::new("cost of training", "s", self.method, [seconds]),
            self.finding("runs that repay training", "", |seed| {
                costs(seed).runs_to_repay(seconds)
            }),
        ]
    }
}
