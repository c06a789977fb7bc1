//! Finding which of many shapes may be near a point.

use glam::DVec3;
use parry3d_f64::bounding_volume::Aabb as ParryAabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};

use crate::Aabb;

/// Boxes and reaches are enlarged by this share, so that rounding never hides a shape that is just within reach.
const ROUNDING: f64 = 1e-9;

/// A search tree over the boxes of things that stand still, numbered in the order given.
///
/// ```
/// use granule_geom::{Aabb, BoxTree, glam::DVec3};
///
/// let cube = |x: f64| Some(Aabb::around([DVec3::X * x]).grown(0.5));
/// let (tree, mut found) = (BoxTree::new([cube(0.0), None, cube(9.0)]), Vec::new());
/// assert_eq!(tree.near(DVec3::X * 8.0, 0.6, &mut found), [1, 2]);
/// ```
#[derive(Clone, Debug)]
pub struct BoxTree {
    tree: Bvh,
    /// The number of the thing in each leaf.
    bounded: Vec<usize>,
    unbounded: Vec<usize>,
}

impl BoxTree {
    /// A tree over these boxes. A thing without one, such as a plane, counts as near every point.
    pub fn new(boxes: impl IntoIterator<Item = Option<Aabb>>) -> Self {
        let (mut leaves, mut bounded, mut unbounded) = (Vec::new(), Vec::new(), Vec::new());
        for (number, bounds) in boxes.into_iter().enumerate() {
            match bounds.filter(|bounds| bounds.size().is_finite()) {
                Some(bounds) => {
                    let scale = bounds.min.abs().max(bounds.max.abs()).max_element();
                    let Aabb { min, max } = bounds.grown(ROUNDING * scale);
                    leaves.push(ParryAabb::new(min, max));
                    bounded.push(number);
                }
                None => unbounded.push(number),
            }
        }
        Self {
            tree: Bvh::from_leaves(BvhBuildStrategy::Binned, &leaves),
            bounded,
            unbounded,
        }
    }

    /// The numbers of the things whose boxes are within `reach` of a point, in rising order. They replace the content
    /// of `found`, whose memory one caller can use for many searches.
    pub fn near<'a>(&self, point: DVec3, reach: f64, found: &'a mut Vec<usize>) -> &'a [usize] {
        found.clone_from(&self.unbounded);
        if !self.bounded.is_empty() {
            let reach = (1.0 + ROUNDING) * reach;
            let is_near = |node: &BvhNode| {
                let nearest = point.max(node.mins()).min(node.maxs());
                nearest.distance_squared(point) <= reach * reach
            };
            let leaves = self.tree.leaves(is_near);
            found.extend(leaves.map(|leaf| self.bounded[leaf as usize]));
            found.sort_unstable();
        }
        found
    }
}
