//! The few abutments that do the work of many.

use std::f64::consts::TAU;

use super::Abutment;
use super::features::greatest;

/// The cosine of the angle within which normals have one direction.
const ALIKE: f64 = 0.995;

/// The ways in which a body is tipped. An odd number does not line up with the sides of a box.
const TIPS: u32 = 7;

/// For each direction of normal: the deepest, and those that would land first if the body tipped over that one.
/// Places and gaps within `fine` of each other are alike.
pub(super) fn thinned(mut found: Vec<Abutment>, fine: f64) -> Vec<Abutment> {
    found.sort_by(|a, b| a.gap.total_cmp(&b.gap));
    let mut kept = Vec::new();
    while let Some(&deepest) = found.first() {
        let is_alike = |abutment: &mut Abutment| abutment.normal.dot(deepest.normal) > ALIKE;
        found.remove(0);
        let alike: Vec<Abutment> = [deepest]
            .into_iter()
            .chain(found.extract_if(.., is_alike))
            .collect();
        let (first, second) = deepest.normal.any_orthonormal_pair();
        let start = kept.len();
        kept.push(deepest);
        for tip in 0..TIPS {
            let (sine, cosine) = libm::sincos(TAU * (f64::from(tip) + 0.1) / f64::from(TIPS));
            let direction = first * cosine + second * sine;
            let urgency = |other: &Abutment| {
                direction.dot(other.point - deepest.point) / (other.gap - deepest.gap + fine)
            };
            let next = alike[greatest(alike.iter().map(urgency))];
            let is_apart = |other: &Abutment| {
                (other.point - next.point).cross(deepest.normal).length() > 0.1 * fine
            };
            if kept[start..].iter().all(is_apart) {
                kept.push(next);
            }
        }
    }
    kept
}
