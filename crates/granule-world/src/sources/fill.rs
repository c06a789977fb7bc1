//! Filling a region at once.
//!
//! Spheres dropped at random, largest first, jam at about a third of the volume. Any that find no free place are put
//! in anyway, and all are then pushed apart. That keeps the arrangement random, where a lattice would crystallise the
//! bed.

use glam::DVec3;
use granule_geom::{MovingSphere, Region, close_pairs};

use super::place::Place;
use super::room::Room;
use super::stock::Stock;
use super::{Random, Sizes};
use crate::error::require;
use crate::{Clump, SetupError, World};

/// No arrangement that pushing can reach takes more of a region than this.
const FULLEST: f64 = 0.8;

/// Pushing aims at spheres this much larger, so that it gets the true ones apart in a finite time.
const INFLATION: f64 = 1.01;

/// A number of particles at rest, wholly inside a region and touching nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fill {
    /// Where they go.
    pub region: Region,
    /// How many there are.
    pub count: usize,
    /// Their diameters.
    pub sizes: Sizes,
    /// Their index in the material table.
    pub material: usize,
    /// Their shape, if they are not spheres. Each is turned at random, and gets the room of the ball that holds it.
    pub clump: Option<Clump>,
}

impl Fill {
    /// A fill with these values.
    pub fn new(region: Region, count: usize, sizes: Sizes, material: usize) -> Self {
        Self {
            region,
            count,
            sizes,
            material,
            clump: None,
        }
    }
}

impl World {
    /// Adds all of a fill's particles, clear of the bodies and particles that are there now, or else none.
    pub fn fill(&mut self, fill: &Fill) -> Result<(), SetupError> {
        let place = Place::new(fill.region, &self.settings)?;
        let (stock, count) = (
            Stock::new(self, &place, &fill.sizes, fill.material, &fill.clump)?,
            fill.count,
        );
        let fraction = count as f64 * stock.typical_room() / place.region.volume();
        let too_full = SetupError::RegionTooFull { count, fraction };
        if count > 1 && fraction > FULLEST {
            return Err(too_full);
        }
        require(count < (1 << 29), "a fill's count", "below 536,870,912")?;
        let diameters = (0..count)
            .rev()
            .map(|rank| stock.quantiles.at((rank as f64 + 0.5) / count as f64));
        let (radii, mut random) = (
            diameters.clone().map(|diameter| stock.radius(diameter)),
            self.next_random(),
        );
        let spheres = arrange(
            Room::new(self, self.particles.iter(), place, &stock),
            radii,
            &mut random,
        )
        .ok_or(too_full)?;
        for ((centre, _), diameter) in spheres.into_iter().zip(diameters) {
            stock.insert(self, centre, diameter, DVec3::ZERO, &mut random);
        }
        Ok(())
    }
}

/// The centre and radius of each new sphere.
fn arrange(
    mut room: Room,
    radii: impl Iterator<Item = f64>,
    random: &mut Random,
) -> Option<Vec<(DVec3, f64)>> {
    let fixed = room.spheres.len();
    let mut is_crowded = false;
    for radius in radii {
        let free = room.free_place(radius, if is_crowded { 4 } else { 200 }, random);
        is_crowded |= free.is_none();
        let centre = free.or_else(|| room.open_place(radius, 100_000, random))?;
        room.add(centre, radius);
    }
    (!is_crowded || push_apart(&mut room, fixed)).then(|| room.spheres.split_off(fixed))
}

/// Moves the spheres after the first `fixed` until nothing overlaps. Returns false when that stops making progress.
fn push_apart(room: &mut Room, fixed: usize) -> bool {
    let mut moves = vec![DVec3::ZERO; room.spheres.len()];
    let mut earlier_depth = f64::INFINITY;
    for round in 1.. {
        // Keeping most of the last move lets whole crowds shift.
        moves.iter_mut().for_each(|shift| *shift *= 0.8);
        let depth = push_pairs(room, fixed, &mut moves) + push_off_bodies(room, fixed, &mut moves);
        if depth == 0.0 {
            return true;
        }
        if round % 100 == 0 && std::mem::replace(&mut earlier_depth, depth) * 0.8 < depth {
            break;
        }
        for ((centre, radius), shift) in room.spheres.iter_mut().zip(&mut moves).skip(fixed) {
            let inner = room.place.inner(*radius).unwrap_or(room.place);
            *shift = inner
                .cell
                .shortest(inner.clamp(*centre + shift.clamp_length_max(0.25 * *radius)) - *centre);
            *centre += *shift;
        }
    }
    false
}

/// Adds to each sphere's move, and returns the summed depth of the true overlaps.
fn push_pairs(room: &Room, fixed: usize, moves: &mut [DVec3]) -> f64 {
    let inflated = |&(centre, radius): &(DVec3, f64)| MovingSphere {
        centre: room.place.cell.wrap(centre),
        radius: radius * INFLATION,
        travel: DVec3::ZERO,
    };
    let spheres: Vec<_> = room.spheres.iter().map(inflated).collect();
    let mut pairs = close_pairs(&spheres);
    pairs.extend(
        room.place
            .cell
            .pairs_across(spheres.len(), |index| spheres[index]),
    );
    let mut depth = 0.0;
    for [first, second] in pairs
        .into_iter()
        .map(|pair| pair.map(|side| side as usize))
        .filter(|pair| pair[1] >= fixed)
    {
        let ((centre, radius), (other, other_radius)) = (room.spheres[first], room.spheres[second]);
        let (offset, reach) = (
            room.place.cell.shortest(centre - other),
            radius + other_radius,
        );
        depth += (reach - offset.length()).max(0.0);
        let push = offset.normalize_or(DVec3::Z) * 0.6 * (reach * INFLATION - offset.length());
        // The larger sphere has more neighbours pushing it, so it gives way less to each.
        let share = other_radius * other_radius / (radius * radius + other_radius * other_radius);
        moves[first] += push * share;
        moves[second] -= push * if first < fixed { 1.0 } else { 1.0 - share };
    }
    depth
}

/// The same, for overlaps with bodies.
fn push_off_bodies(room: &Room, fixed: usize, moves: &mut [DVec3]) -> f64 {
    let mut depth = 0.0;
    for (&(centre, radius), shift) in room.spheres.iter().zip(moves).skip(fixed) {
        for placed in &room.bodies {
            for touch in placed.body.shape.touches(
                placed.start.undo(room.place.cell.wrap(centre)),
                radius * INFLATION,
            ) {
                depth += (radius * (1.0 - 1e-9) - touch.distance).max(0.0);
                let normal = placed.start.rotation * touch.normal;
                *shift +=
                    normal * (radius * INFLATION - touch.distance - shift.dot(normal)).max(0.0);
            }
        }
    }
    depth
}
