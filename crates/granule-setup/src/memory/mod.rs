//! The memory that a run will take, from what it holds and the sizes of the structures that hold it.
//!
//! A run goes through phases, such as a step or a checkpoint, and its peak is that of the dearest. Each phase is a sum
//! of counts times sizes. `cargo xtask memory` sets the result beside the measured peaks of many scenes.

mod budget;
mod contacts;
mod elastic;
mod granular;
mod neighbours;

use std::ops::{Add, Mul};

use granule_format::limits::beyond_memory;
use granule_format::{Description, Place, Reduction, Scene, SceneError};

pub use budget::MemoryBudget;
pub(crate) use contacts::Gathering;
pub(crate) use elastic::ElasticMemory;
pub(crate) use granular::{BYTES_PER_TRIANGLE, Demand};

/// The bytes for a particle while the report is made: its line of `final.csv` or its part of a frame, that line as
/// numbers, and the arrays that are packed from them.
const REPORTED_PARTICLE: f64 = 220.0 + 128.0 + 120.0;

/// The bytes of a particle in one frame of the report's replay, and the most that all its frames can take.
const REPLAYED_PARTICLE: f64 = 8.0;
const REPLAY: f64 = 48e6;

/// A number for particles, one for contacts between them, and one for their contacts with bodies. They are either
/// counts, or the bytes for one of each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Amounts {
    pub particles: f64,
    pub pairs: f64,
    pub wall_contacts: f64,
}

impl Amounts {
    pub const fn new(particles: f64, pairs: f64, wall_contacts: f64) -> Self {
        Self {
            particles,
            pairs,
            wall_contacts,
        }
    }

    fn contacts(self) -> f64 {
        self.pairs + self.wall_contacts
    }

    fn dot(self, other: Self) -> f64 {
        self.particles * other.particles
            + self.pairs * other.pairs
            + self.wall_contacts * other.wall_contacts
    }
}

impl Add for Amounts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            particles: self.particles + other.particles,
            pairs: self.pairs + other.pairs,
            wall_contacts: self.wall_contacts + other.wall_contacts,
        }
    }
}

impl Mul<f64> for Amounts {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(
            self.particles * factor,
            self.pairs * factor,
            self.wall_contacts * factor,
        )
    }
}

/// A part of a scene that takes memory: its bytes, its key, and how to make it smaller.
pub(crate) type Share<'a> = (f64, Place<'a>, &'static str);

/// Refuses a scene whose run takes more `bytes` than there are, at the greatest of its `shares`.
fn require_memory<'a>(
    bytes: f64,
    shares: impl IntoIterator<Item = Share<'a>>,
) -> Result<(), SceneError> {
    let greatest = (shares.into_iter()).max_by(|one, other| one.0.total_cmp(&other.0));
    match beyond_memory(bytes).zip(greatest) {
        Some((need, (_, at, fix))) => Err(at.error(format!("the scene {need}"), fix)),
        None => Ok(()),
    }
}

/// The bytes of the report's replay, if the run writes so many frames of so many particles.
fn replay_bytes(frames: f64, particles: f64) -> f64 {
    (frames * particles * REPLAYED_PARTICLE).min(REPLAY)
}

/// The size of the file of the scene's trained model, in bytes. It is zero if there is none, or it cannot be read.
fn model_bytes(scene: &Scene) -> f64 {
    let Description {
        reduction:
            Some(Reduction::VelocityField { model, .. } | Reduction::KarhunenLoeve { model, .. }),
        ..
    } = &scene.description
    else {
        return 0.0;
    };
    (scene.folder.join(&model.0).metadata()).map_or(0.0, |file| file.len() as f64)
}

/// The bytes of the scene's own text, once it is parsed into a tree and decoded.
fn text_bytes(scene: &Scene) -> f64 {
    /// A value's entry in the tree, with room for its list to grow, the text of its key and itself, and its decoded form.
    const VALUE: f64 = 1.5 * 128.0 + 32.0 + 24.0;
    fn values(at: Place<'_>) -> usize {
        (0..at.count()).fold(1, |sum, index| sum + values(at.item(index)))
    }
    // Whole thousands are counted, so that spelling out a default changes nothing. The rest fits in the program's buffers.
    (values(scene.document.root()) / 1000 * 1000) as f64 * VALUE
}
