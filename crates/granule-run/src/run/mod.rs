//! Recording a simulation in a folder of results as it is stepped.

mod checkpoints;
mod recorder;
mod resume;
mod same_scene;
mod summary;

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use granule_format::SceneError;
use granule_results::{Claim, Existing, Outcome, RunError};
use granule_setup::Overview;

use crate::error::SimulationError;
use crate::readings::Progress;
use crate::simulation::Simulation;
use crate::tables::write_state;
use checkpoints::Checkpoints;
use recorder::Recorder;
pub use summary::Summary;

/// A simulation with the folder that it is recorded in, which no other run can have meanwhile.
///
/// End it with [`close`](Self::close) or [`finish`](Self::finish). Dropping it leaves the folder as a killed process
/// would: with its last checkpoint, and without `final.csv` or `summary.json`.
#[derive(Debug)]
pub struct Run {
    simulation: Simulation,
    recorder: Recorder,
    start: Start,
    /// What was wrong with the folder when the run was resumed.
    warnings: Vec<String>,
    /// The steps that the simulation had taken when the run last stepped it.
    steps: u64,
    /// Why the run cannot go on, once a step or the writing of its output has failed.
    failure: Option<String>,
}

/// Where a [`Run`] starts from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// An empty folder, and time zero unless the simulation was stepped before it was recorded.
    Beginning,
    /// A checkpoint, which had come so far.
    Checkpoint(Progress),
    /// The run's end. The results are complete, and are left as they are unless the run is steered or stepped further.
    Finished,
}

impl Simulation {
    /// Clears `folder` and begins to record in it. A simulation that has been stepped or loaded is recorded from its
    /// present time on, and the means in its summary still cover all its steps.
    ///
    /// # Errors
    ///
    /// If the folder is taken or cannot be written, a step has failed, or the scene has `fields` that should already
    /// have begun.
    pub fn record(self, folder: impl AsRef<Path>, existing: Existing) -> Result<Run, RunError> {
        self.require_recordable()?;
        Run::begin_in(self, Claim::new(folder.as_ref())?, existing)
    }

    /// Begins to [`record`](Self::record) in a folder that the caller owns already.
    ///
    /// # Errors
    ///
    /// As for [`record`](Self::record).
    pub fn record_claimed(self, claim: Claim, existing: Existing) -> Result<Run, RunError> {
        self.require_recordable()?;
        Run::begin_in(self, claim, existing)
    }

    fn require_recordable(&self) -> Result<(), RunError> {
        let fix = "a simulation that has failed cannot be recorded";
        (self.require_sound()).map_err(|error| SceneError::new(error.to_string(), fix))?;
        self.engine.require_recordable()
    }

    /// Runs to the scene's `duration`, and writes the results into `folder`. `watch` is called before each step and
    /// may stop the run. However it ends, `final.csv` and `summary.json` hold the state that was reached, and
    /// [`Run::resume`] can go on from the last checkpoint.
    ///
    /// # Errors
    ///
    /// As for [`record`](Self::record). A step that fails is an [`Outcome`], not an error.
    pub fn run(
        self,
        folder: impl AsRef<Path>,
        existing: Existing,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, RunError> {
        self.record(folder, existing)?.finish(watch)
    }

    /// Runs as [`run`](Self::run) does, but writes no checkpoints, so that the run cannot be resumed.
    ///
    /// # Errors
    ///
    /// As for [`record`](Self::record).
    pub fn run_without_checkpoints(
        self,
        folder: impl AsRef<Path>,
        existing: Existing,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, RunError> {
        (self.record(folder, existing)?.without_checkpoints()).finish(watch)
    }
}

impl Run {
    /// Clears a claimed folder for a new recording.
    fn begin_in(
        mut simulation: Simulation,
        claim: Claim,
        existing: Existing,
    ) -> Result<Self, RunError> {
        let (origin, base) = (simulation.origin(), simulation.inputs.folder().to_owned());
        let scene = &mut simulation.engine.model.setup.scene;
        claim.prepare(existing, scene, &base)?;
        let checkpoints = Checkpoints::new(origin, scene.output.checkpoint_every, None);
        let mut run = Self::new(simulation, Recorder::new(claim));
        run.recorder.checkpoints = Some(checkpoints);
        Ok(run)
    }

    /// Joins a simulation to its recorder. The scene's paths must have been made relative to the recorder's folder.
    fn new(mut simulation: Simulation, mut recorder: Recorder) -> Self {
        simulation.inputs.rebase(recorder.folder());
        recorder.log.seconds.setup += simulation.setup_seconds;
        recorder.log.seconds.whole += simulation.setup_seconds;
        Self {
            steps: simulation.engine.steps(),
            simulation,
            recorder,
            start: Start::Beginning,
            warnings: Vec::new(),
            failure: None,
        }
    }

    /// The same run, which writes no checkpoints from now on.
    pub fn without_checkpoints(mut self) -> Self {
        self.recorder.checkpoints = None;
        self
    }

    /// The run's ownership of its folder. A clone keeps the folder after the run is closed, so that more can be written.
    pub fn claim(&self) -> &Claim {
        &self.recorder.claim
    }

    /// Counts, sizes, the step and warnings, as at time zero.
    pub fn overview(&self) -> &Overview {
        self.simulation.overview()
    }

    /// Where the run starts from.
    pub fn start(&self) -> Start {
        self.start
    }

    /// What was wrong with the folder when the run was resumed, such as a damaged checkpoint.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The simulation, to read its time, bodies and joints.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The simulation, to read its particles, steer it or save it. Steps must be taken through the run, which fails if
    /// it finds that the simulation has been stepped without it.
    pub fn simulation_mut(&mut self) -> &mut Simulation {
        if let Some(checkpoints) = &mut self.recorder.checkpoints {
            checkpoints.mark_outdated();
        }
        &mut self.simulation
    }

    /// Writes the checkpoint, row and frame that are due at the present time, and takes one step.
    ///
    /// # Errors
    ///
    /// If the step fails or a file cannot be written. The run then cannot go on, and should be [closed](Self::close).
    pub fn step(&mut self) -> Result<(), SimulationError> {
        if let Some(reason) = &self.failure {
            return Err(SimulationError::Failed(reason.clone()));
        }
        self.recorder.open(&mut self.simulation)?;
        (self.record_and_step()).inspect_err(|error| self.failure = Some(error.to_string()))
    }

    /// Steps as [`Simulation::advance`] does, and records on the way.
    ///
    /// # Errors
    ///
    /// If `seconds` is negative or not finite, or a [step](Self::step) fails.
    pub fn advance(&mut self, seconds: f64) -> Result<(), SimulationError> {
        let goal = self.simulation.time_after(seconds)?;
        while self.simulation.time() < goal {
            self.step()?;
        }
        Ok(())
    }

    /// Runs to the scene's `duration` and closes, as [`Simulation::run`] does.
    ///
    /// # Errors
    ///
    /// As for [`close`](Self::close).
    pub fn finish(
        mut self,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, RunError> {
        while !self.simulation.is_finished() && watch(self.simulation.progress()).is_continue() {
            if self.step().is_err() {
                break;
            }
        }
        self.close()
    }

    /// Ends the run where it is, with a last checkpoint, row and frame, `final.csv` and `summary.json`. Before the
    /// scene's `duration` its outcome is [`Outcome::Interrupted`].
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or has lost what was written before the checkpoint that the run resumed from.
    pub fn close(mut self) -> Result<Summary, RunError> {
        let has_changed = self.recorder.is_open() || self.simulation.is_newly_steered;
        if self.start == Start::Finished && !has_changed {
            return Ok(self.summary(Outcome::Finished));
        }
        self.recorder.open(&mut self.simulation)?;
        let failure = self.failure.take().or_else(|| {
            let written = (self.require_own_steps())
                .and_then(|()| Ok(self.recorder.write_due(&mut self.simulation, true)?))
                // The summary vouches for the last rows, so they must reach the disk before it does.
                .and_then(|_| Ok(self.recorder.sync(&self.simulation)?));
            written.err().map(|error| error.to_string())
        });
        let outcome = match failure {
            Some(reason) => Outcome::Failed(reason),
            None if self.simulation.is_finished() => Outcome::Finished,
            None => Outcome::Interrupted,
        };
        let start = Instant::now();
        write_state(self.recorder.folder(), &mut self.simulation.engine)?;
        self.simulation
            .engine
            .save_measures(self.recorder.folder())?;
        self.recorder.log.seconds.output += start.elapsed().as_secs_f64();
        let summary = self.summary(outcome);
        let (engine, seconds) = (&mut self.simulation.engine, &self.recorder.log.seconds);
        summary::write(self.recorder.folder(), engine, &summary, seconds)?;
        Ok(summary)
    }

    fn record_and_step(&mut self) -> Result<(), SimulationError> {
        self.require_own_steps()?;
        let (simulation, recorder) = (&mut self.simulation, &mut self.recorder);
        let is_last = simulation.require_room().is_err();
        let has_row = recorder.write_due(simulation, is_last)?;

        let start = Instant::now();
        let stepped = simulation.step_unsampled();
        recorder.log.seconds.steps += start.elapsed().as_secs_f64();
        // A step that fails leaves nothing to go on from, so it gets a last row and no checkpoint.
        if stepped.is_err() && !has_row {
            recorder.write_row(simulation)?;
        }
        stepped?;
        self.steps += 1;
        Ok(recorder.sample(simulation)?)
    }

    /// Refuses a simulation that was stepped directly, since the rows and frames of those steps are missing.
    fn require_own_steps(&self) -> Result<(), SimulationError> {
        self.simulation.require_sound()?;
        match self.simulation.engine.steps() == self.steps {
            true => Ok(()),
            false => Err(SimulationError::refused(
                "the run's simulation was stepped directly, so its output has a gap",
                "step with `Run::step` or `Run::advance`",
            )),
        }
    }

    fn summary(&mut self, outcome: Outcome) -> Summary {
        Summary {
            outcome,
            reached: self.simulation.progress(),
            wall_seconds: self.recorder.wall_seconds(),
            warnings: self.simulation.warnings(),
        }
    }
}
