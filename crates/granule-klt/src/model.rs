//! A trained model, and its file.

use std::path::Path;

use glam::DVec3;
use granule_contact::Potential;
use granule_io::{Archive, ArchiveError};
use serde::{Deserialize, Serialize};

use crate::monitor::{Estimator, PROBES};
use crate::series::Series;
use crate::{Body, KltError, Relax};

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
    #[serde(with = "piece_headers")]
    pub(crate) pieces: Vec<Piece>,
    /// Whether `Q` keeps every pair, in place of the pieces' own.
    pub(crate) keeps_every_pair: bool,
    /// The rms velocity over the rms displacement in the fastest run of training, in rad/s.
    pub(crate) typical_frequency: f64,
    /// The highest natural frequency of the full model at rest, in rad/s.
    pub(crate) highest_frequency: f64,
    pub(crate) training_errors: Vec<f64>,
    pub(crate) gauge: Estimator,
}

/// A piece's sampled pairs with their weights, and the series that stands in for its other pairs.
pub(crate) type Force = (Vec<([u32; 2], f64)>, Series);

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

/// A connected part of the cluster, which has modes of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub(crate) particles: Vec<u32>,
    pub(crate) modes: usize,
    /// For each particle, its part of each mode. They are orthonormal in the mass.
    pub(crate) shapes: Vec<DVec3>,
    pub(crate) spectrum: Vec<f64>,
    pub(crate) interface: Vec<u32>,
    /// The sampled pairs, within the piece or with supports, and their weights in `Q`.
    pub(crate) pairs: Vec<([u32; 2], f64)>,
    /// The force that stands in for the pairs that are not sampled.
    pub(crate) series: Series,
}

/// Serde for pieces in the file's header. It leaves out their shapes, so [`Piece`] itself does not implement serde.
mod piece_headers {
    use glam::DVec3;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Piece, Series};

    #[derive(Deserialize, Serialize)]
    #[serde(remote = "Piece")]
    struct Header {
        particles: Vec<u32>,
        modes: usize,
        #[serde(skip)]
        shapes: Vec<DVec3>,
        spectrum: Vec<f64>,
        interface: Vec<u32>,
        pairs: Vec<([u32; 2], f64)>,
        series: Series,
    }

    pub fn serialize<S: Serializer>(pieces: &[Piece], serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(transparent)]
        struct Item<'a>(#[serde(with = "Header")] &'a Piece);

        serializer.collect_seq(pieces.iter().map(Item))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Piece>, D::Error> {
        #[derive(Deserialize)]
        #[serde(transparent)]
        struct Item(#[serde(with = "Header")] Piece);

        let items = Vec::<Item>::deserialize(deserializer)?;
        Ok(items.into_iter().map(|item| item.0).collect())
    }
}

impl Piece {
    /// The indices of the piece's particles, ascending.
    pub fn particles(&self) -> &[u32] {
        &self.particles
    }

    /// The particles of the piece that interacted with a free particle or a support in training. A run finds its own
    /// interface as it goes.
    pub fn interface(&self) -> &[u32] {
        &self.interface
    }

    /// The number of modes that are kept.
    pub fn modes(&self) -> usize {
        self.modes
    }

    /// Each particle's displacement for a unit amplitude of a mode, in 1/√kg.
    pub fn shape(&self, mode: usize) -> impl Iterator<Item = DVec3> {
        (self.shapes.chunks(self.modes)).filter_map(move |row| row.get(mode).copied())
    }

    /// The eigenvalues of the motion as shares of their sum, greatest first, with those of modes that are not kept.
    pub fn spectrum(&self) -> &[f64] {
        &self.spectrum
    }

    /// The number of pairs that a step evaluates in place of all the piece's pairs.
    pub fn sampled_pairs(&self) -> usize {
        self.pairs.len()
    }
}

impl Signature {
    pub fn of(body: &Body) -> Self {
        Self {
            positions: body.positions.clone(),
            masses: body.masses.clone(),
            potential: body.potential,
            planar: body.planar,
            relax: body.relax,
            load: if body.relax == Relax::Loaded {
                body.gravity
            } else {
                DVec3::ZERO
            },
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
        } else if self.relax != other.relax || self.load != other.load {
            "another state of rest"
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
        let axes = if self.0.body.planar { 2 } else { 3 };
        let full = axes * self.0.rest.len();
        let hybrid = (self.0.pieces.iter()).fold(full, |count, piece| {
            count + piece.modes - axes * piece.particles.len()
        });
        [full, hybrid]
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
