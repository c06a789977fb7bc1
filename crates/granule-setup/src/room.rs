//! The room that a `Fill` has: how many grains make a share of it, and refusing those that cannot fit without trying them.
//!
//! Placing a million particles takes minutes to fail. The same sizes at the same density in a small periodic cell fail
//! in a moment, and a cell has no walls to waste room, so what fails there fails in the region too.

use glam::DVec3;
use granule_format::{Description, Place, SceneError, figure};
use granule_geom::{Cell, Region, Shape};
use granule_world::{Fill, SetupError, World};

use crate::confines::Confines;
use crate::settings::refusal;
use crate::sources::amount;
use crate::wall::{Wall, Walls};
use crate::{dense, sample};

/// The number of sample points that measure how much of a region is free of bodies.
const POINTS: usize = 4096;

/// A fill of fewer particles than this is simply attempted, which is as quick as a trial and is exact.
const MANY: usize = 5000;

const TRIAL_COUNT: usize = 1000;

/// The trial's packing fraction over the fill's. It is below 1 to allow for the scatter of so few particles.
const ALLOWANCE: f64 = 0.98;

/// The greatest ratio of diameters for which a trial is made. So few particles do not show how a wider range packs.
const WIDEST_RATIO: f64 = 4.0;

/// The packing fractions that spheres and discs can always reach, and one that no particles can.
const EASY: [f64; 2] = [0.5, 0.7];
const IMPOSSIBLE: f64 = 0.95;

/// Clumps that take less than this are simply attempted.
const EASY_CLUMPS: f64 = 0.1;

/// The room of a fill that gives a fraction is measured by so many points in it, unless the second number have been tried.
const MANY_POINTS: [usize; 2] = [32_768, 8_000_000];

/// Up to this count, a fill's mass or volume is summed grain by grain. It draws a warning if it is off by the second share.
const SUMMED: f64 = 2e5;
const AMISS: f64 = 0.03;

fn confines(fill: &Fill) -> Confines<'_> {
    Confines {
        region: fill.region,
        inside: fill.inside.as_ref(),
        solids: &fill.solids,
    }
}

/// The number of grains that come nearest to a mass in kg, or else to a fraction of the room that bodies leave.
pub(crate) fn count_for(
    world: &World,
    fill: &Fill,
    [mass, fraction]: [Option<f64>; 2],
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<usize, SceneError> {
    let wanted = mass.unwrap_or_else(|| fraction.unwrap_or(0.0) * open_volume(world, fill));
    let given = |count: f64| {
        let tally = world
            .tally(&fill.ingredients(), count as usize)
            .map_err(|error| refusal(error, at))?;
        Ok::<_, SceneError>(if mass.is_some() {
            tally.mass
        } else {
            tally.volume
        })
    };
    let (mut count, mut best) = (1e4, (f64::INFINITY, 0.0));
    // A few large grains can hold much of the mass, so the amount is not in proportion to the count.
    for _ in 0..8 {
        let share = given(count)? / wanted;
        if (share - 1.0).abs() < best.0 {
            best = ((share - 1.0).abs(), count);
        }
        let last = count;
        count = (last / share).round().max(1.0);
        if count > SUMMED && last == SUMMED {
            return Ok(count as usize);
        } else if count == last {
            break;
        }
        count = count.min(SUMMED);
    }
    if best.0 > AMISS && wanted > 0.0 {
        let cause = format!(
            "the nearest that whole grains come to this is {} of them, which is {}% off",
            best.1,
            figure((100.0 * best.0).round())
        );
        warnings.push(amount(at).warning(cause, "check the units, or leave out the largest sizes"));
    }
    Ok((best.1 as usize).max(1))
}

/// The volume of a fill's region that is inside its own mesh and outside every body, in m³.
fn open_volume(world: &World, fill: &Fill) -> f64 {
    let (walls, mut region) = (Walls::at_start(world), fill.region);
    if let Region::Box { min, max } = &mut region {
        let period = world.settings().cell.period();
        *max = DVec3::select(period.cmpgt(DVec3::ZERO), max.min(*min + period), *max);
    }
    let materials = Vec::from_iter(fill.ingredients().iter().map(|own| own.material));
    let is_plain = |wall: &&Wall| {
        !matches!(wall.body.shape, Shape::Mesh(_))
            && materials.iter().any(|&own| wall.body.stops(own))
    };
    let (mut tried, mut open) = (0, 0);
    for point in sample::points(region, world, MANY_POINTS[1]) {
        let is_open = confines(fill).admits(point, &walls.all, &world.settings().cell)
            && !walls
                .near(point, 0.0)
                .filter(is_plain)
                .any(|wall| wall.encloses(point));
        (tried, open) = (tried + 1, open + usize::from(is_open));
        if open == MANY_POINTS[0] {
            break;
        }
    }
    sample::volume(region, world) * open as f64 / f64::from(tried)
}

pub(crate) fn require_room(
    world: &World,
    fill: &Fill,
    is_dense: bool,
    scene: &Description,
    at: Place<'_>,
) -> Result<(), SceneError> {
    if fill.count == 0 {
        return Ok(());
    }
    let (walls, mut holder) = (Walls::at_start(world), None);
    let mut free_points = sample::points(fill.region, world, POINTS).filter(|&point| {
        let holds = |wall: &&Wall<'_>| wall.overlap(point, 0.0).is_some_and(|found| found.1 > 0.0);
        let is_shut = |wall: &&Wall<'_>| fill.solids.contains(&wall.index) && wall.encloses(point);
        let wall = (walls.near(point, 0.0).find(holds)).or_else(|| walls.all.iter().find(is_shut));
        holder = holder.or(wall);
        wall.is_none()
    });
    let free = match fill.count < MANY {
        true => usize::from(free_points.next().is_some()),
        false => free_points.count(),
    };
    if let Some(wall) = holder.filter(|_| free == 0) {
        let name = (scene.bodies.keys().nth(wall.index)).map_or("", String::as_str);
        return Err(at.key("region").error(
            format!("this region is buried in `{name}`, so no particle fits"),
            wall.advice("move the region clear of it"),
        ));
    }
    if fill.count < MANY {
        return Ok(());
    }
    let Some([_, grain, _]) = sample::mean_grain(world, &fill.ingredients()) else {
        return Ok(());
    };
    // The spheres of a clump overlap, so their volumes cannot be added.
    let taken = (world.particles())
        .filter(|it| it.clump().is_none() && fill.region.depth(it.position) >= it.radius())
        .fold(0.0, |sum, it| sum + scene.volume(it.diameter));
    let whole = sample::volume(fill.region, world);
    // The count of free points is uncertain by about its square root, which is given in the fill's favour.
    let share = match fill.inside {
        None => ((free as f64 + (free as f64).sqrt()) / POINTS as f64).min(1.0),
        Some(_) => 1.02 * open_volume(world, fill) / whole,
    };
    // In a small region a dense fill fails quickly, and its error gives a more exact count.
    if is_dense && share * whole < MANY as f64 * grain {
        return Ok(());
    }
    let needed = fill.count as f64 * grain;
    let fraction = (needed + taken) / (share * whole);
    let easy = EASY[usize::from(scene.planar.is_some())];
    // Earlier particles may be of other sizes, which leave more room than the trial would find.
    let own_fraction = ALLOWANCE * needed / (share * whole);
    let is_hopeless = fraction > IMPOSSIBLE
        || (own_fraction
            > if fill.clump.is_some() {
                EASY_CLUMPS
            } else {
                easy
            })
            && jams(world, fill, is_dense, grain / own_fraction, at) == Some(true);
    if !is_hopeless || whole == 0.0 {
        return Ok(());
    }
    let count = (easy * share * whole - taken).max(0.0) / grain;
    let advice = match (is_dense, &fill.clump) {
        (_, Some(_)) => "lower the count".to_owned(),
        (true, None) => format!("lower the count to about {count:.0}"),
        (false, None) => {
            format!("lower the count to about {count:.0}, or a little more with `dense: true`")
        }
    };
    Err(amount(at).error(
        format!(
            "{} particles do not fit: they would fill {:.0}% of the room that bodies leave in the region",
            fill.count,
            100.0 * fraction
        ),
        format!("enlarge the region, or {advice}"),
    ))
}

/// Whether the fill's grains jam with a volume of `room` for each, in m³, or `None` if a trial cannot tell.
fn jams(world: &World, fill: &Fill, is_dense: bool, room: f64, at: Place<'_>) -> Option<bool> {
    (fill.sizes.range().ok())
        .filter(|range| range.1 <= WIDEST_RATIO * range.0 && fill.mix.is_empty())?;
    let (volume, thickness) = (TRIAL_COUNT as f64 * room, world.settings().disc_thickness);
    let side = thickness.map_or(libm::cbrt(volume), |thickness| (volume / thickness).sqrt());
    let span = Some((0.0, side));
    let cell = Cell::new([span, span.filter(|_| thickness.is_none()), span]).ok()?;
    let (mut scratch, mut trial) = (sample::scratch(world, cell)?, fill.clone());
    (trial.count, trial.inside) = (TRIAL_COUNT, None);
    trial.region = Region::Box {
        min: DVec3::ZERO,
        max: DVec3::splat(side),
    };
    match scratch.fill(&trial) {
        Err(SetupError::RegionTooFull { .. }) if is_dense => dense::jams(&scratch, &trial, at),
        result => Some(matches!(result, Err(SetupError::RegionTooFull { .. }))),
    }
}
