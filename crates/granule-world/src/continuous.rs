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

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::Ordering;

use fearless_simd::{Simd, dispatch};
use granule_contact::Spring;
use granule_mcp::{
    BodyContact, BodyPoint, Contact, ContactRows, Impulse, JointRow, Pair, Problem, Solution,
    Sphere, WIDTH, prefetch,
};

use crate::detect::{Facing, Meetings};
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
    spook: Spook,
    /// Whether all rows are SPOOK's as they come, with no cohesion. Those can be made sixteen at a time.
    is_plain: bool,
}

/// What SPOOK's normal rows need to know of the step.
#[derive(Clone, Copy)]
struct Spook {
    per_step: f64,
    /// A lower bound for the acceleration that a contact is expected to give, in m/s².
    least_acceleration: f64,
}

impl Spook {
    /// The target of a contact that may close its gap and no more.
    #[inline(always)]
    fn closing(self, gap: f64) -> f64 {
        -positive_part(gap) * self.per_step
    }

    /// The target and compliance of a contact that is no impact. It has no branches, so that it can be vectorised.
    #[inline(always)]
    fn row(self, facing: &Facing, spring: Spring, last_load: f64) -> (f64, f64) {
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

    fn contact(&self, index: usize) -> Contact {
        self.rows
            .adapt(self.coupled(index), |first| first.impulses[index])
    }

    fn rows(&self, indices: &[u32; WIDTH], pairs: &[Pair; WIDTH], rows: &mut ContactRows) {
        let level = self.world.instructions();
        if !(self.is_plain && dispatch!(level, simd => self.plain_rows(simd, indices, pairs, rows)))
        {
            rows.set_each(self, indices);
        }
    }

    fn prefetch(&self, spheres: Range<usize>) {
        let active = &self.world.active;
        if let Some(keys) = active.keys.get(spheres.clone()) {
            self.world.history.prefetch(keys);
            prefetch(&active.grains[spheres]);
        }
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
        let world = self.world;
        let last = world.last_impulse(index, world.contacts.pairs[index]);
        let meeting = world.meeting(index);
        let facing = &meeting.facing;
        let mut contact = meeting.rigid_contact(self.spook.closing(facing.gap));
        contact.attraction = meeting.attraction(world.settings.time_step);
        if meeting.impact.is_some() {
            world.contacts.struck[index].store(true, Ordering::Relaxed);
        }
        if !world.settings.anticipate && facing.gap > 0.0 {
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
        if world.settings.scheme == Scheme::Spook {
            let last_load = last.linear.as_dvec3().dot(facing.normal) + contact.attraction;
            (contact.target, contact.compliance) =
                (self.spook).row(facing, meeting.law.spring, last_load);
        }
        contact
    }

    /// [`coupled`](Self::coupled) for sixteen contacts. Returns whether it could, as their springs must be of one kind.
    #[inline(always)]
    fn plain_rows<S: Simd>(
        &self,
        simd: S,
        indices: &[u32; WIDTH],
        pairs: &[Pair; WIDTH],
        rows: &mut ContactRows,
    ) -> bool {
        let meetings = Meetings::new(simd, self.world, indices, pairs, rows);
        let world = self.world;
        if pairs[0].second().is_some() {
            (world.history).between_each(simd, pairs, &world.active.keys, &mut rows.guess);
        } else {
            for (lane, &index) in indices.iter().enumerate() {
                let last = world.last_impulse(index as usize, pairs[lane]);
                ContactRows::put(&mut rows.guess[0], lane, last.linear);
                ContactRows::put(&mut rows.guess[1], lane, last.angular);
            }
        }
        let (mut constants, mut linear, mut hertz) = ([0.0; WIDTH], 0, 0);
        let laws = if meetings.is_one_law { 1 } else { WIDTH };
        for (own, law) in constants.iter_mut().zip(&meetings.laws[..laws]) {
            match law.spring {
                Spring::Linear(stiffness) => (*own, linear) = (stiffness, linear + 1),
                Spring::Hertz(modulus) => (*own, hertz) = (modulus, hertz + 1),
                _ => {}
            }
        }
        if meetings.is_one_law {
            constants = [constants[0]; WIDTH];
        }
        if linear == laws {
            self.normal_rows(&meetings, |lane| Spring::Linear(constants[lane]), rows);
        } else if hertz == laws {
            self.normal_rows(&meetings, |lane| Spring::Hertz(constants[lane]), rows);
        } else {
            return false;
        }
        for lane in meetings.fast_lanes() {
            rows.set(lane, &self.contact(indices[lane] as usize));
        }
        true
    }

    #[inline(always)]
    fn normal_rows(
        &self,
        meetings: &Meetings,
        spring: impl Fn(usize) -> Spring,
        rows: &mut ContactRows,
    ) {
        let spook = self.spook;
        for lane in 0..WIDTH {
            let (facing, last) = (
                meetings.facing(lane),
                ContactRows::get(&rows.guess[0], lane),
            );
            let last_load = last.as_dvec3().dot(facing.normal);
            let (target, compliance) = spook.row(&facing, spring(lane), last_load);
            (rows.target[lane], rows.compliance[lane]) = (target as f32, compliance as f32);
        }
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
            .map_or(0.0, |grain| 1e-9 * grain.radius() * per_step * per_step);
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
            spook: Spook {
                per_step,
                least_acceleration,
            },
            is_plain: self.settings.scheme == Scheme::Spook
                && self.settings.warm_start
                && !self.has_cohesion,
        };
        let result = solver.solve_into(&stage, subspace, &self.settings.solver, &mut solution);
        (self.solver, self.solution) = (solver, solution);
        Ok(result?)
    }

    /// What a contact got in the last step.
    #[inline(always)]
    fn last_impulse(&self, index: usize, pair: Pair) -> Impulse {
        let keys = &self.active.keys;
        match pair.second() {
            Some(second) => self.history.between(keys[pair.first()], keys[second]),
            None => self.contacts.walls[index - self.contacts.first_wall()].guess,
        }
    }
}
