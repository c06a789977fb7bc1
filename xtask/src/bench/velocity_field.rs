//! Velocity-field models against the resolved model, on the runs of `reproduce-paper`.

use anyhow::Result;

use super::{Bench, Row};
use crate::paper::{Lab, USUAL_FOLDER};
use crate::results::Costs;
use crate::velocity_field;
use crate::velocity_field::blade::Cut;
use crate::velocity_field::pile::Pile;
use crate::velocity_field::training::Training;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let folder = crate::workspace().join(USUAL_FOLDER).join("runs");
    let lab = Lab::new(bench.binary.clone(), folder)?;
    let training = velocity_field::pile::train(&lab)?;
    let mut rows = pile(&Pile::pour(&lab, &training, 0)?, &training)?;
    let training = velocity_field::blade::train(&lab)?;
    rows.extend(blade(&Cut::measure(&lab, &training, 0)?, &training));
    Ok(rows)
}

fn pile(pile: &Pile, training: &Training) -> Result<Vec<Row>> {
    let (discharge, cycle, rest) = (pile.discharge()?, pile.cycle()?, pile.rest()?);
    let velocity = discharge.prediction.velocity_error.mean;
    let height = cycle.mean_error();
    Ok(vec![
        error("pile: velocity error", velocity, 10.0),
        error("pile: exit-time error", discharge.exits.error(), 10.0),
        Row::new("pile: particles that left only one run")
            .result(100.0 * discharge.exits.unpaired(), "%"),
        error("adaptive pile: surface-height error", height, 10.0),
        Row::new("shut pile: farthest move").at_most(rest.fully_reduced, "m", 0.0),
        (Row::new("shut adaptive pile: farthest move").granule(rest.adaptive, "m"))
            .reference(rest.resolved, "m"),
        speed_up("pile: stepping time", discharge.costs, 100.0),
        speed_up("adaptive pile: stepping time", cycle.costs, 8.0),
        repayment("pile: training", training, discharge.costs),
    ])
}

fn blade(cut: &Cut, training: &Training) -> [Row; 5] {
    let force = |which, forces| {
        let measure = format!("blade: mean horizontal force{which}");
        Row::relative(&measure, forces, "N", 15.0)
    };
    let velocity = cut.prediction.velocity_error.mean;
    [
        error("blade: velocity error", velocity, 30.0),
        force(", predicted", cut.tested_forces()),
        force(" in the reduced run", cut.forces),
        speed_up("blade: stepping time", cut.costs, 50.0),
        repayment("blade: training", training, cut.costs),
    ]
}

fn error(measure: &str, share: f64, percent: f64) -> Row {
    Row::new(measure).at_most(100.0 * share, "%", percent)
}

fn speed_up(measure: &str, costs: Costs, least: f64) -> Row {
    Row::speed_up(measure, costs.reduced, costs.resolved, least)
}

fn repayment(measure: &str, training: &Training, costs: Costs) -> Row {
    let row = Row::new(measure).granule(training.seconds, "s");
    row.result(costs.runs_to_repay(training.seconds), "runs to repay")
}
