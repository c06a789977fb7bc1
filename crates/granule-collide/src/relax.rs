//! Pushing overlapping spheres apart.

use glam::DVec3;
use granule_geom::{MovingSphere, close_pairs};

use crate::Room;

/// Pushing aims at spheres this much larger, so that it gets the true ones apart in a finite time.
pub(crate) const INFLATION: f64 = 1.01;

/// Moves the spheres after the first `fixed` until nothing overlaps. Returns false when that stops making progress.
pub(crate) fn push_apart(room: &mut Room, fixed: usize) -> bool {
    let mut moves = vec![DVec3::ZERO; room.spheres.len()];
    let mut earlier_depth = f64::INFINITY;
    for round in 1.. {
        // Keeping most of the last move acts as momentum, which lets whole clusters shift.
        moves.iter_mut().for_each(|shift| *shift *= 0.8);
        let depth = push_pairs(room, fixed, &mut moves) + push_off_bodies(room, fixed, &mut moves);
        if depth == 0.0 {
            return true;
        }
        if round % 100 == 0 && std::mem::replace(&mut earlier_depth, depth) * 0.8 < depth {
            break;
        }
        for ((centre, radius), shift) in room.spheres.iter_mut().zip(&mut moves).skip(fixed) {
            let inner = room.region.inner(*radius).unwrap_or(room.region);
            *shift = inner
                .cell
                .shortest(inner.clamp(*centre + shift.clamp_length_max(0.25 * *radius)) - *centre);
            *centre += *shift;
        }
    }
    false
}

/// Visits each two inflated spheres that overlap, unless both are among the first `fixed`. `visit` gets their indices, the first
/// one's offset from the second, and the sum of their true radii.
pub(crate) fn for_each_overlap(
    room: &Room,
    fixed: usize,
    mut visit: impl FnMut([usize; 2], DVec3, f64),
) {
    let cell = room.region.cell;
    let inflated = |&(centre, radius): &(DVec3, f64)| {
        MovingSphere::at_rest(cell.wrap(centre), radius * INFLATION)
    };
    let spheres: Vec<_> = room.spheres.iter().map(inflated).collect();
    let mut pairs = close_pairs(&spheres);
    pairs.extend(cell.pairs_across(spheres.len(), |index| spheres[index]));
    let pairs = pairs.into_iter().map(|pair| pair.map(|side| side as usize));
    for pair in pairs.filter(|pair| pair[1] >= fixed) {
        let [(centre, radius), (other, other_radius)] = pair.map(|side| room.spheres[side]);
        visit(pair, cell.shortest(centre - other), radius + other_radius);
    }
}

/// Adds the pushes of other spheres to each sphere's move, and returns the summed depth of their true overlaps.
fn push_pairs(room: &Room, fixed: usize, moves: &mut [DVec3]) -> f64 {
    let mut depth = 0.0;
    for_each_overlap(room, fixed, |[first, second], offset, reach| {
        let (radius, other_radius) = (room.spheres[first].1, room.spheres[second].1);
        depth += (reach - offset.length()).max(0.0);
        let push = offset.normalize_or(DVec3::Z) * 0.6 * (reach * INFLATION - offset.length());
        // The larger sphere has more neighbours pushing it, so it gives way less to each.
        let share = other_radius * other_radius / (radius * radius + other_radius * other_radius);
        moves[first] += push * share;
        moves[second] -= push * if first < fixed { 1.0 } else { 1.0 - share };
    });
    depth
}

/// Adds the pushes of bodies to each sphere's move, and returns the summed depth of their true overlaps.
fn push_off_bodies(room: &Room, fixed: usize, moves: &mut [DVec3]) -> f64 {
    let (mut depth, mut near) = (0.0, Vec::new());
    for (&(centre, radius), shift) in room.spheres.iter().zip(moves).skip(fixed) {
        let (centre, reach) = (room.region.cell.wrap(centre), radius * INFLATION);
        for &index in room.body_tree.near(centre, reach, &mut near) {
            let body = &room.bodies[index];
            for touch in body.shape.touches(body.start.undo(centre), reach) {
                depth += (radius * (1.0 - 1e-9) - touch.distance).max(0.0);
                let normal = body.start.rotation * touch.normal;
                *shift +=
                    normal * (radius * INFLATION - touch.distance - shift.dot(normal)).max(0.0);
            }
        }
    }
    depth
}
