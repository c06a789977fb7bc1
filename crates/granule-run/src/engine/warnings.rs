//! The warnings about the steps that a scene with contacts has taken.

use glam::DVec3;
use granule_format::{Measure, Scheme, figure, number};
use granule_geom::{Aabb, Shape};
use granule_rom::VelocityField;
use granule_world::{Particle, StepLimit};

use super::totals::{FAR_FROM_TOLERANCE, Totals, least_diameter};
use super::{air, drums};
use crate::model::View;
use crate::reductions::aggregates;

/// Trouble in a smaller share of the steps than this is a passing event, such as a first impact.
const NOTABLE_SHARE: f64 = 0.1;

/// A run draws a warning if it gains more than this share of the energy that it turns over, from no source.
const NOTABLE_GAIN: f64 = 0.05;

pub(super) fn so_far(view: View, totals: &Totals) -> Vec<String> {
    let (world, mut warnings) = (view.world, Vec::new());
    for (emitter, source) in view.setup.emitters.iter().enumerate() {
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
    let field = view.reductions.get::<VelocityField>();
    for (name, measure) in &view.setup.scene.measures {
        if let (Measure::Load { body, .. }, Some(field)) = (measure, field)
            && !field.predicts_load_on(number(&view.setup.scene.bodies, body))
        {
            warnings.push(format!(
                "the measure `{name}` leaves out the carried particles, since the model predicts no load on `{body}`; \
                 train it on runs that list this body in `fields.loads`"
            ));
        }
    }
    warnings.extend(field.into_iter().flat_map(VelocityField::warnings));
    let escaped = count_escaped(view);
    if escaped > 0 {
        warnings.push(format!(
            "particles that have left the scene and are still moving away: {escaped}; \
             close the gap with a body, or add a sink to remove them"
        ));
    }
    let shorter_steps = shorter_steps(view);
    let notable = |steps: u64| {
        Some(100.0 * steps as f64 / world.steps() as f64)
            .filter(|percent| *percent >= 100.0 * NOTABLE_SHARE)
    };
    // Resolved particles that are wedged between carried ones can never converge, or stop overlapping.
    let can_converge = field.is_none();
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
    warnings.extend(pinch(view, totals));
    warnings.extend(air::warning(totals.air_looks));
    warnings.extend(aggregates::warnings(view));
    warnings.extend(long_steps(view, totals).filter(|_| can_converge));
    warnings.extend(energy_gain(view, totals));
    warnings.extend(drums::near_critical_speed(view));
    let depth = |overlap: f64| {
        let percent = 100.0 * overlap / least_diameter(view.setup);
        let depth = figure(overlap);
        format!("{depth} m, or {percent:.0}% of the least diameter")
    };
    if let Some(overlap) = totals.first_overlap {
        // The first step also finds overlaps that are too shallow for the inspection, but many.
        if !view.setup.overview.warns_of_overlaps() {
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

/// The fix that makes this scene take shorter steps.
fn shorter_steps(view: View) -> &'static str {
    match view.setup.overview.time_step_given {
        true => "shorten `time_step`",
        false => "raise `solver.accuracy`",
    }
}

fn pinch(view: View, totals: &Totals) -> Option<String> {
    let [first, hardest] = totals.stepping.pinches?;
    let name = |body: usize| view.setup.body_names().nth(body);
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

/// Warns of steps that were far longer than the flow allowed, because they were fixed or could get no shorter.
fn long_steps(view: View, totals: &Totals) -> Option<String> {
    let (seconds, cause, suited) = totals.stepping.overrun()?;
    let share = seconds / view.world.time();
    let cause = match cause {
        StepLimit::Stress => "the load on the contacts",
        StepLimit::Cohesion => "the bonds of cohesion that broke",
        StepLimit::Curvature => "curved walls, or bodies that turned",
        StepLimit::Frequency => "the frequency of a drive",
        _ => "the speed of the particles against each other",
    };
    let could_adapt = view.setup.scene.solver.scheme == Scheme::Spook;
    let fix = match view.setup.overview.time_step_given && could_adapt {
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

/// Warns of energy that no drive supplied. A reduced run is not judged, since the ledger leaves out what a reduction
/// does to its own particles.
fn energy_gain(view: View, totals: &Totals) -> Option<String> {
    let (energy, gain) = totals.energy(view);
    let turnover = totals.stepping.peak_energy + energy.dissipated + energy.work_in.abs();
    // A bed at rest turns no energy over, so the scale is at least the work of its load over the least diameter.
    let (world, overview) = (view.world, &view.setup.overview);
    let forces = (0..world.bodies().len()).map(|body| world.body_force(body).length());
    let load = forces.fold(overview.mass * world.settings().gravity.length(), f64::max);
    let least = (view.setup.least_diameter()).map_or(f64::INFINITY, |diameter| diameter * load);
    let is_body_in_full = view.coupled_body().is_some() && view.setup.scene.reduction.is_none();
    let is_judged =
        (view.reductions.is_empty() || is_body_in_full) && totals.first_overlap.is_none();
    // Work is summed up to the middle of the last step, which matters in a run of only a few.
    let notable = NOTABLE_GAIN + 1.0 / view.world.steps() as f64;
    // Overlaps that exist at time zero add elastic energy as they take up their load, which is no gain.
    let brought = view.world.stored_energy().max(0.0);
    (is_judged && gain - brought > notable * turnover.max(least)).then(|| {
        format!(
            "the particles gained {} J that no drive supplied, which is {:.0}% of the energy that the run turned over; \
             see where `energy_error` rises in series.csv, and {}",
            figure(gain),
            100.0 * gain / turnover,
            shorter_steps(view)
        )
    })
}

/// Counts particles that are farther from the scene than it is wide, with nothing to stop them or bring them back.
fn count_escaped(view: View) -> usize {
    let (world, gravity) = (view.world, view.world.settings().gravity);
    let sinks = (view.setup.scene.sinks.values()).map(|&sink| sink.geometry().bounds());
    let extent = sinks.fold(view.setup.extent, Aabb::union);
    let (mut planes, mut carriers) = (Vec::new(), Vec::new());
    for (index, body) in world.bodies().iter().enumerate() {
        let Some(pose) = world.body_pose(index) else {
            continue;
        };
        if let Shape::Plane { point, normal } = body.shape {
            planes.push((pose.apply(point), pose.rotation * normal));
        } else if let Some(bounds) = body.shape.bounds() {
            // A body may have carried its load far from where it started.
            let now = Aabb::around(bounds.corners().map(|corner| pose.apply(corner)));
            carriers.push(now.grown(now.size().length()));
        }
    }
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
