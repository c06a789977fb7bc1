//! The continuous stage, which lands approaching particles on each other and carries the loads.
//!
//! Its normal rows are [SPOOK's](spook). The midpoint schemes have `Σ = 0`, and ask of a touching contact only that it
//! does not close.

mod spook;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::atomic::Ordering;

use fearless_simd::{Simd, dispatch};
use granule_contact::Spring;
use granule_mcp::{
    BodyContact, BodyPoint, Contact, ContactRows, Impulse, JointRow, Pair, Problem, Solution,
    Sphere, WIDTH, prefetch,
};

use crate::detect::Meetings;
use crate::rigid::{Rigids, Within};
use crate::{Scheme, StepError, World, positive_part};
use spook::Spook;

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

impl<'a> ContinuousStage<'a> {
    fn new(world: &'a World, rigids: &'a Rigids, rows: Rows<'a>) -> Self {
        let adapted = |(index, given): (usize, &BodyContact)| BodyContact {
            contact: rows.adapt(given.contact, |first| first.body_impulses[index]),
            ..*given
        };
        let (settings, first) = (&world.settings, world.active.grains.first());
        Self {
            world,
            rigids,
            rows,
            body_contacts: rigids.contacts.iter().enumerate().map(adapted).collect(),
            spook: Spook::new(settings, first.map_or(0.0, |grain| grain.radius())),
            is_plain: settings.scheme == Scheme::Spook
                && settings.warm_start
                && !world.has_cohesion,
        }
    }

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
        let stage = ContinuousStage::new(self, subspace.rigids, rows);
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
