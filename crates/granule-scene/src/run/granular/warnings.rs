//! What a user should know about a run that has ended.

use glam::DVec3;
use granule_geom::{Aabb, Shape};
use granule_world::Particle;

use super::totals::{FAR_FROM_TOLERANCE, Totals};
use crate::build::{Granular, Reducer, region};
use crate::format::{Measure, number};
use crate::wording::figure;

/// Trouble in a smaller share of the steps than this is a passing event, such as a first impact.
const NOTABLE_SHARE: f64 = 0.1;

pub(super) fn after_run(simulation: &Granular, totals: &Totals) -> Vec<String> {
    let (world, mut warnings) = (&simulation.world, Vec::new());
    for (emitter, source) in simulation.emitters.iter().enumerate() {
        let (missing, delivered) = (world.shortfall(emitter).count, world.emitted(emitter).count);
        if missing > 0 {
            warnings.push(format!(
                "the emitter `particles.{source}` found no room for {missing} of its {} particles; \
                 enlarge its region, lower its rate, or give it a `velocity` that clears the region",
                missing.saturating_add(delivered)
            ));
        }
    }
    if world.lost().count > 0 {
        warnings.push(format!(
            "particles removed because their position or speed became non-finite: {}; \
             check the units of sizes, speeds and materials, and look for overlaps at the start",
            world.lost().count
        ));
    }
    for (name, measure) in &simulation.description.measures {
        if let (Measure::Load { body, .. }, Some(Reducer::VelocityField(field))) =
            (measure, &simulation.reducer)
            && !field.predicts_load_on(number(&simulation.description.bodies, body))
        {
            warnings.push(format!(
                "the measure `{name}` leaves out the carried particles, since the model predicts no load on `{body}`; \
                 train it on runs that list this body in `fields.loads`"
            ));
        }
    }
    let escaped = count_escaped(simulation);
    if escaped > 0 {
        warnings.push(format!(
            "particles that have left the scene and are still moving away: {escaped}; \
             close the gap with a body, or add a sink to remove them"
        ));
    }
    let notable = |steps: u64| {
        Some(100.0 * steps as f64 / world.steps() as f64)
            .filter(|percent| *percent >= 100.0 * NOTABLE_SHARE)
    };
    // Resolved particles that are wedged between carried ones can never converge, or stop overlapping.
    let can_converge = !matches!(simulation.reducer, Some(Reducer::VelocityField(_)));
    if let Some(percent) = notable(totals.unconverged_steps).filter(|_| can_converge) {
        warnings.push(format!(
            "in {percent:.0}% of the steps the solver ran out of iterations at over {FAR_FROM_TOLERANCE} times its tolerance, \
             at worst at a residual of {}; raise `solver.max_iterations`, or shorten `time_step`",
            figure(totals.worst_residual)
        ));
    }
    let smallest = simulation
        .overview
        .diameters
        .map_or(f64::INFINITY, |range| range.0);
    let depth = |overlap: f64| {
        format!(
            "{} m, or {:.0}% of the least diameter",
            figure(overlap),
            100.0 * overlap / smallest
        )
    };
    if let Some(overlap) = totals.first_overlap {
        // The first step also finds overlaps that are too shallow for the inspection, but many.
        if !simulation.overview.warns_of_overlaps() {
            warnings.push(format!(
                "particles start inside each other or a body, by up to {}; \
             check positions and `scale`, and that diameters and radii are not mixed up",
                depth(overlap)
            ));
        }
    } else if let Some(percent) = notable(totals.overlapping_steps).filter(|_| can_converge) {
        warnings.push(format!(
            "overlaps were large in {percent:.0}% of the steps, up to {}; \
             raise the materials' `stiffness` or `solver.max_iterations`, or shorten `time_step`",
            depth(totals.deepest_overlap)
        ));
    }
    warnings
}

/// Particles that are farther from the scene than it is wide, with nothing to stop them or bring them back.
fn count_escaped(simulation: &Granular) -> usize {
    let (world, gravity) = (&simulation.world, simulation.world.settings().gravity);
    let sinks = simulation
        .description
        .sinks
        .values()
        .map(|&sink| region(sink).bounds());
    let extent = sinks.fold(simulation.extent, Aabb::union);
    let planes: Vec<(DVec3, DVec3)> = (world.bodies().iter().enumerate())
        .filter_map(
            |(index, body)| match (&body.shape, world.body_pose(index)?) {
                (&Shape::Plane { point, normal }, pose) => {
                    Some((pose.apply(point), pose.rotation * normal))
                }
                _ => None,
            },
        )
        .collect();
    // A body may have carried its load far from where it started.
    let carriers = Vec::from_iter(
        world
            .bodies()
            .iter()
            .enumerate()
            .filter_map(|(index, body)| {
                let (bounds, pose) = (body.shape.bounds()?, world.body_pose(index)?);
                let now = Aabb::around(bounds.corners().map(|corner| pose.apply(corner)));
                Some(now.grown(now.size().length()))
            }),
    );
    // Nothing leaves along an axis that repeats, so gravity along one brings nothing back.
    let repeats = world.settings().cell.period().cmpgt(DVec3::ZERO);
    let open_part = |vector| DVec3::select(repeats, DVec3::ZERO, vector);
    let gravity = open_part(gravity);
    let has_escaped = |particle: &&Particle| {
        let outside =
            open_part(particle.position - particle.position.max(extent.min).min(extent.max));
        let heading = if gravity == DVec3::ZERO {
            particle.velocity
        } else {
            gravity
        };
        let catches = |&(point, normal): &(DVec3, DVec3)| {
            normal.dot(heading) < 0.0 && normal.dot(particle.position - point) > 0.0
        };
        outside.length() > extent.size().length()
            && outside.dot(particle.velocity) > 0.0
            && outside.dot(gravity) >= 0.0
            && !planes.iter().any(catches)
            && !carriers.iter().any(|near| near.contains(particle.position))
    };
    world.particles().filter(has_escaped).count()
}
