//! The continuous stage: SPOOK's rows (Servin and Wang, Eq. 41 to 45, with Eq. 42 corrected).
//!
//! With stiffness `k`, gap `g`, and separating speeds `u₀` before and `u` after the step, a touching contact is
//!
//! `0 ≤ λ ⊥ u + Σ λ + (4/Δt) Υ g - Υ u₀ ≥ 0`, where `Υ = 1/(1 + 4τ/Δt)` and `Σ = 4Υ/(k Δt²)`.
//!
//! At rest this gives `λ/Δt = -k g`. An open contact may close its gap and no more: `u + Σ λ ≥ -g/Δt`.
//!
//! With cohesion, `λ` here is the impulse plus the attraction, and friction follows that sum as in Derjaguin's law.
//! The midpoint schemes have `Σ = 0`, and ask of a touching contact only that it does not close.

use granule_mcp::{
    BodyContact, BodyPoint, Contact, Impulse, JointRow, Pair, Problem, Solution, Sphere,
};

use crate::detect::Meeting;
use crate::rigid::{Rigids, Within};
use crate::{Scheme, StepError, World, positive_part};

/// `Υ`, for a damping time of `τ = 10Δt`. Overlap that the solver leaves is pushed out over that time. At the paper's
/// `2Δt` the push gives a deep, stiff bed more energy than the solver takes out, and it keeps bouncing.
const DAMPING: f64 = 1.0 / (1.0 + 4.0 * 10.0);

/// The share of `r*` that a contact may push out in one step, beyond keeping up its last force. Particles that were
/// placed in each other ease apart, where stiff springs would shoot them off.
const RECOVERY: f64 = 0.03;

/// A target that no contact can miss, in m/s.
const NO_BOUND: f64 = -1e15;

/// Which rows a solve has.
#[derive(Clone, Copy)]
enum Rows<'a> {
    All,
    /// Only those of joints.
    Joints,
    /// The staggered scheme's first solve, and its second with the result of the first.
    Frictionless,
    Bounded(&'a Solution),
}

impl Rows<'_> {
    #[inline(always)]
    fn adapt(self, mut contact: Contact, first: impl Fn(&Solution) -> Impulse) -> Contact {
        let load = |impulse: Impulse| impulse.linear.as_dvec3().dot(contact.normal);
        match self {
            Self::All | Self::Joints => {}
            Self::Frictionless => {
                let linear = (contact.normal * load(contact.guess)).as_vec3();
                (contact.friction, contact.rolling, contact.guess) = (
                    0.0,
                    0.0,
                    Impulse {
                        linear,
                        ..Impulse::ZERO
                    },
                );
            }
            Self::Bounded(solution) => {
                let bound = positive_part(load(first(solution)) + contact.attraction);
                (contact.friction, contact.rolling) =
                    (contact.friction * bound, contact.rolling * bound);
                if contact.guess == Impulse::ZERO {
                    contact.guess = first(solution);
                }
            }
        }
        contact
    }
}

struct ContinuousStage<'a> {
    world: &'a World,
    rigids: &'a Rigids,
    rows: Rows<'a>,
    body_contacts: Vec<BodyContact>,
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
        if matches!(self.rows, Rows::Joints) {
            &[]
        } else {
            &self.world.active.spheres
        }
    }

    fn pairs(&self) -> &[Pair] {
        &self.world.contacts.pairs
    }

    #[inline(always)]
    fn contact(&self, index: usize) -> Contact {
        self.rows
            .adapt(self.coupled(index), |first| first.impulses[index])
    }

    #[inline(always)]
    fn boundary(&self, index: usize) -> Option<BodyPoint> {
        self.world.boundary(index, self.rigids)
    }

    fn body_contacts(&self) -> &[BodyContact] {
        &self.body_contacts
    }

    fn joint_rows(&self) -> &[JointRow] {
        &self.rigids.rows
    }

    fn has_fixed_bounds(&self) -> bool {
        matches!(self.rows, Rows::Bounded(_))
    }
}

impl ContinuousStage<'_> {
    /// A contact's rows under Coulomb's law.
    #[inline(always)]
    fn coupled(&self, index: usize) -> Contact {
        let Self {
            world,
            per_step,
            least_acceleration,
            ..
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
        contact.attraction = meeting.attraction(world.settings.time_step);
        if !world.settings.anticipate && gap > 0.0 {
            contact.target = NO_BOUND;
            return contact;
        }
        if meeting.impact.is_some() {
            // A spring would store part of the blow, and add it to the rebound.
            return contact;
        }
        if world.settings.warm_start {
            contact.guess = last;
        }
        if world.settings.scheme != Scheme::Spook {
            return contact;
        }
        let last_load =
            positive_part(last.linear.as_dvec3().dot(meeting.normal) + contact.attraction);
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
        contact
    }
}

impl World {
    /// Finds where the free bodies would go if nothing touched them. The step has no contacts yet.
    pub(crate) fn foresee_bodies(&mut self, subspace: &Within) -> Result<(), StepError> {
        if self.parts.iter().any(Option::is_some) {
            self.solve_rows(Rows::Joints, subspace)?;
            self.forecast_parts(subspace.rigids);
        }
        Ok(())
    }

    /// Returns how many of the sweeps were without friction.
    pub(crate) fn solve_contacts(&mut self, subspace: &Within) -> Result<u32, StepError> {
        if self.settings.scheme != Scheme::Staggered {
            return self.solve_rows(Rows::All, subspace).map(|()| 0);
        }
        self.solve_rows(Rows::Frictionless, subspace)?;
        let first = std::mem::take(&mut self.solution);
        self.solve_rows(Rows::Bounded(&first), subspace)?;
        self.solution.report.sweeps += first.report.sweeps;
        self.solution.report.sweep_seconds += first.report.sweep_seconds;
        Ok(first.report.sweeps)
    }

    fn solve_rows(&mut self, rows: Rows, subspace: &Within) -> Result<(), StepError> {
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
        let adapted = |(index, given): (usize, &BodyContact)| BodyContact {
            contact: rows.adapt(given.contact, |first| first.body_impulses[index]),
            ..*given
        };
        let stage = ContinuousStage {
            world: self,
            rigids: subspace.rigids,
            rows,
            body_contacts: subspace
                .rigids
                .contacts
                .iter()
                .enumerate()
                .map(adapted)
                .collect(),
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
