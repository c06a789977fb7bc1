//! Wallin and Servin's pile and blade.

mod blade;
mod blade_figures;
mod model_figures;
mod pile;
mod pile_figures;
mod table;

use super::Paper;

pub(super) const PAPER: Paper = Paper {
    authors: "Wallin and Servin",
    title: "Data-driven model order reduction for granular media",
    contents: &[
        "Figures 1 and 2 | Not rerun: they illustrate the method, and have no data",
        "Figure 3 | A picture of the pile, which Figures 6a and 8 show here",
        "Figures 4 to 9 and 15, and the first two rows of Table 1 | `pile-discharge`",
        "Figures 10 to 14, and the last row of Table 1 | `bulldozer`, for a straight cut. The paper's cycle of \
         lowering, lifting and reversing is given only as a picture",
        "The velocity error at each λ, in Figures 5, 6 and 12 | Only at the chosen λ, since `granule train` keeps \
         no other model. R² is drawn for every λ",
        "Real time for 100,000 particles | Not rerun: it is an estimate. `cargo xtask bench --only live` measures \
         Granule's rate",
    ],
    notes: &NOTES,
    experiments: &[pile::EXPERIMENT, blade::EXPERIMENT],
};

const NOTES: [&str; 4] = [
    "No test run had a part in training or in the choice of λ. `granule train` chooses λ on held-out runs; the paper \
     splits its samples 80/20 and chooses by hand. Each experiment has one model, and a seed is a state to test it on.",
    "A velocity error is weighted by density within each sample, relative to the outlet's or the blade's speed, and \
     then averaged over time. Accuracy is 100% less the error.",
    "Costs are stepping times on one thread. Speed-ups are against Granule's default solver at its own \
     step; the paper's are of Python against AGX Dynamics at 200 or 250 sweeps. Training is the stepping time of the \
     campaign's states and runs, and the fit. It is repaid once the time saved equals it.",
    "The figures show the first seed, with curves, sections and particles in place of the paper's pictures of fields.",
];
