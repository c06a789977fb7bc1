//! Velocity-field models against the resolved model, on the runs of `reproduce-paper`.

use anyhow::Result;

use super::{Bench, Row};
use crate::paper::{Lab, USUAL_FOLDER};
use crate::results::Costs;
use crate::velocity_field;
use crate::velocity_field::blade::Cut;
use crate::velocity_field::machines::{MACHINES, Trial, Trials};
use crate::velocity_field::pile::Pile;
use crate::velocity_field::training::Training;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let folder = crate::workspace().join(USUAL_FOLDER).join("runs");
    let lab = Lab::new(bench.binary.clone(), folder)?;
    let training = velocity_field::pile::train(&lab)?;
    let mut rows = pile(&Pile::pour(&lab, &training, 0)?, &training)?;
    let training = velocity_field::blade::train(&lab)?;
    rows.extend(blade(&Cut::measure(&lab, &training, 0)?, &training));
    let training = velocity_field::blade::train_cycle(&lab)?;
    rows.extend(blade_cycle(&Cut::measure_cycle(&lab, &training)?)?);
    for machine in &MACHINES {
        rows.extend(trials(machine.name, &machine.measure(&lab)?));
    }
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
        Row::relative("adaptive pile: discharge", cycle.discharges()?, "kg", 5.0),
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

fn blade_cycle(cycle: &Cut) -> Result<[Row; 4]> {
    Ok([
        error(
            "blade cycle: velocity error",
            cycle.prediction.velocity_error.mean,
            30.0,
        ),
        Row::relative(
            "blade cycle: mean horizontal force",
            cycle.forces,
            "N",
            15.0,
        ),
        error(
            "blade cycle: surface-height error",
            cycle.surfaces.error()?,
            10.0,
        ),
        speed_up("blade cycle: stepping time", cycle.costs, 10.0),
    ])
}

fn trials(machine: &str, trials: &Trials) -> Vec<Row> {
    let mut rows = Vec::new();
    let reduced = [
        ("fully reduced", &trials.fully_reduced, 100.0),
        ("adaptive", &trials.adaptive, 10.0),
    ];
    let shares = |trial: &Trial| {
        let exits = trial.exits.map(|share| ("exit-time error", share));
        [("surface-height error", trial.surface)]
            .into_iter()
            .chain(exits)
    };
    for (method, trial, gain) in reduced {
        let name = |measure: &str| format!("{machine}, {method}: {measure}");
        let mass =
            |(measure, masses): &(String, _)| Row::relative(&name(measure), *masses, "kg", 5.0);
        rows.extend(trial.masses.iter().map(mass));
        rows.extend(shares(trial).map(|(measure, share)| error(&name(measure), share, 10.0)));
        rows.push(speed_up(&name("stepping time"), trial.costs, gain));
    }
    let masses = (trials.twin.masses.iter())
        .map(|(measure, [own, other])| (measure.as_str(), own / other - 1.0));
    for (measure, share) in Vec::from_iter(masses)
        .into_iter()
        .chain(shares(&trials.twin))
    {
        rows.push(
            Row::new(format!("{machine}, resolved again: {measure}")).result(100.0 * share, "%"),
        );
    }
    rows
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
