//! Krijgsman and Luding's energy minimisation: their Figures 2, 3 and 5 to 10, and their fits.

mod power_law;
mod pure_shear;
mod relaxation;
mod scaling;
mod shear_figures;

use anyhow::{Result, ensure};

use super::{Lab, Outcome, Paper};
use crate::results::Results;

pub(super) const PAPER: Paper = Paper {
    citation: "Krijgsman and Luding, \"Simulating granular materials by energy minimization\"",
    experiments: &[relaxation::NAME, scaling::NAME, pure_shear::NAME],
    reproduce,
};

const NOTE: &str = "`trust-region` is the paper's minimiser, and an iteration is one step of its Algorithm 1. `lbfgs` is \
    Granule's default, and an iteration is one evaluation of the forces. Both stop at an rms net force of 1e-8 of the \
    mean contact force. The paper goes on to rounding, and gives neither its first radius of trust nor the accuracy of \
    its inner solves.";

fn reproduce(lab: &Lab, experiments: &[&str]) -> Outcome {
    let mut outcome = Outcome::default();
    outcome.notes.push(NOTE.into());
    if experiments.contains(&relaxation::NAME) {
        relaxation::reproduce(lab, &mut outcome);
    }
    if experiments.contains(&scaling::NAME) {
        scaling::reproduce(lab, &mut outcome);
    }
    if experiments.contains(&pure_shear::NAME) {
        pure_shear::reproduce(lab, &mut outcome);
    }
    outcome
}

/// The iterations that a packing took to converge.
fn iterations(run: &Results) -> Result<f64> {
    ensure!(run.summary::<bool>("/converged")?, "it did not converge");
    run.summary("/iterations")
}
