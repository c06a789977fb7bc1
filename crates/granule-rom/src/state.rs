//! Saving and restoring a [`VelocityField`]. The voxels' velocities are left out, as they are predicted again before
//! use.

use granule_geom::Pose;
use granule_world::{EngineTypes, State, StateError, World, stored};

use crate::obstacles::Obstacle;
use crate::reduction::RESOLVED;
use crate::{Grain, VelocityField};

/// A body's poses at the start and the end of the last prediction, if it existed.
struct WallPath(Option<[Pose; 2]>);

stored!(via EngineTypes: WallPath as Option<[Pose; 2]>: |path| path.0, |path| Some(WallPath(path)));

impl VelocityField {
    /// Adds to a state all that steps have changed, under names that begin with `field`.
    pub fn save(&self, state: &mut State) {
        let flow = &self.flow;
        state.put("field.grains", &flow.grains);
        state.put("field.shift", &flow.lattice.shift);
        state.put("field.loads", &flow.loads);
        let paths = Vec::from_iter(
            flow.obstacles
                .iter()
                .map(|obstacle| WallPath(obstacle.path)),
        );
        state.put("field.wall_paths", &paths);
        state.put("field.stirred", &self.agitated_for);
        state.put("field.due", &self.due);
        state.put("field.accounts", &self.accounts);
        state.put("field.coverage", &self.coverage);
        flow.predictor.save(state);
        self.visitors.save(state);
    }

    /// Takes up a state that was saved with the same model and coupling, once the world has been
    /// [restored](World::restore) from it. After an error it must be restored again before it is used.
    pub fn restore(&mut self, state: &State, world: &World) -> Result<(), StateError> {
        self.due = state.get("field.due")?;
        let interval = world.steps().saturating_add(1)..=world.steps().saturating_add(self.steps);
        StateError::unless(
            self.due.is_none_or(|due| interval.contains(&due)),
            "field.due",
        )?;
        self.agitated_for = state.get_list("field.stirred", self.agitated_for.len())?;
        // Checkpoints of release 0.1.0 have neither of these.
        self.coverage = state.get_if_saved("field.coverage")?.unwrap_or_default();
        let (saved, outlets) = (
            state.get_if_saved("field.accounts")?,
            self.coupling.outlets.len(),
        );
        self.accounts = saved.unwrap_or(vec![Default::default(); outlets]);
        StateError::unless(self.accounts.len() == outlets, "field.accounts")?;

        let flow = &mut self.flow;
        flow.place_grid(state.get("field.shift")?, world.settings().cell);
        flow.loads = state.get_list("field.loads", flow.loads.len())?;
        flow.predictor.restore(state)?;
        let paths: Vec<WallPath> = state.get("field.wall_paths")?;
        let obstacle = |(body, WallPath(path)): (&granule_world::Body, _)| {
            Obstacle::new(body.shape.clone(), path, &flow.model.grid)
        };
        flow.obstacles = world.bodies().iter().zip(paths).map(obstacle).collect();

        flow.grains = state.get::<Vec<Grain>>("field.grains")?;
        self.grain_of.clear();
        for (index, grain) in (0..).zip(&flow.grains) {
            let exists = world.particle(grain.tag).is_some();
            StateError::unless(exists && grain.position.is_finite(), "field.grains")?;
            let element = grain.tag as usize;
            self.grain_of
                .resize(self.grain_of.len().max(element + 1), RESOLVED);
            let before = std::mem::replace(&mut self.grain_of[element], index);
            StateError::unless(before == RESOLVED, "field.grains")?;
        }
        self.visitors.restore(state, flow.grains.len())
    }
}
