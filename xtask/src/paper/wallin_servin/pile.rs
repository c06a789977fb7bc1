//! The pile's findings: the first two rows of Table 1.

use super::table::Method;
use super::{model_figures, pile_figures};
use crate::paper::{Lab, Outcome};
use crate::statistics::greatest;
use crate::velocity_field::pile::{ADAPTIVE, Cycle, Discharge, FULLY_REDUCED, NAME, Pile};

const REDUCED: Method = Method {
    experiment: NAME,
    label: "fully reduced",
};
const MIXED: Method = Method {
    experiment: NAME,
    label: "adaptive",
};
const RESOLVED: Method = Method {
    experiment: NAME,
    label: "resolved",
};

const NOTES: [&str; 3] = [
    "The pile's discharge lasts 70 s at 0.5 m/s, from a pile with a new seed and feed. A particle exits halfway between \
     two frames, which are 0.5 s or one step apart. The exit-time error is the mean absolute difference over the mean \
     resolved exit time, of the particles that left both runs. Its speed-up is from runs with no frames and no fields.",
    "The adaptive pile is the built-in example. Its feed and outflow are not the paper's, and stay within 0.5 m/s where \
     the paper's outflow ends at 1 m/s. The surface-height error is the rms difference over the mean depth, since Eq. 13 \
     as printed has units, and is averaged over frames 2 s apart. The shut outlet is watched for 10 s.",
    "In Figure 15, each share of the campaign holds out its own runs, so the curves of R² do not share their test data \
     as the paper's do. The velocity errors beside them are all on the new pile.",
];

pub fn reproduce(lab: &Lab, outcome: &mut Outcome) {
    let part = |name: &str| format!("{NAME}/{name}");
    let Some(pile) = lab.attempt(&part("training"), Pile::train(lab)) else {
        return;
    };
    outcome.notes.push(format!(
        "The pile has the paper's outline, but is a periodic slice 0.8 m thick with one layer of voxels and rocks of 0.2 to \
         0.32 m; the paper's is 1.9 m between smooth walls, with three layers and rocks of 0.1 to 0.3 m. It is trained on \
         {} runs, and the paper's on 2,500 from 150 states. The reduced runs have `{FULLY_REDUCED}` and `{ADAPTIVE}`.",
        pile.training.runs.len()
    ));
    outcome.notes.extend(NOTES.map(String::from));
    outcome.figures.push(model_figures::scores(
        "figure-5-pile-scores",
        &pile.training.model,
    ));

    if let Some(discharge) = lab.attempt(&part("discharge"), pile.discharge()) {
        report_discharge(&pile, &discharge, outcome);
        let learning = model_figures::learning(lab, &pile.training, &discharge);
        outcome
            .figures
            .extend(lab.attempt(&part("learning"), learning));
    }
    if let Some(cycle) = lab.attempt(&part("cycle"), pile.cycle()) {
        report_cycle(&pile, &cycle, outcome);
        outcome
            .figures
            .extend(lab.attempt(&part("cycle"), pile_figures::cycle(&cycle)));
    }
    if let Some(rest) = lab.attempt(&part("shut"), pile.rest()) {
        let moves = [
            (REDUCED, rest.fully_reduced),
            (MIXED, rest.adaptive),
            (RESOLVED, rest.resolved),
        ];
        outcome.findings.extend(moves.map(|(method, metres)| {
            method.finding(
                ["farthest move with the outlet shut", "mm"],
                1e3 * metres,
                None,
            )
        }));
    }
}

fn report_discharge(pile: &Pile, discharge: &Discharge, outcome: &mut Outcome) {
    let Discharge {
        prediction, exits, ..
    } = discharge;
    outcome.findings.extend([
        REDUCED.percent(
            "accuracy of velocity",
            1.0 - prediction.velocity_error.mean,
            Some(90.0),
        ),
        REDUCED.percent("temperature error", prediction.temperature_error.mean, None),
        REDUCED.percent("exit-time error", exits.error(), Some(10.0)),
        REDUCED.finding(
            ["mean difference in exit time", "s"],
            exits.difference(),
            Some(2.1),
        ),
        REDUCED.percent("particles that left only one run", exits.unpaired(), None),
    ]);
    outcome
        .findings
        .extend(REDUCED.costs(discharge.costs, &pile.training, 21.0));
    outcome.figures.extend([
        model_figures::errors("figure-6-pile-errors", prediction),
        pile_figures::exits(discharge),
    ]);
}

fn report_cycle(pile: &Pile, cycle: &Cycle, outcome: &mut Outcome) {
    let worst = greatest(cycle.errors.iter().map(|row| row[1]));
    outcome.findings.extend([
        MIXED.percent(
            "accuracy of surface height",
            1.0 - cycle.mean_error(),
            Some(90.0),
        ),
        MIXED.percent("greatest surface-height error", worst, None),
        // The paper resolves 440 of 3,600 particles.
        MIXED.percent("mean reduction level", cycle.level, Some(87.8)),
    ]);
    outcome
        .findings
        .extend(MIXED.costs(cycle.costs, &pile.training, 10.0));
}
