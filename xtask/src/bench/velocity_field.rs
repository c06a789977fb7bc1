//! Velocity-field models against the resolved model, on the runs of `reproduce-paper`.

use anyhow::Result;

use super::Bench;
use super::report::{Row, Target};
use crate::paper::{Lab, USUAL_FOLDER};
use crate::velocity_field;
use crate::velocity_field::blade::Cut;
use crate::velocity_field::cost::Costs;
use crate::velocity_field::pile::Pile;
use crate::velocity_field::training::Training;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let folder = crate::workspace().join(USUAL_FOLDER).join("runs");
    let lab = Lab::new(bench.binary.clone(), folder, false, None)?;
    let training = velocity_field::pile::train(&lab)?;
    let mut rows = pile(&Pile::pour(&lab, &training, 0)?, &training)?;
    let training = velocity_field::blade::train(&lab)?;
    rows.extend(blade(&Cut::measure(&lab, &training, 0)?, &training));
    Ok(rows)
}

fn pile(pile: &Pile, training: &Training) -> Result<Vec<Row>> {
    let (discharge, cycle, rest) = (pile.discharge()?, pile.cycle()?, pile.rest()?);
    Ok(vec![
        error(
            "pile: velocity error",
            discharge.prediction.velocity_error.mean,
            10.0,
        ),
        error("pile: exit-time error", discharge.exits.error(), 10.0),
        Row::new("pile: particles that left only one run")
            .result(100.0 * discharge.exits.unpaired(), "%"),
        error(
            "adaptive pile: surface-height error",
            cycle.mean_error(),
            10.0,
        ),
        Row::new("shut pile: farthest move").judge(rest.fully_reduced, "m", Target::AtMost(0.0)),
        (Row::new("shut adaptive pile: farthest move").granule(rest.adaptive, "m"))
            .reference(rest.resolved, "m"),
        speed_up("pile: stepping time", discharge.costs, 100.0),
        speed_up("adaptive pile: stepping time", cycle.costs, 8.0),
        repayment("pile: training", training, discharge.costs),
    ])
}

fn blade(cut: &Cut, training: &Training) -> [Row; 5] {
    [
        error(
            "blade: velocity error",
            cut.prediction.velocity_error.mean,
            30.0,
        ),
        Row::relative(
            "blade: mean horizontal force, predicted",
            cut.tested_forces(),
            "N",
            15.0,
        ),
        Row::relative(
            "blade: mean horizontal force in the reduced run",
            cut.forces,
            "N",
            15.0,
        ),
        speed_up("blade: stepping time", cut.costs, 50.0),
        repayment("blade: training", training, cut.costs),
    ]
}

fn error(measure: &str, share: f64, percent: f64) -> Row {
    Row::new(measure).judge(100.0 * share, "%", Target::AtMost(percent))
}

fn speed_up(measure: &str, costs: Costs, least: f64) -> Row {
    Row::speed_up(measure, costs.reduced, costs.resolved, least)
}

fn repayment(measure: &str, training: &Training, costs: Costs) -> Row {
    let row = Row::new(measure).granule(training.seconds, "s");
    row.result(costs.runs_to_repay(training.seconds), "runs to repay")
}
