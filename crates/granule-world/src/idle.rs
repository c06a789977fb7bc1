//! A step that has nothing to solve, because reductions have parked every particle and no body can yield.
//!
//! It leaves the world as detecting and solving an empty problem would, but costs next to nothing.

use granule_machine::{RigidBodies, Wrench};

use crate::reduction::{AnyReduction, Seam};
use crate::survey::Survey;
use crate::{StepError, World};

impl World {
    /// Whether no particle is free or visiting, and every body's motion is prescribed.
    fn is_idle(&self) -> bool {
        self.particles.active.is_empty() && self.bodies.states().iter().all(Option::is_none)
    }

    /// Whether the last step had nothing to solve, and nothing has been freed or added since.
    pub(crate) fn stays_idle(&self) -> bool {
        self.is_idle() && self.contacts.sorted.particles.is_empty()
    }

    /// Moves the clock through the planned step if there is nothing to solve, and returns whether it did.
    pub(crate) fn pass_if_idle(
        &mut self,
        reduction: &mut dyn AnyReduction,
    ) -> Result<bool, StepError> {
        if !self.is_idle() {
            return Ok(false);
        }
        // The reduction and the step's report must not find the contacts of an earlier step.
        if !self.stays_idle() {
            self.release_workspace();
            self.solver.frictionless_sweeps = 0;
        }
        reduction.predict(self);
        if !Seam::review(self, reduction, &RigidBodies::default())? {
            return Ok(false);
        }
        let survey = Survey {
            times: self.clock.times(),
            is_load_held: reduction.subspace().held_load() > 0.0,
            ..Survey::default()
        };
        // A step without contacts is always accepted. It is judged so that the next one may be longer.
        (self.controller).judge(&survey, &mut self.clock, &self.physics.settings);
        self.body_loads.fill(Wrench::default());
        (self.history).record(&[], &self.contacts, [&[], &[]], &[], 1.0);
        self.clock.advance();
        Ok(true)
    }
}
