//! Servin and Wang's conveyor, collapse, drum and excavator.

mod collapse;
mod conveyor;
mod drum;
mod excavator;
mod method;
mod speed_up;
mod study;

use super::Paper;

pub(super) const PAPER: Paper = Paper {
    authors: "Servin and Wang",
    title: "Adaptive model reduction for nonsmooth discrete element simulation",
    contents: &[
        "Figure 1 | `excavator`",
        "Figures 2 to 4 | Not rerun: they illustrate the method, and have no data",
        "Tables 1 and 2 | The settings of the runs. The paper shows no result for its 100 trial sweeps",
        "Table 3 | `conveyor`, `collapse` and `drum`, with every filled cell but the references' reduction level, \
         which is 0 by definition",
        "Figures 5 and 8 | `conveyor`",
        "Figures 6 and 9 to 11 | `collapse`",
        "Figures 7, 12 and 13 | `drum`",
        "Figure 14, and the speed-up of 5 to 50 | Drawn with each of the three, beside what they measure. It has no \
         verdict, since the paper estimates it and never measured it",
        "Splitting by separation, by torque, or by contact events or velocity alone | Not rerun: the paper says \
         that they failed or added nothing, with no settings and no numbers",
    ],
    notes: &NOTES,
    experiments: &[
        conveyor::EXPERIMENT,
        collapse::EXPERIMENT,
        drum::EXPERIMENT,
        excavator::EXPERIMENT,
    ],
};

// The reasons that two experiments share for why a value of Table 3 may differ.
const STEEPER: &str = "Likely the rolling bound, whose radius the paper does not define. These runs take the larger \
    of two readings, and `half-rolling` against `default` shows how far the smaller one moves the angle.";
const LESS_MERGED: &str = "Likely the force threshold. Table 2 lists 0.15 and 0.25 without saying which gave this \
    value, and these runs take the one that splits sooner.";

const NOTES: [&str; 5] = [
    "`ref-N` is the paper's solver: N plain sweeps from a cold start. `default` is Granule's resolved solver, and \
     `Aggregates()` is that solver with the default reduction. In Table 3, each seed's cells start from one state that \
     `default` prepared. The figures show the first seed.",
    "The `cs` and `tr` cells take Table 2's thresholds, with a force threshold of 0.15, and 150 plain sweeps. Unlike \
     the paper's they start from the last step's impulses: cold sweeps leave a pile creeping, and merging needs it to rest.",
    "The paper does not define the radius in its rolling bound. It is read as twice the effective radius between \
     particles, and as the particle's radius at a wall. `half-rolling` is `default` with the other reading: the \
     effective radius itself.",
    "The paper does not give the shares of its two sizes. Here 70% of the mass is of 13 mm and 30% of 10 mm.",
    "A speed-up is the ratio of stepping times against `default`.",
];
