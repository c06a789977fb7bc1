//! The results of a scene whose particles are all one elastic body. It has no contacts, so its series gives the body's own
//! energies in place of the solver's figures and the ledger.

use glam::DVec3;
use granule_format::{Description, figure};
use granule_klt::{Drive, LoneBody};
use granule_world::{State, StateError};
use serde_json::{Map, Value};

use super::totals::least_diameter;
use super::{Engine, elastic_body, series};
use crate::model::View;
use crate::readings::Progress;

/// The columns between those that every series begins with and the forces on the supports.
const COLUMNS: [&str; 5] = [
    "potential_energy",
    "reduction_level",
    "outside_basis",
    "estimated_error",
    "wall_seconds",
];

/// A body that nothing drives draws a warning if it gains more than this share of its energy.
const NOTABLE_GAIN: f64 = 0.05;

pub(super) fn columns(scene: &Description) -> Vec<String> {
    Vec::from_iter(series::first_columns(&COLUMNS).chain(elastic_body::support_columns(scene)))
}

pub(super) fn row(body: &LoneBody, view: View, now: Progress, step_seconds: f64) -> Vec<f64> {
    let ((survey, forces), trust) = (body.survey(), body.dynamics().trust());
    let first = series::first_values(view, now, survey.kinetic_energy);
    let fixed: [f64; COLUMNS.len()] = [
        survey.potential_energy,
        now.reduction_level.unwrap_or(0.0),
        trust.outside_basis,
        trust.estimated_error,
        step_seconds,
    ];
    (first.into_iter().chain(fixed))
        .chain(forces.iter().flat_map(DVec3::to_array))
        .collect()
}

/// Leaves out of the summary's `keys` those about bodies, sources and the solver.
pub(super) fn trim_summary(keys: &mut Map<String, Value>, now: Progress) {
    // The level never changes, so its mean is known even if no step was taken, or none was summed by release 0.1.0.
    keys["mean_reduction_level"] = now.reduction_level.unwrap_or(0.0).into();
    let kept = ["mean_reduction_level", "simd", "body_forces", "lost"];
    keys.retain(|key, _| kept.contains(&key.as_str()));
}

/// Warns of energy that a body has gained although none of its supports is driven.
pub(super) fn energy_gain(body: &LoneBody, view: View) -> Option<String> {
    let (dynamics, start) = (body.dynamics(), body.first_energy());
    let is_undriven =
        (dynamics.body().supports.iter()).all(|support| support.drive == Drive::Clamped);
    // A body that has hardly moved is not judged, since its energy is only the rounding of its pairs' energies.
    let tremor = 1e-3 * least_diameter(view.setup);
    let has_moved = (dynamics.displacements().iter()).any(|shift| shift.length() > tremor);
    let survey = (is_undriven && has_moved).then(|| dynamics.survey())?;
    let (kinetic, potential) = (survey.kinetic_energy, survey.potential_energy);
    let gain = kinetic + potential - start;
    (gain > NOTABLE_GAIN * start.max(kinetic).max(potential.abs())).then(|| {
        let gain = figure(gain);
        format!("nothing drives the body, and yet it gained {gain} J; shorten `time_step`")
    })
}

/// Release 0.1.0 stepped a lone body without a world, and saved only the body's motion, its steps and their wall time.
/// If `saved` is such a state, this completes it from an `engine` at time zero.
pub(super) fn upgraded(saved: &State, engine: &mut Engine) -> Result<Option<State>, StateError> {
    let Some(steps) = saved.get_if_saved::<u64>("elastic.steps")? else {
        return Ok(None);
    };
    let (mut start, totals) = (State::default(), &mut engine.totals);
    [totals.phases.reduce, totals.monitor_seconds] = saved.get("elastic.seconds")?;
    engine.save(&mut start);
    start.put("world.steps", &steps);
    start.put("elastic.motion", &saved.get::<Vec<f64>>("elastic.motion")?);
    // A world that finds no clock works it out from the number of steps.
    let kept = (start.arrays()).filter(|(name, _)| !name.starts_with("world.clock"));
    let owned = kept.map(|(name, bytes)| (name.to_owned(), bytes.to_vec()));
    Ok(Some(owned.collect()))
}
