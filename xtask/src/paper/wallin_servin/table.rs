//! The findings and reasons that the rows of Table 1 share.

use crate::paper::{Finding, Published, Seeds};
use crate::results::Costs;
use crate::velocity_field::training::Training;

const SPEED_UP: &str = "The ratios are of other programs: the paper sets Python against AGX Dynamics at a fixed 200 or 250 \
    sweeps, and still detects the contacts of carried particles. Here both sides are Granule, whose resolved solver stops \
    when it has converged.";

pub const LEVEL: &str = "Likely the zone that is resolved, which the paper sets by hand and Granule by a rule of its own.";

/// The speed-up of one method, and the costs behind it. `of` gives the stepping times of one seed.
pub fn costs<T>(
    method: &'static str,
    seeds: &[T],
    of: fn(&T) -> Costs,
    training: &Training,
    paper_speed_up: f64,
) -> [Finding; 5] {
    let (row, seconds) = (Seeds::new(method, seeds), training.seconds);
    let repayment = |seed: &T| of(seed).runs_to_repay(seconds);
    [
        (row.finding("speed-up", "times", |seed| of(seed).speed_up()))
            .against(Published::bare(paper_speed_up).either_way(SPEED_UP)),
        row.finding("cost of the resolved run", "s", |seed| of(seed).resolved),
        row.finding("cost of the reduced run", "s", |seed| of(seed).reduced),
        Finding::new("cost of training", "s", method, [seconds]),
        row.finding("runs that repay training", "", repayment),
    ]
}
