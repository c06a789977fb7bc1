//! Pairs that meet across the faces of a periodic cell.

use glam::DVec3;

use super::{MovingSphere, close_pairs};
use crate::Cell;

impl Cell {
    /// The indices of the spheres, with centres in the cell, that overlap each other's images at some moment. Each
    /// pair is there once, in ascending order.
    #[doc(hidden)]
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
        let (bounds, period) = (self.bounds(), self.period());
        // Each has its index, and whether it is an image.
        let (mut spheres, mut origins) = (Vec::new(), Vec::new());
        for index in 0..count {
            let sphere = sphere(index);
            let reach = extent(&sphere) + widest;
            let near_low = (sphere.centre - reach).cmplt(bounds.min);
            let near_high = (sphere.centre + reach).cmpgt(bounds.max);
            if !(near_low | near_high).any() {
                continue;
            }
            // Of two opposite shifts one is enough, as it finds the same pairs from the other side.
            for code in 13..27 {
                let steps = [code / 9, code / 3 % 3, code % 3];
                let is_near =
                    |axis: usize| [near_high.test(axis), true, near_low.test(axis)][steps[axis]];
                if (0..3).all(is_near) {
                    let shift = DVec3::from_array(steps.map(|step| step as f64 - 1.0)) * period;
                    spheres.push(MovingSphere {
                        centre: sphere.centre + shift,
                        ..sphere
                    });
                    origins.push((index as u32, code != 13));
                }
            }
        }
        let mut pairs: Vec<[u32; 2]> = close_pairs(&spheres)
            .into_iter()
            .map(|pair| pair.map(|side| origins[side as usize]))
            .filter(|[first, second]| first.1 != second.1 && first.0 != second.0)
            .map(|[first, second]| [first.0.min(second.0), first.0.max(second.0)])
            .collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}
