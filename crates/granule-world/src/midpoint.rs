//! The half steps of Moreau and Jean's scheme (Profizi and Charles, Table 1).
//!
//! The scheme moves half a step, solves there, and moves the other half. From one midpoint to the next that is one
//! whole step with the solved velocity, which is what the rest of the engine does. So the world is put on its
//! midpoints for the length of a step, and shown halfway between them otherwise.

use glam::DVec3;

use crate::particle::Presence;
use crate::{Scheme, World};

#[derive(Debug, Default)]
pub(crate) struct Midpoints {
    /// Whether the world is on them now.
    pub is_there: bool,
    /// Each free particle's next one, by element.
    pub positions: Vec<(u32, DVec3)>,
}

impl World {
    pub(crate) fn move_to_midpoints(&mut self) {
        if self.settings.scheme == Scheme::Spook {
            return;
        }
        let (half, cell) = (0.5 * self.settings.time_step, self.settings.cell);
        // What has just been added has no midpoint yet.
        for &element in &self.active.elements {
            let particle = &mut self.particles[element];
            particle.position = cell.wrap(particle.position + particle.velocity * half);
        }
        for (element, position) in self.midpoints.positions.drain(..) {
            self.particles[element].position = position;
        }
        for cluster in self
            .clusters
            .iter_mut()
            .filter(|cluster| !cluster.is_started)
        {
            (cluster.rigid, cluster.is_started) =
                (cluster.rigid.advanced([cluster.rigid.twist; 2], half), true);
        }
        for part in self
            .parts
            .iter_mut()
            .flatten()
            .filter(|part| part.shown.is_none())
        {
            let state = part.rigid();
            part.shown = Some(part.pose);
            part.follow(&state, &state.advanced([state.twist; 2], half));
        }
        self.midpoints.is_there = true;
    }

    /// `has_moved` says whether the step was taken.
    pub(crate) fn move_off_midpoints(&mut self, has_moved: bool) {
        if !std::mem::take(&mut self.midpoints.is_there) {
            return;
        }
        let (time_step, cell) = (self.settings.time_step, self.settings.cell);
        for (index, &element) in self.active.elements.iter().enumerate() {
            if self
                .particles
                .get(element)
                .is_none_or(|particle| particle.presence != Presence::Free)
            {
                continue;
            }
            let (particle, start) = (
                &mut self.particles[element],
                self.active.grains.get(index).filter(|_| has_moved),
            );
            let travel = start.map_or(particle.velocity * time_step, |grain| {
                cell.shortest(particle.position - grain.position())
            });
            self.midpoints.positions.push((element, particle.position));
            particle.position = cell.wrap(particle.position - 0.5 * travel);
        }
    }
}
