//! The overlaps that a run starts with.
//!
//! Such overlaps are either a packing's elastic strain, which bears load at once, or stray: what an earlier run's solver left, or
//! what a softer material had. Only the forces of the first kind balance on each particle.

use glam::DVec3;
use granule_machine::Machines;
use granule_mcp::Impulse;

use super::Contacts;
use crate::Motion;
use crate::physics::Step;

/// Particles that start deeper in each other than this share of `r*` were misplaced, and are eased apart.
const DEEPEST: f64 = 0.1;

/// Overlaps are a packing's strain if their forces balance to within this share. Friction may balance the rest.
const UNBALANCED: f64 = 0.25;

/// Fewer overlaps than this are no packing.
const PACKING: usize = 20;

/// What the overlaps at the start of a step mean for its contacts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Preload {
    /// The overlaps set no load, because this is not the first step, or the load follows from a weight or a press.
    #[default]
    None,
    /// The overlaps are elastic strain, so the contacts start with their springs' forces.
    Elastic,
    /// The overlaps are stray, and the particles fill a space between fixed walls, so nothing says what load they had.
    Unknown,
}

impl Contacts {
    /// Judges the overlaps, once the step's contacts have been found.
    pub(super) fn judge_preload(&self, bodies: &Machines, step: &Step) -> Preload {
        if step.clock.steps > 0 || self.overlaps.count == 0 {
            return Preload::None;
        }
        let masses = self.sorted.spheres.iter().map(|sphere| sphere.mass);
        let mut net = Vec::from_iter(masses.map(|mass| mass * step.settings.gravity));
        let mut sum: f64 = net.iter().map(|weight| weight.length()).sum();
        for (index, pair) in self.pairs.iter().enumerate() {
            let force = self.elastic_force(index, step);
            for (side, sign) in [(Some(pair.first()), 1.0), (pair.second(), -1.0)] {
                if let Some(side) = side {
                    net[side] += sign * force;
                    sum += force.length();
                }
            }
        }
        if net.iter().map(|force| force.length()).sum::<f64>() < UNBALANCED * sum {
            Preload::Elastic
        } else if self.overlaps.count >= PACKING && self.is_closed_in(bodies, step) {
            Preload::Unknown
        } else {
            Preload::None
        }
    }

    /// Whether the particles have neither a free surface nor a press.
    fn is_closed_in(&self, bodies: &Machines, step: &Step) -> bool {
        let repeats = step.settings.cell.period().cmpgt(DVec3::ZERO);
        let down = DVec3::select(repeats, DVec3::ZERO, step.settings.gravity).try_normalize();
        let mut touched = self.walls.iter().filter(|wall| wall.touch.gap < 0.0);
        let has_lid = touched.any(|wall| down.is_none_or(|down| wall.touch.normal.dot(down) > 0.7));
        let mut motions = bodies.bodies().iter().map(|body| &body.motion);
        (repeats.all() || has_lid) && !motions.any(|motion| matches!(motion, Motion::Press { .. }))
    }

    /// The force of a contact's spring on its first side, less its cohesion.
    fn elastic_force(&self, index: usize, step: &Step) -> DVec3 {
        let (geometry, law) = (self.geometry(index), self.law(index, step.materials));
        let (overlap, radius) = (-geometry.gap, geometry.radius);
        match overlap > 0.0 && overlap < DEEPEST * radius {
            true => {
                geometry.normal
                    * (law.spring.force(overlap, radius)
                        - law.bond(radius, geometry.is_at_wall).pull)
            }
            false => DVec3::ZERO,
        }
    }

    /// The impulse of that force in the longest step.
    #[cold]
    pub(super) fn preloaded_impulse(&self, index: usize, step: &Step) -> Impulse {
        let mut impulse = Impulse::ZERO;
        impulse.linear = (self.elastic_force(index, step) * step.clock.longest).as_vec3();
        impulse
    }
}
