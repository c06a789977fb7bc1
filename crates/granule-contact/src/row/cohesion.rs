//! Cohesion: a constant pull across a short range.
//!
//! Sides that enter or leave the range within a step gain or lose exactly the work of the part that they cross. So
//! neither the pull-off force nor the speed of escape depends on the step.

use granule_geom::ContactGeometry;
use granule_geom::quick::positive_part;

use super::{Integrator, NormalRow};
use crate::ContactLaw;

/// A cohesive contact as it comes into the step.
struct Arrival {
    /// The gap across which cohesion acts, in m.
    range: f64,
    /// The pull-off force over `m*`, in m/s².
    pull: f64,
    /// The separating speed, less what only follows the surfaces' curve, in m/s.
    speed: f64,
    /// The gap in the middle of the previous step, when the sides had that speed, in m.
    gap_before: f64,
    /// The square of the speed that the same energy gives at a gap of zero, in m²/s².
    at_touch: f64,
}

impl Integrator {
    fn arrival(&self, geometry: &ContactGeometry, law: &ContactLaw) -> Arrival {
        let range = ContactLaw::COHESION_RANGE * geometry.radius;
        let pull = law.cohesion * geometry.inverse_mass;
        let [speed, gap_before] = self.parting(geometry);
        Arrival {
            range,
            pull,
            speed,
            gap_before,
            at_touch: speed * speed + 2.0 * pull * gap_before.min(range),
        }
    }

    /// The greatest impulse with which cohesion can pull the sides together in this step, in N s.
    pub(super) fn cohesion(&self, geometry: &ContactGeometry, law: &ContactLaw) -> f64 {
        let (bond, half) = (self.arrival(geometry, law), 0.5 * self.step);
        let is_outside = |speed: f64| geometry.gap + speed * half >= bond.range;
        let escaping = bond.at_touch - 2.0 * bond.pull * bond.range;
        let speed_after = if bond.gap_before >= bond.range {
            if is_outside(bond.speed) {
                return 0.0;
            }
            let gained = bond.pull * half;
            -gained
                - positive_part(gained * gained + bond.at_touch - 2.0 * bond.pull * geometry.gap)
                    .sqrt()
        } else if bond.speed > 0.0 && escaping > 0.0 && is_outside(escaping.sqrt()) {
            escaping.sqrt()
        } else {
            return law.cohesion * self.impulse_time;
        };
        ((bond.speed - speed_after) / geometry.inverse_mass)
            .clamp(0.0, law.cohesion * self.impulse_time)
    }

    /// For sides that meet in this step fast enough to rebound out of range, puts cohesion's work into the rebound of
    /// their row. Returns whether it did, in which case the row needs no attraction.
    pub(super) fn escape(
        &self,
        row: &mut NormalRow,
        geometry: &ContactGeometry,
        law: &ContactLaw,
    ) -> bool {
        let bond = self.arrival(geometry, law);
        let leaving_squared = (law.restitution * self.restitution_scale).powi(2) * bond.at_touch;
        if bond.speed >= 0.0 || leaving_squared <= 2.0 * bond.pull * bond.range {
            return false;
        }
        let (arriving, gap) = (bond.at_touch.sqrt(), positive_part(geometry.gap));
        let inside = gap.min(bond.range);
        let left = self.step + (gap - inside) / bond.speed - 2.0 * inside / (arriving - bond.speed);
        if left <= 0.0 || !self.rebounds(arriving, geometry.radius) {
            return false;
        }
        let middle_gap = positive_part(leaving_squared.sqrt() * (left - 0.5 * self.step));
        let speed = (leaving_squared - 2.0 * bond.pull * middle_gap.min(bond.range)).sqrt();
        self.set_rebound(row, geometry, middle_gap + 0.5 * speed * self.step, speed);
        true
    }
}
