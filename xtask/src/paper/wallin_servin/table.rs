//! The findings of one row of Table 1.

use crate::paper::finding::{Finding, Published};
use crate::velocity_field::cost::Costs;
use crate::velocity_field::training::Training;

#[derive(Clone, Copy)]
pub struct Method {
    pub experiment: &'static str,
    pub label: &'static str,
}

impl Method {
    pub fn finding(
        self,
        [quantity, unit]: [&'static str; 2],
        value: f64,
        paper: Option<f64>,
    ) -> Finding {
        Finding {
            experiment: self.experiment,
            quantity,
            unit,
            method: self.label,
            paper: paper.map(Published::bare),
            values: vec![value],
        }
    }

    /// `share` is from 0 to 1, and `paper` in percent.
    pub fn percent(self, quantity: &'static str, share: f64, paper: Option<f64>) -> Finding {
        self.finding([quantity, "%"], 100.0 * share, paper)
    }

    pub fn costs(self, costs: Costs, training: &Training, paper_speed_up: f64) -> [Finding; 5] {
        let runs = costs.runs_to_repay(training.seconds);
        [
            self.finding(
                ["speed-up", "times"],
                costs.speed_up(),
                Some(paper_speed_up),
            ),
            self.finding(["cost of the resolved run", "s"], costs.resolved, None),
            self.finding(["cost of the reduced run", "s"], costs.reduced, None),
            self.finding(["cost of training", "s"], training.seconds, None),
            self.finding(["runs that repay training", ""], runs, None),
        ]
    }
}
