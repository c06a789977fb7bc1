//! The contacts of a solved step, as a reduction reads them.

use glam::DVec3;
use granule_contact::ContactLaw;
use granule_mcp::{Impulse, Twist};

use super::Seam;
use crate::contacts::WallContact;
use crate::stored;

/// The second side of a contact.
///
/// It is closed: no release will add a variant, so a `match` needs no wildcard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Other {
    /// A particle, by element.
    Particle(u32),
    /// A body, by number.
    Body(u32),
}

impl Other {
    /// The element, if it is a particle.
    #[inline]
    pub fn particle(self) -> Option<u32> {
        match self {
            Self::Particle(element) => Some(element),
            Self::Body(_) => None,
        }
    }
}

/// A contact of the step that has just been taken.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SolvedContact<'a> {
    /// The element of its first side, which is a particle. That particle may since have been removed.
    pub first: u32,
    /// Its second side.
    pub second: Other,
    /// The contact law of the two sides' materials.
    pub law: &'a ContactLaw,
    /// `r*`, the reduced radius, in m.
    pub radius: f64,
    /// The unit normal, which points from the second side to the first.
    pub normal: DVec3,
    /// The gap at the start of the step, in m. It is negative in an overlap.
    pub gap: f64,
    /// The impulse on the first side, impacts included. If the step is adaptive, this and the attraction are what the same
    /// forces would give in the [longest step](crate::Settings::time_step).
    pub impulse: Impulse,
    /// The most that cohesion could pull, in N s.
    pub attraction: f32,
    /// `G v`: how the first side's surface moved against the second's before the step.
    pub before: Twist,
    /// The same relative motion after the step.
    pub after: Twist,
}

stored!(Other as (bool, u32): |other| match *other {
    Other::Particle(element) => (false, element),
    Other::Body(body) => (true, body),
}, |(is_body, number)| Some(if is_body { Other::Body(number) } else { Other::Particle(number) }));

impl Seam<'_> {
    /// The number of [`contact`](Self::contact)s.
    pub fn contact_count(&self) -> usize {
        self.contacts.pairs.len()
    }

    /// The number of times that the solver swept those contacts, in both stages. It measures the step's work without a clock.
    pub fn sweeps(&self) -> u32 {
        let report = self.solver.solution.report;
        report.sweeps + report.second_sweeps
    }

    /// One of the step's contacts. There are none but in [`coarsen`](crate::Reduction::coarsen) and in
    /// [`review`](crate::Reduction::review), where `after` takes free bodies to have kept their velocities.
    #[inline]
    pub fn contact(&self, index: usize) -> SolvedContact<'_> {
        let (contacts, solution) = (&self.contacts, &self.solver.solution);
        let (geometry, law) = (
            contacts.geometry(index),
            contacts.law(index, self.materials()),
        );
        let (pair, (first, second, impulse)) = (contacts.pairs[index], self.impulse(index));
        let surface = |side: usize, sign: f64| {
            let lever = geometry.normal * (sign * contacts.sorted.particles[side].radius());
            [
                contacts.sorted.twist_before(side),
                solution.velocities[side],
            ]
            .map(|twist| twist.at(lever))
        };
        let wall_surface = |wall: &WallContact| {
            let (mut before, mut after) = (wall.surface, wall.surface);
            before.linear = wall.surface_before;
            if let Some(body) = &self.bodies.states()[wall.touch.body as usize] {
                // The body has moved since the solve, and so has the point of contact.
                let point = contacts.point(wall) + solution.travel[pair.first()] * self.clock.step;
                after = body.twist.at(point - body.centre());
            }
            [before, after]
        };
        let own = surface(pair.first(), -1.0);
        let theirs = match contacts.wall(index) {
            Some(wall) => wall_surface(wall),
            None => surface(pair.second().unwrap_or_default(), 1.0),
        };
        let attraction = self
            .solver
            .laws
            .attraction(&geometry, law, impulse != Impulse::ZERO);
        SolvedContact {
            first,
            second,
            law,
            radius: geometry.radius,
            normal: geometry.normal,
            gap: geometry.gap,
            impulse,
            attraction: (attraction * self.clock.longest_step_factor()) as f32,
            before: own[0] - theirs[0],
            after: own[1] - theirs[1],
        }
    }

    /// All of the step's [`contact`](Self::contact)s.
    pub fn contacts(&self) -> impl Iterator<Item = SolvedContact<'_>> {
        (0..self.contact_count()).map(|index| self.contact(index))
    }

    /// The first side, second side and impulse of each contact, in the same order, in which those with bodies come last. This is
    /// much cheaper than `contacts`.
    pub fn impulses(
        &self,
    ) -> impl DoubleEndedIterator<Item = (u32, Other, Impulse)> + ExactSizeIterator {
        (0..self.contact_count()).map(|index| self.impulse(index))
    }

    #[inline]
    fn impulse(&self, index: usize) -> (u32, Other, Impulse) {
        let (pair, active) = (self.contacts.pairs[index], &self.particles.active);
        let second = match self.contacts.wall(index) {
            Some(wall) => Other::Body(wall.touch.body),
            None => Other::Particle(active[pair.second().unwrap_or_default()]),
        };
        let impulse = self.solver.solution.impulses[index].scaled(self.clock.longest_step_factor());
        (active[pair.first()], second, impulse)
    }
}
