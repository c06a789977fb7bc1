//! The normal row of an impact.
//!
//! Every impact ends with `u = -e u₀`, also one that was opening at `u₀`. That is Moreau's form of the law, which keeps
//! the energy exactly at `e = 1` however many impacts meet, and never adds any.

use std::hint::select_unpredictable;

use granule_geom::ContactGeometry;
use granule_geom::quick::{larger, positive_part, smaller};

use super::{Integrator, NormalRow};

/// Sides that are within this share of `r*` of each other take part in each other's impacts.
const NEAR: f64 = 0.005;

/// The share of its rebound that an impact keeps when its sides are pressed against so many other particles.
///
/// The impact's energy spreads through those contacts, and each of them dissipates `1 - e²` of it. Newton's law alone
/// would return it whole, as if the particles were one solid.
#[inline(always)]
pub(super) fn rebound_share(restitution: f64, coordination: f64) -> f64 {
    positive_part(1.0 - coordination * (1.0 - restitution * restitution))
}

impl Integrator {
    /// The row of a rigid contact, which does nothing about overlap. Its sides are pressed against `coordination` other
    /// particles.
    #[inline(always)]
    pub(super) fn impact(
        &self,
        geometry: &ContactGeometry,
        restitution: f64,
        coordination: f64,
    ) -> NormalRow {
        let speed = geometry.separating_speed - smaller(self.curve_speed(geometry), 0.0);
        let rebound_share = rebound_share(restitution, coordination);
        let rebounds = self.rebounds(speed, geometry.radius);
        let closing_restitution = select_unpredictable(rebounds, restitution * rebound_share, 0.0);
        let restitution = select_unpredictable(speed < 0.0, closing_restitution, restitution);
        // Sides that are struck leave in straight lines, and do not follow a convex surface round.
        let leaves = rebounds & (speed < 0.0) & (geometry.curvature_gap > 0.0);
        let follows = select_unpredictable(leaves, 0.0, 1.0);
        let (gap, flight) = (
            positive_part(geometry.gap),
            restitution * positive_part(-speed) * geometry.time_left,
        );
        // Stopping all the contacts that a step closes at one instant would jam a flowing network. So in a network
        // they keep the speed at which they land, and the next step stops those that are still closing.
        let landing = (1.0 - rebound_share) * gap * self.per_step;
        // Two free particles that meet only because of another impact in this step also keep their speed. The next
        // step then handles their collision, which would lose no energy if it were part of this one.
        let foreseen =
            positive_part(-speed) * self.step + self.fall + positive_part(-geometry.curvature_gap);
        let clearance = positive_part(gap - foreseen - NEAR * geometry.radius);
        let landing =
            landing + clearance * self.per_step * rebound_share / (1.0 + 1e-9 - rebound_share);
        NormalRow {
            target: (flight - gap - follows * geometry.curvature_gap) * self.per_step,
            final_target: follows * (1.0 - restitution) * self.following_speed(geometry)
                + select_unpredictable(
                    geometry.separating_speed < 0.0,
                    -restitution * geometry.separating_speed - landing,
                    -larger(restitution * geometry.separating_speed, landing),
                ),
            compliance: 0.0,
            rigid_below: f64::INFINITY,
        }
    }

    /// Corrects an impact's row for a steady `acceleration` along its normal, such as gravity's at a wall. The sides then
    /// follow the exact parabolas, so the rebound does not depend on when in the step they meet.
    #[inline]
    pub(super) fn accelerate(
        &self,
        row: &mut NormalRow,
        geometry: &ContactGeometry,
        restitution: f64,
        acceleration: f64,
    ) {
        let closing = -geometry.separating_speed - 0.5 * acceleration * self.previous;
        let gap = positive_part(geometry.gap);
        let arriving = positive_part(closing * closing - 2.0 * acceleration * gap).sqrt();
        let (leaving, left) = (
            restitution * arriving,
            self.step - 2.0 * gap / (closing + arriving),
        );
        // A rebound that is back within a step cannot be followed, and is left to die away.
        let flies = leaving > acceleration.abs() * self.step.max(self.previous);
        if flies && closing > 0.0 && left > 0.0 && self.rebounds(arriving, geometry.radius) {
            let flight = (leaving + 0.5 * acceleration * left) * left;
            let keeps = leaving + acceleration * (left - 0.5 * self.step);
            self.set_rebound(row, geometry, flight, keeps);
        }
    }

    /// Sets a row's targets so that the step ends with a gap of `flight` metres, and with the sides parting at `speed`.
    pub(super) fn set_rebound(
        &self,
        row: &mut NormalRow,
        geometry: &ContactGeometry,
        flight: f64,
        speed: f64,
    ) {
        let target =
            (flight - positive_part(geometry.gap) - geometry.curvature_gap) * self.per_step;
        let stopping = positive_part(target - geometry.separating_speed) / geometry.inverse_mass;
        (row.target, row.final_target) = (target + row.compliance * stopping, speed);
    }

    /// Whether a row, if it is loaded, is an impact whose sides fly apart.
    #[inline(always)]
    pub(super) fn flies_apart(&self, geometry: &ContactGeometry, row: &NormalRow) -> bool {
        (row.rigid_below > 0.0)
            & (row.final_target + geometry.curvature_gap * self.per_step > self.parting_speed)
    }
}
