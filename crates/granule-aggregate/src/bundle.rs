//! Searching a grid around several neighbouring balls at once.
//!
//! A search for one ball spends its time on branches that cannot be predicted: which cells exist, how full each is,
//! and which of their spheres are near. A bundle collects the spheres around all its balls once, and then tests each
//! ball against that list with no branch.

use glam::DVec3;
use granule_geom::Aabb;

use crate::grid::{Entry, Grid};

/// A bundle is no wider than this many times the radius of any of its balls.
const WIDEST: f64 = 16.0;

/// The number of spheres that one vectorised loop tests against a ball.
const LANES: usize = 16;

/// Search balls that lie close together, each with its centre, its radius and the caller's item.
#[derive(Debug)]
pub(crate) struct Bundle<T> {
    balls: Vec<(DVec3, f64, T)>,
    bounds: Aabb,
    least_radius: f64,
    entries: Vec<Entry>,
    /// The entries' x, y, z and radius in batches, measured from the bundle's middle in units of `least_radius`.
    batches: Vec<[[f32; LANES]; 4]>,
}

impl<T> Bundle<T> {
    pub fn new() -> Self {
        Self {
            balls: Vec::new(),
            bounds: Aabb::EMPTY,
            least_radius: f64::INFINITY,
            entries: Vec::new(),
            batches: Vec::new(),
        }
    }

    /// Adds a ball. If it is far from the balls already here, those are [searched](Self::search) and removed first.
    #[inline(always)]
    pub fn add(&mut self, ball: (DVec3, f64, T), grid: &Grid, visit: impl FnMut(&T, &Entry)) {
        let (centre, radius, _) = ball;
        let own = Aabb {
            min: centre - radius,
            max: centre + radius,
        };
        if self.bounds.union(own).size().max_element() > WIDEST * self.least_radius.min(radius) {
            self.search(grid, visit);
        }
        (self.bounds, self.least_radius) = (self.bounds.union(own), self.least_radius.min(radius));
        self.balls.push(ball);
    }

    /// Calls `visit` for each ball and each sphere that overlaps it, and perhaps near misses, in any order. Empties the
    /// bundle.
    pub fn search(&mut self, grid: &Grid, mut visit: impl FnMut(&T, &Entry)) {
        if self.balls.is_empty() {
            return;
        }
        self.entries.clear();
        grid.cells_near(self.bounds, |cell| {
            self.entries.extend(cell.iter().copied())
        });
        let (middle, scale) = (self.bounds.centre(), self.least_radius.recip());
        self.batches.clear();
        for entries in self.entries.chunks(LANES) {
            let [mut x, mut y, mut z, mut radius] = [[f32::NAN; LANES]; 4];
            for (lane, entry) in (0..LANES).zip(entries) {
                (x[lane], y[lane], z[lane]) = ((entry.centre - middle) * scale).as_vec3().into();
                radius[lane] = entry.radius * scale as f32;
            }
            self.batches.push([x, y, z, radius]);
        }
        for (centre, radius, item) in self.balls.drain(..) {
            let (centre, own) = (
                ((centre - middle) * scale).as_vec3(),
                (radius * scale) as f32,
            );
            for ([x, y, z, radius], entries) in self.batches.iter().zip(self.entries.chunks(LANES))
            {
                let mut near = 0u16;
                for lane in 0..LANES {
                    let offset = centre - glam::Vec3::new(x[lane], y[lane], z[lane]);
                    // The factor covers the rounding to `f32`.
                    let reach = 1.0001 * (own + radius[lane]);
                    near |= u16::from(offset.length_squared() <= reach * reach) << lane;
                }
                while near != 0 {
                    visit(&item, &entries[near.trailing_zeros() as usize]);
                    near &= near - 1;
                }
            }
        }
        (self.bounds, self.least_radius) = (Aabb::EMPTY, f64::INFINITY);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn no_sphere_that_reaches_a_ball_is_missed(
            spheres in prop::collection::vec((prop::array::uniform3(0.0..20.0), -2.0..2.0_f64), 200),
            origin in prop::sample::select(vec![0.0, 1e8]),
        ) {
            let placed = |&(centre, size): &([f64; 3], f64)| (DVec3::from(centre) + origin, size.exp2());
            let (balls, spheres) = spheres.split_at(60);
            let (mut grid, mut entries) = (Grid::default(), Vec::new());
            for (element, (centre, radius)) in (0..).zip(spheres.iter().map(placed)) {
                entries.push(Entry { centre, radius: radius as f32, element });
                grid.insert(entries[element as usize]);
            }
            let (mut bundle, mut found) = (Bundle::new(), Vec::new());
            let mut note = |&ball: &usize, entry: &Entry| found.push((ball, entry.element));
            for (number, (centre, radius)) in balls.iter().map(placed).enumerate() {
                bundle.add((centre, radius, number), &grid, &mut note);
            }
            bundle.search(&grid, note);
            for (number, (centre, radius)) in balls.iter().map(placed).enumerate() {
                for entry in &entries {
                    let excess = entry.centre.distance(centre) / (radius + f64::from(entry.radius)) - 1.0;
                    let visits = found.iter().filter(|visit| **visit == (number, entry.element)).count();
                    prop_assert!(visits == usize::from(excess <= 0.0) || (0.0..1e-3).contains(&excess));
                }
            }
        }
    }
}
