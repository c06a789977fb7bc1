//! Separating the bulk of a pile from the particles that are apart from it.

use glam::DVec3;
use granule_geom::{DisjointSets, MovingSphere, close_pairs};

use crate::Ball;

/// Balls are neighbours if they would touch when grown by this factor, as a flowing layer is loose.
pub(crate) const GROWTH: f64 = 1.15;

/// A cluster is stray if it has less than this share of the largest cluster's balls.
pub(crate) const STRAY_SHARE: f64 = 0.05;

/// A ball rests on a neighbour if its lowest point is higher than the neighbour's by this many of the neighbour's
/// diameters.
const STEP: f64 = 0.25;

/// A ball in the bulk of the pile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub ball: Ball,
    /// Whether it rests on other balls, and not on the ground.
    pub is_stacked: bool,
    /// A number that the balls of one cluster share.
    pub cluster: usize,
}

/// The indices of the pairs of balls that touch or nearly touch.
pub(crate) fn neighbours(balls: &[Ball]) -> Vec<[usize; 2]> {
    let grown = |ball: &Ball| MovingSphere::at_rest(ball.position, 0.5 * GROWTH * ball.diameter);
    let pairs = close_pairs(&Vec::from_iter(balls.iter().map(grown)));
    Vec::from_iter(pairs.iter().map(|pair| pair.map(|index| index as usize)))
}

/// The balls of the large connected clusters, in their given order.
pub(crate) fn members(balls: &[Ball], up: DVec3) -> Vec<Member> {
    let bottom = |index: usize| balls[index].position.dot(up) - 0.5 * balls[index].diameter;

    let mut sets = DisjointSets::new(balls.len());
    let mut is_stacked = vec![false; balls.len()];
    for [first, second] in neighbours(balls) {
        sets.join(first, second);
        for (upper, lower) in [(first, second), (second, first)] {
            is_stacked[upper] |= bottom(upper) - bottom(lower) > STEP * balls[lower].diameter;
        }
    }

    let clusters = Vec::from_iter((0..balls.len()).map(|index| sets.find(index)));
    let mut sizes = vec![0_usize; balls.len()];
    clusters.iter().for_each(|&cluster| sizes[cluster] += 1);
    let least = STRAY_SHARE * sizes.iter().copied().max().unwrap_or(0) as f64;
    (0..balls.len())
        .filter(|&index| sizes[clusters[index]] as f64 >= least)
        .map(|index| Member {
            ball: balls[index],
            is_stacked: is_stacked[index],
            cluster: clusters[index],
        })
        .collect()
}
