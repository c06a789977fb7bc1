//! The normal row of a contact whose period the step resolves.
//!
//! The force is the change of the spring's energy `U` over the change of overlap, from the middle of the previous step
//! to the middle of this one. The spring then does exactly the work that it stores, also as the sides meet and part
//! (Gonzalez, "Time integration and discrete Hamiltonian systems"). The row is that force, taken as linear around the
//! speed that the sides already have, plus the dashpot's.

use granule_geom::ContactGeometry;
use granule_geom::quick::positive_part;

use super::{Integrator, NO_BOUND, NormalLaw, NormalRow};

/// Two overlaps that differ by less than this share are too close to divide the energies' difference by theirs.
const CLOSE: f64 = 1e-4;

impl Integrator {
    #[inline]
    pub(super) fn resolved(&self, geometry: &ContactGeometry, law: NormalLaw) -> NormalRow {
        let (spring, radius) = (law.spring, geometry.radius);
        let speed = geometry.separating_speed - self.curve_speed(geometry);
        let before = 0.5 * speed * self.previous - geometry.gap;
        let after = -0.5 * speed * self.step - geometry.gap;
        let middle = positive_part(before).midpoint(positive_part(after));
        if middle == 0.0 {
            return NormalRow {
                target: NO_BOUND,
                final_target: NO_BOUND,
                compliance: 0.0,
                rigid_below: 0.0,
            };
        }
        let (secant, change) = (spring.stiffness(middle, radius, || 0.0), after - before);
        let (force, slope, touching) = if change.abs() < CLOSE * middle {
            (secant * middle, 0.5 * spring.exponent() * secant, 1.0)
        } else {
            let force = (spring.energy(after, radius) - spring.energy(before, radius)) / change;
            let touching = (positive_part(after) - positive_part(before)) / change;
            (
                force,
                (spring.force(after, radius) - force) / change,
                touching,
            )
        };
        let impedance = (secant / geometry.inverse_mass).sqrt();
        let dashpot = touching * law.damping * spring.dashpot_factor() * impedance;
        // A contact that only just touches would have a compliance beyond single precision.
        let least = 1e-9 * impedance;
        let mobility = 2.0 / (slope * self.step + dashpot).max(least);
        let target =
            speed + mobility * (force - dashpot * speed) - geometry.curvature_gap / self.step;
        NormalRow {
            target,
            final_target: target,
            compliance: mobility / self.impulse_time,
            rigid_below: 0.0,
        }
    }
}
