//! The material that is not getting on at one moment: its heaps, and what hangs over an opening.

use glam::DVec3;
use granule_geom::{DisjointSets, MovingSphere, close_pairs};
use granule_world::{Particle, World};
use rustc_hash::FxHashMap;

/// A grain stands if it is slower than this share of √(g d).
const STANDING: f64 = 0.02;

/// Material hangs if neither a body nor other slow material is within this many of its diameters below it.
const DROP: f64 = 5.0;

/// The particles in a measure's region, by how they move.
pub(super) struct Contents<'a> {
    world: &'a World,
    down: DVec3,
    /// The mass of all of them, in kg.
    pub mass: f64,
    /// Those that stand, or that sink more slowly than √(g d). What rides along on a belt is not among them.
    pub slow: Vec<&'a Particle>,
    /// Those that are faster than √(g d).
    fast: Vec<&'a Particle>,
}

impl<'a> Contents<'a> {
    pub fn new(world: &'a World, particles: impl Iterator<Item = &'a Particle>) -> Self {
        let down = world.settings().gravity.normalize();
        let mut all = Self {
            world,
            down,
            mass: 0.0,
            slow: Vec::new(),
            fast: Vec::new(),
        };
        for particle in particles {
            all.mass += particle.mass();
            if all.pace(particle) >= 1.0 {
                all.fast.push(particle);
            } else if all.stands(particle)
                || 2.0 * down.dot(particle.velocity) > particle.velocity.length()
            {
                all.slow.push(particle);
            }
        }
        all
    }

    /// A particle's speed over √(g d).
    fn pace(&self, particle: &Particle) -> f64 {
        particle.velocity.length()
            / (self.world.settings().gravity.length() * particle.diameter).sqrt()
    }

    pub fn stands(&self, particle: &Particle) -> bool {
        self.pace(particle) < STANDING
    }

    /// Whether a ball that moves from a place by `travel` meets a body that stops this particle.
    fn meets_body(&self, particle: &Particle, travel: DVec3, radius: f64) -> bool {
        (self.world.bodies().iter().enumerate()).any(|(number, body)| {
            let Some(pose) = self
                .world
                .body_pose(number)
                .filter(|_| body.stops(particle.material))
            else {
                return false;
            };
            body.image_shifts(pose, &self.world.settings().cell)
                .into_iter()
                .any(|shift| {
                    let centre = pose.undo(particle.position - shift);
                    match travel == DVec3::ZERO {
                        true => !body.shape.touches(centre, radius).is_empty(),
                        false => {
                            body.shape.free_share(
                                centre,
                                pose.rotation.conjugate() * travel,
                                radius,
                            ) < 1.0
                        }
                    }
                })
        })
    }

    /// The underside of the arch that holds most, if one holds at least so many grains. A crust on a wall holds none.
    pub fn arch(&self, fewest: usize) -> Option<DVec3> {
        let size = self
            .slow
            .iter()
            .map(|particle| particle.diameter)
            .fold(0.0, f64::max);
        let (across, along) = self.down.any_orthonormal_pair();
        let column_of =
            |place: DVec3| [across, along].map(|axis| (axis.dot(place) / size).floor() as i64);
        let mut columns = FxHashMap::<[i64; 2], Vec<&Particle>>::default();
        for &particle in &self.slow {
            columns
                .entry(column_of(particle.position))
                .or_default()
                .push(particle);
        }
        let (depth, mut feet) = (
            |particle: &Particle| self.down.dot(particle.position),
            Vec::new(),
        );
        for column in columns.values_mut() {
            column.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
            for stack in column.chunk_by(|lower, upper| depth(lower) - depth(upper) < DROP * size) {
                let foot = stack[0];
                let is_in_outlet = self
                    .world
                    .outlets(0.0)
                    .any(|outlet| outlet.0.depth(foot.position) > -size);
                if self.stands(foot)
                    && !is_in_outlet
                    && !self.meets_body(foot, self.down * (DROP * size), 0.2 * foot.diameter)
                {
                    let is_clear = |particle: &&&Particle| {
                        self.stands(particle)
                            && !self.meets_body(particle, DVec3::ZERO, particle.diameter)
                    };
                    feet.push((
                        foot.position,
                        stack.iter().filter(is_clear).take(100).count(),
                        foot.id(),
                    ));
                }
            }
        }
        feet.retain(|foot| foot.1 > 0);
        feet.sort_by_key(|foot| foot.2);
        // The stacks near a foot make its arch, unless material flows past it.
        let is_near =
            |a: DVec3, b: DVec3| self.world.settings().cell.shortest(a - b).length() < DROP * size;
        let arches = feet
            .iter()
            .filter(|foot| {
                !self
                    .fast
                    .iter()
                    .any(|other| is_near(other.position, foot.0))
            })
            .map(|foot| {
                let near = feet.iter().filter(|other| is_near(other.0, foot.0));
                near.fold((DVec3::ZERO, 0), |(sum, count), other| {
                    (sum + other.0 * other.1 as f64, count + other.1)
                })
            });
        let (sum, count) = arches
            .max_by_key(|arch| arch.1)
            .filter(|arch| arch.1 >= fewest)?;
        Some(sum / count as f64)
    }

    /// The middle of the lowest tenth of the slow heap that has most grains from the id `newer` on, or else most grains.
    pub fn foot_of_heap(&self, newer: u64) -> DVec3 {
        let ball = |particle: &&Particle| {
            MovingSphere::at_rest(particle.position, 1.2 * particle.radius())
        };
        let (mut sets, mut sizes) = (
            DisjointSets::new(self.slow.len()),
            vec![[0; 2]; self.slow.len()],
        );
        for [first, second] in close_pairs(&Vec::from_iter(self.slow.iter().map(ball))) {
            sets.join(first as usize, second as usize);
        }
        let roots = Vec::from_iter((0..self.slow.len()).map(|index| sets.find(index)));
        for (particle, &root) in self.slow.iter().zip(&roots) {
            sizes[root] = [
                sizes[root][0] + usize::from(particle.id() >= newer),
                sizes[root][1] + 1,
            ];
        }
        let chosen = (0..sizes.len()).max_by_key(|&root| sizes[root]);
        let own = self
            .slow
            .iter()
            .zip(roots)
            .filter(|entry| Some(entry.1) == chosen);
        let mut places = Vec::from_iter(own.map(|entry| entry.0.position));
        places.sort_by(|a, b| self.down.dot(*b).total_cmp(&self.down.dot(*a)));
        places.truncate(places.len().div_ceil(10));
        places.iter().sum::<DVec3>() / places.len() as f64
    }
}
