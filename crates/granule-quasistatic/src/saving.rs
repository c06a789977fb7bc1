//! Saving what moves in a packing, for work that is paused and taken up again.

use granule_state::{State, StateError};

use crate::Packing;

impl<const D: usize> Packing<D> {
    /// Keeps the positions and the cell's lengths under a name. Nothing else changes as a packing is worked on.
    pub fn save(&self, state: &mut State, name: &str) {
        state.put(&format!("{name}.positions"), &self.positions);
        state.put(&format!("{name}.size"), &self.size);
    }

    /// Takes back what [`save`](Self::save) kept of a packing with the same particles.
    ///
    /// # Errors
    ///
    /// If the state has no valid packing of as many particles under that name.
    pub fn restore(&mut self, state: &State, name: &str) -> Result<(), StateError> {
        self.positions = state.get_list(&format!("{name}.positions"), self.radii.len())?;
        self.size = state.get(&format!("{name}.size"))?;
        StateError::unless(self.validate().is_ok(), name)
    }
}
