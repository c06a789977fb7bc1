//! The blade's findings: the last row of Table 1.

use anyhow::Result;

use super::table::{LEVEL, costs};
use super::{blade_figures, model_figures};
use crate::paper::{Experiment, Finding, Lab, Outcome, Published, Seeds};
use crate::velocity_field::blade::{self, Cut, NAME, REDUCED, REDUCED_STEP};
use crate::velocity_field::training::Training;

pub const EXPERIMENT: Experiment = Experiment::serial(NAME, reproduce);

const ACCURACY: Published = Published::bare(65.0).if_higher(
    "Likely the easier test. This blade cuts at one speed and depth, as in training. The paper's is also lowered and \
     lifted, and it finds its largest errors there.",
);

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let training = blade::train(lab)?;
    outcome.notes.push(format!(
        "The blade cuts 0.15 m deep at 1 m/s for 7 s, through a bed with a new seed. The paper's is also lowered, raised \
         and reversed, which is where its errors are largest, so this test is easier. The model is trained on {} runs at \
         0.4 to 1.5 m/s, and the paper's on 250 from 0 m/s. The reduced run has `{REDUCED}` and a step of {REDUCED_STEP} s, \
         against the paper's 0.017 s. Forces are those of the particles, without the blade's weight: `predicted` from the \
         resolved run's densities, as in the paper, and `adaptive` in the reduced run itself. Means include the approach to the bed.",
        training.runs.len()
    ));
    let cuts = (0..lab.seeds()).map(|seed| Cut::measure(lab, &training, seed));
    let cuts = lab.attempt_each(NAME, cuts);
    outcome.findings.extend(findings(&cuts, &training));

    let Some(cut) = cuts.first() else {
        return Ok(());
    };
    let caption = "The motion that makes the granular temperature: speed relative to the mean around, at the end.";
    outcome.try_draw(lab, "10", caption, blade_figures::agitation(cut));
    model_figures::draw_scores("11", &training.model, outcome);
    let caption = "The heap by speed, at the end.";
    outcome.try_draw(lab, "12a", caption, blade_figures::speeds(cut));
    model_figures::draw_errors("12b", &cut.prediction, outcome);
    let caption = "The blade's path, and the forces on it.";
    outcome.try_draw(lab, "13", caption, blade_figures::forces(cut));
    let caption = "The surface that the cut leaves.";
    outcome.draw("14", caption, blade_figures::surfaces(&cut.surfaces));
    Ok(())
}

fn findings(seeds: &[Cut], training: &Training) -> Vec<Finding> {
    let [adaptive, predicted, resolved] =
        ["adaptive", "predicted", "resolved"].map(|method| Seeds::new(method, seeds));
    let force = |row: &Seeds<Cut>, newtons: fn(&Cut) -> f64| {
        row.finding("mean horizontal force", "kN", |cut| newtons(cut) / 1e3)
    };
    let excess = |[value, reference]: [f64; 2]| value / reference - 1.0;
    let accuracy = |cut: &Cut| 1.0 - cut.prediction.velocity_error.mean;
    let height_error = |cut: &Cut| cut.surfaces.error().unwrap_or(f64::NAN);
    let mut findings = vec![
        (adaptive.percent("accuracy of velocity", accuracy)).against(ACCURACY),
        force(&resolved, |cut| cut.forces[1]),
        force(&predicted, |cut| cut.tested_forces()[0]),
        force(&adaptive, |cut| cut.forces[0]),
        predicted.percent("error of that force", |cut| excess(cut.tested_forces())),
        adaptive.percent("error of that force", |cut| excess(cut.forces)),
        adaptive.percent("final surface-height error", height_error),
        // The paper resolves 250 of 16,000 particles.
        (adaptive.percent("mean reduction level", |cut| cut.level))
            .against(Published::bare(98.4).either_way(LEVEL)),
    ];
    findings.extend(costs("adaptive", seeds, |cut| cut.costs, training, 57.0));
    findings
}
