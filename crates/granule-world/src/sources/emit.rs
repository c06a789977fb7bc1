//! Feeding particles over time.

use glam::DVec3;
use granule_geom::{Aabb, Mesh, Region, Schedule};
use granule_machine::{Machines, Toward};
use rand_chacha::ChaCha8Rng;

use super::template::{GrainTemplate, random_rotation};
use super::{Amount, Ingredient, Passage, Sizes, Sources, uniform};
use crate::clock::Clock;
use crate::error::require;
use crate::particles::Particles;
use crate::physics::{Physics, Step};
use crate::{Clump, Settings, SetupError, StateError, stored};

/// The most particles that one emitter adds in one step, so that an absurd rate cannot exhaust memory at once.
const BURST: usize = 1 << 20;

/// Multiples of the golden ratio's fraction cover the shares from 0 to 1 as evenly as any sequence can.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// How fast an emitter delivers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rate {
    /// Particles each second.
    PerSecond(Schedule<f64>),
    /// Mass each second. The total is right to half a particle.
    KilogramsPerSecond(Schedule<f64>),
}

/// A feed of particles, each wholly inside a region and touching nothing. What finds no room is delivered as
/// soon as there is some, but not after `until`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitter {
    /// Where they appear.
    pub region: Region,
    /// The rate at which they are delivered.
    pub rate: Rate,
    /// Their diameters.
    pub sizes: Sizes,
    /// The index of their material in the material table.
    pub material: usize,
    /// Their first velocity, in m/s.
    pub velocity: Schedule<DVec3>,
    /// Their shape, as in a [`Fill`](crate::Fill).
    pub clump: Option<Clump>,
    /// Other kinds of grain among them. Those above have the share of the mass that these leave.
    pub mix: Vec<Ingredient>,
    /// A closed mesh that they must also be wholly inside. It is no body.
    pub inside: Option<Mesh>,
    /// The numbers of the bodies whose closed meshes are solid, so that no grain is put inside them.
    pub solids: Vec<usize>,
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
            velocity: DVec3::ZERO.into(),
            clump: None,
            mix: Vec::new(),
            inside: None,
            solids: Vec::new(),
            from: 0.0,
            until: f64::INFINITY,
        }
    }

    /// All its kinds of grain, with their shares of the mass.
    pub fn ingredients(&self) -> Vec<Ingredient> {
        Ingredient::all(&self.sizes, self.material, &self.clump, &self.mix)
    }

    pub(crate) fn validate(&self, settings: &Settings) -> Result<(), SetupError> {
        let (Rate::PerSecond(rate) | Rate::KilogramsPerSecond(rate)) = &self.rate;
        let is_valid = (rate.rows().iter()).all(|row| row.1 >= 0.0 && row.1.is_finite());
        require(is_valid, "an emitter's rate", "zero or more")?;
        settings.check_velocity(&self.velocity, "an emitter's velocity")?;
        let is_period = self.from.is_finite() && self.until >= self.from;
        require(is_period, "`from`", "a finite time, no later than `until`")
    }
}

/// An emitter at work.
#[derive(Debug)]
pub(crate) struct ActiveEmitter {
    pub emitter: Emitter,
    grains: GrainTemplate,
    random: ChaCha8Rng,
    /// The number that picks the next grain from the mix. It waits until it finds room, so crowding favours no size.
    share: f64,
    pub delivered: Amount,
}

/// The part of an [`ActiveEmitter`] that steps change.
pub(super) struct Progress {
    /// How far its random stream has been read.
    words: u128,
    share: f64,
    delivered: Amount,
}

stored!(Progress { "words" => words, "share" => share, "delivered" => delivered });

impl ActiveEmitter {
    /// What is due by `time` and not delivered. It counts at least one particle exactly when the next one is due.
    pub fn shortfall(&self, time: f64) -> Amount {
        let Emitter { from, until, .. } = self.emitter;
        let due = |rate: &Schedule<f64>| rate.integral(from, time.clamp(from, until));
        let typical_mass = self.grains.mix.mean(|grain| grain.mass());
        match &self.emitter.rate {
            Rate::PerSecond(rate) => {
                // A total that is whole but for rounding must not lose its last particle.
                let count =
                    ((due(rate) * (1.0 + 1e-12)) as u64).saturating_sub(self.delivered.count);
                Amount {
                    count,
                    mass: count as f64 * typical_mass,
                }
            }
            Rate::KilogramsPerSecond(rate) => match due(rate) - self.delivered.mass {
                mass if mass < 0.5 * self.grains.mix.grain(self.share).mass() => Amount::default(),
                mass => Amount {
                    count: ((mass / typical_mass).round() as u64).max(1),
                    mass,
                },
            },
        }
    }

    /// A box around all that its new particles can reach in the coming step, if any are due.
    pub fn reach(&self, step: &Step) -> Option<Aabb> {
        let (velocity, seconds) = (
            self.emitter.velocity.at(step.clock.time()),
            step.clock.longest,
        );
        let travel = (velocity + step.settings.gravity * seconds) * seconds;
        (self.is_due(&step.clock)).then(|| self.grains.bounds().grown(travel.length()))
    }

    fn is_due(&self, clock: &Clock) -> bool {
        clock.time() < self.emitter.until && self.shortfall(clock.end_time()).count > 0
    }

    /// Adds the particles that are due by the end of the coming step, as far as they find room.
    fn deliver(&mut self, particles: &mut Particles, bodies: &Machines, step: &Step) {
        if !self.is_due(&step.clock) {
            return;
        }
        // Only active particles are in the way, as a reduction lets its parked ones visit where an emitter reaches.
        let mut room = self.grains.room(particles.iter_active(), bodies, step);
        let mut made = Vec::new();
        while self.shortfall(step.clock.end_time()).count > 0 && made.len() < BURST {
            let grain = self.grains.mix.grain(self.share);
            let Some(centre) = room.place(grain.radius(), &mut || uniform(&mut self.random)) else {
                break;
            };
            made.push((grain, centre));
            self.delivered.add(grain.mass());
            self.share = (self.share + GOLDEN).fract();
        }
        let velocity = self.emitter.velocity.at(step.clock.time());
        for (grain, centre) in made {
            let rotation = || random_rotation(&mut self.random);
            grain.insert([centre, velocity], particles, rotation, step);
        }
    }

    pub(super) fn progress(&self) -> Progress {
        Progress {
            words: self.random.get_word_pos(),
            share: self.share,
            delivered: self.delivered,
        }
    }

    pub(super) fn resume(&mut self, saved: Progress) -> Result<(), StateError> {
        let is_sound = (0.0..1.0).contains(&saved.share) && saved.delivered.mass >= 0.0;
        self.random.set_word_pos(saved.words);
        (self.share, self.delivered) = (saved.share, saved.delivered);
        StateError::unless(is_sound, "world.emitters")
    }
}

impl Sources {
    pub fn add_emitter(
        &mut self,
        emitter: Emitter,
        physics: &Physics,
    ) -> Result<usize, SetupError> {
        let sides = (&emitter.inside, &emitter.solids[..]);
        let grains = GrainTemplate::new(emitter.region, sides, &emitter.ingredients(), physics)?;
        emitter.validate(&physics.settings)?;
        let mut random = self.next_stream(physics.settings.seed);
        let (share, delivered) = (uniform(&mut random), Amount::default());
        self.emitters.push(ActiveEmitter {
            emitter,
            grains,
            random,
            share,
            delivered,
        });
        Ok(self.emitters.len() - 1)
    }

    /// Adds every emitter's particles for the coming step.
    pub fn emit(&mut self, particles: &mut Particles, bodies: &Machines, step: &Step) {
        let firsts = [particles.active.len(), particles.clumps.free().len()];
        for emitter in &mut self.emitters {
            emitter.deliver(particles, bodies, step);
        }
        let made = particles.active[firsts[0]..].iter();
        (self.passages).extend(made.map(|&element| (Passage::Emitted, particles.store[element])));
        particles.convert_velocities(Toward::MidStep, firsts, step);
    }
}
