//! The hybrid as a subspace: `P` holds the modes, `u` the supports' motion, and `Q` the weighted pairs.

use std::sync::Arc;

use glam::DVec3;
use granule_mcp::{Image, Modes, Subspace, Twist};
use rustc_hash::FxHashMap;

use crate::pairs::ordered;
use crate::{Body, Piece};

#[derive(Clone, Debug)]
pub(crate) struct Projection {
    images: Vec<Image>,
    pub pieces: Arc<[Piece]>,
    /// Whether the pairs of cluster particles are kept whole, and not only those in `weights`.
    pub keeps_every_pair: bool,
    weights: FxHashMap<[u32; 2], f64>,
    rates: Vec<Vec<f64>>,
}

impl Projection {
    /// The subspace of a body at rest. With no pieces it is that of the full model.
    pub fn new(body: &Body, pieces: &[Piece], keeps_every_pair: bool) -> Self {
        let mut images = vec![Image::Own; body.positions.len()];
        for &particle in body.supports.iter().flat_map(|support| &support.particles) {
            images[particle as usize] = Image::Prescribed(Twist::ZERO);
        }
        for (piece, basis) in pieces.iter().zip(0..) {
            for (&particle, row) in piece.particles.iter().zip(0..) {
                images[particle as usize] = Image::Modal { basis, row };
            }
        }
        let weights = pieces.iter().flat_map(|piece| &piece.pairs);
        Self {
            images,
            pieces: pieces.into(),
            keeps_every_pair,
            weights: (weights.map(|&(pair, weight)| (ordered(pair), weight))).collect(),
            rates: pieces.iter().map(|piece| vec![0.0; piece.modes]).collect(),
        }
    }

    /// A copy in which the supports have their entries of `velocities`, and the pieces have these rates.
    pub fn moving(&self, velocities: &[DVec3], rates: Vec<Vec<f64>>) -> Self {
        let mut moving = self.clone();
        moving.rates = rates;
        for (image, velocity) in moving.images.iter_mut().zip(velocities) {
            if let Image::Prescribed(twist) = image {
                twist.linear = *velocity;
            }
        }
        moving
    }

    fn is_modal(&self, particle: u32) -> bool {
        matches!(self.image(particle), Image::Modal { .. })
    }
}

impl Subspace for Projection {
    #[inline]
    fn image(&self, element: u32) -> Image {
        *self.images.get(element as usize).unwrap_or(&Image::Own)
    }

    fn modes(&self, basis: u32) -> Modes<'_> {
        let basis = basis as usize;
        Modes::new(&self.pieces[basis].shapes, &self.rates[basis])
    }

    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        second.is_none_or(|second| {
            let is_sampled =
                |own: u32, other: u32| self.is_modal(own) && self.image(other) != Image::Own;
            self.keeps_every_pair
                || !(is_sampled(first, second) || is_sampled(second, first))
                || self.weights.contains_key(&ordered([first, second]))
        })
    }

    fn weight(&self, first: u32, second: Option<u32>) -> f64 {
        second
            .and_then(|second| self.weights.get(&ordered([first, second])).copied())
            .unwrap_or(1.0)
    }
}
