//! The columns of `series.csv`.

use glam::DVec3;
use granule_format::{AXES, Description, Scheme};
use granule_results::names::{flow_column, force_columns};

use super::totals::{Interval, JointLoad, Totals};
use crate::model::View;
use crate::readings::Progress;

/// The columns that every series begins with.
const FIRST_COLUMNS: [&str; 6] = [
    "time",
    "particles",
    "com_x",
    "com_y",
    "com_z",
    "kinetic_energy",
];

/// The columns that follow those in a scene with contacts.
const COLUMNS: [&str; 8] = [
    "reduction_level",
    "mean_overlap",
    "max_overlap",
    "summed_overlap",
    "contacts",
    "iterations",
    "residual",
    "wall_seconds",
];

/// The columns of the step and the energy ledger, which follow those of the bodies, sinks and joints.
const STEPPING_COLUMNS: [&str; 5] = [
    "time_step",
    "potential_energy",
    "work_in",
    "dissipated",
    "energy_error",
];

/// The columns of each joint, whose titles are `joint_NAME_` followed by these.
const JOINT_COLUMNS: [&str; 10] = [
    "position",
    "speed",
    "force_x",
    "force_y",
    "force_z",
    "torque_x",
    "torque_y",
    "torque_z",
    "motor_force",
    "motor_work",
];

/// The titles that every series begins with, followed by `more`.
pub(super) fn first_columns(more: &[&str]) -> impl Iterator<Item = String> {
    FIRST_COLUMNS.iter().chain(more).map(|&title| title.into())
}

/// The values that every row begins with.
pub(super) fn first_values(
    view: View,
    now: Progress,
    kinetic_energy: f64,
) -> [f64; FIRST_COLUMNS.len()] {
    let (moment, mass) = (view.world.particles()).fold((DVec3::ZERO, 0.0), |sums, particle| {
        let mass = particle.mass();
        (sums.0 + particle.position * mass, sums.1 + mass)
    });
    let [x, y, z] = (moment / mass).to_array();
    [now.time, now.particles as f64, x, y, z, kinetic_energy]
}

pub(super) fn columns(scene: &Description, totals: &Totals) -> Vec<String> {
    let forces = scene.bodies.keys().flat_map(|name| force_columns(name));
    let flows = scene.sinks.keys().map(|name| flow_column(name));
    let staggered =
        (scene.solver.scheme == Scheme::Staggered).then(|| "frictionless_iterations".to_owned());
    let positions = (scene.yielding_bodies())
        .flat_map(|(_, name)| AXES.map(|axis| format!("position_{name}_{axis}")));
    let joints = (scene.joints.keys())
        .flat_map(|name| JOINT_COLUMNS.map(|column| format!("joint_{name}_{column}")));
    let stepping = (!totals.has_short_series).then(|| STEPPING_COLUMNS.map(str::to_owned));
    first_columns(&COLUMNS)
        .chain(staggered)
        .chain(forces)
        .chain(flows)
        .chain(positions)
        .chain(joints)
        .chain(stepping.into_iter().flatten())
        .collect()
}

/// A value for each column. The step, forces, flows and the summed overlap are means of the `sums` since the last row, because the
/// values of a single step are mostly noise.
pub(super) fn row(
    view: View,
    now: Progress,
    totals: &mut Totals,
    sums: &Interval,
    step_seconds: f64,
) -> Vec<f64> {
    let (world, last) = (view.world, totals.last);
    let first = first_values(view, now, world.kinetic_energy());
    let scene = &view.setup.scene;
    let [span, weight] = sums.spans(world);
    let (seconds, (energy, energy_error)) = (span * view.setup.timing.step, totals.energy(view));
    totals.stepping.dissipated = energy.dissipated;
    totals.stepping.peak_energy = totals.stepping.peak_energy.max(energy.kinetic);
    let step_and_ledger: [f64; STEPPING_COLUMNS.len()] = [
        seconds / (now.steps - sums.start).max(1) as f64,
        energy.potential,
        energy.work_in,
        energy.dissipated,
        energy_error,
    ];
    let fixed: [f64; COLUMNS.len()] = [
        now.reduction_level.unwrap_or(0.0),
        last.mean_overlap,
        last.max_overlap,
        sums.summed_overlap / weight,
        last.contacts as f64,
        last.sweeps.into(),
        last.residual,
        step_seconds,
    ];
    let staggered =
        (scene.solver.scheme == Scheme::Staggered).then(|| last.frictionless_sweeps.into());
    let forces = sums.forces.iter().flat_map(|sum| (sum / weight).to_array());
    let flows = (sums.drained.iter().enumerate())
        .map(|(sink, before)| (world.drained(sink).mass - before) / seconds);
    let positions = (scene.yielding_bodies())
        .flat_map(|(body, _)| view.body_position(body).unwrap_or(DVec3::NAN).to_array());
    let of_joint = |(joint, sum): (usize, &JointLoad)| -> [f64; JOINT_COLUMNS.len()] {
        let (now, force, torque) = (world.joint(joint), sum.force / weight, sum.torque / weight);
        [
            now.position,
            now.speed,
            force.x,
            force.y,
            force.z,
            torque.x,
            torque.y,
            torque.z,
            sum.motor_force / weight,
            now.motor_work,
        ]
    };
    let joints = sums.joints.iter().enumerate().flat_map(of_joint);
    let stepping = (!totals.has_short_series).then_some(step_and_ledger);
    (first.into_iter().chain(fixed).chain(staggered))
        .chain(forces)
        .chain(flows)
        .chain(positions)
        .chain(joints)
        .chain(stepping.into_iter().flatten())
        .collect()
}
