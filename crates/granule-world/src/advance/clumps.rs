//! Moving each clump as a whole, and its spheres with it.

use glam::{DQuat, DVec3};
use granule_machine::{Extrapolation, RigidBodies};
use granule_mcp::{Solution, Twist};
use rayon::prelude::*;

use super::Moves;
use crate::ledger::Ledger;
use crate::particles::{CLUMP_CHUNK, ClumpState, Particles};
use crate::sources::{Exit, Sources};

/// What the step does to one clump.
pub(super) struct ClumpMove {
    centre: DVec3,
    rotation: DQuat,
    twist: Twist,
    extrapolation: Extrapolation,
    exit: Option<Exit>,
}

impl Moves<'_> {
    /// Finds where each free clump goes, which is no further than a wall lets any of its spheres go. A sphere is then
    /// marked as leaving if its clump's centre does, and not otherwise.
    pub(super) fn plan_clumps(
        &mut self,
        particles: &Particles,
        rigid: &RigidBodies,
        solution: &Solution,
        sources: &Sources,
    ) -> Vec<ClumpMove> {
        let (clumps, supports) = (particles.clumps.free(), &self.contacts.sorted.supports);
        if clumps.is_empty() {
            return Vec::new();
        }
        let mut index_of = vec![0; particles.store.places()];
        for (index, &element) in particles.active.iter().enumerate() {
            index_of[element as usize] = index;
            self.each[index]
                .exit
                .take_if(|_| supports[index].is_in_clump);
        }
        let plan = |(clump, number): (&ClumpState, usize)| {
            let start = clump.state;
            let end = start.advanced(rigid.velocities(number, solution), self.step.clock.step);
            let spheres =
                (clump.members.iter()).map(|member| &self.each[index_of[member.0 as usize]]);
            let is_held =
                (spheres.clone()).any(|sphere| sphere.extrapolation != Extrapolation::Falling);
            let energies = [start, end].map(|state| state.kinetic_energy() / state.mass);
            let setbacks = spheres.map(|sphere| sphere.setback);
            let farthest =
                setbacks.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
            let centre = end.centre + farthest.unwrap_or_default().as_dvec3();
            ClumpMove {
                centre,
                rotation: end.rotation,
                twist: end.twist,
                extrapolation: (self.step.half()).extrapolation(
                    is_held,
                    end.twist.linear,
                    energies,
                ),
                exit: sources.exit(start.centre, centre, &end.twist),
            }
        };
        let numbers = rigid.states.len() - clumps.len()..rigid.states.len();
        let all = (clumps, numbers).into_par_iter().with_min_len(CLUMP_CHUNK);
        let moves: Vec<ClumpMove> = all.map(plan).collect();
        for (planned, clump) in moves
            .iter()
            .zip(clumps)
            .filter(|entry| entry.0.exit.is_some())
        {
            for member in &clump.members {
                self.each[index_of[member.0 as usize]].exit = planned.exit;
            }
        }
        moves
    }

    /// Moves the free clumps as planned, and removes those that leave.
    pub(super) fn move_clumps(
        &self,
        moves: &[ClumpMove],
        particles: &mut Particles,
        sources: &mut Sources,
        ledger: &mut Ledger,
    ) {
        let (store, settings) = (&mut particles.store, self.step.settings);
        particles.clumps.retain_free(|index, clump| {
            let (planned, state) = (&moves[index], &mut clump.state);
            (state.rotation, state.twist) = (planned.rotation, planned.twist);
            state.centre = settings.cell.wrap(planned.centre);
            ledger.work_in += state.mass * settings.gravity.dot(planned.centre - state.centre);
            for &(element, place) in &clump.members {
                let ((position, twist), particle) = (clump.sphere(place), &mut store[element]);
                particle.position = settings.cell.wrap(position);
                particle.extrapolation = planned.extrapolation;
                particle.set_twist(twist);
                if let Some(exit) = planned.exit {
                    // It is the centre that entered the sink. A sphere that trails it would never be seen to arrive.
                    particle.position = clump.state.centre;
                    sources.passages.push((exit.passage(), *particle));
                    store.remove(element);
                }
            }
            (planned
                .exit
                .inspect(|&exit| sources.book(exit, clump.state.mass)))
            .is_none()
        });
    }
}
