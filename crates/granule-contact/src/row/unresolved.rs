//! The normal row of a contact whose period is shorter than the step resolves.
//!
//! A contact that bears a load and barely moves is a spring, integrated by backward Euler. Any other is an impact. No
//! function here branches, so that a loop over contacts can be vectorised.

use std::hint::select_unpredictable;

use glam::DVec3;
use granule_geom::ContactGeometry;
use granule_geom::quick::{larger, positive_part, smaller};

use super::impact::rebound_share;
use super::{Integrator, NormalLaw, NormalRow};
use crate::Spring;

/// A loaded contact's speed counts as the solver's noise, and not as an impact, below this share of the speed that its
/// load would give in a step. Damping that speed costs energy, so the share falls to zero for an elastic contact.
const NOISE: f64 = 0.1;

/// Overlap beyond what a contact's force accounts for is stray: the solver left it, or the particles were placed in
/// each other. This share of it is pushed out in a step, and at most this share of `r*`.
const RECOVERY: f64 = 0.1;
const GREATEST_RECOVERY: f64 = 0.03;

/// In one step, stray overlap may raise a contact's force by this share of its last force, plus this many times the
/// weight of its reduced mass.
const FORCE_GROWTH: f64 = 0.25;
const WEIGHTS_GAINED: f64 = 4.0;

/// A bed that friction has locked cannot make room, and pushing its stray overlap out would only build up stress. So a
/// crowded contact keeps up to this share of `r*`, unless its spring's force is within `PLAUSIBLE` times its last.
const SLOP: f64 = 0.02;
const PLAUSIBLE: f64 = 1.5;

/// An overlap of less than this share of `r*` is only rounding.
const TOUCHING: f64 = 1e-11;

/// The greatest compliance of an impact, as `Σ m*`. It matters only to a particle that is wedged between others.
const IMPACT_COMPLIANCE: f64 = 0.05;

/// An impact that is compressed at this share of the step's fastest approach is wedged, and stays compliant in the
/// second stage, where other impacts are rigid.
const WEDGED: f64 = 0.2;

impl Integrator {
    /// The force over the overlap that a contact is expected to have in this step, in N/m. A Hertz contact's grows with
    /// its load, and one that is taken as too soft sinks far too deep, so none is taken as less loaded than is typical.
    #[inline(always)]
    pub fn expected_stiffness(
        &self,
        geometry: &ContactGeometry,
        spring: Spring,
        last_force: f64,
    ) -> f64 {
        let closing = positive_part(self.curve_speed(geometry) - geometry.separating_speed);
        spring.stiffness(
            0.5 * closing * self.step - geometry.gap,
            geometry.radius,
            #[inline(always)]
            || {
                let least = select_unpredictable(last_force == 0.0, self.least_acceleration, 0.0);
                let own =
                    last_force + (closing * self.per_step + least) * geometry.inverse_mass.recip();
                larger(own, self.least_force)
            },
        )
    }

    /// The row of a contact whose period the step does not resolve, given its force in the last step, in N.
    #[inline(always)]
    pub(super) fn unresolved(
        &self,
        geometry: &ContactGeometry,
        law: NormalLaw,
        last_force: f64,
    ) -> NormalRow {
        let ContactGeometry { gap, radius, .. } = *geometry;
        let (mass, overlap) = (geometry.inverse_mass.recip(), positive_part(-gap));
        let speed = geometry.separating_speed - self.curve_speed(geometry);
        let last_force = positive_part(last_force);
        let secant = self.expected_stiffness(geometry, law.spring, last_force);
        let (tangent, impedance) = (law.spring.exponent() * secant, (secant * mass).sqrt());
        let dashpot = law.damping * law.spring.dashpot_factor() * impedance;
        let mobility = (tangent * self.step + dashpot).recip();
        let compliance = mobility / self.impulse_time;

        let spring_force = law.spring.force(overlap, radius);
        let gained = FORCE_GROWTH * last_force + WEIGHTS_GAINED * self.least_acceleration * mass;
        let is_locked = law.is_crowded & (spring_force > PLAUSIBLE * last_force);
        let force = smaller(
            spring_force,
            last_force + select_unpredictable(is_locked & (overlap < SLOP * radius), 0.0, gained),
        );
        let stray = overlap * (1.0 - force / (spring_force + f64::MIN_POSITIVE));
        let stray = positive_part(stray - select_unpredictable(is_locked, SLOP * radius, 0.0));
        let recovery = smaller(RECOVERY * stray, GREATEST_RECOVERY * radius) * self.per_step;

        // An impact's peak force is its speed times the impedance √(k m*).
        let load = select_unpredictable(speed < 0.0, last_force, smaller(spring_force, last_force));
        let noise = NOISE * (1.0 - law.restitution * law.restitution);
        let is_slow =
            speed.abs() * impedance * mass <= load * (mass + noise * self.step * impedance);
        let is_quiet = !self.rebounds(speed, radius);
        // Sides that were loaded and are back together within a step are held there, however they rattle.
        let is_held = is_slow & !is_quiet & (speed < 0.0) & (geometry.time_left > 0.0);
        let is_lasting = ((overlap > TOUCHING * radius) & (is_slow | is_quiet)) | is_held;

        let impact = self.impact(geometry, law.restitution, law.coordination);
        let impact_compliance = smaller(compliance, IMPACT_COMPLIANCE * geometry.inverse_mass);
        // The impulse that stops two free sides does not count as compressing them.
        let stopping = mass * positive_part(impact.target - geometry.separating_speed);
        let wedged = WEDGED * self.fastest_approach / impact_compliance
            + 1e-6 * mass * radius * self.per_step;
        let pick = |lasting: f64, impact: f64| select_unpredictable(is_lasting, lasting, impact);
        NormalRow {
            target: recovery
                + pick(
                    force * mobility
                        - (positive_part(gap) + geometry.curvature_gap) * self.per_step,
                    impact.target + impact_compliance * stopping,
                ),
            final_target: pick(
                force * mobility + self.following_speed(geometry),
                impact.final_target,
            ),
            compliance: pick(compliance, impact_compliance),
            rigid_below: pick(0.0, wedged),
        }
    }

    /// Turns a row's normal toward where it will point at the end of the step, and returns that normal.
    ///
    /// The solve loads the contacts that are closed at the *end* of the step. In a network that keeps rearranging, their
    /// normals at the start lag behind by the step's strain, and the material is too strong by about as much.
    #[inline(always)]
    pub(super) fn turn_ahead(
        &self,
        row: &mut NormalRow,
        geometry: &ContactGeometry,
        law: NormalLaw,
    ) -> DVec3 {
        let turn = geometry.normal_turn
            * (self.lookahead * (1.0 - rebound_share(law.restitution, law.coordination)));
        let angle_squared = turn.length_squared();
        let cosine = (1.0 + angle_squared).sqrt().recip();
        let shift = (geometry.separating_speed + angle_squared.sqrt() * geometry.passing_speed)
            * cosine
            - geometry.separating_speed;
        (row.target, row.final_target) = (row.target + shift, row.final_target + shift);
        (geometry.normal + turn) * cosine
    }

    /// The share of the last step's impulse that the solver starts from. A contact that has rebounded starts from zero.
    #[inline(always)]
    pub(super) fn guess_share(
        &self,
        geometry: &ContactGeometry,
        row: &NormalRow,
        last_force: f64,
    ) -> f64 {
        let opening = geometry.separating_speed - self.curve_speed(geometry);
        let is_parting = opening > NOISE * last_force * self.step * geometry.inverse_mass;
        select_unpredictable(is_parting & (row.rigid_below > 0.0), 0.0, 1.0)
    }
}
