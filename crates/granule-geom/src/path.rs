//! Continuous collision tests for spheres on straight paths.
//!
//! A speculative contact, made before a sphere touches, is a plane that the sphere may not cross in this step. Any
//! tangent plane of a convex obstacle is safe, but the nearest one also stops spheres that would have flown past. The
//! plane is therefore taken where the path first touches.

use glam::DVec3;

use crate::{Patch, Shape, Touch};

/// The cosine of the sharpest angle at which two triangles are parts of one curved surface.
const CREASE: f64 = 0.85;

/// The least distance between two points that start `offset` apart, while the offset changes by `travel`.
#[inline]
pub fn closest_approach(offset: DVec3, travel: DVec3) -> f64 {
    let fraction = -offset.dot(travel) / (travel.length_squared() + f64::MIN_POSITIVE);
    (offset + travel * fraction.clamp(0.0, 1.0)).length()
}

impl Patch {
    /// The point nearest to `point` on the smooth surface that `touch` belongs to. On a mesh it may be on a
    /// neighbouring triangle.
    #[inline]
    fn nearest_on_same_surface(&self, shape: &Shape, touch: Touch, point: DVec3) -> Touch {
        let mut best = shape.nearest(touch.piece, point);
        if matches!(shape, Shape::Mesh(_)) {
            for &piece in self.pieces.iter().filter(|&&piece| piece != touch.piece) {
                best = (shape.nearest_within(piece, point, best.distance))
                    .filter(|other| other.normal.dot(touch.normal) > CREASE)
                    .unwrap_or(best);
            }
        }
        best
    }

    /// Moves a `touch` that was found at `centre` to where a sphere that moves by `travel` first meets the same
    /// surface, or to where it has flown past. Returns that plane, with its distance measured from `centre`, and the
    /// fraction of `travel` at which it was taken.
    pub fn along_path(
        &self,
        shape: &Shape,
        touch: Touch,
        centre: DVec3,
        travel: DVec3,
        radius: f64,
    ) -> (Touch, f64) {
        // Newton's method on the gap is exact in one iteration on a flat face, and halves the error at a graze.
        let (mut here, mut fraction) = (touch, 0.0);
        for _ in 0..12 {
            let (gap, closing) = (here.distance - radius, -here.normal.dot(travel));
            if gap <= 1e-4 * radius || gap >= closing * (1.0 - fraction) {
                break;
            }
            fraction += gap / closing;
            here = self.nearest_on_same_surface(shape, here, centre + travel * fraction);
        }
        // A tangent plane taken after flying past may cut the sphere at its start, which is no real overlap.
        here.distance =
            (here.distance - here.normal.dot(travel) * fraction).max(touch.distance.min(radius));
        (here, fraction)
    }

    /// Whether a sphere at `centre` is in front of the smooth surface that `touch` belongs to, without touching it.
    pub fn is_clear(&self, shape: &Shape, touch: Touch, centre: DVec3, radius: f64) -> bool {
        let there = self.nearest_on_same_surface(shape, touch, centre);
        there.distance > radius && there.normal.dot(touch.normal) > 0.0
    }

    /// How far the surface falls away from the plane of `touch`, along its normal, under a sphere that moves from
    /// `centre` by `slide` within that plane. It is positive on a convex surface and negative on a concave one.
    pub fn drop_along(&self, shape: &Shape, touch: Touch, centre: DVec3, slide: DVec3) -> f64 {
        let (height, mut drop) = (shape.nearest(touch.piece, centre).distance, 0.0);
        // Two Newton iterations find where the sphere is as far from the surface as it is now.
        for _ in 0..2 {
            let there =
                self.nearest_on_same_surface(shape, touch, centre + slide - touch.normal * drop);
            drop += (there.distance - height) / there.normal.dot(touch.normal).max(CREASE);
            if drop * drop < 1e-12 * slide.length_squared() {
                break;
            }
        }
        drop
    }
}

impl Shape {
    /// The fraction of `travel` that a sphere at `centre` can move without tunnelling through the shape.
    ///
    /// It is 1 if the centre keeps at least about half a radius from the surface, or half its present distance if that
    /// is less. Otherwise it is the fraction at which the sphere first touches. A solid that already contains the
    /// centre does not stop it.
    pub fn free_share(&self, centre: DVec3, travel: DVec3, radius: f64) -> f64 {
        let length = travel.length();
        let mut pieces = Vec::new();
        self.pieces_near(centre + 0.5 * travel, radius + 0.5 * length, &mut pieces);
        pieces
            .into_iter()
            .map(|piece| self.free_share_of(piece, centre, travel, radius))
            .fold(1.0, f64::min)
    }

    /// [`free_share`](Self::free_share) for one piece, by conservative advancement.
    fn free_share_of(&self, piece: u32, centre: DVec3, travel: DVec3, radius: f64) -> f64 {
        let start = self.nearest(piece, centre);
        if start.distance <= 0.0 {
            return 1.0;
        }
        let touching = start.distance.min(radius);
        let convex = !matches!(self, Self::Cylinder { hollow: true, .. });
        let (mut here, mut fraction, mut clear) = (start, 0.0, 0.0);
        for _ in 0..1000 {
            // The tangent plane bounds how fast a convex piece approaches. For a tube only the sphere's speed does.
            let closing = if convex {
                -here.normal.dot(travel)
            } else {
                travel.length()
            };
            if here.distance - closing * (1.0 - fraction) >= 0.5 * touching {
                return 1.0;
            }
            if here.distance >= 0.99 * touching {
                clear = fraction + (here.distance - touching).max(0.0) / closing;
            } else if here.distance < 0.55 * touching {
                break;
            }
            let next = if here.distance > 1.05 * touching {
                touching
            } else {
                0.5 * touching
            };
            fraction += (here.distance - next) / closing;
            here = self.nearest(piece, centre + travel * fraction);
        }
        clear
    }
}
