//! Cutting a polygon into triangles. A fan from one corner would cover the notches of a concave
//! one, and so put a wall across an opening.

use glam::{DVec2, DVec3};

use super::Triangle;

/// Twice the area, in squares of the polygon's size, below which three corners are in line.
const FLAT: f64 = 1e-12;

/// Twice the area below which a whole polygon is a line. Rounding may have made its sides cross.
const SLIVER: f64 = 1e-4;

/// How often every corner is looked at again when no ear is left. Cutting off a corner changes
/// only whether its neighbours are ears, except where an outline touches itself.
const SEARCHES: usize = 8;

/// Adds triangles that cover the polygon, with its winding. It fails only if the outline crosses
/// itself.
pub(super) fn cut(corners: &[DVec3], triangles: &mut Vec<Triangle>) -> Option<()> {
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
    // Halved, so that no difference overflows.
    let mut offsets = Vec::from_iter(corners.iter().map(|it| 0.5 * it - 0.5 * corners[0]));
    let size = (offsets.iter()).fold(f64::MIN_POSITIVE, |size, it| {
        it.abs().max_element().max(size)
    });
    offsets.iter_mut().for_each(|offset| *offset /= size);
    let areas = offsets.array_windows().map(|[from, to]| from.cross(*to));
    if areas.clone().map(DVec3::length).sum::<f64>() < SLIVER {
        return Some(vec![DVec2::ZERO; corners.len()]);
    }
    // The halves of a bow tie may cancel.
    let (first, second) = areas.sum::<DVec3>().try_normalize()?.any_orthonormal_pair();
    let project = |offset: &DVec3| DVec2::new(offset.dot(first), offset.dot(second));
    Some(offsets.iter().map(project).collect())
}

/// Twice the signed area.
fn area(points: &[DVec2], [a, b, c]: [usize; 3]) -> f64 {
    (points[b] - points[a]).perp_dot(points[c] - points[a])
}

/// A corner of the ring, between its neighbours.
fn around(ring: &[usize], at: usize) -> [usize; 3] {
    [at + ring.len() - 1, at, at + 1].map(|place| ring[place % ring.len()])
}

/// Whether cutting off a corner takes away nothing but a part of the polygon.
fn is_ear(points: &[DVec2], ring: &[usize], at: usize) -> bool {
    let ear @ [a, b, c] = around(ring, at);
    let turn = area(points, ear);
    // An outline passes twice through the ends of the seam that joins it to a hole.
    let intrudes = |&other: &usize| {
        [[c, a], [a, b], [b, c]]
            .iter()
            .all(|&[from, to]| area(points, [from, to, other]) >= -FLAT)
            && ear.iter().all(|&corner| points[corner] != points[other])
    };
    turn >= -FLAT && (turn <= FLAT || !ring.iter().any(intrudes))
}
