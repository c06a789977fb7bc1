//! Surfaces that continue from one body to the next, or from one periodic image of a body to the next.
//!
//! Each body is searched alone, so a particle near a seam finds the face of one and the edge of the other. That edge is no
//! obstacle, and the face does not fall away behind it.

use glam::DVec3;

use crate::WallTouch;

/// A point is on a tangent plane if it is within this share of its distance from the particle's centre.
const LEVEL: f64 = 1e-4;

/// A touch, with the normal, the distance from the centre and the gap that it had before it was aimed along the particle's path.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub touch: WallTouch,
    pub normal: DVec3,
    pub distance: f64,
    pub gap: f64,
}

impl Candidate {
    /// Whether this touch only carries on the surface of a `nearer` one.
    fn continues(&self, nearer: &Self) -> bool {
        let is_image = self.touch.body == nearer.touch.body;
        // Of two images that coincide, the earlier counts.
        let rank = |it: &Self| it.distance + 1e-9 * self.distance.abs() * f64::from(it.touch.image);
        if (is_image && self.touch.image == nearer.touch.image) || rank(nearer) >= rank(self) {
            return false;
        }
        let cosine = self.normal.dot(nearer.normal);
        let height = nearer.distance - self.distance * cosine;
        // Two bodies whose faces coincide both bear the particle.
        height.abs() <= LEVEL * self.distance && (is_image || cosine < 1.0 - 1e-12)
    }
}

/// Appends those of one particle's touches that are contacts of their own.
pub(crate) fn append_distinct(candidates: &[Candidate], touches: &mut Vec<WallTouch>) {
    if let [only] = candidates {
        return touches.push(only.touch);
    }
    for own in candidates
        .iter()
        .filter(|own| !candidates.iter().any(|other| own.continues(other)))
    {
        let mut touch = own.touch;
        if candidates.iter().any(|other| other.continues(own)) {
            (touch.normal, touch.gap) = (own.normal, own.gap);
            touch.curvature_gap = touch.curvature_gap.min(0.0);
        }
        touches.push(touch);
    }
}
