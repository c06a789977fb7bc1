//! The step's contacts and joints, as the solver asks for them.

use std::ops::Range;

use fearless_simd::dispatch;
use granule_contact::Integrator;
use granule_geom::quick::positive_part;
use granule_machine::{RigidBodies, contact_of};
use granule_mcp::{
    BodyContact, BodyPoint, Contact, ContactRows, Impulse, JointRow, Pair, Problem, Solution,
    Sphere, WIDTH, prefetch, set_bits,
};

use crate::Scheme;
use crate::contacts::{Contacts, Preload};
use crate::history::History;
use crate::physics::Step;

/// The law of friction in a solve. The last two are the staggered scheme's first and second solves.
#[derive(Clone, Copy)]
pub(super) enum Friction<'a> {
    Coulomb,
    None,
    /// Tresca's law: the limits of sliding and rolling are fixed by an earlier solution's normal impulses and cohesion.
    BoundedBy(&'a Solution),
}

impl Friction<'_> {
    /// Changes a contact from Coulomb's law to this one. `earlier` picks its impulse out of a solution.
    #[inline(always)]
    fn apply(self, contact: &mut Contact, earlier: impl Fn(&Solution) -> Impulse) {
        let normal = contact.normal;
        let load = |impulse: Impulse| impulse.linear.as_dvec3().dot(normal);
        match self {
            Self::Coulomb => {}
            Self::None => {
                (contact.friction, contact.rolling) = (0.0, 0.0);
                contact.guess.linear = (normal * load(contact.guess)).as_vec3();
                contact.guess.angular = glam::Vec3::ZERO;
            }
            Self::BoundedBy(solution) => {
                let bound = positive_part(load(earlier(solution)) + contact.attraction);
                contact.friction *= bound;
                contact.rolling *= bound;
                if contact.guess == Impulse::ZERO {
                    contact.guess = earlier(solution);
                }
            }
        }
    }
}

pub(super) struct StepProblem<'a> {
    pub contacts: &'a Contacts,
    pub history: &'a History,
    pub laws: Integrator,
    pub step: &'a Step<'a>,
    pub has_second_stage: bool,
    rigid: &'a RigidBodies,
    friction: Friction<'a>,
    body_contacts: Vec<BodyContact>,
    /// Whether the rows between particles are elastic, warm-started and without cohesion, as `lanes` needs them.
    is_plain: bool,
}

impl<'a> StepProblem<'a> {
    pub fn new(
        contacts: &'a Contacts,
        history: &'a History,
        laws: Integrator,
        rigid: &'a RigidBodies,
        step: &'a Step,
    ) -> Self {
        let is_plain = step.settings.scheme == Scheme::Spook
            && step.settings.warm_start
            && !step.has_cohesion
            && contacts.preload != Preload::Elastic;
        Self {
            contacts,
            history,
            laws,
            step,
            rigid,
            is_plain,
            has_second_stage: true,
            friction: Friction::Coulomb,
            body_contacts: rigid.contacts.clone(),
        }
    }

    /// The same problem under another law of friction.
    pub fn with(mut self, friction: Friction<'a>) -> Self {
        for (index, given) in self.body_contacts.iter_mut().enumerate() {
            friction.apply(&mut given.contact, |earlier| earlier.body_impulses[index]);
        }
        (self.friction, self.has_second_stage) = (friction, !matches!(friction, Friction::None));
        self
    }
}

impl Problem for StepProblem<'_> {
    fn spheres(&self) -> &[Sphere] {
        &self.contacts.sorted.spheres
    }

    fn pairs(&self) -> &[Pair] {
        &self.contacts.pairs
    }

    fn contact(&self, index: usize) -> Contact {
        let (contacts, step) = (self.contacts, self.step);
        let (geometry, law) = (
            contacts.geometry(index),
            contacts.law(index, step.materials),
        );
        let (wall, per_longest) = (contacts.wall(index), step.clock.longest.recip());
        let last = contacts.last_impulse(index, self.history, step);
        let last_force = last.linear.as_dvec3().dot(geometry.normal) * per_longest;
        let coordination = contacts.sorted.coordination(contacts.pairs[index]);
        let at_wall = wall.map(|wall| wall.acceleration);
        let row = (self.laws).row(&geometry, law, last_force, coordination, at_wall);
        let mut contact = contact_of(&row, law);
        contact.rolling = law.rolling * geometry.radius;
        contact.surface = wall.map(|wall| wall.surface).unwrap_or_default();
        if step.settings.warm_start {
            contact.guess = last.scaled(row.guess_share * step.clock.impulse_time * per_longest);
        }
        (self.friction).apply(&mut contact, |earlier| earlier.impulses[index]);
        contact
    }

    fn rows(&self, indices: &[u32; WIDTH], pairs: &[Pair; WIDTH], rows: &mut ContactRows) {
        if !self.is_plain || pairs[0].second().is_none() {
            return rows.set_each(self, indices);
        }
        let level = self.step.instructions();
        for lane in set_bits(dispatch!(level, simd => self.write_rows(simd, indices, pairs, rows)))
        {
            rows.set(lane, &self.contact(indices[lane] as usize));
        }
    }

    fn prefetch(&self, spheres: Range<usize>) {
        if let Some(keys) = self.contacts.sorted.keys.get(spheres.clone()) {
            self.history.prefetch(keys);
            prefetch(&self.contacts.sorted.particles[spheres]);
        }
    }

    #[inline(always)]
    fn boundary(&self, index: usize) -> Option<BodyPoint> {
        self.contacts.body_point(index, self.rigid)
    }

    fn body_contacts(&self) -> &[BodyContact] {
        &self.body_contacts
    }

    fn joint_rows(&self) -> &[JointRow] {
        &self.rigid.joint_rows
    }

    fn has_fixed_bounds(&self) -> bool {
        matches!(self.friction, Friction::BoundedBy(_))
    }

    fn has_second_stage(&self) -> bool {
        self.has_second_stage
    }
}
