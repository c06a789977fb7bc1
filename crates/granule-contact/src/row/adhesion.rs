//! Adhesion: a pull that begins when the sides touch, and lasts until their bond breaks.
//!
//! A bond is remembered by its impulse in the last step. Sides that part lose exactly the work of the gap that they open, so
//! neither the pull-off force nor the speed that sticks depends on the step.

use granule_geom::ContactGeometry;
use granule_geom::quick::positive_part;

use super::{Integrator, NormalRow};
use crate::{Bond, ContactLaw};

/// The bond of stiff solids is shorter than the solver's errors. So it also holds across the range of cohesion, while the sides
/// part with less than this share of the energy that breaks it.
const CREEPING: f64 = 0.04;

/// The number of times that the mean pull and the gap that it leads to are found from each other.
const ROUNDS: usize = 3;

/// The number of times that the range of the speed of escaping sides is halved.
const HALVINGS: usize = 12;

impl Integrator {
    /// The separating speed, less what only follows the surfaces' curve, and the gap in the middle of the previous step, when the
    /// sides had that speed.
    pub(super) fn parting(&self, geometry: &ContactGeometry) -> [f64; 2] {
        let speed = geometry.separating_speed - self.curve_speed(geometry);
        [speed, geometry.gap - 0.5 * speed * self.previous]
    }

    /// The greatest impulse with which a bond can pull the sides together in this step, in N s.
    pub(super) fn adhesion(&self, geometry: &ContactGeometry, bond: Bond) -> f64 {
        let ([speed, gap_before], half) = (self.parting(geometry), 0.5 * self.step);
        let (per_mass, full) = (geometry.inverse_mass, bond.pull * self.impulse_time);
        if gap_before >= bond.range {
            let is_creeping = speed * speed.abs() < -2.0 * CREEPING * bond.energy(0.0) * per_mass;
            return f64::from(
                is_creeping && geometry.gap < ContactLaw::COHESION_RANGE * geometry.radius,
            ) * full;
        }
        let escaping = speed * speed + 2.0 * bond.energy(gap_before) * per_mass;
        if speed > 0.0 && escaping > 0.0 {
            // A long step's whole pull could turn these sides back, so the speed that they keep is found from their energy.
            let kept = |after: f64| {
                let work = bond.work_to(geometry.gap + after * half) - bond.work_to(gap_before);
                speed * speed - 2.0 * work * per_mass
            };
            let [least, _] = (0..HALVINGS).fold([escaping.sqrt(), speed], |[low, high], _| {
                let middle = low.midpoint(high);
                if middle * middle < kept(middle) {
                    [middle, high]
                } else {
                    [low, middle]
                }
            });
            return ((speed - positive_part(kept(least)).sqrt()) / per_mass).min(full);
        }
        // The impulse does the work of the gap that is crossed from the middle of the last step to the middle of this one.
        (0..ROUNDS).fold(full, |impulse, _| {
            let gap_after = geometry.gap + (speed - impulse * per_mass) * half;
            bond.mean_pull([gap_before, gap_after.max(gap_before.min(0.0))]) * self.impulse_time
        })
    }

    /// For sides that meet in this step fast enough to break the bond that they form, puts its work into the rebound of their
    /// row. Returns whether it did, in which case the row needs no attraction.
    pub(super) fn break_free(
        &self,
        row: &mut NormalRow,
        geometry: &ContactGeometry,
        law: &ContactLaw,
        is_bonded: bool,
    ) -> bool {
        let ([speed, gap_before], per_mass) = (self.parting(geometry), geometry.inverse_mass);
        let bond = law.bond(geometry.radius, geometry.is_at_wall);
        let gained = f64::from(is_bonded) * bond.work_to(positive_part(gap_before));
        let arriving = (speed * speed + 2.0 * gained * per_mass).sqrt();
        let leaving = law.restitution * self.restitution_scale * arriving;
        let speed_at =
            |gap: f64| positive_part(leaving * leaving - 2.0 * bond.work_to(gap) * per_mass).sqrt();
        let left = self.step - 2.0 * positive_part(geometry.gap) / (arriving - speed);
        if speed >= 0.0
            || speed_at(bond.range) == 0.0
            || left <= 0.0
            || !self.rebounds(arriving, geometry.radius)
        {
            return false;
        }
        let middle_gap = positive_part(leaving * (left - 0.5 * self.step));
        let speed = speed_at(middle_gap);
        self.set_rebound(row, geometry, middle_gap + 0.5 * speed * self.step, speed);
        true
    }
}
