//! The pile's findings: the first two rows of Table 1.

use anyhow::Result;

use super::table::{LEVEL, costs};
use super::{model_figures, pile_figures};
use crate::paper::{Experiment, Finding, Lab, Outcome, Published, Seeds};
use crate::statistics::greatest;
use crate::velocity_field::exits::Exits;
use crate::velocity_field::pile::{
    self, ADAPTIVE, Cycle, Discharge, FULLY_REDUCED, NAME, Pile, Rest,
};
use crate::velocity_field::training::Training;

pub const EXPERIMENT: Experiment = Experiment::serial(NAME, reproduce);

const NOTES: [&str; 3] = [
    "The pile's discharge lasts 70 s at 0.5 m/s, from a pile with a new seed and feed. A particle exits halfway between \
     two frames, which are 0.5 s or one step apart. The exit-time error is the mean absolute difference over the mean \
     resolved exit time, of the particles that left both runs. Its speed-up is from runs with no frames and no fields.",
    "The adaptive pile is the built-in example, with each seed. Its feed and outflow are not the paper's, and stay within 0.5 m/s where \
     the paper's outflow ends at 1 m/s. The surface-height error is the rms difference over the mean depth, since Eq. 13 \
     as printed has units, and is averaged over frames 2 s apart. The shut outlet is watched for 10 s.",
    "In Figure 15, each share of the campaign holds out its own runs, so the curves of R² do not share their test data \
     as the paper's do. The velocity errors beside them are all on the new pile.",
];

const NOISE: &str = "Likely noise, which no model can predict: this slice has fewer rocks in a voxel than the paper's, so \
    one second's mean velocity scatters more. The paper also leaves open the speed that its error is relative to.";
const TEMPERATURE: &str = "Likely the scale. Eq. 11 leaves its speed and its weight open, and here they are the outlet's \
    speed and the density, so the resting bulk counts for most.";
const EXITS: &str = "Likely the pile, which has other rocks and no side walls, and whose height the paper does not give. \
    Granule's carried particles also slide along the walls, where the paper's pass through them.";
const SURFACE: &str = "Likely the measure and the drive. Eq. 13 has units as printed, so it is restated here, and the paper \
    gives its feed and outflow only as a picture.";

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let training = pile::train(lab)?;
    outcome.notes.push(format!(
        "The pile has the paper's outline, but is a periodic slice 0.8 m thick with one layer of voxels and rocks of 0.2 to \
         0.32 m; the paper's is 1.9 m between smooth walls, with three layers and rocks of 0.1 to 0.3 m. It is trained on \
         {} runs, and the paper's on 2,500 from 150 states. The reduced runs have `{FULLY_REDUCED}` and `{ADAPTIVE}`.",
        training.runs.len()
    ));
    outcome.notes.extend(NOTES.map(String::from));

    let piles = (0..lab.seeds()).map(|seed| Pile::pour(lab, &training, seed));
    let piles = lab.attempt_each(NAME, piles);
    let discharges = lab.attempt_each(NAME, piles.iter().map(Pile::discharge));
    let cycles = lab.attempt_each(NAME, piles.iter().map(Pile::cycle));
    let rests = lab.attempt_each(NAME, piles.iter().map(Pile::rest));
    (outcome.findings).extend(of_discharges(&discharges, &training));
    outcome.findings.extend(of_cycles(&cycles, &training));
    let moves = |method, metres: fn(&Rest) -> f64| {
        let values = rests.iter().map(|rest| 1e3 * metres(rest));
        Finding::new("farthest move with the outlet shut", "mm", method, values)
    };
    outcome.findings.extend([
        moves("fully reduced", |rest| rest.fully_reduced),
        moves("adaptive", |rest| rest.adaptive),
        moves("resolved", |rest| rest.resolved),
    ]);

    let caption = "The surfaces that training starts from.";
    outcome.try_draw(lab, "4", caption, pile_figures::profiles(&training));
    model_figures::draw_scores("5", &training.model, outcome);
    if let Some(discharge) = discharges.first() {
        let caption = "The new pile by speed, as it is drawn down.";
        outcome.try_draw(lab, "6a", caption, pile_figures::speeds(discharge));
        model_figures::draw_errors("6b", &discharge.prediction, outcome);
        let caption = "When the particles leave.";
        outcome.draw("7", caption, pile_figures::exits(discharge));
    }
    if let Some(cycle) = cycles.first() {
        let caption = "The pile as it is fed and drawn down.";
        outcome.try_draw(lab, "8", caption, pile_figures::cycle(cycle));
        let caption =
            "The motion that makes the granular temperature: speed relative to the voxel's mean.";
        outcome.try_draw(lab, "9", caption, pile_figures::agitation(cycle));
    }
    if let Some(discharge) = discharges.first() {
        let plots = model_figures::learning(lab, &training, discharge);
        outcome.try_draw(lab, "15", "Models of a share of the campaign.", plots);
    }
    Ok(())
}

fn of_discharges(seeds: &[Discharge], training: &Training) -> Vec<Finding> {
    let method = "fully reduced";
    let row = Seeds::new(method, seeds);
    let exits = |value| Published::bare(value).either_way(EXITS);
    let accuracy = |it: &Discharge| 1.0 - it.prediction.velocity_error.mean;
    let temperature = |it: &Discharge| it.prediction.temperature_error.mean;
    let seconds = |quantity, of: fn(&Exits) -> f64| row.finding(quantity, "s", |it| of(&it.exits));
    let mut findings = vec![
        row.percent("accuracy of velocity", accuracy)
            .against(Published::bare(90.0).if_lower(NOISE)),
        // The paper says that this error "varies mostly between 0.5 and 1".
        row.percent("temperature error", temperature)
            .against(Published::with_spread(75.0, 25.0).if_lower(TEMPERATURE)),
        (row.percent("exit-time error", |it| it.exits.error())).against(exits(10.0)),
        seconds("mean difference in exit time", Exits::difference).against(exits(2.1)),
        seconds("deviation of that difference", Exits::deviation).against(exits(3.4)),
        row.percent("particles that left only one run", |it| it.exits.unpaired()),
    ];
    findings.extend(costs(method, seeds, |it| it.costs, training, 21.0));
    findings
}

fn of_cycles(seeds: &[Cycle], training: &Training) -> Vec<Finding> {
    let row = Seeds::new("adaptive", seeds);
    let worst = |cycle: &Cycle| greatest(cycle.errors.iter().map(|row| row[1]));
    let mut findings = vec![
        row.percent("accuracy of surface height", |it| 1.0 - it.mean_error())
            .against(Published::bare(90.0).either_way(SURFACE)),
        row.percent("greatest surface-height error", worst),
        // The paper resolves 440 of 3,600 particles.
        row.percent("mean reduction level", |it| it.level)
            .against(Published::bare(87.8).either_way(LEVEL)),
    ];
    findings.extend(costs("adaptive", seeds, |it| it.costs, training, 10.0));
    findings
}
