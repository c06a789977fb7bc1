//! Feeding particles over time.

use glam::DVec3;
use granule_geom::{Aabb, Region};

use super::room::Room;
use super::sizes::Quantiles;
use super::{Amount, Random, Sizes};
use crate::error::{require, require_period};
use crate::particle::sphere_volume;
use crate::{Particle, SetupError, World};

/// Places tried for a particle before it waits for the next step.
const LOOSE_ATTEMPTS: usize = 4;
const TIGHT_ATTEMPTS: usize = 200;

/// The most particles that one emitter adds in one step, so that an absurd rate cannot exhaust memory at once.
const BURST: usize = 1 << 20;

/// Multiples of the golden ratio's fraction cover the shares from 0 to 1 as evenly as any sequence can.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// How fast an emitter delivers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rate {
    /// Particles each second.
    PerSecond(f64),
    /// Mass each second. The total is right to half a particle.
    KilogramsPerSecond(f64),
}

/// A steady feed of particles, each wholly inside a region and touching nothing. What finds no room is delivered as
/// soon as there is some, but not after `until`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitter {
    /// Where they appear.
    pub region: Region,
    /// How fast.
    pub rate: Rate,
    /// Their diameters.
    pub sizes: Sizes,
    /// Their index in the material table.
    pub material: usize,
    /// Their first velocity, in m/s.
    pub velocity: DVec3,
    /// When the feed starts, in s.
    pub from: f64,
    /// When it stops, in s.
    pub until: f64,
}

impl Emitter {
    /// An emitter that always runs, and whose particles start at rest.
    pub fn new(region: Region, rate: Rate, sizes: Sizes, material: usize) -> Self {
        Self {
            region,
            rate,
            sizes,
            material,
            velocity: DVec3::ZERO,
            from: 0.0,
            until: f64::INFINITY,
        }
    }
}

/// An emitter at work.
#[derive(Debug)]
pub(crate) struct Feed {
    emitter: Emitter,
    quantiles: Quantiles,
    typical_diameter: f64,
    density: f64,
    random: Random,
    /// Where the next particle lies in the size distribution. It waits its turn, so crowding favours no size.
    share: f64,
    pub delivered: Amount,
}

impl Feed {
    fn next_diameter(&self) -> f64 {
        self.quantiles.at(self.share)
    }

    /// What is due by `time` and not delivered. It counts at least one particle exactly when the next one is due.
    pub fn shortfall(&self, time: f64) -> Amount {
        let running = (time.min(self.emitter.until) - self.emitter.from).max(0.0);
        let typical_mass = self.density * sphere_volume(self.typical_diameter);
        match self.emitter.rate {
            Rate::PerSecond(rate) => {
                // A total that is whole but for rounding must not lose its last particle.
                let count =
                    ((rate * running * (1.0 + 1e-12)) as u64).saturating_sub(self.delivered.count);
                Amount {
                    count,
                    mass: count as f64 * typical_mass,
                }
            }
            Rate::KilogramsPerSecond(rate) => match rate * running - self.delivered.mass {
                mass if mass < 0.5 * self.density * sphere_volume(self.next_diameter()) => {
                    Amount::default()
                }
                mass => Amount {
                    count: ((mass / typical_mass).round() as u64).max(1),
                    mass,
                },
            },
        }
    }

    /// A box around all that its new particles can reach in the coming step, if any are due.
    pub fn reach(&self, world: &World) -> Option<Aabb> {
        let travel = (self.emitter.velocity + world.settings.gravity * world.settings.time_step)
            * world.settings.time_step;
        self.is_due(world)
            .then(|| self.emitter.region.bounds().grown(travel.length()))
    }

    fn is_due(&self, world: &World) -> bool {
        let end = (world.steps + 1) as f64 * world.settings.time_step;
        world.time() < self.emitter.until && self.shortfall(end).count > 0
    }

    /// Places what is due by the end of the coming step, and returns each particle with its mass.
    fn deliver(&mut self, world: &World) -> Vec<(Particle, f64)> {
        let end = (world.steps + 1) as f64 * world.settings.time_step;
        let mut made = Vec::new();
        if !self.is_due(world) {
            return made;
        }
        // A reduction has brought in the parked particles that are within reach.
        let present = world
            .active
            .elements
            .iter()
            .map(|&element| &world.particles[element]);
        let mut room = Room::new(world, present, self.emitter.region, self.typical_diameter);
        while self.shortfall(end).count > 0 && made.len() < BURST {
            let diameter = self.next_diameter();
            let loose = room.free_place(0.5 * diameter, LOOSE_ATTEMPTS, &mut self.random);
            let Some(centre) = loose
                .or_else(|| room.tight_place(0.5 * diameter, TIGHT_ATTEMPTS, &mut self.random))
            else {
                break;
            };
            room.add(centre, 0.5 * diameter);
            let (mut particle, mass) = (
                Particle::new(centre, diameter, self.emitter.material),
                self.density * sphere_volume(diameter),
            );
            particle.velocity = self.emitter.velocity;
            made.push((particle, mass));
            self.delivered.add(mass);
            self.share = (self.share + GOLDEN).fract();
        }
        made
    }
}

impl World {
    /// Adds an emitter and returns its number.
    pub fn add_emitter(&mut self, emitter: Emitter) -> Result<usize, SetupError> {
        let quantiles = self.checked_sizes(&emitter.region, &emitter.sizes, emitter.material)?;
        let (Rate::PerSecond(rate) | Rate::KilogramsPerSecond(rate)) = emitter.rate;
        require(
            rate >= 0.0 && rate.is_finite(),
            "an emitter's rate",
            "zero or more",
        )?;
        require(
            emitter.velocity.is_finite(),
            "an emitter's velocity",
            "finite",
        )?;
        require_period(emitter.from, emitter.until)?;
        let (density, typical_diameter) = (self.density_of(emitter.material)?, quantiles.typical());
        let mut random = self.next_random();
        let share = random.unit();
        self.feeds.push(Feed {
            emitter,
            quantiles,
            typical_diameter,
            density,
            random,
            share,
            delivered: Amount::default(),
        });
        Ok(self.feeds.len() - 1)
    }

    pub(crate) fn emit(&mut self) {
        let mut feeds = std::mem::take(&mut self.feeds);
        for feed in &mut feeds {
            for (particle, mass) in feed.deliver(self) {
                self.insert(particle, mass);
            }
        }
        self.feeds = feeds;
    }
}
