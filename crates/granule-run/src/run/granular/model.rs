//! The world together with its reduction, if it has one.

use glam::DVec3;
use granule_format::Measure;
use granule_geom::Shape;
use granule_world::{ContactForce, Particle, Resolved, State, StateError, StepError, StepReport};

use crate::build::{Granular, Reducer};
use crate::run::Progress;

/// What the outputs give as the aggregate of a particle that is in none.
const FREE: i64 = -1;

/// And as that of a particle that a velocity field carries.
const CARRIED: i64 = 0;

impl Granular {
    pub(super) fn step(&mut self) -> Result<StepReport, StepError> {
        match &mut self.reducer {
            Some(Reducer::Aggregates(aggregates)) => self.world.step(aggregates.as_mut()),
            Some(Reducer::VelocityField(field)) => self.world.step(field.as_mut()),
            None => self.world.step(&mut Resolved),
        }
    }

    /// Has the aggregates work out their torques, if any output shows them.
    pub(super) fn ask_for_torques(&mut self) {
        let scene = &self.description;
        let is_shown = scene
            .measures
            .values()
            .any(|measure| matches!(measure, Measure::Load { .. }))
            || scene.fields.iter().any(|fields| !fields.loads.is_empty());
        if let Some(Reducer::Aggregates(aggregates)) = self.reducer.as_mut().filter(|_| is_shown) {
            aggregates.book_torques();
        }
    }

    pub(super) fn progress(&self) -> Progress {
        Progress {
            steps: self.world.steps(),
            time: self.timing.time_at(self.world.time_in_longest_steps()),
            particles: self.world.particle_count(),
            reduction_level: self.reduction_level(),
        }
    }

    pub(super) fn save(&mut self, state: &mut State) {
        self.world.release_workspace();
        self.world.save(state);
        match &self.reducer {
            Some(Reducer::Aggregates(aggregates)) => aggregates.save(state),
            Some(Reducer::VelocityField(field)) => field.save(state),
            None => {}
        }
    }

    pub(super) fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.world.restore(state)?;
        match &mut self.reducer {
            Some(Reducer::Aggregates(aggregates)) => aggregates.restore(state, &self.world),
            Some(Reducer::VelocityField(field)) => field.restore(state, &self.world),
            None => Ok(()),
        }
    }

    /// Brings the merged or carried particles in the world up to date. It visits every one of them, so it is
    /// for output alone.
    pub(crate) fn publish(&mut self) {
        match &self.reducer {
            Some(Reducer::Aggregates(aggregates)) => aggregates.publish(&mut self.world),
            Some(Reducer::VelocityField(field)) => field.publish(&mut self.world),
            None => {}
        }
    }

    pub(super) fn reduction_level(&self) -> Option<f64> {
        Some(match self.reducer.as_ref()? {
            Reducer::Aggregates(aggregates) => aggregates.level(&self.world),
            Reducer::VelocityField(field) => field.level(&self.world),
        })
    }

    pub(super) fn aggregate_label(&self, particle: &Particle) -> i64 {
        match &self.reducer {
            Some(Reducer::Aggregates(aggregates)) => {
                (aggregates.aggregate_of(particle.element())).map_or(FREE, i64::from)
            }
            Some(Reducer::VelocityField(field)) if field.carries(particle.element()) => CARRIED,
            _ => FREE,
        }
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
        let frozen = match &self.reducer {
            Some(Reducer::Aggregates(aggregates)) => Some(aggregates.contact_forces(&self.world)),
            _ => None,
        };
        self.world
            .contact_forces()
            .chain(frozen.into_iter().flatten())
    }
}
