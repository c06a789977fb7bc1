//! Going on from a checkpoint.

use std::path::Path;

use granule_io::ArchiveError;
use granule_mcp::SimdLevel;
use granule_world::{State, StateError};

use super::checkpoint::{Checkpoint, Keeper};
use super::folder::{self, CHECKPOINT, Claim, FINAL, SCENE, SUMMARY};
use super::origin::{self, Origin};
use super::stepping::{Run, Start};
use super::{Existing, summary};
use crate::build::Simulation;
use crate::error::{RunError, SceneError};
use crate::format::Description;
use crate::scene::Scene;
use crate::wording::figure;

impl Run {
    /// Takes up the run in `folder` from its last good checkpoint, or from the start if it has come to none.
    ///
    /// # Errors
    ///
    /// If the scene cannot be built, or differs from the run's in more than its duration and output; if no checkpoint
    /// can be used; or if the folder is in use or holds other results.
    pub fn resume(
        mut scene: Scene,
        simd: SimdLevel,
        folder: impl AsRef<Path>,
    ) -> Result<Self, RunError> {
        let folder = folder.as_ref();
        if !folder::has_results(folder) {
            let simulation = Simulation::new(scene, simd)?;
            return Self::begin(simulation, Claim::new(folder)?, Existing::Keep, true);
        }
        let claim = Claim::new(folder)?;
        claim.follow_renamed_input(&mut scene.description, &scene.folder);
        let (mut checkpoints, mut faults) = (Checkpoint::all_in(folder), Vec::new());
        let Some((mut checkpoint, saved)) = next_readable(&mut checkpoints, &mut faults) else {
            return match faults.is_empty() {
                true => Self::begin_again(scene, simd, claim),
                false => Err(unusable(&faults)),
            };
        };

        let step_chosen_for = checkpoint.origin.step_chosen_for;
        let is_adopted = origin::adopt(&mut scene.description, &saved, step_chosen_for);
        let mut simulation = Simulation::new(scene, simd)?;
        simulation.overview.time_step_given &= !is_adopted;
        let mut origin = Origin::of(&mut simulation.description, &simulation.folder, true)?;
        origin::require_same(origin.scene()?, &saved, folder)?;
        origin.step_chosen_for = step_chosen_for;
        claim.anchor(&mut simulation.description, &simulation.folder)?;

        let setup_seconds = simulation.setup_seconds;
        let mut run = Self::new(simulation.into_engine(), claim);
        while let Err(error) = run.restore(&checkpoint.state) {
            faults.push(ArchiveError::new(&checkpoint.path, error));
            (checkpoint, _) =
                next_readable(&mut checkpoints, &mut faults).ok_or_else(|| unusable(&faults))?;
        }
        run.books.clock.setup += setup_seconds;
        run.books.clock.whole += setup_seconds;
        run.go_on(origin, &checkpoint.path, &faults)?;
        Ok(run)
    }

    /// Starts a run again that left results and no checkpoint, unless they are worth keeping.
    fn begin_again(scene: Scene, simd: SimdLevel, claim: Claim) -> Result<Self, RunError> {
        let folder = claim.path();
        let has_ended = folder.join(SUMMARY).exists() && !summary::says(folder, summary::FAILED);
        if has_ended || !folder.join(SCENE).exists() {
            let cause = format!(
                "{} holds results, and no checkpoint to go on from",
                folder.display()
            );
            let fix = "to start from its last state, read its final.csv with `File(path: ...)`; to replace them, use `--force`";
            return Err(SceneError::new(cause, fix).into());
        }
        Self::begin(
            Simulation::new(scene, simd)?,
            claim,
            Existing::Replace,
            true,
        )
    }

    fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.books = state.get("run")?;
        self.engine.restore(state)
    }

    /// Decides what is left to do from the checkpoint at `used`, which the run has been restored to.
    fn go_on(
        &mut self,
        origin: Origin,
        used: &Path,
        faults: &[ArchiveError],
    ) -> Result<(), RunError> {
        let (folder, now, timing) = (
            self.claim.path(),
            self.engine.progress(),
            self.engine.timing(),
        );
        let (scene, time) = (self.engine.scene(), figure(now.time));
        if now.steps > timing.steps {
            let cause = format!(
                "the run in {} has reached {time} s, which is past this `duration`",
                folder.display()
            );
            return Err(SceneError::new(
                cause,
                "lengthen `duration`, or start again with `--force`",
            )
            .into());
        }
        if !used.ends_with(CHECKPOINT) {
            let latest = folder.join(CHECKPOINT);
            let fault = faults.first().map_or(
                format!("{} is missing", latest.display()),
                ArchiveError::to_string,
            );
            self.warnings.push(format!(
                "{fault}\nthe run goes on from the checkpoint before it, at {time} s"
            ));
            // It would otherwise take the place of the good one when the next is written.
            folder::remove(&latest)?;
        } else if now.steps == timing.steps
            && summary::says(folder, summary::FINISHED)
            && folder.join(FINAL).exists()
        {
            self.start = Start::Finished;
            return Ok(());
        }
        if !self.engine.overview().time_step_given && timing.chosen != timing.step {
            self.warnings.push(format!(
                "the run keeps the step that was chosen for its first duration, and a new run may choose another; \
                 to repeat this one, run {}, or give `time_step: {:?}`",
                folder.join(SCENE).display(),
                timing.step
            ));
        }
        self.claim.save_scene(scene)?;
        let steps = used.ends_with(CHECKPOINT).then_some(now.steps);
        self.keeper = Some(Keeper::new(origin, scene.output.checkpoint_every, steps));
        self.start = Start::Checkpoint(now);
        Ok(())
    }
}

/// The next checkpoint that can be read, with its scene. What is wrong with those before it is added to `faults`.
fn next_readable(
    checkpoints: &mut dyn Iterator<Item = Result<Checkpoint, ArchiveError>>,
    faults: &mut Vec<ArchiveError>,
) -> Option<(Checkpoint, Description)> {
    let with_scene = |checkpoint: Checkpoint| match checkpoint.origin.scene() {
        Ok(scene) => Ok((checkpoint, scene)),
        Err(error) => Err(ArchiveError::new(&checkpoint.path, error)),
    };
    (checkpoints.map(|read| read.and_then(with_scene)))
        .find_map(|read| read.map_err(|fault| faults.push(fault)).ok())
}

fn unusable(faults: &[ArchiveError]) -> RunError {
    let faults: String = faults.iter().map(|fault| format!("\n{fault}")).collect();
    let fix =
        "nothing was changed; restore a copy of the checkpoint, or start again with `--force`";
    SceneError::new(format!("no checkpoint can be used{faults}"), fix).into()
}
