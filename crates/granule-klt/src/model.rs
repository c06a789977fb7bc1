//! A trained model, and its file.

use std::path::Path;

use glam::DVec3;
use granule_contact::Potential;
use granule_io::{Archive, ArchiveError};
use serde::{Deserialize, Serialize};

use crate::monitor::{Estimator, PROBES};
use crate::{Body, KltError, Piece, Relax};

/// The payload holds the probes and then each piece's shapes, as little-endian `f64`.
const ARCHIVE: Archive = Archive {
    kind: "karhunen-loeve-model",
    version: 1,
};

/// The clusters of one body, with their modes and forces. It serves for any drives, gravity, damping and first
/// velocities, as far as the motion stays like that of training.
#[derive(Clone, Debug, PartialEq)]
pub struct Model(pub(crate) Learned);

/// A model's content. It is a type of its own so that [`Model`] does not offer serde, which covers only the file's
/// header.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Learned {
    pub(crate) body: Signature,
    /// The positions about which the modes are taken.
    pub(crate) rest: Vec<DVec3>,
    #[serde(with = "crate::piece::headers")]
    pub(crate) pieces: Vec<Piece>,
    /// Whether `Q` keeps every pair, in place of the pieces' own.
    pub(crate) keeps_every_pair: bool,
    /// The rms velocity over the rms displacement in the fastest run of training, in rad/s. It sets the hybrid's step,
    /// and training raises it if a body in a world needs a shorter one.
    pub(crate) typical_frequency: f64,
    /// The highest natural frequency of the full model at rest, in rad/s.
    pub(crate) highest_frequency: f64,
    pub(crate) training_errors: Vec<f64>,
    pub(crate) gauge: Estimator,
}

/// The properties that a body must share with the trained one for a model to apply.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Signature {
    positions: Vec<DVec3>,
    masses: Vec<f64>,
    potential: Potential,
    planar: bool,
    relax: Relax,
    /// The gravity under which the state of rest is an equilibrium, in m/s².
    load: DVec3,
    /// Whether each particle is in a support.
    held: Vec<bool>,
}

impl Signature {
    pub fn of(body: &Body) -> Self {
        let is_loaded = body.relax == Relax::Loaded;
        Self {
            positions: body.positions.clone(),
            masses: body.masses.clone(),
            potential: body.potential,
            planar: body.planar,
            relax: body.relax,
            load: if is_loaded { body.gravity } else { DVec3::ZERO },
            held: body.held(),
        }
    }

    /// Checks that a body is valid, and has this signature.
    pub fn check(&self, body: &Body) -> Result<(), KltError> {
        body.validate()?;
        let other = Self::of(body);
        let difference = if self.positions.len() != other.positions.len() {
            "another number of particles"
        } else if self.planar != other.planar {
            "another number of dimensions"
        } else if self.positions != other.positions {
            "its particles at other positions"
        } else if self.masses != other.masses {
            "other masses"
        } else if self.potential != other.potential {
            "another potential"
        } else if self.relax != other.relax {
            "another state of rest"
        } else if self.load != other.load {
            "another gravity, under which `relax: Loaded` gives it another state of rest"
        } else if self.held != other.held {
            "other particles in its supports"
        } else {
            return Ok(());
        };
        Err(KltError::OtherBody(difference))
    }
}

impl Model {
    /// The connected parts of the model's cluster.
    pub fn pieces(&self) -> &[Piece] {
        &self.0.pieces
    }

    /// For each run of training, the hybrid's rms error over the rms displacement. It is infinite if the hybrid
    /// diverges.
    pub fn training_errors(&self) -> &[f64] {
        &self.0.training_errors
    }

    /// The number of coordinates of the full model and of the hybrid. As in Glösmann's section 5.3, both count those
    /// of the supports.
    pub fn degrees_of_freedom(&self) -> [usize; 2] {
        degrees_of_freedom(&self.0.pieces, self.0.rest.len(), self.0.body.planar)
    }

    /// Writes the model to a file, with a version and a checksum.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), KltError> {
        let shapes = self.0.pieces.iter().flat_map(|piece| &piece.shapes);
        let probes = self.0.gauge.probes.iter().flatten().flatten();
        let numbers = probes.chain(shapes).flat_map(DVec3::to_array);
        let payload = Vec::from_iter(numbers.flat_map(f64::to_le_bytes));
        Ok(ARCHIVE.write(path.as_ref(), &self.0, &payload)?)
    }

    /// Reads a file that [`save`](Self::save) wrote.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, KltError> {
        let (mut model, payload): (Learned, _) = ARCHIVE.read(path.as_ref())?;
        let vectors = payload.as_chunks::<8>().0.as_chunks::<3>().0;
        let mut shapes = (vectors.iter()).map(|bytes| DVec3::from(bytes.map(f64::from_le_bytes)));
        let mut take = |count: usize| Vec::from_iter(shapes.by_ref().take(count));
        for probes in &mut model.gauge.probes {
            *probes = take(model.rest.len() * PROBES).as_chunks().0.to_vec();
        }
        for piece in &mut model.pieces {
            piece.shapes = take(piece.particles.len().saturating_mul(piece.modes));
        }
        if shapes.next().is_some() || !model.is_consistent() {
            let cause = "its parts do not fit together; train it again";
            return Err(ArchiveError::new(path.as_ref(), cause).into());
        }
        Ok(Self(model))
    }
}

/// The number of coordinates of a body of so many particles, in full and with these pieces.
pub(crate) fn degrees_of_freedom(pieces: &[Piece], particles: usize, planar: bool) -> [usize; 2] {
    let axes = if planar { 2 } else { 3 };
    let reduced = |count: usize, piece: &Piece| count + piece.modes - axes * piece.particles.len();
    [
        axes * particles,
        pieces.iter().fold(axes * particles, reduced),
    ]
}

impl Learned {
    fn is_consistent(&self) -> bool {
        let (held, mut pieces) = (&self.body.held, vec![None; self.rest.len()]);
        let mut fits = |(index, piece): (usize, &Piece)| {
            let is_new = |&particle: &u32| {
                let place = pieces.get_mut(particle as usize);
                place
                    .is_some_and(|place| place.replace(index).is_none() && !held[particle as usize])
            };
            if !piece.particles.iter().all(is_new) {
                return false;
            }
            let is_own = |side: &u32| pieces.get(*side as usize) == Some(&Some(index));
            let is_known = |side: &u32| is_own(side) || held.get(*side as usize) == Some(&true);
            (1..=piece.shapes.len()).contains(&piece.modes)
                && piece.particles.len().checked_mul(piece.modes) == Some(piece.shapes.len())
                && piece.shapes.iter().all(|shape| shape.is_finite())
                && piece.series.fits(piece.modes)
                && piece.pairs.iter().all(|(pair, weight)| {
                    pair.iter().all(is_known) && weight.is_finite() && *weight > 0.0
                })
        };
        held.len() == self.rest.len()
            && (self.rest.iter()).all(|position| position.length_squared().is_finite())
            && (self.gauge.probes.iter()).all(|probes| probes.len() == self.rest.len())
            && self.gauge.factors.iter().all(|&factor| factor > 0.0)
            && self.typical_frequency >= 0.0
            && self.highest_frequency >= 0.0
            && self.pieces.iter().enumerate().all(&mut fits)
    }
}
