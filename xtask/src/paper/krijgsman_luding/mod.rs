//! Krijgsman and Luding's energy minimisation.

mod pure_shear;
mod relaxation;
mod scaling;
mod shear_figures;

use anyhow::{Result, ensure};

use super::Paper;
use crate::results::Results;
use crate::statistics::PowerLaw;

/// The paper's mean jamming point.
const JAMMING: f64 = 0.8425;
/// The paper's Eq. 11: the iterations as a function of the distance from the jamming point.
const NEAR_JAMMING: PowerLaw = PowerLaw::new(29.0, -1.5);
/// The paper's Eq. 12: the iterations as a function of the number of discs, below and above [`CROSSOVER`].
const FEW_DISCS: PowerLaw = PowerLaw::new(6.68, 0.81);
const MANY_DISCS: PowerLaw = PowerLaw::new(50.12, 0.56);
const CROSSOVER: f64 = 7000.0;

pub(super) const PAPER: Paper = Paper {
    authors: "Krijgsman and Luding",
    title: "Simulating granular materials by energy minimization",
    contents: &[
        "Figures 1 and 4 | Not rerun: they are schematics, with no data",
        "Figure 2 | `relaxation`",
        "Figure 3, Eq. 11 and 12, and the guess for three dimensions | `jamming-scaling`",
        "Figures 5 to 10 | `pure-shear`",
        "That the particles' size does not matter, and that both methods agree at tiny strains | Not rerun: both \
         are \"data not shown\". Granule's tests check each",
    ],
    notes: &[NOTE],
    experiments: &[
        relaxation::EXPERIMENT,
        scaling::EXPERIMENT,
        pure_shear::EXPERIMENT,
    ],
};

const NOTE: &str = "`trust-region` is the paper's minimiser, and an iteration is one step of its Algorithm 1. `lbfgs` is \
    Granule's default, and an iteration is one evaluation of the forces. Both stop at an rms net force of 1e-8 of the \
    mean contact force. The paper goes on to rounding, and gives neither its first radius of trust nor the accuracy of \
    its inner solves.";

/// The iterations that a packing took to converge.
fn iterations(run: &Results) -> Result<f64> {
    ensure!(run.summary::<bool>("/converged")?, "it did not converge");
    run.summary("/iterations")
}
