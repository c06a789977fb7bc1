//! Resolving a whole aggregate again when the loads on the bodies that share its weight have changed.
//!
//! Balance alone does not say how a floor and its walls share a load. In a silo that is being filled, the whole column settles a
//! little, and the walls' friction then takes most of the new weight. No part of the column shows that while the rest is rigid.
//! And the sideways push on a wall grows with a heap, although no weight calls for it.

use glam::DVec3;
use granule_world::{Particle, Seam};

use crate::Aggregates;
use crate::frame::Frame;

/// The forces on bodies are averaged over about this many longest steps.
const MEMORY: f64 = 12.0;

/// The error that the sharing may have gathered, as a share of a body's load, when the aggregate is resolved again.
const DRIFT: f64 = 0.03;

/// A body's load counts as at least this share of the greatest on any of the aggregate's bodies.
const LEAST_LOAD: f64 = 0.5;

/// The aggregate is also resolved again when the mass of all particles has changed by this share, if the bodies other than its
/// main support bear the second share of that one's load.
const GROWTH: f64 = 0.03;
pub(crate) const SHARED: f64 = 0.02;

/// Nothing merges while the bodies bear more than the weight of all particles by this share.
const BRAKING: f64 = 0.25;

impl Aggregates {
    /// Whether the bodies are braking a fall of much of the material, as when a fill lands. What has landed is then calm, but it is
    /// compressed far more than it will be, and must be free to spring back.
    pub(crate) fn is_landing(&self, world: &Seam) -> bool {
        let gravity = world.settings().gravity;
        let borne: f64 = self.body_loads.iter().map(|load| load.dot(gravity)).sum();
        borne > (1.0 + BRAKING) * self.total_mass(world) * gravity.length_squared()
    }

    fn total_mass(&self, world: &Seam) -> f64 {
        let merged: f64 = self.members.frames().map(|entry| entry.1.mass).sum();
        merged + world.free_particles().map(Particle::mass).sum::<f64>()
    }

    /// Adds the step just taken to each body's mean force.
    pub(crate) fn follow_body_loads(&mut self, world: &Seam) {
        let share = world.time_step() / (MEMORY * world.settings().time_step);
        self.body_loads.resize(world.bodies().len(), DVec3::ZERO);
        for (body, mean) in self.body_loads.iter_mut().enumerate() {
            *mean += (world.body_force(body) - *mean) * share;
            // A load that has faded is dropped before it becomes a subnormal number, which is slow.
            if mean.length_squared() < 1e-200 {
                *mean = DVec3::ZERO;
            }
        }
    }

    /// Frees each aggregate on whose bodies the loads have drifted too far.
    pub(crate) fn follow_sharing(&mut self, world: &mut Seam) {
        if self.members.len() == 0 {
            self.wall_doubts.pause();
            return;
        }
        let mass = self.total_mass(world);
        self.note_wall_doubts(world, mass);
        // The means of a bed that has just landed take a while to settle.
        let settled = world.time() - 2.0 * MEMORY * world.settings().time_step;
        for frame in self
            .members
            .frames_mut()
            .filter(|frame| frame.drive().is_some())
        {
            frame.first_mass.get_or_insert(mass);
            if frame.since > settled || frame.first_loads.is_empty() {
                frame.first_loads.clone_from(&self.body_loads);
            }
        }
        self.dissolve(world, |this, _, frame| {
            frame.has_drifted(&this.body_loads, mass)
        });
    }
}

impl Frame {
    fn has_drifted(&self, loads: &[DVec3], mass: f64) -> bool {
        let bodies = self.walls.iter().zip(loads.iter().zip(&self.first_loads));
        let touched =
            || (bodies.clone()).filter_map(|(wall, loads)| wall.is_touched().then_some(loads));
        let sizes = || touched().map(|(now, _)| now.length());
        let (total, greatest) = (sizes().sum::<f64>(), sizes().fold(0.0, f64::max));
        let has_grown = self
            .first_mass
            .is_some_and(|first| (mass - first).abs() > GROWTH * first);
        if has_grown && total - greatest > SHARED * greatest {
            return true;
        }
        // The more of the load the other bodies bear, the more of a change they might have taken.
        touched().any(|(now, &first)| {
            now.distance(first) * (total - now.length())
                > DRIFT * total * now.length().max(LEAST_LOAD * greatest)
        })
    }
}
