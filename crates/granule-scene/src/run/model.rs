//! The world together with its reduction, if it has one.

use glam::DVec3;
use granule_geom::Shape;
use granule_world::{ContactForce, Particle, Resolved, StepError, StepReport};

use crate::build::Simulation;

/// What the outputs give as the aggregate of a particle that is in none.
const FREE: i64 = -1;

impl Simulation {
    pub(super) fn step(&mut self) -> Result<StepReport, StepError> {
        match &mut self.aggregates {
            Some(aggregates) => self.world.step(aggregates),
            None => self.world.step(&mut Resolved),
        }
    }

    /// Brings the merged particles in the world up to date. It visits every one of them, so it is
    /// for output alone.
    pub(super) fn publish(&mut self) {
        if let Some(aggregates) = &self.aggregates {
            aggregates.publish(&mut self.world);
        }
    }

    pub(super) fn reduction_level(&self) -> Option<f64> {
        Some(self.aggregates.as_ref()?.level(&self.world))
    }

    pub(super) fn aggregate_label(&self, particle: &Particle) -> i64 {
        (self.aggregates.as_ref())
            .and_then(|aggregates| aggregates.aggregate_of(particle.element()))
            .map_or(FREE, i64::from)
    }

    /// Where a body that exists is now: a free one's centre of mass, a plane's `point`, and otherwise the middle of
    /// the shape as it was given.
    pub(super) fn body_position(&self, body: usize) -> Option<DVec3> {
        let pose = self.world.body_pose(body)?;
        if let Some(properties) = self.world.body_mass(body) {
            return Some(properties.centre);
        }
        Some(pose.apply(match &self.world.bodies()[body].shape {
            Shape::Plane { point, .. } => *point,
            shape => shape.bounds()?.centre(),
        }))
    }

    /// The loaded contacts, with those that are frozen inside aggregates.
    pub(super) fn contact_forces(&self) -> impl Iterator<Item = ContactForce> {
        let frozen =
            (self.aggregates.iter()).flat_map(|aggregates| aggregates.contact_forces(&self.world));
        self.world.contact_forces().chain(frozen)
    }
}
