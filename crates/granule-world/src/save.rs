//! Saving and restoring a world. What a step works out afresh, such as its contacts and its search tree, is left out.

use crate::history::History;
use crate::particles::Particles;
use crate::{State, StateError, World};

impl World {
    /// Adds to a state all that steps have changed, with outside forces and the removal of bodies, under names that begin
    /// with `world`. After a step that failed there is nothing to go on from.
    pub fn save(&self, state: &mut State) {
        state.put("world.steps", &self.clock.steps);
        state.put("world.clock", &self.clock);
        state.put("world.ledger", &self.ledger);
        state.put("world.body_loads", &self.body_loads);
        self.controller.save(state);
        self.particles.save(state);
        self.bodies.save(state);
        self.sources.save(state);
        self.history.save(state);
    }

    /// Frees the working memory that the next step fills afresh. Call it before [`save`](Self::save) to keep a large
    /// [`State`] from raising the peak of memory.
    pub fn release_workspace(&mut self) {
        let solver = &mut self.solver;
        (self.contacts, solver.solution, solver.loaded) = Default::default();
    }

    /// Takes up a state that was saved from a world with the same settings, bodies, joints, emitters and sinks, and the
    /// same tables for them. Its steps then give the same bits as that world's. After an error it must be restored again
    /// before it is used.
    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.clock.restore(state, &self.physics.settings)?;
        self.ledger = state.get_if_saved("world.ledger")?.unwrap_or_default();
        self.body_loads = state.get_list("world.body_loads", self.body_loads.len())?;
        self.controller.restore(state)?;
        self.particles = Particles::restored(state, self.materials().materials().len())?;
        self.bodies.restore(state)?;
        self.history = History::restored(state, self.particles.store.places())?;
        self.sources.restore(state)
    }
}
