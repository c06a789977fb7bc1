//! Comparing the final states.

use glam::DVec3;
use granule_format::{Source, figure};
use granule_geom::Cell;
use granule_measure::{
    Ball, Ground, MeasureError, Surface, centre_of_mass, in_flight, subspace_errors,
};

use super::results::{Comparison, Difference, PositionErrors, SurfaceError, ratio};
use super::saved::SavedRun;

/// The side of a cell of the height maps, in mean particle diameters.
const SPACING: f64 = 2.0;

/// Diameters that differ by less than this share count as equal, since a spreadsheet may have rounded them.
const SAME_DIAMETER: f64 = 1e-6;

pub(super) fn compare(runs: [&SavedRun; 2], comparison: &mut Comparison) {
    let ends = runs.map(|run| run.summary.simulated_seconds);
    if (ends[0] - ends[1]).abs() > runs[0].summary.time_step.max(runs[1].summary.time_step) {
        let [first, second] = ends.map(figure);
        let reason = format!("the runs end at different times, {first} s and {second} s");
        return comparison.note(format!("the final states are not compared: {reason}"));
    }
    let balls = runs.map(balls_of);
    let [Some(centre), Some(other_centre)] = [0, 1].map(|run| centre_of_mass(&balls[run])) else {
        let empty = runs[usize::from(!balls[0].is_empty())].folder.display();
        let reason = format!("{empty} ends with no particles");
        return comparison.note(format!("the final states are not compared: {reason}"));
    };
    let size = radius_of_gyration(&balls[0], centre);
    comparison.centre_of_mass = Some(Difference::of_vectors([centre, other_centre], size));

    if let Err(reason) = surfaces(runs, &balls, comparison) {
        comparison.note(format!("heights and slopes are not compared: {reason}"));
    }
    match positions(runs, &balls) {
        Ok(errors) => comparison.positions = Some(errors),
        Err(reason) => comparison.note(format!(
            "the orthogonal and parallel errors need the same particles in both runs, but {reason}"
        )),
    }
}

/// The radius of gyration about `centre`, in m. Each ball's own size counts too, so that it is never zero.
fn radius_of_gyration(balls: &[Ball], centre: DVec3) -> f64 {
    let moment = |ball: &Ball| {
        ball.mass * (ball.position.distance_squared(centre) + 0.15 * ball.diameter * ball.diameter)
    };
    let mass: f64 = balls.iter().map(|ball| ball.mass).sum();
    (balls.iter().map(moment).sum::<f64>() / mass).sqrt()
}

fn surfaces(
    runs: [&SavedRun; 2],
    balls: &[Vec<Ball>; 2],
    comparison: &mut Comparison,
) -> Result<(), String> {
    let ups = runs.map(|run| (-DVec3::from(run.scene.gravity)).try_normalize());
    let [Some(up), Some(other_up)] = ups else {
        return Err("without gravity, no direction is up".into());
    };
    if !up.abs_diff_eq(other_up, 1e-9) {
        return Err("gravity points in different directions".into());
    }
    for run in runs.iter().filter(|run| run.bodies.is_none()) {
        comparison.note(format!(
            "the meshes of {} can no longer be read, so what is in flight there is judged without its bodies",
            run.folder.display()
        ));
    }
    let reason = |error: MeasureError| error.to_string();
    let [reference, other] =
        [0, 1].map(|run| surface(runs[run], &balls[run], &velocities_of(runs[run]), up));
    let surfaces = [reference?, other?];
    let spacing = SPACING * surfaces[0].mean_diameter();
    let [reference, other] = [0, 1].map(|run| surfaces[run].height_map(spacing).map_err(reason));
    let (reference, other) = (reference?, other?);

    let heights = [reference.greatest_depth(), other.greatest_depth()];
    let error = reference.rms_error(&other).map_err(reason)?;
    let relative = ratio(error, heights[0]);
    comparison.surface_height = Some(SurfaceError { error, relative });
    comparison.pile_height = Some(Difference::of_numbers(heights));
    match surfaces.each_ref().map(Surface::overall_slope) {
        [Some(reference), Some(other)] => {
            let slopes = [reference, other].map(f64::to_degrees);
            comparison.slope_degrees = Some(Difference::of_numbers(slopes));
        }
        [reference, _] => comparison.note(format!(
            "slopes are not compared: the surface in {} is too level or too small to have flanks",
            runs[usize::from(reference.is_some())].folder.display()
        )),
    }
    Ok(())
}

/// The rms difference between a run's final surface and that of other particles in its place, over the run's mean depth.
/// It is absent if either has no surface.
pub(crate) fn surface_error(run: &SavedRun, balls: &[Ball], velocities: &[DVec3]) -> Option<f64> {
    let up = (-DVec3::from(run.scene.gravity)).try_normalize()?;
    let own = surface(run, &balls_of(run), &velocities_of(run), up).ok()?;
    let spacing = SPACING * own.mean_diameter();
    let other = surface(run, balls, velocities, up)
        .ok()?
        .height_map(spacing)
        .ok()?;
    own.height_map(spacing).ok()?.relative_error(&other).ok()
}

fn balls_of(run: &SavedRun) -> Vec<Ball> {
    run.particles
        .values()
        .map(|particle| particle.ball)
        .collect()
}

fn velocities_of(run: &SavedRun) -> Vec<DVec3> {
    run.particles
        .values()
        .map(|particle| particle.velocity)
        .collect()
}

/// The surface of the particles that are not in flight among a run's bodies, as those are at its end.
fn surface(
    run: &SavedRun,
    balls: &[Ball],
    velocities: &[DVec3],
    up: DVec3,
) -> Result<Surface, String> {
    let shapes = run
        .bodies
        .iter()
        .flatten()
        .map(|(shape, pose)| (shape, *pose));
    let ground = match run.bodies.is_some() && run.scene.yielding_bodies().next().is_none() {
        true => Ground::complete(shapes),
        false => Ground::partial(shapes),
    };
    let is_flying = in_flight(balls, velocities, run.scene.gravity.into(), &ground)
        .map_err(|error| error.to_string())?;
    let pile = (balls.iter().zip(is_flying)).filter_map(|(ball, flies)| (!flies).then_some(*ball));
    Surface::new(&Vec::from_iter(pile), up).map_err(|error| match error {
        MeasureError::Empty => format!("all particles in {} are in flight", run.folder.display()),
        other => other.to_string(),
    })
}

fn positions(runs: [&SavedRun; 2], balls: &[Vec<Ball>; 2]) -> Result<PositionErrors, String> {
    let ([reference, other], [count, other_count]) = (runs, balls.each_ref().map(Vec::len));
    let is_random = |source: &Source| matches!(source, Source::Fill { .. } | Source::Emit { .. });
    let differ = |(first, second): (&Ball, &Ball)| {
        (first.diameter / second.diameter - 1.0).abs() > SAME_DIAMETER
    };
    if reference.scene.seed != other.scene.seed && reference.scene.particles.iter().any(is_random) {
        return Err("they were placed with different seeds".into());
    } else if count != other_count {
        return Err(format!("they end with {count} and {other_count}"));
    } else if !reference.particles.keys().eq(other.particles.keys()) {
        return Err("their ids differ".into());
    } else if balls[0].iter().zip(&balls[1]).any(differ) {
        return Err("their diameters differ".into());
    }
    // In a periodic cell, each particle counts at its image that is nearest to the reference.
    let cell = Cell::new(reference.scene.spans()).map_err(|error| error.to_string())?;
    let nearest = |(ball, wanted): (&Ball, &Ball)| {
        let offset = ball.position - wanted.position;
        ball.position + (cell.shortest(offset) - offset)
    };
    let positions = Vec::from_iter(balls[1].iter().zip(&balls[0]).map(nearest));
    let aggregates = Vec::from_iter(other.particles.values().map(|particle| particle.aggregate));
    let errors =
        subspace_errors(&balls[0], &positions, &aggregates).map_err(|error| error.to_string())?;
    Ok(PositionErrors {
        total: errors.total,
        orthogonal: errors.orthogonal,
        parallel: errors.parallel,
    })
}
