//! A Verlet list, which is kept while the spheres hardly move.
//!
//! Each sphere is enclosed in a slightly larger, stationary *cover*. While every path stays inside its cover, spheres
//! can meet only if their covers overlap. The pairs of overlapping covers are put to the same exact test as in a fresh
//! search, so the result does not show whether a list was kept.

use fearless_simd::{Level, Simd, dispatch};
use glam::DVec3;

use super::MovingSphere;
use super::pairs::lanes_met;
use super::tree::{LEAF, SphereTree};

/// The margin of a cover around its sphere's path, as a fraction of the sphere's radius.
const SKIN: f64 = 0.04;

/// The Verlet list that [`SphereTree::pairs_kept`] keeps from one step to the next. It starts empty, renews itself when
/// spheres move or change, and affects only speed, so it need not be saved in a checkpoint.
#[derive(Clone, Debug, Default)]
pub struct Skin {
    /// The centre and radius of each sphere's cover.
    covers: Vec<(DVec3, f64)>,
    /// The pairs of covers that overlap. They are found only once the covers have lasted for a step.
    pairs: Option<Vec<[u32; 2]>>,
}

impl SphereTree {
    /// Gives the same `pairs` as [`pairs`](Self::pairs). It is faster while no sphere has moved by more than a few
    /// percent of its radius since earlier calls with this `skin`, and otherwise a little slower.
    pub fn pairs_kept(&self, skin: &mut Skin, pairs: &mut Vec<[u32; 2]>) {
        let holds = |(sphere, &(centre, radius)): (MovingSphere, &(DVec3, f64))| {
            // The factor leaves a little of the margin for rounding.
            let (room, start) = (0.999 * radius - sphere.radius, sphere.centre - centre);
            let end = start + sphere.travel;
            (room > 0.0) & (start.length_squared().max(end.length_squared()) < room * room)
        };
        let spheres = || (0..self.count).map(|index| self.sphere(index));
        if skin.covers.len() != self.count || !spheres().zip(&skin.covers).all(holds) {
            skin.covers.clear();
            skin.covers.extend(spheres().map(|sphere| {
                let half = 0.5 * sphere.travel;
                let radius = (1.0 + SKIN) * sphere.radius + half.length();
                (sphere.centre + half, radius)
            }));
            skin.pairs = None;
            self.pairs(pairs);
            return;
        }
        let wider = skin.pairs.get_or_insert_with(|| {
            let (mut tree, mut wider) = (Self::default(), Vec::new());
            tree.fit(self.count, |index| MovingSphere {
                centre: skin.covers[index].0,
                radius: skin.covers[index].1,
                travel: DVec3::ZERO,
            });
            tree.pairs(&mut wider);
            wider
        });
        pairs.clone_from(wider);
        dispatch!(Level::new(), simd => self.keep_met(simd, pairs));
    }

    /// Drops the pairs whose spheres do not overlap during the step.
    #[inline(always)]
    fn keep_met<S: Simd>(&self, simd: S, pairs: &mut Vec<[u32; 2]>) {
        let (mut count, listed) = (0, &mut pairs[..]);
        for index in 0..listed.len() {
            let [first, second] = listed[index].map(|side| side as usize);
            let (own, other) = (self.sphere(first), self.sphere(second));
            // Most listed pairs clearly overlap at the start of the step, and need no test along their paths.
            let reach = 0.9999 * (own.radius + other.radius);
            let (own_leaf, other_leaf) = (&self.leaves[first / LEAF], &self.leaves[second / LEAF]);
            let meets = own.centre.distance_squared(other.centre) < reach * reach
                || lanes_met(simd, own_leaf, first % LEAF, other_leaf) >> (second % LEAF) & 1 == 1;
            listed[count] = listed[index];
            count += usize::from(meets);
        }
        pairs.truncate(count);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 24, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_kept_list_gives_the_pairs_of_a_fresh_search(
            given in prop::collection::vec((prop::array::uniform3(0.0..8.0), 0.3..1.0, prop::array::uniform3(-1.0..1.0)), 100..200),
            origin in prop::sample::select(vec![0.0, 1e8]),
        ) {
            let (mut tree, mut skin, mut kept_steps) = (SphereTree::default(), Skin::default(), 0);
            for step in 0..40 {
                // The spheres creep and swell, and one is removed half way.
                tree.fit(given.len() - step / 20, |index| {
                    let (centre, radius, direction) = given[index];
                    let travel = 0.001 * DVec3::from(direction);
                    MovingSphere {
                        centre: DVec3::from(centre) + origin + step as f64 * travel,
                        radius: radius * (1.0 + 0.001 * step as f64),
                        travel: travel + 0.1 * DVec3::from(direction),
                    }
                });
                let (mut fresh, mut kept) = (Vec::new(), vec![[0; 2]]);
                tree.pairs(&mut fresh);
                tree.pairs_kept(&mut skin, &mut kept);
                prop_assert_eq!(fresh, kept);
                kept_steps += usize::from(skin.pairs.is_some());
            }
            prop_assert!((20..39).contains(&kept_steps), "{kept_steps}");
        }
    }
}
