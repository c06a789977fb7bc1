//! Servin and Wang's conveyor, collapse, drum and excavator: their Table 3, and Figures 1 and 8
//! to 14.

mod collapse;
mod conveyor;
mod drum;
mod excavator;
mod method;
mod speed_up;
mod study;

use super::{Lab, Outcome, Paper};

pub(super) const PAPER: Paper = Paper {
    citation: "Servin and Wang, \"Adaptive model reduction for nonsmooth discrete element simulation\"",
    experiments: &["conveyor", "collapse", "drum", "excavator"],
    reproduce,
};

/// On the experiments of Table 3.
const NOTES: [&str; 5] = [
    "`ref-N` is the paper's solver: N plain sweeps from a cold start. `default` is Granule's resolved solver, and \
     `Aggregates()` is that solver with the default reduction. Each seed's cells start from one state that `default` prepared.",
    "The `cs` and `tr` cells take Table 2's thresholds, with a force threshold of 0.15, and 150 plain sweeps. Unlike \
     the paper's they start from the last step's impulses: cold sweeps leave a pile creeping, and merging needs it to rest.",
    "The paper does not define the radius in its rolling bound. It is read as twice the effective radius between \
     particles, and as the particle's radius at a wall.",
    "The paper does not give the shares of its two sizes. Here 70% of the mass is of 13 mm and 30% of 10 mm.",
    "A speed-up is the ratio of stepping times against `default`, with two runs at a time on one thread each.",
];

fn reproduce(lab: &Lab, experiments: &[&str]) -> Outcome {
    let mut outcome = Outcome::default();
    if experiments != ["excavator"] {
        reproduce_table(lab, experiments, &mut outcome);
    }
    if experiments.contains(&"excavator") {
        excavator::reproduce(lab, &mut outcome);
    }
    outcome
}

fn reproduce_table(lab: &Lab, experiments: &[&str], outcome: &mut Outcome) {
    outcome.notes.extend(NOTES.map(String::from));
    let mut gains = Vec::new();
    if experiments.contains(&"conveyor") {
        gains.extend(conveyor::reproduce(lab, outcome));
    }
    if experiments.contains(&"collapse") {
        gains.extend(collapse::reproduce(lab, outcome));
    }
    if experiments.contains(&"drum") {
        gains.extend(drum::reproduce(lab, outcome));
    }
    outcome.figures.push(speed_up::figure(&gains));
}
