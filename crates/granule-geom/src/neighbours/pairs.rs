//! Finding the overlapping pairs, by testing the tree against itself.
//!
//! Each node inherits from its parent the list of nodes that it can meet, so no search starts again from the root and
//! the work is linear. Only exactly rounded operations are used, so every instruction set finds the same pairs.

use std::hint::select_unpredictable;

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*, u32x8};
use rayon::prelude::*;

use super::tree::{Bounds, LEAF, Leaf, SphereTree};

/// Each node of this level of the tree is one parallel task.
const TASK_LEVEL: usize = 6;

impl SphereTree {
    /// Replaces `pairs` with every `[a, b]`, `a < b`, that overlaps at some moment of the step, in ascending order.
    ///
    /// Returns the number of pairs of leaves that were examined. It grows as the spheres drift out of spatial order,
    /// and so tells when to sort them again.
    pub fn pairs(&self, pairs: &mut Vec<[u32; 2]>) -> usize {
        if self.leaves.is_empty() {
            pairs.clear();
            return 0;
        }
        let level = TASK_LEVEL.min(self.levels.len() - 1);
        let instructions = Level::new();
        let found: Vec<_> = (0..self.levels[level].len())
            .into_par_iter()
            .map(|node| dispatch!(instructions, simd => self.pairs_from(simd, level, node)))
            .collect();
        pairs.resize(found.iter().map(|task| task.0.len()).sum(), [0; 2]);
        let mut rest = &mut pairs[..];
        let places: Vec<_> = found
            .iter()
            .map(|task| rest.split_off_mut(..task.0.len()).unwrap_or_default())
            .collect();
        let copies = places.into_par_iter().zip(found).with_min_len(16);
        copies
            .map(|(place, (more, effort))| (place.copy_from_slice(&more), effort).1)
            .sum()
    }

    /// The pairs whose first sphere is under one node, and the number of pairs of leaves examined for them.
    #[inline(always)]
    fn pairs_from<S: Simd>(&self, simd: S, level: usize, node: usize) -> (Vec<[u32; 2]>, usize) {
        let top = self.levels.len() - 1;
        let leaves = node << level..((node + 1) << level).min(self.leaves.len());
        // For each level: the current leaf's ancestor, and the later nodes of that level whose boxes meet it.
        let mut met = vec![Vec::new(); top + 1];
        met[top].push(0);
        let mut partners = Partners::default();
        let (mut pairs, mut effort) = (Vec::with_capacity((6 * LEAF) << level), 0);
        for leaf in leaves.clone() {
            let changed = if leaf == leaves.start {
                top
            } else {
                leaf.trailing_zeros() as usize + 1
            };
            for level in (0..changed).rev() {
                let (own, parents) = met.split_at_mut(level + 1);
                let (boxes, ancestor) = (&self.levels[level], leaf >> level);
                select_children(simd, boxes, ancestor, &parents[0], &mut own[level]);
            }
            effort += met[0].len();
            partners.append(simd, self, leaf, &met[0], &mut pairs);
        }
        (pairs, effort)
    }
}

/// Working memory for finding the spheres that overlap those of one leaf. The outcome of a test is unpredictable, so
/// every result is written, and a count advances past those that passed, with no branch. Testing and listing are
/// separate loops, so that the processor can overlap their iterations.
#[derive(Default)]
struct Partners {
    /// The result of each test, with a bit for each lane.
    passed: Vec<u8>,
    /// The tests of one sphere against a leaf that remain to be done, each as `other_leaf * LEAF + own_lane`.
    tests: Vec<u32>,
    /// The spheres that overlap each lane's sphere, in eight slices of equal capacity.
    found: Vec<u32>,
}

impl Partners {
    #[inline(always)]
    fn append<S: Simd>(
        &mut self,
        simd: S,
        tree: &SphereTree,
        leaf: usize,
        others: &[usize],
        pairs: &mut Vec<[u32; 2]>,
    ) {
        let (leaves, boxes) = (&tree.leaves[..], &tree.levels[0][..]);
        let (own, room) = (&leaves[leaf], LEAF * others.len());
        if self.tests.len() < room {
            self.passed.resize(room, 0);
            self.tests.resize(room, 0);
            self.found.resize(LEAF * room, 0);
        }
        let (passed, tests) = (&mut self.passed[..], &mut self.tests[..]);
        let found = &mut self.found[..];

        let extents = Extents::of(simd, own);
        for (passed, &other) in passed.iter_mut().zip(others) {
            *passed = extents.lanes_near(&boxes[other]) as u8;
        }
        let mut count = 0;
        for (&passed, &other) in passed.iter().zip(others) {
            count += list_set_bits(simd, passed, other * LEAF, &mut tests[count..]);
        }

        let split = |test: &u32| (*test as usize % LEAF, *test as usize / LEAF);
        for (passed, (lane, other)) in passed.iter_mut().zip(tests[..count].iter().map(split)) {
            *passed = lanes_met(simd, own, lane, &leaves[other]) as u8;
        }
        let mut ends: [usize; LEAF] = std::array::from_fn(|lane| lane * room);
        for (&passed, (lane, other)) in passed.iter().zip(tests[..count].iter().map(split)) {
            let later = select_unpredictable(other == leaf, 0xfe << lane, 0xff);
            ends[lane] +=
                list_set_bits(simd, passed & later, other * LEAF, &mut found[ends[lane]..]);
        }

        for (lane, end) in ends.into_iter().enumerate() {
            let (first, length) = ((leaf * LEAF + lane) as u32, pairs.len() + end - lane * room);
            // Whole vectors are copied and the excess cut off, as there are seldom more than one vector's worth.
            for seconds in found[lane * room..][..room].as_chunks::<LEAF>().0 {
                pairs.extend_from_slice(&seconds.map(|second| [first, second]));
                if pairs.len() >= length {
                    break;
                }
            }
            pairs.truncate(length);
        }
    }
}

/// For each byte, the positions of its set bits.
static SET_BITS: [[u32; LEAF]; 256] = {
    let (mut places, mut byte) = ([[0; LEAF]; 256], 0);
    while byte < 256 {
        let (mut bits, mut rank) = (byte, 0);
        while bits != 0 {
            places[byte][rank] = bits.trailing_zeros();
            (bits, rank) = (bits & (bits - 1), rank + 1);
        }
        byte += 1;
    }
    places
};

/// Writes `start` plus the position of each set bit, padded with garbage to eight numbers. Returns the count of bits.
#[inline(always)]
fn list_set_bits<S: Simd>(simd: S, bits: u8, start: usize, numbers: &mut [u32]) -> usize {
    let places = u32x8::from_slice(simd, &SET_BITS[usize::from(bits)]);
    (places + start as u32).store_slice(&mut numbers[..LEAF]);
    bits.count_ones() as usize
}

/// Lists the children of `parents` that are not before `node` and can meet it.
#[inline(always)]
fn select_children<S: Simd>(
    simd: S,
    level: &[Bounds],
    node: usize,
    parents: &[usize],
    met: &mut Vec<usize>,
) {
    let own = level[node].opposed();
    met.resize(2 * parents.len(), 0);
    let (mut count, places) = (0, &mut met[..]);
    for parent in parents {
        for child in [2 * parent, 2 * parent + 1] {
            let Some(other) = level.get(child) else {
                break;
            };
            // Which children pass is unpredictable, so each is written and the count advances without a branch.
            places[count] = child;
            count += usize::from(other.meets_opposed(simd, &own) & (child >= node));
        }
    }
    met.truncate(count);
}

/// The boxes of a leaf's spheres, indexed by `[max, -min]`, then by axis, then by the start and end of the step.
pub(super) struct Extents<S: Simd>([[[f64x8<S>; 2]; 3]; 2]);

impl<S: Simd> Extents<S> {
    #[inline(always)]
    pub fn of(simd: S, leaf: &Leaf) -> Self {
        let radius = f64x8::from_slice(simd, &leaf.radius);
        let [mut up, mut down] = [[[radius; 2]; 3]; 2];
        for axis in 0..3 {
            let from = f64x8::from_slice(simd, &leaf.centre[axis]);
            let to = from + f64x8::from_slice(simd, &leaf.travel[axis]);
            (up[axis], down[axis]) = ([from + radius, to + radius], [radius - from, radius - to]);
        }
        Self([up, down])
    }

    /// A mask with a bit for each of the leaf's spheres that can meet a moving box.
    #[inline(always)]
    pub fn lanes_near(&self, Bounds([start, end]): &Bounds) -> u64 {
        let [up, down] = &self.0;
        let mut near = up[0][0].simd_ge(start[0]) | up[0][1].simd_ge(end[0]);
        for axis in 1..3 {
            near &= up[axis][0].simd_ge(start[axis]) | up[axis][1].simd_ge(end[axis]);
        }
        for (axis, [from, to]) in (4..).zip(down) {
            near &= from.simd_ge(start[axis]) | to.simd_ge(end[axis]);
        }
        near.to_bitmask()
    }
}

/// A mask with a bit for each sphere of `other` that overlaps the sphere in `lane` of `own` during the step.
#[inline(always)]
pub(super) fn lanes_met<S: Simd>(simd: S, own: &Leaf, lane: usize, other: &Leaf) -> u64 {
    // The squared distance less the squared sum of radii is `speed t² - 2 closing t + excess`, for t from 0 to 1.
    let reach = f64x8::from_slice(simd, &other.radius) + own.radius[lane];
    let zero = f64x8::splat(simd, 0.0);
    let (mut speed, mut closing, mut excess) = (-zero, zero, -(reach * reach));
    for axis in 0..3 {
        let offset = f64x8::from_slice(simd, &other.centre[axis]) - own.centre[axis][lane];
        let travel = f64x8::from_slice(simd, &other.travel[axis]) - own.travel[axis][lane];
        speed += travel * travel;
        closing -= offset * travel;
        excess += offset * offset;
    }
    let at_an_end = excess.simd_le(zero) | (speed + excess).simd_le(closing + closing);
    let on_the_way = closing.simd_gt(zero)
        & closing.simd_lt(speed)
        & (closing * closing).simd_ge(speed * excess);
    (at_an_end | on_the_way).to_bitmask()
}
