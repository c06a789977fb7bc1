//! One reduced region of a body.

use glam::DVec3;

use crate::series::Series;

/// A piece's sampled pairs with their weights, and the series that stands in for its other pairs.
pub(crate) type Force = (Vec<([u32; 2], f64)>, Series);

/// A connected part of the cluster, which has modes of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub(crate) particles: Vec<u32>,
    pub(crate) modes: usize,
    /// Each particle's part of each mode, in 1/√kg. The modes are orthonormal in the mass.
    pub(crate) shapes: Vec<DVec3>,
    pub(crate) spectrum: Vec<f64>,
    pub(crate) interface: Vec<u32>,
    /// The sampled pairs, within the piece or with supports, and their weights in `Q`.
    pub(crate) pairs: Vec<([u32; 2], f64)>,
    /// The force that stands in for the pairs that are not sampled.
    pub(crate) series: Series,
}

/// Serde for pieces in the file's header. It leaves out their shapes, so [`Piece`] itself does not implement serde.
pub(crate) mod headers {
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
