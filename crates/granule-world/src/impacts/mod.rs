//! The impact stage: Newton's law of restitution (Servin and Wang, section 2.2 and appendix A).
//!
//! A contact that was closing faster than the threshold, and that the continuous stage had to stop, must now separate
//! at `e` times that speed. The loaded contacts around it are rigid and pass the blow on. One that was opening may
//! close at `e` times its former speed, as in Moreau's form of the law: without that, a wedged particle would be
//! squeezed out with more energy than it was given.
//!
//! A blow fades as it spreads, so only the neighbourhood of the impacts is solved.

mod neighbourhood;
mod stage;

use std::sync::atomic::Ordering;

use glam::DVec3;
use granule_mcp::{BodyContact, BodyPoint, Impulse, JointRow, Pair, Solution};
use rayon::prelude::*;

use crate::rigid::{BodyMeeting, Rigids, Within};
use crate::sift::sift;
use crate::{CHUNK, StepError, World};
use stage::{ImpactStage, Stopped};

/// How much looser the tolerance is here. What this stage leaves undone, the next continuous stage stops.
const LOOSER: f64 = 5.0;

/// The place of a particle that is not in the neighbourhood.
const OUTSIDE: u32 = u32::MAX;

/// The outcome of the impact stage.
#[derive(Default)]
pub(crate) struct Rebound {
    /// The contacts that carried a load in the continuous stage, with their indices.
    loaded: Vec<(u32, Pair)>,
    /// Those that were impacts, as indices into the step's contacts, ascending.
    pub impacts: Vec<u32>,
    /// The step's contact behind each of the solution's impulses.
    pub contacts: Vec<u32>,
    /// The active particle behind each of the solution's velocities, ascending.
    pub particles: Vec<u32>,
    pub solution: Solution,
}

impl Rebound {
    /// Takes the loaded contacts that are worth remembering. A blow is no guess for the next step's load.
    pub fn take_lasting(&mut self) -> Vec<(u32, Pair)> {
        let (mut lasting, mut impacts) = (
            std::mem::take(&mut self.loaded),
            self.impacts.iter().peekable(),
        );
        if impacts.peek().is_some() {
            lasting.retain(|entry| impacts.next_if_eq(&&entry.0).is_none());
        }
        lasting
    }
}

impl World {
    pub(crate) fn solve_impacts(&mut self, subspace: &Within) -> Result<Rebound, StepError> {
        let (loaded, impacts) = self.loaded_contacts();
        let mut rebound = Rebound {
            loaded,
            impacts,
            ..Rebound::default()
        };
        let bounces = |index: &u32| self.law(*index as usize).restitution > 0.0;
        let seeds: Vec<u32> = rebound
            .impacts
            .par_iter()
            .with_min_len(CHUNK)
            .copied()
            .filter(bounces)
            .collect();
        let body_contacts = self.body_impacts(subspace.rigids);
        if seeds.is_empty()
            && body_contacts
                .iter()
                .all(|given| given.contact.target <= 0.0)
        {
            return Ok(rebound);
        }

        let (through_bodies, hubs) = self.through_bodies(&rebound.loaded, subspace);
        let struck = body_contacts
            .iter()
            .filter(|given| given.contact.target > 0.0)
            .flat_map(|given| [Some(given.first), given.second])
            .flatten();
        let seeds = seeds
            .iter()
            .flat_map(|&seed| sides(self.contacts.pairs[seed as usize]))
            .chain(struck.filter_map(|point| hubs.get(&point.body).copied()));
        let inside = self.neighbourhood(seeds, &rebound.loaded, &through_bodies);
        sift(
            inside.len(),
            &mut rebound.particles,
            #[inline(always)]
            |index| (index as u32, inside[index]),
        );
        let mut places = vec![OUTSIDE; inside.len()];
        (0..)
            .zip(&rebound.particles)
            .for_each(|(place, &index)| places[index as usize] = place);
        let spheres = rebound
            .particles
            .par_iter()
            .with_min_len(CHUNK)
            .map(|&index| {
                let mut sphere = self.active.spheres[index as usize];
                sphere.velocity = self.solution.velocities[index as usize];
                sphere
            });
        let spheres = spheres.collect();
        let place = |index: usize| places[index] as usize;
        let mut inside = Vec::new();
        sift(
            rebound.loaded.len(),
            &mut inside,
            #[inline(always)]
            |entry| {
                let (index, pair) = rebound.loaded[entry];
                let [first, second] = sides(pair).map(place);
                (
                    (index, Pair::new(first, pair.second().and(Some(second)))),
                    first.max(second) < OUTSIDE as usize,
                )
            },
        );
        let pairs = inside.iter().map(|entry| entry.1).collect();
        rebound.contacts = inside.iter().map(|entry| entry.0).collect();

        let mut solver = std::mem::take(&mut self.impact_solver);
        let stage = ImpactStage {
            world: self,
            spheres,
            pairs,
            contacts: &rebound.contacts,
            rigids: subspace.rigids,
            body_contacts,
            joint_rows: self.remaining_rows(subspace.rigids),
        };
        let mut settings = self.settings.solver;
        settings.tolerance *= LOOSER;
        rebound.solution = solver.solve(
            &stage,
            &Stopped {
                subspace,
                solution: &self.solution,
            },
            &settings,
        )?;
        self.impact_solver = solver;
        Ok(rebound)
    }

    /// The velocity that the continuous stage left a point of a body with, or else that of a prescribed surface.
    fn surface_velocity(&self, point: Option<BodyPoint>, prescribed: DVec3) -> DVec3 {
        let moved =
            point.and_then(|point| Some(self.solution.body(point.body)?.at(point.lever).linear));
        moved.unwrap_or(prescribed)
    }

    /// The loaded contacts between bodies.
    fn body_impacts(&self, rigids: &Rigids) -> Vec<BodyContact> {
        let solved = rigids
            .contacts
            .iter()
            .zip(&rigids.meetings)
            .zip(&self.solution.body_impulses);
        let impact = |((&(mut given), meeting), _): ((&BodyContact, &BodyMeeting), _)| {
            let velocity = |point| self.surface_velocity(point, given.contact.surface.linear);
            let separating = given
                .contact
                .normal
                .dot(velocity(Some(given.first)) - velocity(given.second));
            (given.contact.target, given.contact.guess) = (
                meeting.rebound.unwrap_or(separating.min(0.0)),
                Impulse::ZERO,
            );
            given
        };
        solved
            .filter(|entry| *entry.1 != Impulse::ZERO)
            .map(impact)
            .collect()
    }

    /// The joints' rows for what may be added to their impulses. A motor has only what is left of its strength.
    fn remaining_rows(&self, rigids: &Rigids) -> Vec<JointRow> {
        let remaining = |(row, &impulse): (&JointRow, &f64)| JointRow {
            target: row.target - row.compliance * impulse,
            bounds: row.bounds.map(|bound| bound - impulse),
            ..*row
        };
        rigids
            .rows
            .iter()
            .zip(&self.solution.joint_impulses)
            .map(remaining)
            .collect()
    }

    /// The contacts that carried a load in the continuous stage, and those of them that are impacts.
    fn loaded_contacts(&self) -> (Vec<(u32, Pair)>, Vec<u32>) {
        let (pairs, impulses) = (&self.contacts.pairs[..], &self.solution.impulses[..]);
        let is_loaded = |index: usize| impulses[index].linear.abs().element_sum() > 0.0;
        let mut loaded = Vec::new();
        sift(
            pairs.len(),
            &mut loaded,
            #[inline(always)]
            move |index| ((index as u32, pairs[index]), is_loaded(index)),
        );
        let struck = (0..).zip(&self.contacts.struck);
        let impacts = struck
            .filter_map(|(index, is_struck)| is_struck.load(Ordering::Relaxed).then_some(index))
            .filter(|&index| is_loaded(index as usize) && self.pushes_apart(index as usize));
        (loaded, impacts.collect())
    }

    /// Whether a loaded contact repels. Cohesion also loads one that has yet to close.
    fn pushes_apart(&self, index: usize) -> bool {
        let impulse = self.solution.impulses[index].linear.as_dvec3();
        !self.has_cohesion || impulse.dot(self.meeting(index).facing.normal) > 0.0
    }
}

/// The particles of a contact. At a wall, the one particle twice.
#[inline]
fn sides(pair: Pair) -> [usize; 2] {
    [pair.first(), pair.second().unwrap_or(pair.first())]
}
