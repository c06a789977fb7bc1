//! Triangulating a polygon by ear clipping. A fan from one corner would cover the notches of a concave polygon, and so
//! put a wall across an opening.

use glam::{DVec2, DVec3};

use super::Triangle;

/// Three corners are collinear if twice their triangle's area is below this, with the polygon scaled to unit size.
const FLAT: f64 = 1e-12;

/// A whole polygon is treated as a line if twice its scaled area is below this, as rounding may make its sides cross.
const SLIVER: f64 = 1e-4;

/// The most times that all corners are searched for ears. Clipping an ear changes only whether its neighbours are ears,
/// so one search is enough unless the outline touches itself.
const SEARCHES: usize = 8;

/// Adds triangles that cover the polygon, with its winding. It fails only if the outline crosses itself.
pub(super) fn triangulate(corners: &[DVec3], triangles: &mut Vec<Triangle>) -> Option<()> {
    if let [a, b, c] = *corners {
        triangles.push([a, b, c]);
        return Some(());
    }
    let mut add = |indices: [usize; 3]| triangles.push(indices.map(|index| corners[index]));
    let points = flatten(corners)?;
    let fan = (2..points.len()).map(|last| [0, last - 1, last]);
    if fan.clone().all(|indices| area(&points, indices) >= -FLAT) {
        fan.for_each(add);
        return Some(());
    }
    let mut ring = Vec::from_iter(0..points.len());
    for _ in 0..SEARCHES {
        let mut ears = Vec::from_iter((0..ring.len()).map(|at| is_ear(&points, &ring, at)));
        while let Some(at) = ears.iter().rposition(|&is_ear| is_ear) {
            add(around(&ring, at));
            ring.remove(at);
            ears.remove(at);
            if ring.len() < 3 {
                return Some(());
            }
            for neighbour in [at + ring.len() - 1, at].map(|at| at % ring.len()) {
                ears[neighbour] = is_ear(&points, &ring, neighbour);
            }
        }
    }
    None
}

/// The corners as seen along the mean normal, anticlockwise and scaled to about one.
fn flatten(corners: &[DVec3]) -> Option<Vec<DVec2>> {
    // The coordinates are halved, so that no difference overflows.
    let mut offsets = Vec::from_iter(corners.iter().map(|it| 0.5 * it - 0.5 * corners[0]));
    let extents = offsets.iter().map(|offset| offset.abs().max_element());
    let size = extents.fold(f64::MIN_POSITIVE, f64::max);
    offsets.iter_mut().for_each(|offset| *offset /= size);
    let areas = offsets.array_windows().map(|[from, to]| from.cross(*to));
    if areas.clone().map(DVec3::length).sum::<f64>() < SLIVER {
        return Some(vec![DVec2::ZERO; corners.len()]);
    }
    // The areas of a self-crossing outline's parts may cancel, which leaves no normal.
    let (first, second) = areas.sum::<DVec3>().try_normalize()?.any_orthonormal_pair();
    let project = |offset: &DVec3| DVec2::new(offset.dot(first), offset.dot(second));
    Some(offsets.iter().map(project).collect())
}

/// Twice the signed area of a triangle.
fn area(points: &[DVec2], [a, b, c]: [usize; 3]) -> f64 {
    (points[b] - points[a]).perp_dot(points[c] - points[a])
}

/// The triangle that the corner `at` of the remaining outline makes with its two neighbours.
fn around(ring: &[usize], at: usize) -> [usize; 3] {
    [at + ring.len() - 1, at, at + 1].map(|place| ring[place % ring.len()])
}

/// Whether a corner is an ear: its triangle lies inside the polygon, and so can be clipped.
fn is_ear(points: &[DVec2], ring: &[usize], at: usize) -> bool {
    let ear @ [a, b, c] = around(ring, at);
    let turn = area(points, ear);
    // Points that coincide with the ear's corners do not count, as an outline passes twice along the seam to a hole.
    let intrudes = |&other: &usize| {
        let is_left_of = |[from, to]: [usize; 2]| area(points, [from, to, other]) >= -FLAT;
        [[c, a], [a, b], [b, c]].into_iter().all(is_left_of)
            && ear.iter().all(|&corner| points[corner] != points[other])
    };
    turn >= -FLAT && (turn <= FLAT || !ring.iter().any(intrudes))
}
