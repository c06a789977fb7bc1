//! The keys of `summary.json` about bodies, sources and the solver.

use granule_mcp::Backend;
use granule_world::{Amount, JointReading};
use serde_json::{Map, Value, json};

use super::totals::Totals;
use crate::model::View;
use crate::reductions::aggregates;

pub(super) fn keys(view: View, totals: &Totals) -> Map<String, Value> {
    let (world, scene) = (view.world, &view.setup.scene);
    let simd = match world.settings().solver.backend {
        Backend::Simd(level) => level.name(),
        _ => "reference",
    };
    let emitters = view.setup.emitters.iter().enumerate().map(|(emitter, source)| {
        json!({"source": source, "emitted": amount(world.emitted(emitter)), "shortfall": amount(world.shortfall(emitter))})
    });
    let poses = (view.setup.body_names().enumerate())
        .filter(|&(body, _)| !world.bodies()[body].motion.is_prescribed())
        .map(|(body, name)| (name.clone(), json!(pose(view, body))));
    let mean = |sum: f64| sum / world.steps().max(1) as f64;
    let content = json!({
        "mean_reduction_level": mean(totals.reduction_level),
        "simd": simd,
        "body_forces": by_name(view.setup.body_names(), |body| json!(world.body_force(body).to_array())),
        "body_poses": poses.collect::<Map<_, _>>(),
        "joints": by_name(scene.joints.keys(), |index| joint(world.joint(index))),
        "emitters": emitters.collect::<Vec<_>>(),
        "sinks": by_name(scene.sinks.keys(), |sink| amount(world.drained(sink))),
        "lost": amount(world.lost()),
        "solver": {
            "least_time_step": totals.stepping.shortest.unwrap_or(view.setup.timing.step),
            "repeated_steps": totals.stepping.repeated,
            "step_limited_by": totals.stepping.limits(view.setup.timing.is_adaptive),
            "sweep_seconds": totals.sweep_seconds,
            "contact_sweeps": totals.contact_sweeps,
            "mean_contacts": mean(totals.contacts as f64),
            "mean_iterations": mean(totals.sweeps as f64),
            "mean_frictionless_iterations": mean(totals.frictionless_sweeps as f64),
            "mean_impact_iterations": mean(totals.impact_sweeps as f64),
            "mean_residual": mean(totals.residual),
            "max_residual": totals.worst_residual,
            "unconverged_steps": totals.unconverged_steps,
            "mean_summed_overlap": mean(totals.summed_overlap),
            "max_overlap": totals.deepest_overlap,
        },
    });
    let mut keys = content.as_object().cloned().unwrap_or_default();
    keys.extend(aggregates::summary(view));
    keys
}

/// A body's position, orientation and velocities, unless it does not exist now.
fn pose(view: View, body: usize) -> Option<Value> {
    let world = view.world;
    let twist = world.body_twist(body);
    Some(json!({
        "position": view.body_position(body)?.to_array(),
        "turn": world.body_pose(body)?.rotation.to_scaled_axis().to_array(),
        "velocity": twist.linear.to_array(),
        "spin": twist.angular.to_array(),
    }))
}

fn joint(reading: JointReading) -> Value {
    json!({
        "position": reading.position,
        "speed": reading.speed,
        "force": reading.force.to_array(),
        "torque": reading.torque.to_array(),
        "motor_force": reading.motor_force,
        "motor_work": reading.motor_work,
    })
}

fn amount(amount: Amount) -> Value {
    json!({"particles": amount.count, "mass": amount.mass})
}

fn by_name<'a>(
    names: impl Iterator<Item = &'a String>,
    value: impl Fn(usize) -> Value,
) -> Map<String, Value> {
    let entry = |(index, name): (usize, &String)| (name.clone(), value(index));
    names.enumerate().map(entry).collect()
}
