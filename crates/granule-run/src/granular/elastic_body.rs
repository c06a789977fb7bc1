//! The part of a granular run that watches and records its elastic body, if the scene has `elastic.of`.

use std::path::Path;

use glam::DVec3;
use granule_aggregate::Aggregates;
use granule_format::{Description, figure};
use granule_io::WriteError;
use granule_klt::CoupledBody;
use granule_results::RunError;
use granule_results::names::force_columns;
use granule_setup::Timing;
use granule_world::World;
use serde_json::{Map, Value, json};

use crate::hybrid;
use crate::model::{Model, View};
use crate::snapshots::SnapshotWriter;

/// The columns of the monitor, which come before those of the supports.
const COLUMNS: [&str; 2] = ["outside_basis", "estimated_error"];

/// Whether the last step is the nearest one to a multiple of a timing's interval.
fn is_due(timing: Timing, world: &World) -> bool {
    match timing.is_adaptive {
        true => timing.is_adaptive_output(world.nearest_times(), false),
        false => timing.is_output(world.steps()),
    }
}

/// Gives the cause and a fix if the body diverged in the last step, and has a hybrid estimate its error if that is due.
pub(super) fn after_step(model: &mut Model) -> Result<(), String> {
    let (scene, Some(snapshots)) = (&model.setup.scene, model.setup.snapshots) else {
        return Ok(());
    };
    let is_checked = scene.hybrid_model().is_some()
        && is_due(
            hybrid::monitor_timing(snapshots, scene.duration),
            model.stale_world(),
        );
    let Some(body) = model.reductions_mut().get_mut::<CoupledBody>() else {
        return Ok(());
    };
    body.check().map_err(|error| {
        format!("in the elastic body {error}, as it has become far stiffer than it was; raise `solver.accuracy`, or shorten `time_step`")
    })?;
    if is_checked {
        body.monitor();
    }
    Ok(())
}

/// Opens the files of the body's snapshots, and writes the first unless they have it.
pub(super) fn open(
    model: &Model,
    writer: &mut SnapshotWriter,
    folder: &Path,
) -> Result<(), RunError> {
    if let Some(body) = model.reductions().get::<CoupledBody>() {
        writer.open(folder, [3, body.dynamics().rest().len()])?;
        if writer.is_empty() {
            writer.write(body.dynamics(), body.contact_impulses())?;
        }
    }
    Ok(())
}

/// Writes a snapshot if one is due.
pub(super) fn sample(model: &Model, writer: &mut SnapshotWriter) -> Result<(), WriteError> {
    let due = (model.setup.snapshots).filter(|&timing| is_due(timing, model.stale_world()));
    let body = due.and_then(|_| model.reductions().get::<CoupledBody>());
    body.map_or(Ok(()), |body| {
        writer.write(body.dynamics(), body.contact_impulses())
    })
}

pub(super) fn columns(scene: &Description) -> Vec<String> {
    let of_body = scene.elastic.iter().flat_map(|elastic| {
        let forces = elastic.supports.keys().flat_map(|name| force_columns(name));
        COLUMNS.map(str::to_owned).into_iter().chain(forces)
    });
    of_body.collect()
}

pub(super) fn row(view: View) -> Vec<f64> {
    let of_body = view.elastic_body().into_iter().flat_map(|body| {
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
    let material = view.setup.scene.elastic_material()?;
    let mut own = view.elastic_body()?.dynamics().displacements().into_iter();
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
    let Some((body, given)) = view.elastic_body().zip(scene.elastic.as_ref()) else {
        return;
    };
    for (name, force) in given.supports.keys().zip(body.support_forces()) {
        keys["body_forces"][name] = json!(force.to_array());
    }
    keys.insert("hybrid".into(), hybrid::summary(scene, body.dynamics()));
}

pub(super) fn warnings(view: View) -> Vec<String> {
    let Some(body) = view.elastic_body() else {
        return Vec::new();
    };
    let crossed = body.crossed_itself_at().map(|time| {
        format!(
            "two parts of the elastic body passed into each other at {} s, since particles that `Bonds` do not join \
             cannot touch; keep the parts apart, or end the run before then",
            figure(time)
        )
    });
    let has_aggregates = view.reductions.get::<Aggregates>().is_some();
    let strayed = (body.left_territory_at().filter(|_| has_aggregates)).map(|time| {
        format!(
            "at {} s the elastic body bent out of the space that rigid aggregates keep clear of, and it passes through \
             any merged particles there; remove `Aggregates()` from `reduction`",
            figure(time)
        )
    });
    (hybrid::distrust(body.dynamics())
        .into_iter()
        .chain(crossed)
        .chain(strayed))
    .collect()
}
