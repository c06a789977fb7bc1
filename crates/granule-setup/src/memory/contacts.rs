//! How many contacts a scene's particles have as they are placed, and how many once they have gathered in a bed.

use glam::DVec3;
use granule_format::Description;
use granule_geom::Aabb;
use granule_world::{Motion, Particle, World};

use super::{Amounts, neighbours};
use crate::wall::Walls;

/// The share of its room that a bed of spheres, or of discs, fills.
const BED_FRACTION: [f64; 2] = [0.6, 0.8];

/// The contacts for each sphere, or disc, of a bed. Those that bear no load yet are included, so the figures are a
/// little over the 3 and 2 that hold frictionless particles still.
const BED_PAIRS: [f64; 2] = [3.5, 2.3];

/// The pairs that a bed lacks for each of its contacts with a body, as its outer layer has neighbours on one side only.
const LOST_AT_WALL: [f64; 2] = [1.5, 1.0];

/// A step keeps a contact whose gap is less than this share of the radius, however slow its sides are. Cohesion
/// reaches further.
const RESTING_GAP: f64 = 0.005;

/// How far a run can bring its particles together.
pub(crate) struct Gathering {
    gravity: DVec3,
    duration: f64,
    step: f64,
    /// The greatest speed of any body or particle at the start, in m/s.
    fastest: f64,
    /// Whether anything stops particles that fall or are pushed.
    has_bodies: bool,
    is_planar: bool,
    /// The gap of a contact at rest, as a share of the radius.
    margin: f64,
}

impl Gathering {
    pub fn new(scene: &Description, world: &World, step: f64, fastest: f64) -> Self {
        let is_fixed = world
            .bodies()
            .iter()
            .all(|it| matches!(it.motion, Motion::Fixed));
        let gravity = DVec3::from(scene.gravity);
        Self {
            gravity,
            duration: scene.duration,
            step,
            fastest,
            has_bodies: !world.bodies().is_empty() && (!is_fixed || gravity != DVec3::ZERO),
            is_planar: scene.planar.is_some(),
            margin: match world.materials().laws().iter().any(|law| law.attracts()) {
                true => world.materials().reach(1.0),
                false => RESTING_GAP,
            },
        }
    }

    /// The most contacts that `start` can come to, if its particles fill the share `fraction` of `bounds` and
    /// each grain has so many `spheres`.
    ///
    /// The part of a cloud that has reached a bed is the distance that it has moved, over the distance that closes all
    /// its voids. A bed touches bodies with its outer layer.
    pub fn counts(&self, start: Amounts, bounds: Aabb, fraction: f64, spheres: f64) -> Amounts {
        if !self.has_bodies || start.particles == 0.0 {
            return start;
        }
        let kind = usize::from(self.is_planar);
        let travel = (self.fastest + 0.5 * self.gravity.length() * self.duration) * self.duration;
        let height = (self.gravity.try_normalize()).map_or(bounds.size().max_element(), |down| {
            down.abs().dot(bounds.size())
        });
        let voids = height * (1.0 - fraction / BED_FRACTION[kind]).max(0.05);
        let share = (travel / voids).min(1.0);
        let outer_layer = match self.is_planar {
            true => 4.0 * start.particles.sqrt(),
            false => 5.0 * libm::cbrt(start.particles).powi(2),
        };
        let at_walls = outer_layer.min(start.particles).max(start.wall_contacts);
        // A clump's contacts follow its surface, which grows more slowly than the number of its spheres.
        let pairs = BED_PAIRS[kind] * start.particles / libm::cbrt(spheres)
            - LOST_AT_WALL[kind] * at_walls.min(start.particles);
        let toward = |start: f64, bed: f64| start + share * (bed - start).max(0.0);
        Amounts {
            particles: start.particles,
            pairs: toward(start.pairs, pairs),
            wall_contacts: toward(start.wall_contacts, at_walls),
        }
    }

    /// The gap that a contact of this radius can have, if neither side moves yet: gravity closes it within a step.
    fn resting_gap(&self, radius: f64) -> f64 {
        self.margin * radius + (self.gravity.length() * self.step * self.step).min(radius)
    }

    /// An estimate of the contacts of the first steps, from a sample of the particles.
    pub fn first_counts(&self, world: &World, particles: &[&Particle]) -> Amounts {
        let (cell, count) = (world.settings().cell, particles.len());
        let travel = |velocity: DVec3, radius: f64| (velocity.length() * self.step).min(radius);
        let reach = |it: &Particle| {
            it.radius() + self.resting_gap(it.radius()) + travel(it.velocity, it.radius())
        };
        let ball = |index: usize| (particles[index].position, reach(particles[index]));
        // A pair is counted from its smaller side, so a few large particles with many contacts need not be sampled.
        let weight = |first: usize, second: usize, offset: DVec3| {
            let (own, other) = (particles[first], particles[second]);
            let gap = offset.length() - own.radius() - other.radius();
            let closing = travel(own.velocity - other.velocity, own.radius());
            let is_one_grain = own.clump().is_some() && own.clump() == other.clump();
            let is_contact = gap <= self.resting_gap(own.radius()) + closing && !is_one_grain;
            match own.diameter.total_cmp(&other.diameter) {
                std::cmp::Ordering::Less if is_contact => 1.0,
                std::cmp::Ordering::Equal if is_contact => 0.5,
                _ => 0.0,
            }
        };
        let (walls, samples) = (Walls::at_start(world), neighbours::sample(count));
        let at_walls = samples.iter().map(|&index| {
            let (centre, reach) = ball(index);
            walls.near(centre, reach).count()
        });
        let at_walls = at_walls.sum::<usize>() as f64 / samples.len().max(1) as f64;
        Amounts {
            particles: count as f64,
            pairs: neighbours::sum_over_pairs(count, cell, ball, weight),
            wall_contacts: at_walls * count as f64,
        }
    }
}
