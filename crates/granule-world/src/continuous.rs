//! The continuous stage: SPOOK's rows (Servin and Wang, Eq. 41 to 45, with Eq. 42 corrected).
//!
//! With stiffness `k`, gap `g`, and separating speeds `u₀` before and `u` after the step, a touching contact is
//!
//! `0 ≤ λ ⊥ u + Σ λ + (4/Δt) Υ g - Υ u₀ ≥ 0`, where `Υ = 1/(1 + 4τ/Δt)` and `Σ = 4Υ/(k Δt²)`.
//!
//! At rest this gives `λ/Δt = -k g`. An open contact may close its gap and no more: `u + Σ λ ≥ -g/Δt`.

use granule_mcp::{Contact, Impulse, Pair, Problem, Sphere, Subspace};

use crate::detect::Meeting;
use crate::{StepError, World, positive_part};

/// `Υ`, for a damping time of `τ = 10Δt`. Overlap that the solver leaves is pushed out over that time. At the paper's
/// `2Δt` the push gives a deep, stiff bed more energy than the solver takes out, and it keeps bouncing.
const DAMPING: f64 = 1.0 / (1.0 + 4.0 * 10.0);

/// The share of `r*` that a contact may push out in one step, beyond keeping up its last force. Particles that were
/// placed in each other ease apart, where stiff springs would shoot them off.
const RECOVERY: f64 = 0.03;

struct ContinuousStage<'a> {
    world: &'a World,
    per_step: f64,
    /// A lower bound for the acceleration that a contact is expected to give, in m/s².
    least_acceleration: f64,
}

impl Meeting<'_> {
    /// The rows of friction and rolling, around a rigid normal row.
    #[inline]
    pub fn rigid_contact(&self, target: f64) -> Contact {
        let mut contact = Contact::new(self.normal);
        contact.target = target;
        contact.friction = self.law.friction;
        contact.rolling = self.law.rolling * self.radius;
        contact.twisting = self.law.twisting;
        contact.surface = self.surface;
        contact
    }
}

impl Problem for ContinuousStage<'_> {
    fn spheres(&self) -> &[Sphere] {
        &self.world.active.spheres
    }

    fn pairs(&self) -> &[Pair] {
        &self.world.contacts.pairs
    }

    #[inline(always)]
    fn contact(&self, index: usize) -> Contact {
        let Self {
            world,
            per_step,
            least_acceleration,
        } = *self;
        let (last, meeting) = (world.last_impulse(index), world.meeting(index));
        let Meeting {
            gap,
            separating,
            radius,
            ..
        } = meeting;
        let closing_gap = -positive_part(gap) * per_step;
        let mut contact = meeting.rigid_contact(closing_gap);
        if meeting.impact.is_some() {
            // A spring would store part of the blow, and add it to the rebound.
            return contact;
        }
        let last_load = positive_part(last.linear.as_dvec3().dot(meeting.normal));
        let stiffness = meeting.law.spring.stiffness(-gap, radius, || {
            let is_new = f64::from(u8::from(last_load == 0.0));
            last_load * per_step
                + (positive_part(-separating * per_step) + is_new * least_acceleration)
                    / meeting.inverse_mass
        });
        contact.compliance = 4.0 * DAMPING * per_step * per_step / stiffness;
        let spook = DAMPING * (separating - 4.0 * gap * per_step);
        let greatest = contact.compliance * last_load + RECOVERY * radius * per_step;
        // A table, because a branch here would be mispredicted for every third contact.
        contact.target =
            [closing_gap, if spook < greatest { spook } else { greatest }][usize::from(gap < 0.0)];
        if world.settings.warm_start {
            contact.guess = last;
        }
        contact
    }
}

impl World {
    pub(crate) fn solve_contacts(&mut self, subspace: &impl Subspace) -> Result<(), StepError> {
        let (mut solver, mut solution) = (
            std::mem::take(&mut self.solver),
            std::mem::take(&mut self.solution),
        );
        let per_step = self.settings.time_step.recip();
        // Without gravity, any scale far below that of real loads keeps the compliance finite.
        let smallest = self
            .active
            .grains
            .first()
            .map_or(0.0, |grain| 1e-9 * grain.radius * per_step * per_step);
        let least_acceleration = self.settings.gravity.length().max(smallest);
        let stage = ContinuousStage {
            world: self,
            per_step,
            least_acceleration,
        };
        let result = solver.solve_into(&stage, subspace, &self.settings.solver, &mut solution);
        (self.solver, self.solution) = (solver, solution);
        Ok(result?)
    }

    #[inline(always)]
    fn last_impulse(&self, index: usize) -> Impulse {
        let (pair, elements) = (self.contacts.pairs[index], &self.active.elements);
        match pair.second() {
            Some(second) => self
                .history
                .between(elements[pair.first()], elements[second]),
            None => self
                .contacts
                .wall(index)
                .map_or(Impulse::ZERO, |wall| wall.guess),
        }
    }
}
