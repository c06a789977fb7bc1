//! The part of a run that watches and records its elastic body, whether that is alone or touches grains and walls.

use std::path::Path;
use std::time::Instant;

use glam::DVec3;
use granule_aggregate::Aggregates;
use granule_format::{Description, figure};
use granule_io::WriteError;
use granule_klt::{CoupledBody, Dynamics, LoneBody};
use granule_results::RunError;
use granule_results::names::force_columns;
use granule_setup::Timing;
use granule_world::{Reductions, World};
use serde_json::{Map, Value, json};

use super::lone_body;
use crate::model::{Model, View};
use crate::snapshots::SnapshotWriter;

/// The columns of the monitor in a scene with contacts, which come before those of the supports.
const COLUMNS: [&str; 2] = ["outside_basis", "estimated_error"];

/// A hybrid's error is estimated once in this many snapshots, and at least this many times in a run. It is no round
/// number, so that the estimates do not all meet a periodic drive in one phase.
const MONITOR_SPACING: f64 = 16.18;

fn dynamics(reductions: &Reductions) -> Option<&Dynamics> {
    (reductions.get().map(LoneBody::dynamics))
        .or_else(|| reductions.get().map(CoupledBody::dynamics))
}

/// The sum of the contacts' impulses on each of the body's particles. The list is empty for a lone body.
fn contact_impulses(reductions: &Reductions) -> &[DVec3] {
    reductions.get().map_or(&[], CoupledBody::contact_impulses)
}

/// Whether the last step is the nearest one to a multiple of a timing's interval.
fn is_due(timing: Timing, world: &World) -> bool {
    match timing.is_adaptive {
        true => timing.is_adaptive_output(world.nearest_times(), false),
        false => timing.is_output(world.steps()),
    }
}

/// Gives the cause and a fix if the body diverged in the last step.
pub(super) fn check(model: &Model) -> Result<(), String> {
    if let Some(body) = model.reductions().get::<LoneBody>() {
        return body.check().map_err(|error| match model.setup.scene.hybrid_model() {
            Some(_) => format!("{error}; shorten `time_step`; if the model's force is a series, train it with the default sample"),
            None => format!("{error}; shorten `time_step`, as the body has become stiffer or faster than it was at rest"),
        });
    }
    (model.reductions().get().map_or(Ok(()), CoupledBody::check)).map_err(|error| {
        format!("in the elastic body {error}, as it has become far stiffer than it was; raise `solver.accuracy`, or shorten `time_step`")
    })
}

/// Has a hybrid estimate its error if that is due, and returns the wall time that this took, in s.
pub(super) fn monitor(model: &mut Model) -> Option<f64> {
    let scene = &model.setup.scene;
    let mut checks = scene.hybrid_model().and(model.setup.snapshots)?;
    checks.every = (MONITOR_SPACING * checks.every).min(scene.duration / MONITOR_SPACING);
    is_due(checks, model.stale_world()).then(|| {
        let (start, reductions) = (Instant::now(), model.reductions_mut());
        reductions.get_mut().map(LoneBody::monitor);
        reductions.get_mut().map(CoupledBody::monitor);
        start.elapsed().as_secs_f64()
    })
}

/// Opens the files of the body's snapshots, and writes the first unless they have it.
pub(super) fn open(
    model: &Model,
    writer: &mut SnapshotWriter,
    folder: &Path,
) -> Result<(), RunError> {
    if let Some(body) = dynamics(model.reductions()) {
        let impulses = contact_impulses(model.reductions());
        let vectors = if impulses.is_empty() { 2 } else { 3 };
        writer.open(folder, [vectors, body.rest().len()])?;
        if writer.is_empty() {
            writer.write(body, impulses)?;
        }
    }
    Ok(())
}

/// Writes a snapshot if one is due.
pub(super) fn sample(model: &Model, writer: &mut SnapshotWriter) -> Result<(), WriteError> {
    let due = (model.setup.snapshots).filter(|&timing| is_due(timing, model.stale_world()));
    let body = due.and_then(|_| dynamics(model.reductions()));
    body.map_or(Ok(()), |body| {
        writer.write(body, contact_impulses(model.reductions()))
    })
}

pub(super) fn support_columns(scene: &Description) -> impl Iterator<Item = String> {
    let names = (scene.elastic.iter()).flat_map(|elastic| elastic.supports.keys());
    names.flat_map(|name| force_columns(name))
}

/// The columns that a body adds to the series of a scene with contacts.
pub(super) fn columns(scene: &Description) -> Vec<String> {
    let all = COLUMNS
        .map(str::to_owned)
        .into_iter()
        .chain(support_columns(scene));
    (scene.elastic_material()).map_or(Vec::new(), |_| all.collect())
}

pub(super) fn row(view: View) -> Vec<f64> {
    let of_body = view.coupled_body().into_iter().flat_map(|body| {
        let trust = body.dynamics().trust();
        let fixed: [f64; COLUMNS.len()] = [trust.outside_basis, trust.estimated_error];
        (fixed.into_iter()).chain(
            body.support_forces()
                .into_iter()
                .flat_map(|force| force.to_array()),
        )
    });
    of_body.collect()
}

/// Each particle's displacement from the body's state of rest, in order of id. That of a loose grain is zero.
pub(super) fn displacements(view: View) -> Option<Vec<DVec3>> {
    let mut own = dynamics(view.reductions)?.displacements().into_iter();
    let Some(material) = view.setup.scene.elastic_material() else {
        return Some(own.collect());
    };
    let each = view
        .world
        .particles()
        .map(|particle| match particle.material == material {
            true => own.next().unwrap_or_default(),
            false => DVec3::ZERO,
        });
    Some(each.collect())
}

/// Adds the forces on the supports, and the monitor's figures, to the keys of `summary.json`.
pub(super) fn add_to_summary(view: View, keys: &mut Map<String, Value>) {
    let scene = &view.setup.scene;
    let Some((body, given)) = dynamics(view.reductions).zip(scene.elastic.as_ref()) else {
        return;
    };
    let forces = match view.lone_body() {
        Some(lone) => lone.survey().1,
        None => (view.coupled_body()).map_or(Vec::new(), CoupledBody::support_forces),
    };
    for (name, force) in given.supports.keys().zip(forces) {
        keys["body_forces"][name] = json!(force.to_array());
    }
    let trust = body.trust();
    let hybrid = scene.hybrid_model().map(|_| {
        json!({
            "degrees_of_freedom": body.degrees_of_freedom(),
            "outside_basis": trust.outside_basis,
            "estimated_error": trust.estimated_error,
            "trusted_until": trust.lost_at,
        })
    });
    keys.insert("hybrid".into(), hybrid.into());
}

/// A warning if a hybrid's estimated error is too high.
fn distrust(view: View) -> Option<String> {
    let trust = dynamics(view.reductions)?.trust();
    trust.lost_at.map(|time| {
        format!(
            "the model is not to be trusted from {} s on: so much of the force falls outside its modes that the \
             error is about {:.0}%; run this scene with `--set reduction=None`, and train on that run too",
            figure(time),
            100.0 * trust.estimated_error
        )
    })
}

pub(super) fn warnings(view: View) -> Vec<String> {
    let body = view.coupled_body();
    let crossed = body.and_then(CoupledBody::crossed_itself_at).map(|time| {
        format!(
            "two parts of the elastic body passed into each other at {} s, since particles that `Bonds` do not join \
             cannot touch; keep the parts apart, or end the run before then",
            figure(time)
        )
    });
    let has_aggregates = view.reductions.get::<Aggregates>().is_some();
    let strayed = (body.and_then(CoupledBody::left_territory_at).filter(|_| has_aggregates)).map(|time| {
        format!(
            "at {} s the elastic body bent out of the space that rigid aggregates keep clear of, and it passes through \
             any merged particles there; remove `Aggregates()` from `reduction`",
            figure(time)
        )
    });
    let ringing = (view.lone_body()).and_then(|lone| lone.dynamics().trust().ringing).map(|ratio| {
        format!(
            "in training the hybrid rang against its supports, and its forces on them were about {ratio:.1} times too great; use only \
             their means over many rows, or give the body `damping` or a drive that starts from rest, and train again"
        )
    });
    let gained = (view.lone_body()).and_then(|lone| lone_body::energy_gain(lone, view));
    Vec::from_iter(
        [distrust(view), ringing, crossed, strayed, gained]
            .into_iter()
            .flatten(),
    )
}
