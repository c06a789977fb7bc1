//! Where particles come from and go to.

mod emit;
mod fill;
mod place;
mod room;
mod sizes;
mod stock;

use glam::DVec3;
use granule_geom::{Aabb, Region};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::World;
pub(crate) use emit::Feed;
pub use emit::{Emitter, Rate};
pub use fill::Fill;
pub use sizes::Sizes;

/// So much material.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Amount {
    /// The number of grains. A clump counts once.
    pub count: u64,
    /// Their mass, in kg.
    pub mass: f64,
}

impl Amount {
    pub(crate) fn add(&mut self, mass: f64) {
        self.count += 1;
        self.mass += mass;
    }
}

#[derive(Debug)]
pub(crate) struct Sink {
    pub region: Region,
    bounds: Aabb,
    pub removed: Amount,
}

impl Sink {
    pub fn new(region: Region) -> Self {
        Self {
            region,
            bounds: region.bounds(),
            removed: Amount::default(),
        }
    }

    /// Whether a centre that moves from `start` to `end` enters, however thin the region is.
    #[inline]
    pub fn takes(&self, start: DVec3, end: DVec3) -> bool {
        let is_near = start.min(end).cmple(self.bounds.max).all()
            && start.max(end).cmpge(self.bounds.min).all();
        is_near && self.region.meets(start, end)
    }
}

/// Random numbers that are the same on every platform.
#[derive(Clone, Debug)]
struct Random(ChaCha8Rng);

impl Random {
    /// Uniform from 0 up to 1.
    fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }
}

impl World {
    /// The first sink that a centre enters on its way from `start` to `end`.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    #[inline]
    pub fn sink_entered(&self, start: DVec3, end: DVec3) -> Option<usize> {
        self.sinks.iter().position(|sink| sink.takes(start, end))
    }

    fn next_random(&mut self) -> Random {
        let mut generator = ChaCha8Rng::seed_from_u64(self.settings.seed);
        generator.set_stream(self.sources);
        self.sources += 1;
        Random(generator)
    }
}
