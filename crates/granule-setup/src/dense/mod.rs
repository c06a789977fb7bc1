//! Placing the particles of a `Fill(dense: true)` by energy minimisation.
//!
//! The ordinary fill places the same count at smaller sizes in a scratch world, which settles the size distribution
//! and puts each particle on a free side of every body. The minimiser then makes room for the true sizes.

mod enclosure;

use glam::DVec3;
use granule_format::limits::{beyond_memory, peak_memory};
use granule_format::{Place, SceneError};
use granule_quasistatic::{Minimiser, Outcome, PackingError};
use granule_world::{Fill, Particle, SetupError, Sizes, World};

use crate::settings::refusal;
use enclosure::Enclosure;

/// The seeds' diameters over the true ones. At this scale the ordinary fill can place even the densest random packing.
const SEED_SCALE: f64 = 0.85;

/// The minimiser leaves particles just touching, so their sizes are multiplied by this to leave a gap.
const INFLATION: f64 = 1.002;

/// The minimiser's tolerance is loose, since it need only tell whether the particles jam. Particles that need more than
/// the most iterations are so near jamming that they count as jammed.
const TOLERANCE: f64 = 1e-4;
const MOST_ITERATIONS: u64 = 20_000;

/// When a fill jams, the count that its error suggests is within about 1/`PRECISION` of the most that fit.
const PRECISION: usize = 50;

/// Adds all of a fill's particles, clear of the bodies and particles that are there now, or else none.
pub(super) fn fill(world: &mut World, fill: &Fill, at: Place<'_>) -> Result<(), SceneError> {
    let refuse = |error| refusal(error, at);
    if fill.count == 0 {
        return world.fill(fill).map_err(refuse);
    }
    let range = fill.sizes.range().map_err(refuse)?;
    let placed = (world.particle_count() + fill.count) * size_of::<Particle>();
    if let Some(need) = beyond_memory(peak_memory(placed as f64 + peak_bytes(world, fill))) {
        let fix = "use fewer and larger particles";
        return Err(at
            .key("count")
            .error(format!("this dense fill {need}"), fix));
    }
    let enclosure = Enclosure::new(world, fill.region, range.1, at)?;
    let arrange = |world: &World, count| arrange(world, fill, count, range, &enclosure);
    let obstacle = match arrange(world, fill.count) {
        Ok(Some(balls)) => {
            return balls.into_iter().try_for_each(|(centre, diameter)| {
                let particle = Particle::new(centre, diameter, fill.material);
                world.add_particle(particle).map(drop).map_err(refuse)
            });
        }
        other => other.err(),
    };
    // A seed can start in a crevice that has no room for its true size. The ordinary fill avoids crevices, so it is
    // tried next. It also reports any fault in the region or the sizes.
    let fraction = match world.fill(fill) {
        Err(SetupError::RegionTooFull { fraction, .. }) => fraction,
        other => return other.map_err(refuse),
    };
    if let Some(error) = obstacle {
        let cause = match error {
            PackingError::CellTooSmall { .. } => {
                "the region is too thin for a dense fill of these sizes".into()
            }
            _ => error.to_string(),
        };
        let fix = "widen the region, or lower the count";
        return Err(at.key("region").error(cause, fix));
    }
    let mut fits = 0;
    let mut jams = fill.count.min((fill.count as f64 / fraction) as usize + 1);
    while jams - fits > (jams / PRECISION).max(1) {
        let count = fits.midpoint(jams);
        match arrange(world, count) {
            Ok(Some(_)) => fits = count,
            _ => jams = count,
        }
    }
    let (count, percent) = (fill.count, 100.0 * fraction);
    let cause = format!(
        "{count} particles jam: they would take {percent:.0}% of the region, and about {fits} would fit"
    );
    let fix = "lower the count, or enlarge the region and keep it clear of bodies";
    Err(at.key("count").error(cause, fix))
}

/// The bytes that the minimiser takes for a fill. It has a copy of each seed's centre and diameter besides.
pub(super) fn peak_bytes(world: &World, fill: &Fill) -> f64 {
    let Some(diameters) = crate::sample::diameters(world, &fill.sizes, fill.material) else {
        return 0.0;
    };
    let peak_bytes = match world.settings().disc_thickness {
        Some(_) => Minimiser::peak_bytes::<2>,
        None => Minimiser::peak_bytes::<3>,
    };
    let seeds = fill.count as f64 * size_of::<(DVec3, f64)>() as f64;
    seeds + peak_bytes(&Minimiser::default(), fill.count, 0.0, &diameters)
}

/// Whether a fill's particles would jam, or `None` if the attempt fails for another reason.
pub(super) fn jams(world: &World, fill: &Fill, at: Place<'_>) -> Option<bool> {
    let range = fill.sizes.range().ok()?;
    let enclosure = Enclosure::new(world, fill.region, range.1, at).ok()?;
    let balls = arrange(world, fill, fill.count, range, &enclosure).ok()?;
    Some(balls.is_none())
}

/// The centres and diameters of `count` of a fill's particles, whose sizes have this `range`. `None` if they jam.
fn arrange(
    world: &World,
    fill: &Fill,
    count: usize,
    range: (f64, f64),
    enclosure: &Enclosure,
) -> Result<Option<Vec<(DVec3, f64)>>, PackingError> {
    let Ok(seeds) = seeds(world, fill, count, &enclosure.neighbours) else {
        return Ok(None);
    };
    let grown = seeds
        .into_iter()
        .map(|(centre, diameter)| (centre, restored(diameter, &fill.sizes, range)));
    match world.settings().disc_thickness {
        Some(_) => separate::<2>(enclosure, grown.collect()),
        None => separate::<3>(enclosure, grown.collect()),
    }
}

/// The centres and diameters of `count` seeds: the fill's particles at a smaller scale, placed so that they touch
/// nothing.
fn seeds(
    world: &World,
    fill: &Fill,
    count: usize,
    neighbours: &[Particle],
) -> Result<Vec<(DVec3, f64)>, SetupError> {
    let mut settings = *world.settings();
    // Two fills of one shape should not be copies of each other.
    settings.seed ^= (world.particle_count() as u64) << 32;
    let mut scratch = World::new(settings, world.materials().clone())?;
    for body in world.bodies() {
        scratch.add_body(body.clone())?;
    }
    for neighbour in neighbours {
        let copy = Particle::new(neighbour.position, neighbour.diameter, neighbour.material);
        scratch.add_particle(copy)?;
    }
    let sizes = shrunk(fill.sizes.clone());
    let mut seeds = Fill::new(fill.region, count, sizes, fill.material);
    seeds.solids.clone_from(&fill.solids);
    scratch.fill(&seeds)?;
    let seeds = scratch.particles().skip(neighbours.len());
    Ok(seeds.map(|seed| (seed.position, seed.diameter)).collect())
}

fn shrunk(mut sizes: Sizes) -> Sizes {
    let diameters = match &mut sizes {
        Sizes::Single(diameter) => vec![diameter],
        Sizes::ByNumber(rows) | Sizes::ByMass(rows) | Sizes::Sieve(rows) => {
            rows.iter_mut().map(|row| &mut row.0).collect()
        }
        Sizes::Uniform { min, max } => vec![min, max],
        Sizes::LogNormal {
            median, min, max, ..
        } => vec![median, min, max],
        _ => Vec::new(),
    };
    diameters
        .into_iter()
        .for_each(|diameter| *diameter *= SEED_SCALE);
    sizes
}

/// The true diameter of a seed. A diameter that the scene lists is recovered exactly, without rounding.
fn restored(seed: f64, sizes: &Sizes, (least, greatest): (f64, f64)) -> f64 {
    let listed = match sizes {
        Sizes::ByNumber(rows) | Sizes::ByMass(rows) => {
            rows.iter().find(|row| row.0 * SEED_SCALE == seed)
        }
        _ => None,
    };
    listed.map_or((seed / SEED_SCALE).clamp(least, greatest), |row| row.0)
}

/// Moves balls, each a centre and a diameter, until they touch nothing. `None` if they jam.
fn separate<const D: usize>(
    enclosure: &Enclosure,
    balls: Vec<(DVec3, f64)>,
) -> Result<Option<Vec<(DVec3, f64)>>, PackingError> {
    let inflated = |&(centre, diameter): &(DVec3, f64)| (centre, 0.5 * INFLATION * diameter);
    let mut packing = enclosure.packing::<D>(balls.iter().map(inflated))?;
    let mut minimiser = Minimiser::default();
    (minimiser.tolerance, minimiser.max_iterations) = (TOLERANCE, MOST_ITERATIONS);
    let is_loose = minimiser.relax(&mut packing)?.outcome == Outcome::NotJammed;
    let moved = (packing.positions.iter().zip(balls))
        .map(|(position, ball)| (enclosure.in_scene(position), ball.1));
    Ok(is_loose.then(|| moved.collect()))
}
