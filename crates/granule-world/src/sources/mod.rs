//! Where particles come from and go to: fills, emitters, sinks and outlets.

mod emit;
mod fill;
mod mix;
mod sizes;
mod template;

use glam::DVec3;
use granule_geom::{Aabb, Region, Schedule};
use granule_mcp::Twist;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::error::require;
use crate::{Particle, SetupError, State, StateError, stored};
use emit::ActiveEmitter;
pub use emit::{Emitter, Rate};
pub use fill::Fill;
pub use mix::{Ingredient, Tally};
pub use sizes::Sizes;

/// A particle is lost beyond these, since a coordinate's square would overflow, or a speed's would in `f32`.
const FARTHEST: f64 = 1e100;
const FASTEST: f64 = 1e15;

/// An amount of material.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Amount {
    /// The number of grains. A clump counts once.
    pub count: u64,
    /// Their mass, in kg.
    pub mass: f64,
}

stored!(Amount { "count" => count, "mass" => mass });

impl Amount {
    fn add(&mut self, mass: f64) {
        self.count += 1;
        self.mass += mass;
    }
}

/// How a particle came into a world or left it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passage {
    /// An emitter made it.
    Emitted,
    /// The sink with this number removed it.
    Drained(usize),
    /// Its position or speed outgrew the numbers that hold it.
    Lost,
}

/// A [`Passage`] out of the world, in few bytes, as a step holds one for every particle.
#[derive(Clone, Copy)]
pub(crate) enum Exit {
    Sink(u16),
    Lost,
}

impl Exit {
    pub fn passage(self) -> Passage {
        match self {
            Self::Sink(sink) => Passage::Drained(sink.into()),
            Self::Lost => Passage::Lost,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Sink {
    pub region: Region,
    bounds: Aabb,
    pub removed: Amount,
}

#[derive(Debug, Default)]
pub(crate) struct Sources {
    pub emitters: Vec<ActiveEmitter>,
    pub sinks: Vec<Sink>,
    /// Each outlet's region and velocity.
    pub outlets: Vec<(Region, Schedule<DVec3>)>,
    pub lost: Amount,
    /// The particles that came or went in the last step.
    pub passages: Vec<(Passage, Particle)>,
    /// The number of fills and emitters so far. Each has a random stream of its own.
    streams: u64,
}

/// A random number from 0 up to 1, which is the same on every platform.
fn uniform(random: &mut ChaCha8Rng) -> f64 {
    (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64
}

impl Sources {
    fn next_stream(&mut self, seed: u64) -> ChaCha8Rng {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(self.streams);
        self.streams += 1;
        random
    }

    pub fn add_sink(&mut self, region: Region) -> Result<usize, SetupError> {
        region.validate()?;
        let has_room = self.sinks.len() < usize::from(u16::MAX);
        require(has_room, "the number of sinks", "below 65,536")?;
        self.sinks.push(Sink {
            region,
            bounds: region.bounds(),
            removed: Amount::default(),
        });
        Ok(self.sinks.len() - 1)
    }

    /// The first sink that a centre enters on its way from `start` to `end`, however thin the sink is.
    #[inline(always)]
    pub fn sink_entered(&self, start: DVec3, end: DVec3) -> Option<usize> {
        self.sinks.iter().position(|sink| {
            start.min(end).cmple(sink.bounds.max).all()
                && start.max(end).cmpge(sink.bounds.min).all()
                && sink.region.meets(start, end)
        })
    }

    /// How a grain that moves from `start` to `end` leaves the world, if it does.
    #[inline(always)]
    pub fn exit(&self, start: DVec3, end: DVec3, twist: &Twist) -> Option<Exit> {
        let speeds = twist.linear.abs() + twist.angular.abs();
        let is_in_range = (end.abs().element_sum() < FARTHEST) & (speeds.element_sum() < FASTEST);
        match self.sink_entered(start, end) {
            Some(sink) => Some(Exit::Sink(sink as u16)),
            None => (!is_in_range).then_some(Exit::Lost),
        }
    }

    /// Counts a grain that leaves.
    pub fn book(&mut self, exit: Exit, mass: f64) {
        match exit {
            Exit::Sink(sink) => self.sinks[usize::from(sink)].removed.add(mass),
            Exit::Lost => self.lost.add(mass),
        }
    }

    /// Each outlet's region, with its mean velocity over so many seconds from a time.
    pub fn outlets_during(&self, from: f64, seconds: f64) -> impl Iterator<Item = (Region, DVec3)> {
        (self.outlets.iter())
            .map(move |(region, velocity)| (*region, velocity.mean(from, from + seconds)))
    }

    pub fn save(&self, state: &mut State) {
        let drained = Vec::from_iter(self.sinks.iter().map(|sink| sink.removed));
        let progress = Vec::from_iter(self.emitters.iter().map(ActiveEmitter::progress));
        state.put("world.lost", &self.lost);
        state.put("world.drained", &drained);
        state.put("world.emitters", &progress);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.passages.clear();
        self.lost = state.get("world.lost")?;
        let drained = state.get_list("world.drained", self.sinks.len())?;
        (self.sinks.iter_mut().zip(drained)).for_each(|(sink, removed)| sink.removed = removed);
        let progress = state.get_list("world.emitters", self.emitters.len())?;
        (self.emitters.iter_mut().zip(progress))
            .try_for_each(|(emitter, saved)| emitter.resume(saved))
    }
}
