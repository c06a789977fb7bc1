//! The step's contact problem, as the solver takes it.
//!
//! It is solved in two stages on the same rows: once for the velocities that move the particles through the step, and
//! from there for those that they keep. See [the normal rows](normal). The midpoint schemes have only rigid ones.

mod cohesion;
mod impact;
mod lanes;
mod normal;
mod resolved;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::atomic::Ordering;

use fearless_simd::dispatch;
use granule_mcp::{
    BodyContact, BodyPoint, Contact, ContactRows, Impulse, JointRow, Pair, Problem, Solution,
    Sphere, Subspace, WIDTH, prefetch,
};

use crate::detect::Preload;
use crate::history::scaled;
use crate::rigid::{Rigids, Within};
use crate::{Scheme, StepError, World, positive_part};
pub(crate) use normal::Integrator;
use normal::NormalLaw;

/// A target that no contact can miss, in m/s.
const NO_BOUND: f64 = -1e15;

/// The times that joints are solved alone. A joint that the step leaves open feeds energy into a linkage as it closes.
const JOINT_ITERATIONS: usize = 4;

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

struct StepProblem<'a> {
    world: &'a World,
    rigids: &'a Rigids,
    rows: Rows<'a>,
    body_contacts: Vec<BodyContact>,
    integrator: Integrator,
    /// Whether the rows between particles are elastic, warm-started and without cohesion. Those are made sixteen at a time.
    is_plain: bool,
}

impl Problem for StepProblem<'_> {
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
        if !self.is_plain || pairs[0].second().is_none() {
            return rows.set_each(self, indices);
        }
        let (world, integrator) = (self.world, &self.integrator);
        let left = dispatch!(world.instructions(), simd => lanes::write_rows(simd, world, integrator, (indices, pairs), rows));
        for lane in lanes::set_bits(left) {
            rows.set(lane, &self.contact(indices[lane] as usize));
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

    fn has_second_stage(&self) -> bool {
        matches!(self.rows, Rows::All | Rows::Bounded(_))
    }
}

impl<'a> StepProblem<'a> {
    fn new(world: &'a World, rigids: &'a Rigids, rows: Rows<'a>) -> Self {
        let adapted = |(index, given): (usize, &BodyContact)| BodyContact {
            contact: rows.adapt(given.contact, |first| first.body_impulses[index]),
            ..*given
        };
        let settings = &world.settings;
        Self {
            world,
            rigids,
            rows,
            body_contacts: rigids.contacts.iter().enumerate().map(adapted).collect(),
            integrator: world.contacts.integrator,
            is_plain: settings.scheme == Scheme::Spook
                && settings.warm_start
                && !world.has_cohesion
                && world.contacts.preload != Preload::Elastic,
        }
    }

    /// A contact's rows under Coulomb's law.
    fn coupled(&self, index: usize) -> Contact {
        let (world, integrator) = (self.world, &self.integrator);
        let (geometry, law, wall) = (
            world.geometry(index),
            world.law(index),
            world.contacts.wall(index),
        );
        let mut contact = Contact::new(geometry.normal);
        (contact.friction, contact.twisting) = (law.friction, law.twisting);
        contact.rolling = law.rolling * geometry.radius;
        contact.surface = wall.map(|wall| wall.surface).unwrap_or_default();
        contact.attraction = integrator.attraction(&geometry, law);

        let (last, per_beat) = (world.last_impulse(index), world.settings.time_step.recip());
        let last_force = last.linear.as_dvec3().dot(geometry.normal) * per_beat
            + contact.attraction / integrator.kick;
        let coordination = world.active.coordination(world.contacts.pairs[index]);
        let normal_law = NormalLaw {
            spring: law.spring,
            // A cohesive contact sticks, unless it is found below to escape.
            restitution: if law.cohesion > 0.0 {
                0.0
            } else {
                law.restitution * integrator.liveliness
            },
            damping: law.damping,
            coordination,
            is_crowded: coordination > if wall.is_some() { 1.0 } else { 4.0 },
        };
        let is_spook = world.settings.scheme == Scheme::Spook;
        let is_unresolved = is_spook && !integrator.resolves(&geometry, law.spring);
        let mut row = match (is_spook, is_unresolved) {
            (false, _) => integrator.impact(&geometry, normal_law.restitution, 0.0),
            (true, false) => integrator.resolved(&geometry, normal_law),
            (true, true) => integrator.unresolved(&geometry, normal_law, last_force),
        };
        if row.rigid_below > 0.0 {
            let escapes = law.cohesion > 0.0 && integrator.escape(&mut row, &geometry, law);
            if escapes {
                contact.attraction = 0.0;
            } else if let Some(wall) = wall.filter(|wall| wall.acceleration != 0.0) {
                integrator.accelerate(
                    &mut row,
                    &geometry,
                    normal_law.restitution,
                    wall.acceleration,
                );
            }
        }
        if !world.settings.anticipate && geometry.gap > 0.0 {
            row.target = NO_BOUND;
        } else if world.settings.warm_start {
            let share = integrator.guess_share(&geometry, &row, last_force);
            contact.guess = scaled(last, share * integrator.kick * per_beat);
        }
        if integrator.parts(&geometry, &row) {
            world.contacts.rebounds[index].store(true, Ordering::Relaxed);
        }
        if is_unresolved {
            contact.normal = integrator.turn_ahead(&mut row, &geometry, normal_law);
        }
        row.write_to(&mut contact);
        contact
    }
}

impl World {
    /// Finds where the free bodies would go if nothing touched them. The step has no contacts yet.
    pub(crate) fn foresee_bodies(
        &mut self,
        rigids: &mut Rigids,
        subspace: &dyn Subspace,
    ) -> Result<(), StepError> {
        if self.parts.iter().all(Option::is_none) {
            return Ok(());
        }
        for _ in 0..if self.joints.is_empty() {
            1
        } else {
            JOINT_ITERATIONS
        } {
            self.solve_rows(Rows::Joints, &rigids.around(subspace))?;
            self.mend_joint_rows(rigids);
        }
        self.forecast_parts(rigids);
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
        let problem = StepProblem::new(self, subspace.rigids, rows);
        let restitution =
            (self.materials.laws().iter()).fold(0.0, |most, law| law.restitution.max(most));
        let settings = self.control.solver_settings(&self.settings, restitution);
        let result = solver.solve_into(&problem, subspace, &settings, &mut solution);
        (self.solver, self.solution) = (solver, solution);
        Ok(result?)
    }

    /// What a contact got in the last step, as the history has it.
    #[inline(always)]
    fn last_impulse(&self, index: usize) -> Impulse {
        if self.contacts.preload == Preload::Elastic {
            return self.preloaded_impulse(index);
        }
        let (keys, pair) = (&self.active.keys, self.contacts.pairs[index]);
        match pair.second() {
            Some(second) => self.history.between(keys[pair.first()], keys[second]),
            None => self.contacts.walls[index - self.contacts.first_wall()].guess,
        }
    }
}
