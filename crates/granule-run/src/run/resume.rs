//! Going on from a checkpoint.

use std::fs;
use std::path::Path;

use granule_format::{Description, Scene, SceneError, figure};
use granule_io::ArchiveError;
use granule_mcp::SimdLevel;
use granule_results::names::{CHECKPOINT, COLLECTION, FINAL, NEXT_SCENE, SCENE, SERIES, SUMMARY};
use granule_results::{
    Claim, Existing, FAILED, FINISHED, RunError, SUMMARY_VERSION, has_results,
    require_known_version,
};
use granule_world::{State, StateError};

use super::checkpoint::{Checkpoint, Keeper};
use super::origin::{self, Origin};
use super::stepping::{Run, Start, Takeover};
use super::summary;
use crate::build::Simulation;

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
        if !has_results(folder) {
            let simulation = Simulation::new(scene, simd)?;
            return Self::begin(simulation, Claim::new(folder)?, Existing::Keep, true);
        }
        require_known_version(&folder.join(SUMMARY), SUMMARY_VERSION)?;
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
        let kept_step = checkpoint
            .origin
            .longest_step
            .filter(|step| step.is_normal() && *step > 0.0);
        let mut simulation = Simulation::with_kept_step(scene, simd, kept_step)?;
        let (scene, base, overview) = simulation.parts();
        overview.time_step_given &= !is_adopted;
        let mut origin = Origin::of(scene, base, overview)?;
        origin::require_same(origin.scene()?, &saved, folder)?;
        origin.step_chosen_for = step_chosen_for;
        let reads_final = claim.anchor(scene, base)?;

        let setup_seconds = simulation.setup_seconds;
        let mut run = Self::new(simulation.into_engine(), claim);
        while let Err(error) = run.restore(&checkpoint.state) {
            faults.push(ArchiveError::new(&checkpoint.path, error));
            (checkpoint, _) =
                next_readable(&mut checkpoints, &mut faults).ok_or_else(|| unusable(&faults))?;
        }
        run.books.clock.setup += setup_seconds;
        run.books.clock.whole += setup_seconds;
        run.go_on(origin, &checkpoint.path, &faults, reads_final)?;
        Ok(run)
    }

    /// Starts a run again that left results and no checkpoint, unless they are worth keeping.
    fn begin_again(scene: Scene, simd: SimdLevel, claim: Claim) -> Result<Self, RunError> {
        let (folder, refusal) = (claim.path(), || {
            let cause = format!(
                "{} holds results, and no checkpoint to go on from",
                claim.path().display()
            );
            let fix = match claim.path().join(FINAL).exists() {
                true => {
                    "to start from its last state, read its final.csv with `File(path: ...)`; to replace them, use `--force`"
                }
                false => "choose another folder with `--out`; to replace them, use `--force`",
            };
            RunError::from(SceneError::new(cause, fix))
        });
        // A run that was killed while it cleared the folder had been allowed to replace whatever is left.
        let is_given_up = folder.join(NEXT_SCENE).exists();
        let saved = saved_scene(folder, if is_given_up { NEXT_SCENE } else { SCENE })
            .ok_or_else(refusal)?;
        if !is_given_up && !is_barely_begun(folder, &saved) {
            return Err(refusal());
        }
        let mut simulation = Simulation::new(scene, simd)?;
        let (scene, base, overview) = simulation.parts();
        let mut given = Origin::of_scene(scene, base)?.scene()?;
        // Nothing is kept of the first attempt, so all that follows from the duration may differ.
        given.output = saved.output;
        let is_longer = given.duration != saved.duration;
        // The first release saved the step that it chose, where this one adapts it.
        if !overview.time_step_given && (is_longer || overview.time_step_adapts) {
            given.time_step = saved.time_step;
        }
        if let Some((now, before)) = given
            .elastic
            .as_mut()
            .zip(saved.elastic.as_ref())
            .filter(|_| is_longer)
        {
            now.snapshot_every = before.snapshot_every;
        }
        origin::require_same(given, &saved, folder)?;
        Self::begin(simulation, claim, Existing::Replace, true)
    }

    fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.books = state.get("run")?;
        self.engine.restore(state)
    }

    /// Decides what is left to do from the checkpoint at `used`, which the run has been restored to. It changes no file.
    fn go_on(
        &mut self,
        origin: Origin,
        used: &Path,
        faults: &[ArchiveError],
        reads_final: bool,
    ) -> Result<(), RunError> {
        let (folder, now, timing) = (
            self.claim.path(),
            self.engine.progress(),
            self.engine.timing(),
        );
        let is_latest_bad = !used.ends_with(CHECKPOINT);
        let (scene, time) = (self.engine.scene(), figure(now.time));
        let (beats, last_beat) = (self.engine.beats(), timing.steps as f64);
        if beats > last_beat {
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
        if is_latest_bad {
            let latest = folder.join(CHECKPOINT);
            let fault = faults.first().map_or(
                format!("{} is missing", latest.display()),
                ArchiveError::to_string,
            );
            self.warnings.push(format!(
                "{fault}\nthe run goes on from the checkpoint before it, at {time} s"
            ));
        } else if beats == last_beat
            && summary::says(folder, FINISHED)
            && folder.join(FINAL).exists()
        {
            self.start = Start::Finished;
            return Ok(());
        }
        if timing.is_adaptive && timing.chosen != timing.step {
            self.warnings.push(
                "the run keeps the longest step that was chosen for its first duration, and a new run may choose another; \
                 its bulk results will be the same, but not its last digits"
                    .to_owned(),
            );
        } else if !self.engine.overview().time_step_given && timing.chosen != timing.step {
            self.warnings.push(format!(
                "the run keeps the step that was chosen for its first duration, and a new run may choose another; \
                 to repeat this one, run {}, or give `time_step: {:?}`",
                folder.join(SCENE).display(),
                timing.step
            ));
        }
        self.claim.own_scene()?;
        self.require_series()?;
        self.takeover = Some(Takeover {
            is_latest_bad,
            reads_final,
        });
        let steps = (!is_latest_bad).then_some(now.steps);
        self.keeper = Some(Keeper::new(origin, scene.output.checkpoint_every, steps));
        self.start = Start::Checkpoint(now);
        Ok(())
    }
}

/// A scene that a run saved in its folder, with fingerprints for paths as in a checkpoint.
fn saved_scene(folder: &Path, name: &str) -> Option<Description> {
    let mut scene = Scene::load(folder.join(name), &[]).ok()?;
    Origin::of_scene(&mut scene.description, folder)
        .ok()?
        .scene()
        .ok()
}

/// Whether the run of the `saved` scene was killed or failed before its first checkpoint was due. One that came further
/// has had its checkpoints deleted.
fn is_barely_begun(folder: &Path, saved: &Description) -> bool {
    let has = |name| folder.join(name).exists();
    if has(SUMMARY) && !summary::says(folder, FAILED) {
        return false;
    }
    let series = folder.join(SERIES);
    if !fs::metadata(&series).is_ok_and(|file| file.len() > 0) {
        // These are written after a row, so with them the series was lost.
        return !has(FINAL) && !has(COLLECTION);
    }
    seconds_spent(&series)
        .is_some_and(|spent| spent <= Keeper::first_gap(saved.output.checkpoint_every))
}

/// The time on the clock by the last whole row of a series, if it tells.
fn seconds_spent(series: &Path) -> Option<f64> {
    let mut series = csv::Reader::from_path(series).ok()?;
    let column = (series.headers().ok()?.iter()).position(|title| title == "wall_seconds")?;
    match series.records().flatten().last() {
        Some(row) => row.get(column)?.parse().ok(),
        None => Some(0.0),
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
