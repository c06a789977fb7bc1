//! Saving a simulation to a checkpoint's file, and building it again from one.

use std::path::Path;

use granule_format::{Scene, SceneError};
use granule_io::ArchiveError;
use granule_mcp::SimdLevel;
use granule_results::RunError;
use granule_world::State;

use super::Simulation;
use crate::checkpoint::{self, Checkpoint};
use crate::error::SimulationError;
use crate::origin::Origin;

/// The name under which a state lists the types of the added reductions. It is absent if there are none.
const ADDED_REDUCTIONS: &str = "simulation.added_reductions";

impl Simulation {
    /// Writes the scene and the whole state, steering included, to one file in the format of a checkpoint. An earlier
    /// file at `path` is replaced only once the new one is whole and on the disk.
    ///
    /// The scene's meshes, particle files and model are not copied. The file has their paths and fingerprints.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or a step has failed.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<(), SimulationError> {
        self.require_sound()?;
        let mut origin = self.origin();
        origin.paths = (self.inputs).absolute_paths(&mut self.engine.model.setup.scene);
        let written = checkpoint::write(path.as_ref(), origin, &self.state());
        Ok(written.map_err(|error| {
            SceneError::new(
                error.to_string(),
                "check that its folder exists and has room",
            )
        })?)
    }

    /// Reads a file that [`save`](Self::save) wrote, or the `checkpoint.gcp` in a run's folder. Further steps give the
    /// same bytes as those of the simulation that was saved.
    ///
    /// Each of the scene's files is looked for where it was, and then by its name beside `path`.
    ///
    /// # Errors
    ///
    /// If the file is damaged, one of the scene's files is missing or has changed, or the simulation had an added
    /// reduction, for which there is [`load_with`](Self::load_with).
    pub fn load(path: impl AsRef<Path>, simd: SimdLevel) -> Result<Self, SimulationError> {
        Self::load_with(path, simd, |_| Ok(()))
    }

    /// Loads a simulation that had added reductions. `add_reductions` is called at time zero, before the state is
    /// restored, and must add the same ones in the same order.
    ///
    /// # Errors
    ///
    /// As for [`load`](Self::load), or the error of `add_reductions`.
    pub fn load_with(
        path: impl AsRef<Path>,
        simd: SimdLevel,
        add_reductions: impl FnOnce(&mut Self) -> Result<(), SimulationError>,
    ) -> Result<Self, SimulationError> {
        let path = path.as_ref();
        let unusable = |error: ArchiveError| {
            let fix = "name a file that `save` wrote, or the checkpoint.gcp of a run";
            SceneError::new(error.to_string(), fix)
        };
        let Checkpoint { origin, state, .. } =
            Checkpoint::read(path.to_owned()).map_err(unusable)?;
        let scene = origin.scene_with_files(path)?;
        let mut simulation = Self::rebuild(scene, simd, &origin, origin.step_chosen_for.is_some())?;
        add_reductions(&mut simulation)?;
        simulation.require_same_reductions(&state, path)?;
        (simulation.engine.restore(&state))
            .map_err(|error| unusable(ArchiveError::new(path, error)))?;
        Ok(simulation)
    }

    /// Builds `scene` at time zero, with the step of the saved simulation that `origin` describes. `is_step_chosen`
    /// says that the scene's `time_step` was filled in by an earlier build, and was not given by the user.
    pub(crate) fn rebuild(
        scene: Scene,
        simd: SimdLevel,
        origin: &Origin,
        is_step_chosen: bool,
    ) -> Result<Self, SceneError> {
        let kept_step = (origin.longest_step).filter(|step| step.is_normal() && *step > 0.0);
        let mut simulation = Self::with_kept_step(scene, simd, kept_step)?;
        simulation.inputs.step_chosen_for = origin.step_chosen_for;
        simulation.engine.model.setup.overview.time_step_given &= !is_step_chosen;
        Ok(simulation)
    }

    /// What a checkpoint says about the scene.
    pub(crate) fn origin(&mut self) -> Origin {
        let mut origin = self.inputs.origin(&mut self.engine.model.setup.scene);
        let overview = self.overview();
        origin.longest_step = overview.time_step_adapts.then_some(overview.time_step);
        origin
    }

    pub(crate) fn state(&mut self) -> State {
        let mut state = State::default();
        self.engine.save(&mut state);
        if !self.added_reductions.is_empty() {
            state.put(ADDED_REDUCTIONS, &self.added_reductions);
        }
        state
    }

    /// Refuses a state, read from `path`, that was saved with another number of added reductions. The names of their
    /// types serve only the message, since they may change with the compiler.
    pub(crate) fn require_same_reductions(
        &self,
        state: &State,
        path: &Path,
    ) -> Result<(), RunError> {
        let saved: Vec<String> = state.get(ADDED_REDUCTIONS).unwrap_or_default();
        if saved.len() == self.added_reductions.len() {
            return Ok(());
        }
        let cause = format!(
            "{} was saved with the added reductions {saved:?}, and this simulation has {:?}",
            path.display(),
            self.added_reductions
        );
        let fix = "add the same ones in the closure of `Simulation::load_with` or `Run::resume_with`, \
                   and any others afterwards";
        Err(SceneError::new(cause, fix).into())
    }
}
