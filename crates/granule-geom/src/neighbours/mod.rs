//! Neighbour search: finding the pairs of spheres that overlap during a step.
//!
//! With large steps a particle moves a good part of its diameter each step, so a neighbour list with a skin would be
//! rebuilt every time, and a grid suffers from wide size ratios and from particles flung far away. Instead the
//! spheres are kept in k-d order, and a tree of boxes is fitted to that order afresh each step. Each box is known at
//! the start and at the end of the step, so material that moves together costs no more than material at rest. The
//! order only affects speed, and is renewed when it has gone stale. A list is kept only while hardly anything moves.

mod images;
mod order;
mod pairs;
mod skin;
mod tree;

use glam::DVec3;

pub use order::sort_spatially;
pub use skin::Skin;
pub use tree::SphereTree;

/// A sphere that moves along a straight line during one step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MovingSphere {
    /// The centre at the start of the step.
    pub centre: DVec3,
    /// The radius, with any margin included.
    pub radius: f64,
    /// The change of the centre over the step.
    pub travel: DVec3,
}

impl MovingSphere {
    /// A sphere that does not move.
    #[inline]
    pub fn at_rest(centre: DVec3, radius: f64) -> Self {
        Self {
            centre,
            radius,
            travel: DVec3::ZERO,
        }
    }
}

/// The indices of all spheres that overlap at some moment, each pair once and in ascending order.
pub fn close_pairs(spheres: &[MovingSphere]) -> Vec<[u32; 2]> {
    let mut order: Vec<u32> = (0..spheres.len() as u32).collect();
    sort_spatially(&mut order, |index| spheres[index as usize].centre);
    close_pairs_in_order(spheres, &order)
}

/// Gives what [`close_pairs`] does, for a caller that has already put all the spheres' indices in `order` with
/// [`sort_spatially`]. Any permutation gives the same pairs, but others are slower.
///
/// # Panics
///
/// If an index in `order` is out of range.
pub fn close_pairs_in_order(spheres: &[MovingSphere], order: &[u32]) -> Vec<[u32; 2]> {
    let mut tree = SphereTree::default();
    tree.fit(order.len(), |rank| spheres[order[rank] as usize]);
    let mut pairs = Vec::new();
    tree.pairs(&mut pairs);
    for pair in &mut pairs {
        let [first, second] = pair.map(|rank| order[rank as usize]);
        *pair = [first.min(second), first.max(second)];
    }
    sorted(&pairs, spheres.len())
}

/// Sorts pairs of indices below `count`: by a counting sort on the first index, and then each short run by the second.
fn sorted(pairs: &[[u32; 2]], count: usize) -> Vec<[u32; 2]> {
    let mut next = vec![0; count + 1];
    for pair in pairs {
        next[pair[0] as usize + 1] += 1;
    }
    (0..count).for_each(|index| next[index + 1] += next[index]);
    let mut sorted = vec![[0; 2]; pairs.len()];
    for &pair in pairs {
        sorted[next[pair[0] as usize]] = pair;
        next[pair[0] as usize] += 1;
    }
    (sorted.chunk_by_mut(|a, b| a[0] == b[0]))
        .for_each(|own| own.sort_unstable_by_key(|pair| pair[1]));
    sorted
}
