//! A bounding volume hierarchy whose boxes move during the step.

use std::ops::Range;

use fearless_simd::{Simd, f64x8, prelude::*};
use glam::DVec3;
use rayon::prelude::*;

use super::MovingSphere;
use crate::Aabb;

/// The number of spheres in a leaf, which fill one SIMD vector of `f64`.
pub(super) const LEAF: usize = 8;

/// A tree of bounding boxes over moving spheres, which is cheap to fit again in every step.
///
/// The tree groups spheres by their indices. Any numbering gives correct results, and that of
/// [`sort_spatially`](crate::sort_spatially) gives them fast. They do not depend on the thread count or SIMD level.
///
/// ```
/// use granule_geom::{MovingSphere, SphereTree, glam::DVec3};
///
/// let (mut tree, mut pairs) = (SphereTree::default(), Vec::new());
/// tree.fit(3, |index| MovingSphere { centre: DVec3::X * index as f64, radius: 0.6, travel: DVec3::ZERO });
/// tree.pairs(&mut pairs);
/// assert_eq!(pairs, [[0, 1], [1, 2]]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct SphereTree {
    pub(super) count: usize,
    pub(super) leaves: Vec<Leaf>,
    /// Level 0 bounds the leaves. Node `n` of any other level bounds nodes `2n` and `2n + 1` of the one below.
    pub(super) levels: Vec<Vec<Bounds>>,
}

/// Eight spheres, by component. Unused lanes hold NaN, which fails every comparison.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Leaf {
    pub centre: [[f64; LEAF]; 3],
    pub travel: [[f64; LEAF]; 3],
    pub radius: [f64; LEAF],
}

/// A box at the start and at the end of the step. Between them the spheres stay inside the interpolated box, so two
/// nodes that are apart on the same side at both times never meet.
///
/// Each box is stored as `[min, 0, -max, 0]`, so a union is one SIMD minimum and an overlap test one comparison.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Bounds(pub [[f64; 8]; 2]);

impl Bounds {
    const EMPTY: Self = Self([[f64::INFINITY; 8]; 2]);

    #[inline(always)]
    fn of(sphere: &MovingSphere) -> Self {
        let faces = |centre: DVec3| {
            let (low, high) = (centre - sphere.radius, -centre - sphere.radius);
            [low.x, low.y, low.z, 0.0, high.x, high.y, high.z, 0.0]
        };
        Self([faces(sphere.centre), faces(sphere.centre + sphere.travel)])
    }

    #[inline(always)]
    fn union(mut self, other: &Self) -> Self {
        let faces = self.0.as_flattened_mut().iter_mut();
        for (own, &other) in faces.zip(other.0.as_flattened()) {
            *own = if other < *own { other } else { *own };
        }
        self
    }

    /// The boxes as `[max, 0, -min, 0]`. Another box's stored faces exceed these only if the two are apart.
    #[inline(always)]
    pub fn opposed(&self) -> Self {
        let mut opposed = *self;
        for (faces, own) in opposed.0.iter_mut().zip(&self.0) {
            for (lane, face) in faces.iter_mut().enumerate() {
                *face = -own[lane ^ 4];
            }
        }
        opposed
    }

    /// Whether this box can meet one that is given in the form of [`opposed`](Self::opposed).
    #[inline(always)]
    pub fn meets_opposed<S: Simd>(&self, simd: S, other: &Self) -> bool {
        let ([start, end], [other_start, other_end]) = (&self.0, &other.0);
        let apart = f64x8::from_slice(simd, start).simd_gt(f64x8::from_slice(simd, other_start))
            & f64x8::from_slice(simd, end).simd_gt(f64x8::from_slice(simd, other_end));
        apart.to_bitmask() == 0
    }

    /// The box around the boxes at the start and at the end of the step.
    fn swept(&self) -> Aabb {
        let [start, end] = self.0.map(|faces| Aabb {
            min: DVec3::from_slice(&faces),
            max: -DVec3::from_slice(&faces[4..]),
        });
        start.union(end)
    }
}

impl SphereTree {
    /// Fits the tree to `count` spheres, which `sphere` gives by index. The tree's memory is reused.
    pub fn fit(&mut self, count: usize, sphere: impl Fn(usize) -> MovingSphere + Sync) {
        let leaves = count.div_ceil(LEAF);
        self.count = count;
        self.leaves.resize(leaves, Leaf::default());
        self.levels
            .resize(leaves.next_power_of_two().ilog2() as usize + 1, Vec::new());
        self.levels[0].resize(leaves, Bounds::EMPTY);
        let nodes = self.leaves.par_iter_mut().zip(&mut self.levels[0]);
        let nodes = nodes.enumerate().with_min_len(128);
        nodes.for_each(|(index, (leaf, bounds))| {
            let absent = MovingSphere {
                centre: DVec3::NAN,
                radius: f64::NAN,
                travel: DVec3::NAN,
            };
            let mut all = Bounds::EMPTY;
            for (lane, rank) in (index * LEAF..).take(LEAF).enumerate() {
                let sphere = if rank < count { sphere(rank) } else { absent };
                for axis in 0..3 {
                    leaf.centre[axis][lane] = sphere.centre[axis];
                    leaf.travel[axis][lane] = sphere.travel[axis];
                }
                leaf.radius[lane] = sphere.radius;
                all = all.union(&Bounds::of(&sphere));
            }
            *bounds = all;
        });
        for level in 1..self.levels.len() {
            let (below, above) = self.levels.split_at_mut(level);
            above[0].clear();
            let siblings = below[level - 1].chunks(2);
            above[0].extend(siblings.map(|pair| pair.iter().fold(Bounds::EMPTY, Bounds::union)));
        }
    }

    #[inline(always)]
    pub(super) fn sphere(&self, index: usize) -> MovingSphere {
        let (leaf, lane) = (&self.leaves[index / LEAF], index % LEAF);
        let vector = |[x, y, z]: &[[f64; LEAF]; 3]| DVec3::new(x[lane], y[lane], z[lane]);
        MovingSphere {
            centre: vector(&leaf.centre),
            radius: leaf.radius[lane],
            travel: vector(&leaf.travel),
        }
    }

    /// Calls `visit` for each group of `size` consecutive spheres `within` a range of indices, in ascending order, with
    /// the group's indices and the box around its paths. It skips the groups inside any larger group whose box fails
    /// `test`. The range must start at a multiple of `size`, and the last group may be short.
    ///
    /// # Panics
    ///
    /// If `size` is below 8. It should be a power of two, and is otherwise rounded down to one.
    pub fn groups(
        &self,
        within: Range<usize>,
        size: usize,
        test: impl Fn(Aabb) -> bool,
        mut visit: impl FnMut(Range<usize>, Aabb),
    ) {
        let end = within.end.min(self.count);
        let top = self.levels.len().saturating_sub(1);
        let bottom = ((size / LEAF).ilog2() as usize).min(top);
        // The search restarts at the highest node that begins at the next sphere and is no wider than the range.
        let highest =
            (within.len().div_ceil(LEAF).next_power_of_two().ilog2() as usize).clamp(bottom, top);
        let level_at =
            |start: usize| ((start / LEAF).trailing_zeros() as usize).clamp(bottom, highest);
        let (mut start, mut level) = (within.start, level_at(within.start));
        while start < end {
            let bounds = self.levels[level][(start / LEAF) >> level].swept();
            let width = LEAF << level;
            if level == bottom {
                visit(start..end.min(start + width), bounds);
            } else if test(bounds) {
                level -= 1;
                continue;
            }
            start += width;
            level = level_at(start);
        }
    }
}
