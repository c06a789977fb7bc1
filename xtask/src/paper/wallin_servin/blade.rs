//! The blade's findings: the last row of Table 1.

use anyhow::Result;

use super::table::Method;
use super::{blade_figures, model_figures};
use crate::paper::{Lab, Outcome};
use crate::velocity_field::blade::{Cut, NAME, REDUCED, REDUCED_STEP};

const ADAPTIVE: Method = Method {
    experiment: NAME,
    label: "adaptive",
};
const PREDICTED: Method = Method {
    experiment: NAME,
    label: "predicted",
};
const RESOLVED: Method = Method {
    experiment: NAME,
    label: "resolved",
};

pub fn reproduce(lab: &Lab, outcome: &mut Outcome) {
    lab.attempt(
        NAME,
        Cut::measure(lab).and_then(|cut| report(&cut, outcome)),
    );
}

fn report(cut: &Cut, outcome: &mut Outcome) -> Result<()> {
    outcome.notes.push(format!(
        "The blade cuts 0.15 m deep at 1 m/s for 7 s, through a bed with a new seed. The paper's is also lowered, raised \
         and reversed, which is where its errors are largest, so this test is easier. The model is trained on {} runs at \
         0.4 to 1.5 m/s, and the paper's on 250 from 0 m/s. The reduced run has `{REDUCED}` and a step of {REDUCED_STEP} s, \
         against the paper's 0.017 s. Forces are those of the particles, without the blade's weight: `predicted` from the \
         resolved run's densities, as in the paper, and `adaptive` in the reduced run itself. Means include the approach to the bed.",
        cut.training.runs.len()
    ));
    let ([predicted, measured], [reduced, resolved]) = (cut.tested_forces(), cut.forces);
    let force = |method: Method, newtons: f64| {
        method.finding(["mean horizontal force", "kN"], newtons / 1e3, None)
    };
    outcome.findings.extend([
        ADAPTIVE.percent(
            "accuracy of velocity",
            1.0 - cut.prediction.velocity_error.mean,
            Some(65.0),
        ),
        force(RESOLVED, resolved),
        force(PREDICTED, predicted),
        force(ADAPTIVE, reduced),
        PREDICTED.percent("error of that force", predicted / measured - 1.0, None),
        ADAPTIVE.percent("error of that force", reduced / resolved - 1.0, None),
        ADAPTIVE.percent("final surface-height error", cut.surfaces.error()?, None),
        // The paper resolves 250 of 16,000 particles.
        ADAPTIVE.percent("mean reduction level", cut.level, Some(98.4)),
    ]);
    outcome
        .findings
        .extend(ADAPTIVE.costs(cut.costs, &cut.training, 57.0));
    outcome.figures.extend([
        model_figures::scores("figure-11-blade-scores", &cut.training.model),
        model_figures::errors("figure-12-blade-errors", &cut.prediction),
        blade_figures::forces(cut)?,
        blade_figures::surfaces(&cut.surfaces),
    ]);
    Ok(())
}
