//! Pairs that meet across the faces of a periodic cell, found by testing the tree against shifted copies of itself.

use fearless_simd::{Level, Simd, dispatch};
use glam::DVec3;

use super::pairs::{Extents, lanes_met};
use super::tree::{Bounds, LEAF, SphereTree};
use super::{MovingSphere, sort_spatially};
use crate::Cell;

impl SphereTree {
    /// Merges into `pairs` every pair in which one sphere overlaps a periodic image of the other during the step.
    /// `pairs` must be in ascending order, and stays so without duplicates. All centres must be in the cell.
    pub fn add_pairs_across(&self, cell: &Cell, pairs: &mut Vec<[u32; 2]>) {
        if !cell.repeats() || self.leaves.is_empty() {
            return;
        }
        let mut across = Vec::new();
        // Codes 14 to 26 are one of each two opposite shifts. The other would find the same pairs.
        for code in 14..27 {
            let steps = [code / 9, code / 3 % 3, code % 3].map(|step| f64::from(step) - 1.0);
            if (0..3).all(|axis| steps[axis] == 0.0 || cell.span(axis).is_some()) {
                let shift = DVec3::from_array(steps) * cell.period();
                dispatch!(Level::new(), simd => self.meet_images(simd, shift, &mut across));
            }
        }
        across.sort_unstable();
        across.dedup();
        merge(pairs, &across);
    }

    /// Appends a key for each pair in which one sphere, once it is shifted, meets the other.
    #[inline(always)]
    fn meet_images<S: Simd>(&self, simd: S, shift: DVec3, keys: &mut Vec<u64>) {
        // Each entry holds a level of the tree, a shifted node of that level, and an unshifted one.
        let mut waiting = Vec::with_capacity(4 * self.levels.len());
        waiting.push((self.levels.len() - 1, 0, 0));
        while let Some((level, moved, fixed)) = waiting.pop() {
            if level > 0 {
                let below = &self.levels[level - 1];
                let children = |node: usize| 2 * node..(2 * node + 2).min(below.len());
                for moved in children(moved) {
                    let image = below[moved].shifted(shift).opposed();
                    for fixed in children(fixed) {
                        if below[fixed].meets_opposed(simd, &image) {
                            waiting.push((level - 1, moved, fixed));
                        }
                    }
                }
                continue;
            }
            let mut image = self.leaves[moved];
            for (centres, shift) in image.centre.iter_mut().zip(shift.to_array()) {
                centres.iter_mut().for_each(|centre| *centre += shift);
            }
            let near = Extents::of(simd, &image).lanes_near(&self.levels[0][fixed]);
            for lane in set_bits(near) {
                for other in set_bits(lanes_met(simd, &image, lane, &self.leaves[fixed])) {
                    let [own, other] =
                        [moved * LEAF + lane, fixed * LEAF + other].map(|side| side as u32);
                    keys.extend((own != other).then(|| key([own.min(other), own.max(other)])));
                }
            }
        }
    }
}

impl Bounds {
    #[inline(always)]
    fn shifted(mut self, DVec3 { x, y, z }: DVec3) -> Self {
        for faces in &mut self.0 {
            for (face, shift) in faces.iter_mut().zip([x, y, z, 0.0, -x, -y, -z, 0.0]) {
                *face += shift;
            }
        }
        self
    }
}

#[inline(always)]
fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// Packs a pair into one number that sorts in the same order.
#[inline(always)]
fn key([first, second]: [u32; 2]) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

/// Merges pairs that are given as ascending `keys` into the ascending list `pairs`, without duplicates.
fn merge(pairs: &mut Vec<[u32; 2]>, keys: &[u64]) {
    let mut merged = Vec::with_capacity(pairs.len() + keys.len());
    let mut rest = pairs.iter().copied().peekable();
    for &new in keys {
        while let Some(pair) = rest.next_if(|&pair| key(pair) < new) {
            merged.push(pair);
        }
        rest.next_if(|&pair| key(pair) == new);
        merged.push([(new >> 32) as u32, new as u32]);
    }
    merged.extend(rest);
    *pairs = merged;
}

impl Cell {
    /// The pairs among `count` spheres in which one overlaps a periodic image of the other at some moment. `sphere`
    /// gives the sphere with each index, whose centre must be in the cell. Each pair is listed once, in ascending
    /// order, and may also be among the [`close_pairs`](crate::close_pairs).
    pub fn pairs_across(
        &self,
        count: usize,
        sphere: impl Fn(usize) -> MovingSphere,
    ) -> Vec<[u32; 2]> {
        if !self.repeats() {
            return Vec::new();
        }
        let extent = |sphere: &MovingSphere| sphere.travel.abs() + sphere.radius;
        let widest = (0..count).fold(DVec3::ZERO, |widest, index| {
            widest.max(extent(&sphere(index)))
        });
        let bounds = self.bounds();
        let is_near_a_face = |(_, sphere): &(u32, MovingSphere)| {
            let reach = extent(sphere) + widest;
            ((sphere.centre - reach).cmplt(bounds.min) | (sphere.centre + reach).cmpgt(bounds.max))
                .any()
        };
        let all = (0..count).map(|index| (index as u32, sphere(index)));
        let near = Vec::from_iter(all.filter(is_near_a_face));
        let mut order = Vec::from_iter(0..near.len() as u32);
        sort_spatially(&mut order, |place| near[place as usize].1.centre);
        let (mut tree, mut pairs) = (SphereTree::default(), Vec::new());
        tree.fit(near.len(), |rank| near[order[rank] as usize].1);
        tree.add_pairs_across(self, &mut pairs);
        for pair in &mut pairs {
            let [first, second] = pair.map(|rank| near[order[rank as usize] as usize].0);
            *pair = [first.min(second), first.max(second)];
        }
        pairs.sort_unstable();
        pairs
    }
}
