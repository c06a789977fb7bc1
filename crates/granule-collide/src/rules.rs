//! A contact's geometry over the step.
//!
//! It is worked out whenever it is needed, which is cheaper than storing it for millions of contacts and reading it
//! back. The equations between particles have no branches, so that they serve one contact or a vector of them.

use std::hint::select_unpredictable;

use glam::DVec3;
use granule_geom::quick::{larger, positive_part, smaller};
use granule_geom::{Cell, ContactGeometry, StepTimes};

use crate::{SortedParticle, WallTouch};

/// Without cohesion, a contact at rest is kept while its gap is within this share of the radius.
const RESTING_GAP: f64 = 0.005;

/// What the geometry of all of a step's contacts depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub(crate) cell: Cell,
    pub(crate) times: StepTimes,
    pub(crate) has_cohesion: bool,
    /// 1 if contacts follow the curvature of their surfaces, and otherwise 0.
    curvature: f64,
    /// The resting margin is the greater of this length, in m, and this share of the radius.
    least_margin: f64,
    margin_share: f64,
}

impl Rules {
    /// The rules for a step under `gravity`, in m/s². If any sides attract each other, `cohesion_range` is the gap across
    /// which they do, as a share of the radius. `follows_curvature` says whether a gap is to allow for the curvature of
    /// the surfaces that slide over each other.
    pub fn new(
        cell: Cell,
        times: StepTimes,
        gravity: f64,
        cohesion_range: Option<f64>,
        follows_curvature: bool,
    ) -> Self {
        Self {
            cell,
            times,
            has_cohesion: cohesion_range.is_some(),
            curvature: f64::from(follows_curvature),
            least_margin: 0.25 * gravity * times.impulse * times.step,
            margin_share: cohesion_range.unwrap_or(RESTING_GAP),
        }
    }

    /// The gap within which two sides at rest still need a contact, in m. One side may start to fall while the other is
    /// held. The worst overlap that this misses is 2% of a diameter at the suggested step.
    #[inline(always)]
    pub(crate) fn resting_margin(&self, radius: f64) -> f64 {
        larger(self.margin_share * radius, self.least_margin)
    }

    /// The contact of two particles, taken where their paths first touch, or else are nearest. A contact plane at any
    /// other place would also stop particles that fly past each other.
    #[inline(always)]
    pub fn between(&self, first: &SortedParticle, second: &SortedParticle) -> ContactGeometry {
        let step = self.times.step;
        let offset = self.cell.shortest(first.position() - second.position());
        let velocity = first.velocity() - second.velocity();
        let (travel, reach) = (velocity * step, first.radius() + second.radius());
        let closing = positive_part(-offset.dot(travel));
        let excess = positive_part(offset.length_squared() - reach * reach);
        let discriminant = closing * closing - travel.length_squared() * excess;
        let meets = discriminant > 0.0;
        let passed = select_unpredictable(meets, excess, closing);
        let whole = select_unpredictable(
            meets,
            closing + positive_part(discriminant).sqrt(),
            travel.length_squared(),
        );
        let share = smaller(passed / (whole + f64::MIN_POSITIVE), 1.0);

        let there = offset + travel * share;
        let per_distance = there.length_recip();
        let normal = if there.length_squared() > 0.0 {
            there * per_distance
        } else {
            DVec3::Z
        };
        let (separating, left) = (normal.dot(velocity), 1.0 - share);
        let across = velocity - normal * separating;
        let (passing, per_reach) = (across.length(), reach.recip());
        // Two terms of the circle's series give the gap that a slide opens, for slides of up to half a radian.
        let angle = smaller(passing * left * step * per_reach, 0.5);
        let mut geometry = ContactGeometry::default();
        (geometry.normal, geometry.gap) = (normal, normal.dot(offset) - reach);
        (geometry.separating_speed, geometry.passing_speed) = (separating, passing);
        geometry.curvature_gap =
            self.curvature * reach * angle * angle * (0.5 + 0.125 * angle * angle);
        geometry.normal_turn = across * (angle / (passing + f64::MIN_POSITIVE));
        geometry.time_left = select_unpredictable(meets, left * step, 0.0);
        geometry.radius = first.radius() * second.radius() * per_reach;
        geometry.inverse_mass = first.inverse_mass() + second.inverse_mass();
        geometry
    }

    /// The contact of a particle with a wall whose surface had the velocity `surface` before the step.
    #[inline(always)]
    pub fn at_wall(
        &self,
        particle: &SortedParticle,
        touch: &WallTouch,
        surface: DVec3,
    ) -> ContactGeometry {
        let (normal, step) = (touch.normal, self.times.step);
        let separating = normal.dot(particle.velocity() - surface);
        let (radius, inverse_mass) = (particle.radius(), particle.inverse_mass());
        let mut geometry =
            ContactGeometry::flat(normal, touch.gap, separating, radius, inverse_mass, step);
        geometry.curvature_gap = self.curvature * touch.curvature_gap;
        geometry.is_at_wall = true;
        geometry
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_meeting_plane_stops_only_spheres_that_would_touch(offset in [-3.0..3.0, -3.0..3.0, -3.0..3.0], travel in [-6.0..6.0, -6.0..6.0, -6.0..6.0]) {
            let (offset, travel) = (DVec3::from(offset), DVec3::from(travel));
            prop_assume!(offset.length() > 1.0);
            let rules = Rules::new(Cell::OPEN, StepTimes { step: 1.0, previous: 0.0, impulse: 1.0 }, 9.81, None, true);
            let geometry = rules.between(&SortedParticle::new(offset, travel, 0.5, 1.0), &SortedParticle::new(DVec3::ZERO, DVec3::ZERO, 0.5, 1.0));
            let places = (0..=2000).map(|share| offset + travel * f64::from(share) / 2000.0);
            let nearest = places.map(DVec3::length).fold(f64::MAX, f64::min);
            prop_assert!(geometry.gap >= -1e-12);
            prop_assert_eq!(geometry.gap + geometry.separating_speed < 0.0, nearest < 1.0);
        }
    }
}
