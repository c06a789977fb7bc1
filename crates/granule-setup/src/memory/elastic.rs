//! The memory of an elastic body.

use glam::DVec3;
use granule_contact::Potential;
use granule_format::limits::peak_memory;
use granule_format::{Place, Scene, SceneError};
use granule_geom::Cell;
use granule_klt::{Body, Integrator, Relax};

use super::{REPORTED_PARTICLE, model_bytes, neighbours, replay_bytes, require_memory, text_bytes};

/// The bytes of a vector for each particle, such as the velocities.
const VECTOR: f64 = size_of::<DVec3>() as f64;

/// The vectors that stepping keeps: four of the body, its state of rest, three of masses and reaches, gravity, four of
/// the state and its scratch, and six of the neighbour list. Gear's method keeps three derivatives more.
const KEPT_VECTORS: f64 = 19.0;
const GEAR_VECTORS: f64 = 3.0;
/// The vectors that come on top for a while. The most is while the body is relaxed, with two copies of it, seven vectors
/// of the minimiser and a search tree.
const PASSING_VECTORS: f64 = 2.0 * 2.5 + 7.0 + 4.0;

/// The bytes of a pair as two indices, and of the rest length that each side of a bond keeps.
const PAIR: f64 = 8.0;
const REST_LENGTHS: f64 = 16.0;

/// The neighbour list holds the pairs within the cutoff and this share of the particles' spacing.
const SKIN: f64 = 0.3;

/// The memory of a run of an elastic body, in bytes.
pub(crate) struct ElasticMemory {
    particles: f64,
    text: f64,
    stepping: f64,
}

impl ElasticMemory {
    /// Counts the body's pairs. It is an error if they do not fit, which is found before any is listed.
    pub fn new(scene: &Scene, body: &Body, integrator: Integrator) -> Result<Self, SceneError> {
        let is_hybrid = scene.description.hybrid_model().is_some();
        // Pairs are found by threads and gathered, numbered by their slots, and entered in the rows of both their sides.
        // Bonds are also kept, and the minimiser has its own copy of them. A hybrid makes no rows for its reduced pieces.
        let (range, each_pair) = match body.potential {
            Potential::Bonds { reach, .. } if is_hybrid => (reach, 3.0 * PAIR),
            Potential::Bonds { reach, .. } => {
                let copies = 4.0 + f64::from(body.relax != Relax::Off);
                (reach, copies * PAIR + REST_LENGTHS)
            }
            other => {
                let skin = SKIN * other.neutral_distance().unwrap_or(0.0);
                (other.cutoff().unwrap_or(0.0) + skin, 3.0 * PAIR)
            }
        };
        let count = body.positions.len();
        let ball = |index: usize| (body.positions[index], 0.5 * range);
        let weight = |_, _, offset: DVec3| 0.5 * f64::from(offset.length() <= range);
        let of_pairs = each_pair * neighbours::sum_over_pairs(count, Cell::OPEN, ball, weight);

        let gear = GEAR_VECTORS * f64::from(integrator == Integrator::Gear);
        let of_particles = count as f64 * VECTOR * (KEPT_VECTORS + gear + PASSING_VECTORS);
        // A model is read whole, and then as numbers.
        let of_model = 2.0 * model_bytes(scene);
        let (text, stepping) = (text_bytes(scene), of_particles + of_pairs + of_model);

        let at = scene.document.root();
        let shorter = "shorten its range, and check that its lengths are in metres";
        let shares = [
            (
                of_particles,
                at.key("particles"),
                "use fewer and larger particles",
            ),
            (of_pairs, at.key("elastic").key("potential"), shorter),
            (
                of_model,
                at.key("reduction"),
                "train a model with fewer modes",
            ),
        ];
        require_memory(peak_memory(text + stepping), shares)?;
        Ok(Self {
            particles: count as f64,
            text,
            stepping,
        })
    }

    /// The bytes that stepping the body takes.
    pub fn stepping(&self) -> f64 {
        self.stepping
    }

    /// The peak of a run that writes so many frames. It is an error if their report does not fit.
    pub fn with_frames(&self, frames: f64, at: Place<'_>) -> Result<f64, SceneError> {
        let report = self.particles * REPORTED_PARTICLE + replay_bytes(frames, self.particles);
        let bytes = peak_memory(self.text + self.stepping.max(report));
        let share = (report, at.key("output").key("every"), "write fewer frames");
        require_memory(bytes, [share]).map(|()| bytes)
    }
}
