//! Refusing a `Fill` that cannot fit, without trying it.
//!
//! Placing a million particles takes minutes to fail. The same sizes at the same density in a small periodic cell fail
//! in a moment, and a cell has no walls to waste room, so what fails there fails in the region too.

use glam::DVec3;
use granule_format::{Description, Place, SceneError};
use granule_geom::{Cell, Region};
use granule_world::{Fill, SetupError, World};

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
        let wall = walls.near(point, 0.0).find(holds);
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
    let Some(grain) = sample::mean_volume(scene, world, &fill.sizes, fill.material) else {
        return Ok(());
    };
    // The spheres of a clump overlap, so their volumes cannot be added.
    let taken = (world.particles())
        .filter(|it| it.clump().is_none() && fill.region.depth(it.position) >= it.radius())
        .fold(0.0, |sum, it| sum + scene.volume(it.diameter));
    let whole = sample::volume(fill.region, world);
    // The count of free points is uncertain by about its square root, which is given in the fill's favour.
    let share = ((free as f64 + (free as f64).sqrt()) / POINTS as f64).min(1.0);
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
    Err(at.key("count").error(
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
    (fill.sizes.range().ok()).filter(|range| range.1 <= WIDEST_RATIO * range.0)?;
    let (volume, thickness) = (TRIAL_COUNT as f64 * room, world.settings().disc_thickness);
    let side = thickness.map_or(libm::cbrt(volume), |thickness| (volume / thickness).sqrt());
    let span = Some((0.0, side));
    let cell = Cell::new([span, span.filter(|_| thickness.is_none()), span]).ok()?;
    let (mut scratch, mut trial) = (sample::scratch(world, cell)?, fill.clone());
    trial.count = TRIAL_COUNT;
    trial.region = Region::Box {
        min: DVec3::ZERO,
        max: DVec3::splat(side),
    };
    match scratch.fill(&trial) {
        Err(SetupError::RegionTooFull { .. }) if is_dense => dense::jams(&scratch, &trial, at),
        result => Some(matches!(result, Err(SetupError::RegionTooFull { .. }))),
    }
}
