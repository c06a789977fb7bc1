//! Spheres on straight paths.
//!
//! A contact that exists before touching is a plane that the sphere may not cross in this step. Any tangent plane of
//! a convex obstacle is safe, but the nearest one also stops spheres that would have flown past. So the plane is
//! taken where the path first touches.

use glam::DVec3;

use crate::{Shape, Touch};

/// The least distance between two points that start `offset` apart, while the offset changes by `travel`.
#[inline]
#[doc(hidden)]
pub fn closest_approach(offset: DVec3, travel: DVec3) -> f64 {
    (offset + travel * nearest_share(offset, travel)).length()
}

#[inline]
fn nearest_share(offset: DVec3, travel: DVec3) -> f64 {
    (-offset.dot(travel) / (travel.length_squared() + f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The direction of `offset` when two spheres whose radii sum to `reach` first touch, or else are nearest.
#[doc(hidden)]
pub fn meeting_normal(offset: DVec3, travel: DVec3, reach: f64) -> DVec3 {
    let (closing, excess) = (-offset.dot(travel), offset.length_squared() - reach * reach);
    let discriminant = closing * closing - travel.length_squared() * excess;
    let share = if closing > 0.0 && discriminant > 0.0 {
        (excess / (closing + discriminant.sqrt())).clamp(0.0, 1.0)
    } else {
        nearest_share(offset, travel)
    };
    (offset + travel * share).normalize_or(DVec3::Z)
}

impl Shape {
    /// Moves a touch found at `centre` to where a sphere meets the same part of the shape on its way along `travel`.
    /// Returns `None` if the sphere flies past.
    #[doc(hidden)]
    pub fn along_path(
        &self,
        touch: Touch,
        centre: DVec3,
        travel: DVec3,
        radius: f64,
    ) -> Option<Touch> {
        // Newton's method on the gap. It is exact at once on a face, and halves the error in a graze.
        let (mut here, mut share) = (touch, 0.0);
        for _ in 0..12 {
            let (gap, closing) = (here.distance - radius, -here.normal.dot(travel));
            if closing <= 0.0 && share > 0.0 {
                return None;
            }
            if gap <= 1e-6 * radius || gap >= closing * (1.0 - share) {
                break;
            }
            share += gap / closing;
            here = self.nearest(touch.piece, centre + travel * share);
        }
        here.distance -= here.normal.dot(travel) * share;
        Some(here)
    }

    /// The share of `travel` that a sphere can make without sinking in by half its radius, or by half of what it has
    /// left. Below 1 it is the place where the sphere first touched, so its centre never crosses the surface.
    #[doc(hidden)]
    pub fn free_share(&self, centre: DVec3, travel: DVec3, radius: f64) -> f64 {
        let length = travel.length();
        let mut pieces = Vec::new();
        self.pieces_near(centre + 0.5 * travel, radius + 0.5 * length, &mut pieces);
        pieces
            .into_iter()
            .map(|piece| self.free_share_of(piece, centre, travel, radius))
            .fold(1.0, f64::min)
    }

    fn free_share_of(&self, piece: u32, centre: DVec3, travel: DVec3, radius: f64) -> f64 {
        let start = self.nearest(piece, centre);
        if start.distance <= 0.0 {
            return 1.0;
        }
        let touching = start.distance.min(radius);
        let convex = !matches!(self, Self::Cylinder { hollow: true, .. });
        let (mut here, mut share, mut clear) = (start, 0.0, 0.0);
        for _ in 0..1000 {
            // The tangent plane bounds how fast a convex piece can come nearer; a tube has only the sphere's speed.
            let closing = if convex {
                -here.normal.dot(travel)
            } else {
                travel.length()
            };
            if here.distance - closing * (1.0 - share) >= 0.5 * touching {
                return 1.0;
            }
            if here.distance >= 0.99 * touching {
                clear = share + (here.distance - touching).max(0.0) / closing;
            } else if here.distance < 0.55 * touching {
                break;
            }
            let next = if here.distance > 1.05 * touching {
                touching
            } else {
                0.5 * touching
            };
            share += (here.distance - next) / closing;
            here = self.nearest(piece, centre + travel * share);
        }
        clear
    }
}
