//! Wallin and Servin's pile and blade: their Table 1, and Figures 5 to 8 and 11 to 15.

mod blade;
mod blade_figures;
mod model_figures;
mod pile;
mod pile_figures;
mod table;

use super::{Lab, Outcome, Paper};
use crate::velocity_field;

pub(super) const PAPER: Paper = Paper {
    citation: "Wallin and Servin, \"Data-driven model order reduction for granular media\"",
    experiments: &[velocity_field::pile::NAME, velocity_field::blade::NAME],
    reproduce,
};

const NOTES: [&str; 4] = [
    "No test run had a part in training or in the choice of λ. `granule train` chooses λ on held-out runs; the paper \
     splits its samples 80/20 and chooses by hand. Each experiment has one model and one test state, whatever `--seeds` says.",
    "A velocity error is weighted by density within each sample, relative to the outlet's or the blade's speed, and \
     then averaged over time. Accuracy is 100% less the error. A value that is better than the paper's also \"differs\".",
    "Costs are stepping times on one thread, one run at a time. Speed-ups are against Granule's default solver at its own \
     step; the paper's are of Python against AGX Dynamics at 200 or 250 sweeps. Training is the stepping time of the \
     campaign's states and runs, which go two at a time, and the fit. It is repaid once the time saved equals it.",
    "The figures have curves, sections and particles in place of the paper's pictures of fields, and errors only for the chosen λ.",
];

fn reproduce(lab: &Lab, experiments: &[&str]) -> Outcome {
    let mut outcome = Outcome {
        notes: NOTES.map(String::from).to_vec(),
        ..Outcome::default()
    };
    if experiments.contains(&velocity_field::pile::NAME) {
        pile::reproduce(lab, &mut outcome);
    }
    if experiments.contains(&velocity_field::blade::NAME) {
        blade::reproduce(lab, &mut outcome);
    }
    outcome
}
