//! Reducing many contact points between two shapes to the few that support a resting body.

use std::f64::consts::TAU;

use super::Abutment;
use super::features::argmax;

/// Normals within the angle of this cosine count as one direction.
const ALIKE: f64 = 0.995;

/// The number of directions in which the body is imagined to tip. An odd number does not line up with a box's sides.
const TIPS: u32 = 7;

/// Keeps, for each direction of normal, the deepest point and those that would touch first if the body tipped about it.
/// Positions and gaps that differ by less than `tolerance` count as equal.
pub(super) fn reduce_manifold(mut found: Vec<Abutment>, tolerance: f64) -> Vec<Abutment> {
    found.sort_by(|a, b| a.gap.total_cmp(&b.gap));
    let mut kept = Vec::new();
    while let Some(&deepest) = found.first() {
        let is_alike = |abutment: &mut Abutment| abutment.normal.dot(deepest.normal) > ALIKE;
        found.remove(0);
        let mut alike = vec![deepest];
        alike.extend(found.extract_if(.., is_alike));
        let (first, second) = deepest.normal.any_orthonormal_pair();
        let start = kept.len();
        kept.push(deepest);
        for tip in 0..TIPS {
            let (sine, cosine) = libm::sincos(TAU * (f64::from(tip) + 0.1) / f64::from(TIPS));
            let direction = first * cosine + second * sine;
            let urgency = |other: &Abutment| {
                direction.dot(other.point - deepest.point) / (other.gap - deepest.gap + tolerance)
            };
            let next = alike[argmax(alike.iter().map(urgency))];
            let is_apart = |other: &Abutment| {
                (other.point - next.point).cross(deepest.normal).length() > 0.1 * tolerance
            };
            if kept[start..].iter().all(is_apart) {
                kept.push(next);
            }
        }
    }
    kept
}
