//! The hybrid as a subspace: `P` holds the modes, `u` the supports' motion, and `Q` the weighted pairs.

use std::sync::Arc;

use glam::DVec3;
use granule_mcp::{Image, Modes, Subspace, Twist};
use rustc_hash::FxHashMap;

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

fn ordered(first: u32, second: u32) -> [u32; 2] {
    [first.min(second), first.max(second)]
}

impl Projection {
    /// With no pieces it is the full model. Everything is at rest.
    pub fn new(body: &Body, pieces: &[Piece], keeps_every_pair: bool) -> Self {
        let image =
            |holder: &Option<u32>| holder.map_or(Image::Own, |_| Image::Prescribed(Twist::ZERO));
        let mut images = Vec::from_iter(body.holders().iter().map(image));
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
            weights: weights
                .map(|&([first, second], weight)| (ordered(first, second), weight))
                .collect(),
            rates: pieces.iter().map(|piece| vec![0.0; piece.modes]).collect(),
        }
    }

    /// The same with each particle's velocity and each piece's rates.
    pub fn moving(&self, velocities: &[DVec3], rates: Vec<Vec<f64>>) -> Self {
        let mut moving = Self {
            rates,
            ..self.clone()
        };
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
        self.images
            .get(element as usize)
            .copied()
            .unwrap_or(Image::Own)
    }

    fn modes(&self, basis: u32) -> Modes<'_> {
        Modes::new(
            &self.pieces[basis as usize].shapes,
            &self.rates[basis as usize],
        )
    }

    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        second.is_none_or(|second| {
            let is_sampled =
                |own: u32, other: u32| self.is_modal(own) && self.image(other) != Image::Own;
            self.keeps_every_pair
                || !(is_sampled(first, second) || is_sampled(second, first))
                || self.weights.contains_key(&ordered(first, second))
        })
    }

    fn weight(&self, first: u32, second: Option<u32>) -> f64 {
        second
            .and_then(|second| self.weights.get(&ordered(first, second)).copied())
            .unwrap_or(1.0)
    }
}
