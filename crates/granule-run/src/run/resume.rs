//! Going on with a run from the checkpoint in its folder.

use std::path::{Path, PathBuf};

use granule_format::{Description, Scene, SceneError, figure};
use granule_io::ArchiveError;
use granule_mcp::SimdLevel;
use granule_results::names::{
    AGGREGATES, CHECKPOINT, COLLECTION, FINAL, NEXT_SCENE, PREVIOUS_CHECKPOINT, SCENE, SERIES,
    SUMMARY,
};
use granule_results::{
    CheckpointSchedule, Claim, Existing, FAILED, FINISHED, RunError, SUMMARY_VERSION, has_content,
    has_results, has_rows, has_whole_final, is_blank, require_known_version, saved_summary,
};

use super::checkpoints::Checkpoints;
use super::recorder::{Recorder, Resumption};
use super::same_scene::{adopt_defaults, require_same};
use super::{Recording, Run, Start};
use crate::checkpoint::Checkpoint;
use crate::error::SimulationError;
use crate::origin::Inputs;
use crate::simulation::Simulation;

impl Run {
    /// Takes up the run in `folder` from its last good checkpoint, with all steering until then, or from time zero if
    /// it has come to no checkpoint.
    ///
    /// # Errors
    ///
    /// If the scene cannot be built, or differs from the run's in more than its duration and output; if no checkpoint
    /// can be used; or if the folder is in use or holds other results.
    pub fn resume(
        scene: Scene,
        simd: SimdLevel,
        folder: impl AsRef<Path>,
    ) -> Result<Self, RunError> {
        Self::take_up(scene, simd, folder.as_ref(), |_| Ok(()))
    }

    /// Resumes a run that had added reductions. `add_reductions` is called at time zero, before any state is restored,
    /// and must add the same ones in the same order.
    ///
    /// # Errors
    ///
    /// As for [`resume`](Self::resume), or the error of `add_reductions`.
    pub fn resume_with(
        scene: Scene,
        simd: SimdLevel,
        folder: impl AsRef<Path>,
        add_reductions: impl FnOnce(&mut Simulation) -> Result<(), SimulationError>,
    ) -> Result<Self, SimulationError> {
        Self::take_up(scene, simd, folder.as_ref(), add_reductions)
    }

    fn take_up<E: From<RunError> + From<SceneError>>(
        mut scene: Scene,
        simd: SimdLevel,
        folder: &Path,
        add_reductions: impl FnOnce(&mut Simulation) -> Result<(), E>,
    ) -> Result<Self, E> {
        if !has_results(folder) {
            let mut simulation = Simulation::new(scene, simd)?;
            add_reductions(&mut simulation)?;
            return Ok(simulation.record(folder, Existing::Keep)?);
        }
        require_known_version(&folder.join(SUMMARY), SUMMARY_VERSION)?;
        let claim = Claim::new(folder)?;
        claim.follow_renamed_input(&mut scene.description, &scene.folder);
        let mut candidates = Candidates::in_folder(folder);
        let Some((mut checkpoint, saved)) = candidates.next_readable() else {
            if !candidates.faults.is_empty() {
                return Err(candidates.none_usable().into());
            }
            let mut simulation = restart(scene, simd, folder)?;
            add_reductions(&mut simulation)?;
            return Ok(Self::begin_in(simulation, claim, Existing::Replace)?);
        };

        let (base, chosen_for) = (scene.folder.clone(), checkpoint.origin.step_chosen_for);
        let is_step_chosen = adopt_defaults(&mut scene.description, &saved, chosen_for);
        let mut simulation = Simulation::rebuild(scene, simd, &checkpoint.origin, is_step_chosen)?;
        let origin = simulation.origin();
        require_same(origin.scene()?.description, &saved, folder)?;
        let reads_final = claim.anchor(&mut simulation.engine.model.setup.scene, &base)?;
        add_reductions(&mut simulation)?;

        let mut recorder = Recorder::new(claim);
        loop {
            simulation.require_same_reductions(&checkpoint.state, &checkpoint.path)?;
            let Err(error) = recorder.restore(&mut simulation, &checkpoint.state) else {
                break;
            };
            (candidates.faults).push(ArchiveError::new(&checkpoint.path, error));
            (checkpoint, _) =
                (candidates.next_readable()).ok_or_else(|| candidates.none_usable())?;
        }
        let is_latest_bad = !checkpoint.path.ends_with(CHECKPOINT);
        let saved_steps = (!is_latest_bad).then_some(simulation.progress().steps);
        let every = simulation.engine.scene().output.checkpoint_every;
        recorder.checkpoints = Some(Checkpoints::new(origin, every, saved_steps));
        recorder.resumption = Some(Resumption {
            is_latest_bad,
            reads_final,
        });
        let mut recording = Recording::new(&mut simulation, recorder);
        recording.choose_start(&simulation, is_latest_bad, candidates.faults.first())?;
        Ok(Self {
            simulation,
            recording,
        })
    }
}

impl Recording {
    /// Decides whether a restored run has anything left to do, and gathers its warnings. It changes no file. `fault`
    /// is what was wrong with the latest checkpoint, if that could be found.
    fn choose_start(
        &mut self,
        simulation: &Simulation,
        is_latest_bad: bool,
        fault: Option<&ArchiveError>,
    ) -> Result<(), RunError> {
        let (folder, engine) = (self.recorder.folder(), &simulation.engine);
        let (now, timing) = (engine.progress(), engine.timing());
        let time = figure(now.time);
        if engine.time_in_longest_steps() > timing.steps as f64 {
            let folder = folder.display();
            let cause =
                format!("the run in {folder} has reached {time} s, which is past this `duration`");
            let fix = "lengthen `duration`, or start again with `--force`";
            return Err(SceneError::new(cause, fix).into());
        }
        if is_latest_bad {
            let missing = format!("{} is missing", folder.join(CHECKPOINT).display());
            let fault = fault.map_or(missing, ArchiveError::to_string);
            (self.warnings).push(format!(
                "{fault}\nthe run goes on from the checkpoint before it, at {time} s"
            ));
        } else if simulation.is_finished() && has_finished_results(folder, self.recorder.log.rows) {
            self.start = Start::Finished;
            return Ok(());
        }
        if timing.is_adaptive && timing.chosen != timing.step {
            self.warnings.push(
                "the run keeps the longest step that was chosen for its first duration, and a new run may choose another; \
                 its bulk results will be the same, but not its last digits"
                    .to_owned(),
            );
        } else if !engine.overview().time_step_given && timing.chosen != timing.step {
            self.warnings.push(format!(
                "the run keeps the step that was chosen for its first duration, and a new run may choose another; \
                 to repeat this one, run {}, or give `time_step: {:?}`",
                folder.join(SCENE).display(),
                timing.step
            ));
        }
        self.recorder.claim.own_scene()?;
        self.recorder.require_series(simulation)?;
        self.start = Start::Checkpoint(now);
        Ok(())
    }
}

/// Whether the folder has the summary of a finished run, and the files that it vouches for. Those that a power cut took
/// are written again from the checkpoint, but for the series, whose loss is then reported.
fn has_finished_results(folder: &Path, rows_at_checkpoint: usize) -> bool {
    let lost = [SCENE, COLLECTION, AGGREGATES];
    let is_whole = |summary| has_whole_final(folder, &summary) && summary["status"] == FINISHED;
    // The last row is written after the last checkpoint.
    saved_summary(folder).is_some_and(is_whole)
        && has_rows(&folder.join(SERIES), rows_at_checkpoint as u64 + 1)
        && !lost.iter().any(|name| is_blank(&folder.join(name)))
}

/// The checkpoints of a folder that have not been tried yet, and what was wrong with those that have.
struct Candidates {
    /// The latest is last.
    paths: Vec<PathBuf>,
    faults: Vec<ArchiveError>,
}

impl Candidates {
    fn in_folder(folder: &Path) -> Self {
        let paths = [PREVIOUS_CHECKPOINT, CHECKPOINT].map(|name| folder.join(name));
        Self {
            paths: paths.into_iter().filter(|path| path.exists()).collect(),
            faults: Vec::new(),
        }
    }

    /// The latest remaining checkpoint that can be read, with its scene.
    fn next_readable(&mut self) -> Option<(Checkpoint, Description)> {
        let with_scene = |checkpoint: Checkpoint| match checkpoint.origin.scene() {
            Ok(scene) => Ok((checkpoint, scene.description)),
            Err(error) => Err(ArchiveError::new(&checkpoint.path, error)),
        };
        loop {
            match Checkpoint::read(self.paths.pop()?).and_then(with_scene) {
                Ok(found) => return Some(found),
                Err(fault) => self.faults.push(fault),
            }
        }
    }

    fn none_usable(&self) -> SceneError {
        let faults = String::from_iter(self.faults.iter().map(|fault| format!("\n{fault}")));
        let fix =
            "nothing was changed; restore a copy of the checkpoint, or start again with `--force`";
        SceneError::new(format!("no checkpoint can be used{faults}"), fix)
    }
}

/// Builds `scene` to replace a run that left results and no checkpoint, unless those results are worth keeping.
fn restart(scene: Scene, simd: SimdLevel, folder: &Path) -> Result<Simulation, SceneError> {
    // A run that was killed while it cleared the folder had been allowed to replace whatever is left there.
    let was_clearing = folder.join(NEXT_SCENE).exists();
    let name = if was_clearing { NEXT_SCENE } else { SCENE };
    // A power cut may have taken the saved scene, and then nothing tells what the first attempt was.
    if is_blank(&folder.join(name)) && is_barely_begun(folder, &scene.description) {
        return Simulation::new(scene, simd);
    }
    let saved = fingerprinted_scene(folder, name);
    let Some(saved) = saved.filter(|saved| was_clearing || is_barely_begun(folder, saved)) else {
        let fix = match folder.join(FINAL).exists() {
            true => "to start from its last state, read its final.csv with `File(path: ...)`",
            false => "choose another folder with `--out`",
        };
        let folder = folder.display();
        return Err(SceneError::new(
            format!("{folder} holds results, and no checkpoint to go on from"),
            format!("{fix}; to replace them, use `--force`"),
        ));
    };
    let mut simulation = Simulation::new(scene, simd)?;
    let mut given = simulation.origin().scene()?.description;
    let overview = simulation.overview();
    // Nothing is kept of the first attempt, so all that follows from the duration may differ.
    given.output = saved.output;
    let has_new_duration = given.duration != saved.duration;
    // Release 0.1.0 wrote the step that it chose into the saved scene, where this release adapts the step.
    if !overview.time_step_given && (has_new_duration || overview.time_step_adapts) {
        given.time_step = saved.time_step;
    }
    if has_new_duration && let (Some(now), Some(before)) = (&mut given.elastic, &saved.elastic) {
        now.snapshot_every = before.snapshot_every;
    }
    require_same(given, &saved, folder)?;
    Ok(simulation)
}

/// The scene that a run saved in its folder under `name`, with fingerprints in place of its paths as in a checkpoint.
fn fingerprinted_scene(folder: &Path, name: &str) -> Option<Description> {
    let mut scene = Scene::load(folder.join(name), &[]).ok()?.description;
    let watches = Inputs::watch(&mut scene, folder);
    let origin = Inputs::of(watches, folder).ok()?.origin(&mut scene);
    Some(origin.scene().ok()?.description)
}

/// Whether the run of the `saved` scene was killed or failed before its first checkpoint was due. A run that came
/// further and has no checkpoint has had its checkpoints deleted.
fn is_barely_begun(folder: &Path, saved: &Description) -> bool {
    let has = |name| has_content(&folder.join(name));
    if has(SUMMARY) && saved_summary(folder).is_none_or(|summary| summary["status"] != FAILED) {
        return false;
    }
    if !has(SERIES) {
        // These two files are written only after a row, so if either exists, the series has been lost.
        return !has(FINAL) && !has(COLLECTION);
    }
    seconds_spent(&folder.join(SERIES))
        .is_some_and(|spent| spent <= CheckpointSchedule::first_gap(saved.output.checkpoint_every))
}

/// The `wall_seconds` of the last whole row of a series, if the file can be read.
fn seconds_spent(series: &Path) -> Option<f64> {
    let mut series = csv::Reader::from_path(series).ok()?;
    let column = (series.headers().ok()?.iter()).position(|title| title == "wall_seconds")?;
    match series.records().flatten().last() {
        Some(row) => row.get(column)?.parse().ok(),
        None => Some(0.0),
    }
}
