//! What a user should know about a run that has ended.

use glam::DVec3;
use granule_format::{Measure, Scheme, figure, number};
use granule_geom::{Aabb, Shape};
use granule_world::{Particle, StepLimit};

use super::drums;
use super::totals::{FAR_FROM_TOLERANCE, Totals};
use crate::build::{Granular, Reducer};

/// Trouble in a smaller share of the steps than this is a passing event, such as a first impact.
const NOTABLE_SHARE: f64 = 0.1;

/// The share of a run's energy that may come from nowhere.
const NOTABLE_GAIN: f64 = 0.05;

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
    let shorter_steps = shorter_steps(simulation);
    let notable = |steps: u64| {
        Some(100.0 * steps as f64 / world.steps() as f64)
            .filter(|percent| *percent >= 100.0 * NOTABLE_SHARE)
    };
    // Resolved particles that are wedged between carried ones can never converge, or stop overlapping.
    let can_converge = !matches!(simulation.reducer, Some(Reducer::VelocityField(_)));
    if let Some(percent) = notable(totals.unconverged_steps).filter(|_| can_converge) {
        warnings.push(format!(
            "in {percent:.0}% of the steps the solver ran out of iterations at over {FAR_FROM_TOLERANCE} times its tolerance, \
             at worst at a residual of {}; raise `solver.max_iterations`, or {shorter_steps}",
            figure(totals.worst_residual)
        ));
    }
    if totals.stepping.lacks_preload {
        warnings.push(
            "the particles start pressed between fixed walls, but the forces of their overlaps do not balance, \
             so the load that they had is unknown; make one wall a `Press` that holds it, \
             or go on from the earlier run with `--resume`"
                .to_owned(),
        );
    }
    warnings.extend(pinch(simulation, totals));
    warnings.extend(long_steps(simulation, totals).filter(|_| can_converge));
    warnings.extend(energy_gain(simulation, totals));
    warnings.extend(drums::near_critical_speed(simulation));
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
             if the materials are not meant to be so soft, raise their `stiffness`, and otherwise {shorter_steps}",
            depth(totals.deepest_overlap)
        ));
    }
    warnings
}

/// How to have the scene take shorter steps.
fn shorter_steps(simulation: &Granular) -> &'static str {
    match simulation.overview.time_step_given {
        true => "shorten `time_step`",
        false => "raise `solver.accuracy`",
    }
}

fn pinch(simulation: &Granular, totals: &Totals) -> Option<String> {
    let [first, hardest] = totals.stepping.pinches?;
    let name = |body: usize| simulation.description.bodies.keys().nth(body);
    let [x, y, z] = hardest.place.to_array().map(figure);
    Some(format!(
        "particles were pinched between the bodies `{}` and `{}`, with up to {} N at {} s, at ({x}, {y}, {z}); \
         the first pinch was at {} s. Real grains would break or stall the drive, so the loads on both bodies are too high. \
         Make the gap between them less than a third of the smallest particle or over three of the largest, \
         or drive the body by a joint whose motor has a `force_limit`",
        name(hardest.bodies[0])?,
        name(hardest.bodies[1])?,
        figure(hardest.force),
        figure(hardest.time),
        figure(first.time),
    ))
}

/// Steps that were far longer than the flow allowed, because they were fixed or could get no shorter.
fn long_steps(simulation: &Granular, totals: &Totals) -> Option<String> {
    let (seconds, cause, suited) = totals.stepping.overrun()?;
    let share = seconds / simulation.world.time();
    let cause = match cause {
        StepLimit::Stress => "the load on the contacts",
        StepLimit::Cohesion => "the bonds of cohesion that broke",
        StepLimit::Curvature => "curved walls, or bodies that turned",
        StepLimit::Frequency => "the frequency of a drive",
        _ => "the speed of the particles against each other",
    };
    let fix = match simulation.overview.time_step_given
        && simulation.description.solver.scheme == Scheme::Spook
    {
        true => "leave `time_step` out to have it adapt, or set it",
        false => "set `time_step`",
    };
    (share >= NOTABLE_SHARE).then(|| {
        format!(
            "for {:.0}% of the time the step was far too long for {cause}, so the results may be wrong; {fix} to {} s or less",
            100.0 * share,
            figure(suited)
        )
    })
}

/// Energy that no drive supplied. What a reduction does to its own particles is not in the ledger.
fn energy_gain(simulation: &Granular, totals: &Totals) -> Option<String> {
    let (energy, gain) = totals.energy(&simulation.world);
    let turnover = totals.stepping.peak_energy + energy.dissipated + energy.work_in.abs();
    // A bed at rest turns nothing over, and is not to be judged by its rounding.
    let world = &simulation.world;
    let forces = (0..world.bodies().len()).map(|body| world.body_force(body).length());
    let load = forces.fold(
        simulation.overview.mass * world.settings().gravity.length(),
        f64::max,
    );
    let least = simulation
        .overview
        .diameters
        .map_or(f64::INFINITY, |range| range.0 * load);
    let is_judged = simulation.reducer.is_none() && totals.first_overlap.is_none();
    // Work is summed up to the middle of the last step, which matters in a run of only a few.
    let notable = NOTABLE_GAIN + 1.0 / simulation.world.steps() as f64;
    // Overlaps that the run began with bring their energy as they take up their load.
    let brought = simulation.world.stored_energy().max(0.0);
    (is_judged && gain - brought > notable * turnover.max(least)).then(|| {
        format!(
            "the particles gained {} J that no drive supplied, which is {:.0}% of the energy that the run turned over; \
             see where `energy_error` rises in series.csv, and {}",
            figure(gain),
            100.0 * gain / turnover,
            shorter_steps(simulation)
        )
    })
}

/// Particles that are farther from the scene than it is wide, with nothing to stop them or bring them back.
fn count_escaped(simulation: &Granular) -> usize {
    let (world, gravity) = (&simulation.world, simulation.world.settings().gravity);
    let sinks = simulation
        .description
        .sinks
        .values()
        .map(|&sink| sink.geometry().bounds());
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
