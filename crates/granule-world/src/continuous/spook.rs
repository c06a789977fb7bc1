//! SPOOK's normal rows (Servin and Wang, Eq. 41 to 45, with Eq. 42 corrected).
//!
//! With stiffness `k`, gap `g`, and separating speeds `u₀` before and `u` after the step, a touching contact is
//!
//! `0 ≤ λ ⊥ u + Σ λ + (4/Δt) Υ g - Υ u₀ ≥ 0`, where `Υ = 1/(1 + 4τ/Δt)` and `Σ = 4Υ/(k Δt²)`.
//!
//! At rest this gives `λ/Δt = -k g`. An open contact may close its gap and no more: `u + Σ λ ≥ -g/Δt`.
//!
//! With cohesion, `λ` here is the impulse plus the attraction, and friction follows that sum as in Derjaguin's law.

use std::hint::select_unpredictable;

use granule_contact::Spring;

use crate::detect::Facing;
use crate::{Settings, positive_part};

/// `Υ`, for a damping time of `τ = 10Δt`. Overlap that the solver leaves is pushed out over that time. At the paper's
/// `2Δt` the push gives a deep, stiff bed more energy than the solver takes out, and it keeps bouncing.
const DAMPING: f64 = 1.0 / (1.0 + 4.0 * 10.0);

/// The share of `r*` that a contact may push out in one step, beyond keeping up its last force. Particles that were
/// placed in each other ease apart, where stiff springs would shoot them off.
const RECOVERY: f64 = 0.03;

/// What SPOOK's normal rows need to know of the step.
#[derive(Clone, Copy)]
pub(super) struct Spook {
    per_step: f64,
    /// A lower bound for the acceleration that a contact is expected to give, in m/s².
    least_acceleration: f64,
}

impl Spook {
    /// `radius` is that of any of the particles.
    pub fn new(settings: &Settings, radius: f64) -> Self {
        let per_step = settings.time_step.recip();
        // Without gravity, any scale far below that of real loads keeps the compliance finite.
        let smallest = 1e-9 * radius * per_step * per_step;
        Self {
            per_step,
            least_acceleration: settings.gravity.length().max(smallest),
        }
    }

    /// The target of a contact that may close its gap and no more.
    #[inline(always)]
    pub fn closing(self, gap: f64) -> f64 {
        -positive_part(gap) * self.per_step
    }

    /// The target and compliance of a contact that is no impact. It has no branches, so that it can be vectorised.
    #[inline(always)]
    pub fn row(self, facing: &Facing, spring: Spring, last_load: f64) -> (f64, f64) {
        let Facing {
            gap,
            separating,
            radius,
            ..
        } = *facing;
        let (per_step, last_load) = (self.per_step, positive_part(last_load));
        let stiffness = spring.stiffness(
            -gap,
            radius,
            #[inline(always)]
            || {
                let least = select_unpredictable(last_load == 0.0, self.least_acceleration, 0.0);
                last_load * per_step
                    + (positive_part(-separating * per_step) + least) / facing.inverse_mass
            },
        );
        let compliance = 4.0 * DAMPING * per_step * per_step / stiffness;
        let spook = DAMPING * (separating - 4.0 * gap * per_step);
        let greatest = compliance * last_load + RECOVERY * radius * per_step;
        let touching = if spook < greatest { spook } else { greatest };
        let target = select_unpredictable(gap < 0.0, touching, self.closing(gap));
        (target, compliance)
    }
}
