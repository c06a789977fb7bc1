//! Counting neighbours without listing them, since the list itself may not fit in the memory.

use glam::DVec3;
use granule_geom::{Aabb, BoxTree, Cell};
use rayon::prelude::*;

use crate::sample;

/// The most particles whose neighbours are counted. They give a mean within a few percent.
const SAMPLES: usize = 512;

/// The indices of a sample of `count` things.
pub(super) fn sample(count: usize) -> Vec<usize> {
    sample::ranks(count, SAMPLES).collect()
}

/// An estimate of the sum of `weight` over all ordered pairs of `count` particles. It is asked only about particles
/// whose balls touch, and is given their indices and the vector to the first from the second.
pub(super) fn sum_over_pairs(
    count: usize,
    cell: Cell,
    ball: impl Fn(usize) -> (DVec3, f64) + Sync,
    weight: impl Fn(usize, usize, DVec3) -> f64 + Sync,
) -> f64 {
    let bounds = |(centre, radius): (DVec3, f64)| Aabb::around([centre]).grown(radius);
    let all = (0..count).fold(Aabb::EMPTY, |all, index| all.union(bounds(ball(index))));
    let samples = sample(count);
    let images = Vec::from_iter(samples.iter().flat_map(|&index| {
        let (centre, radius) = ball(index);
        let shifts = cell.shifts(bounds((centre, radius)), all);
        shifts.map(move |shift| (index, (centre + shift, radius)))
    }));
    let tree = BoxTree::new(images.iter().map(|image| Some(bounds(image.1))));
    let met_by = |found: &mut Vec<usize>, second: usize| -> f64 {
        let (centre, radius) = ball(second);
        let near = tree.near(centre, radius, found).iter();
        let others = (near.map(|&image| images[image])).filter(|image| image.0 != second);
        (others.map(|(first, (image, _))| weight(first, second, image - centre))).sum()
    };
    // The weights are halves or whole numbers, so their sum does not depend on the order in which threads add them.
    let particles = (0..count).into_par_iter().with_min_len(4096);
    let sum: f64 = particles.map_init(Vec::new, met_by).sum();
    sum * count as f64 / samples.len().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_counts_the_pairs_of_a_lattice_in_a_periodic_cell() {
        // Every site has 6 neighbours at a distance of 1, 12 at 1.41 and 8 at 1.73.
        let cell = Cell::new([Some((0.0, 12.0)); 3]).unwrap();
        let site = |index: usize| {
            DVec3::from([index % 12, index / 12 % 12, index / 144].map(|it| it as f64))
        };
        for (range, neighbours) in [(0.9, 0.0), (1.1, 6.0), (1.5, 18.0), (1.8, 26.0)] {
            let weight = |_, _, offset: DVec3| 0.5 * f64::from(offset.length() <= range);
            let pairs = sum_over_pairs(1728, cell, |index| (site(index), 0.5 * range), weight);
            assert_eq!(pairs, 864.0 * neighbours);
        }
    }
}
