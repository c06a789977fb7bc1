//! Nested halving of the spheres' indices.
//!
//! The parts are stored in order: block 0, the part that joins blocks 0 and 1, block 1, the part that joins blocks
//! 0-1 and 2-3, and so on. Each half then owns a plain subslice of the parts and of the spheres, which is all that
//! threads need.

use std::ops::Add;

use crate::Pair;

/// The number of spheres in an undivided block. Their 32 kB fit the first-level cache.
const BLOCK: usize = 1024;

pub(super) fn part_count(spheres: usize) -> usize {
    2 * spheres.div_ceil(BLOCK).max(1) - 1
}

/// The smallest part that holds both sides.
#[inline]
pub(super) fn part_of(pair: Pair) -> usize {
    let first = pair.first() / BLOCK;
    let second = pair.second().map_or(first, |second| second / BLOCK);
    // The parts of blocks `a` and `b` are `2a` and `2b`. The one that joins them is at their highest differing bit.
    let level = (2 * (first ^ second) + 1).ilog2();
    ((2 * first.max(second) + 1) >> level << level) - 1
}

/// Which spheres a part covers.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The index of the part's first sphere.
    pub start: usize,
    /// Whether the part is undivided, and so the first to be visited with these spheres.
    pub is_block: bool,
}

/// Calls `work` on each part with its spheres' items, after both its halves, and sums the results in a fixed order.
pub(super) fn visit<P: Send, T: Send, Sum: Add<Output = Sum> + Send>(
    parts: &mut [P],
    items: &mut [T],
    work: &(impl Fn(&mut P, &mut [T], Place) -> Sum + Sync),
) -> Sum {
    visit_from(0, parts, items, work)
}

fn visit_from<P: Send, T: Send, Sum: Add<Output = Sum> + Send>(
    start: usize,
    parts: &mut [P],
    items: &mut [T],
    work: &(impl Fn(&mut P, &mut [T], Place) -> Sum + Sync),
) -> Sum {
    let place = |is_block| Place { start, is_block };
    if let [block] = parts {
        return work(block, items, place(true));
    }
    let low_blocks = parts.len().div_ceil(2).next_power_of_two() / 2;
    let (low_parts, rest) = parts.split_at_mut(2 * low_blocks - 1);
    let (own, high_parts) = rest.split_at_mut(1);
    let (low_items, high_items) = items.split_at_mut(low_blocks * BLOCK);
    let (low, high) = rayon::join(
        || visit_from(start, low_parts, low_items, work),
        || visit_from(start + low_blocks * BLOCK, high_parts, high_items, work),
    );
    low + high + work(&mut own[0], items, place(false))
}
