//! Sorting points into the order of the leaves of a k-d tree.

use glam::DVec3;
use rayon::prelude::*;

use super::tree::LEAF;
use crate::Aabb;

/// Fewer points than this are not worth another thread.
const PARALLEL: usize = 2048;

/// Sorts indices by their `position` into k-d order: every run of 8, 16, 32, ... of them that starts at a multiple of
/// its length fills a compact box. The result does not depend on the number of threads.
pub fn sort_spatially(indices: &mut [u32], position: impl Fn(u32) -> DVec3 + Sync) {
    let mut points: Vec<(DVec3, u32)> = indices
        .par_iter()
        .with_min_len(PARALLEL)
        .map(|&index| (position(index), index))
        .collect();
    bisect(&mut points);
    for (index, point) in indices.iter_mut().zip(points) {
        *index = point.1;
    }
}

/// Splits the points across the longest side of their box, and then each part, down to single leaves.
fn bisect(points: &mut [(DVec3, u32)]) {
    let count = points.len();
    if count <= LEAF {
        return;
    }
    let middle = count.next_power_of_two() / 2;
    let bounds = Aabb::around(points.iter().map(|point| point.0));
    match bounds.size().max_position() {
        0 => points.select_nth_unstable_by(middle, |a, b| a.0.x.total_cmp(&b.0.x)),
        1 => points.select_nth_unstable_by(middle, |a, b| a.0.y.total_cmp(&b.0.y)),
        _ => points.select_nth_unstable_by(middle, |a, b| a.0.z.total_cmp(&b.0.z)),
    };
    let (low, high) = points.split_at_mut(middle);
    if count >= PARALLEL {
        rayon::join(|| bisect(low), || bisect(high));
    } else {
        bisect(low);
        bisect(high);
    }
}
