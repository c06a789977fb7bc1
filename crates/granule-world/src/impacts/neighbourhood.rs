//! The particles that a blow reaches.

use granule_mcp::{Image, Pair, Subspace};
use rustc_hash::FxHashMap;

use super::sides;
use crate::World;
use crate::rigid::Within;

/// The neighbourhood reaches at least this many contacts from each impact.
const LEAST_DEPTH: u8 = 2;

/// Up to this depth it grows further while it has fewer particles than [`SMALL`], so small groups are solved whole.
const GREATEST_DEPTH: u8 = 32;
const SMALL: usize = 256;

impl World {
    /// A blow passes through a rigid body to all that it bears on. Returns links from one loaded particle on or in
    /// each body to the others, and that particle by the body's number.
    pub(super) fn through_bodies(
        &self,
        loaded: &[(u32, Pair)],
        subspace: &Within,
    ) -> (Vec<[usize; 2]>, FxHashMap<u32, usize>) {
        let (mut links, mut hubs) = (Vec::new(), FxHashMap::default());
        for &(index, pair) in loaded
            .iter()
            .take_while(|_| !self.solution.bodies.is_empty())
        {
            let within = sides(pair).map(|side| match subspace.image(self.active.elements[side]) {
                Image::Rigid { body, .. } => Some((body, side)),
                _ => None,
            });
            let touched = self
                .boundary(index as usize, subspace.rigids)
                .map(|point| (point.body, pair.first()));
            for (body, side) in within.into_iter().chain([touched]).flatten() {
                links.push([*hubs.entry(body).or_insert(side), side]);
            }
        }
        (links, hubs)
    }

    /// For each active particle, whether loaded contacts lead to it from one of the `seeds`.
    pub(super) fn neighbourhood(
        &self,
        seeds: impl Iterator<Item = usize>,
        loaded: &[(u32, Pair)],
        through_bodies: &[[usize; 2]],
    ) -> Vec<bool> {
        let mut inside = vec![false; self.active.spheres.len()];
        seeds.for_each(|side| inside[side] = true);
        let mut last_count = 0;
        for depth in 0..GREATEST_DEPTH {
            through_bodies
                .iter()
                .for_each(|&[hub, side]| inside[hub] |= inside[side]);
            through_bodies
                .iter()
                .for_each(|&[hub, side]| inside[side] |= inside[hub]);
            let count = inside.iter().filter(|inside| **inside).count();
            if count == last_count || (depth >= LEAST_DEPTH && count >= SMALL) {
                break;
            }
            last_count = count;
            // Each half of the contacts grows a copy of its own.
            let grown = |loaded: &[(u32, Pair)]| {
                let mut after = inside.clone();
                for [first, second] in loaded.iter().map(|entry| sides(entry.1)) {
                    after[first] |= inside[second];
                    after[second] |= inside[first];
                }
                after
            };
            let (low, high) = loaded.split_at(loaded.len() / 2);
            let (low, high) = rayon::join(|| grown(low), || grown(high));
            inside = low
                .into_iter()
                .zip(high)
                .map(|(low, high)| low | high)
                .collect();
        }
        inside
    }
}
