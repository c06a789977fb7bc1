//! A folder that a simulation is recorded in, kept apart from that simulation.

use std::mem;
use std::path::Path;
use std::time::Instant;

use granule_results::{Claim, Existing, Outcome, RunError};

use super::checkpoints::Checkpoints;
use super::recorder::Recorder;
use super::{Start, Summary, summary};
use crate::error::SimulationError;
use crate::simulation::Simulation;
use crate::tables::write_state;

/// What a [`Run`](crate::Run) adds to its simulation. It serves a caller that keeps the simulation when the recording
/// ends or cannot begin. Every method must be given the simulation that it was begun with.
#[derive(Debug)]
pub struct Recording {
    pub(super) recorder: Recorder,
    pub(super) start: Start,
    /// What was wrong with the folder when the run was resumed.
    pub(super) warnings: Vec<String>,
    /// The steps that the simulation had taken when the recording last stepped it.
    steps: u64,
    /// Why the recording cannot go on, once a step or the writing of its output has failed.
    failure: Option<String>,
}

impl Recording {
    /// Clears `folder` and begins to record in it, as [`Simulation::record`] does.
    ///
    /// # Errors
    ///
    /// As for [`Simulation::record`].
    pub fn begin(
        simulation: &mut Simulation,
        folder: impl AsRef<Path>,
        existing: Existing,
    ) -> Result<Self, RunError> {
        simulation.require_recordable()?;
        Self::begin_in(simulation, Claim::new(folder.as_ref())?, existing)
    }

    /// Clears a claimed folder for a new recording.
    pub(super) fn begin_in(
        simulation: &mut Simulation,
        claim: Claim,
        existing: Existing,
    ) -> Result<Self, RunError> {
        let (origin, base) = (simulation.origin(), simulation.inputs.folder().to_owned());
        let scene = &mut simulation.engine.model.setup.scene;
        claim.prepare(existing, scene, &base)?;
        let checkpoints = Checkpoints::new(origin, scene.output.checkpoint_every, None);
        simulation.engine.close_output();
        let mut recording = Self::new(simulation, Recorder::new(claim));
        recording.recorder.checkpoints = Some(checkpoints);
        Ok(recording)
    }

    /// Joins a simulation to its recorder. The scene's paths must have been made relative to the recorder's folder.
    pub(super) fn new(simulation: &mut Simulation, mut recorder: Recorder) -> Self {
        simulation.inputs.rebase(recorder.folder());
        recorder.log.seconds.setup += simulation.setup_seconds;
        recorder.log.seconds.whole += simulation.setup_seconds;
        Self {
            steps: simulation.engine.steps(),
            recorder,
            start: Start::Beginning,
            warnings: Vec::new(),
            failure: None,
        }
    }

    /// The same recording, which writes no checkpoints from now on.
    pub fn without_checkpoints(mut self) -> Self {
        self.recorder.checkpoints = None;
        self
    }

    /// The ownership of the folder. A clone keeps the folder after the recording is closed, so that more can be written.
    pub fn claim(&self) -> &Claim {
        &self.recorder.claim
    }

    /// What was wrong with the folder when the run was resumed, such as a damaged checkpoint.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes what is due and takes one step, as [`Run::step`](crate::Run::step) does.
    ///
    /// # Errors
    ///
    /// If the step fails or a file cannot be written. The recording then cannot go on, and should be closed.
    pub fn step(&mut self, simulation: &mut Simulation) -> Result<(), SimulationError> {
        if let Some(reason) = &self.failure {
            return Err(SimulationError::Failed(reason.clone()));
        }
        self.open(simulation)?;
        (self.record_and_step(simulation))
            .inspect_err(|error| self.failure = Some(error.to_string()))
    }

    /// Ends the recording, as [`Run::close`](crate::Run::close) does. The simulation can go on, or be recorded anew.
    ///
    /// # Errors
    ///
    /// As for [`Run::close`](crate::Run::close).
    pub fn close(mut self, simulation: &mut Simulation) -> Result<Summary, RunError> {
        let summary = self.write_ending(simulation);
        simulation.engine.close_output();
        summary
    }

    /// Ends the recording without touching its folder or its lock. This is for the copy of a recording in a forked
    /// process, whose parent still writes the folder.
    pub fn disown(self, simulation: &mut Simulation) {
        simulation.engine.close_output();
        mem::forget(self);
    }

    pub(super) fn mark_checkpoint_outdated(&mut self) {
        (self.recorder.checkpoints.iter_mut()).for_each(Checkpoints::mark_outdated);
    }

    fn open(&mut self, simulation: &mut Simulation) -> Result<(), RunError> {
        if simulation.is_newly_steered {
            self.mark_checkpoint_outdated();
        }
        self.recorder.open(simulation)
    }

    fn write_ending(&mut self, simulation: &mut Simulation) -> Result<Summary, RunError> {
        let has_changed = self.recorder.is_open() || simulation.is_newly_steered;
        if self.start == Start::Finished && !has_changed {
            return Ok(self.summary(simulation, Outcome::Finished));
        }
        self.open(simulation)?;
        let failure = self.failure.take().or_else(|| {
            let written = (self.require_own_steps(simulation))
                .and_then(|()| Ok(self.recorder.write_due(simulation, true)?))
                // The summary vouches for the last rows, so they must reach the disk before it does.
                .and_then(|_| Ok(self.recorder.sync(simulation)?));
            written.err().map(|error| error.to_string())
        });
        let outcome = match failure {
            Some(reason) => Outcome::Failed(reason),
            None if simulation.is_finished() => Outcome::Finished,
            None => Outcome::Interrupted,
        };
        let start = Instant::now();
        write_state(self.recorder.folder(), &mut simulation.engine)?;
        simulation.engine.save_measures(self.recorder.folder())?;
        self.recorder.log.seconds.output += start.elapsed().as_secs_f64();
        let summary = self.summary(simulation, outcome);
        let (engine, seconds) = (&mut simulation.engine, &self.recorder.log.seconds);
        summary::write(self.recorder.folder(), engine, &summary, seconds)?;
        Ok(summary)
    }

    fn record_and_step(&mut self, simulation: &mut Simulation) -> Result<(), SimulationError> {
        self.require_own_steps(simulation)?;
        let recorder = &mut self.recorder;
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
    fn require_own_steps(&self, simulation: &Simulation) -> Result<(), SimulationError> {
        simulation.require_sound()?;
        match simulation.engine.steps() == self.steps {
            true => Ok(()),
            false => Err(SimulationError::refused(
                "the run's simulation was stepped directly, so its output has a gap",
                "step with `Run::step` or `Run::advance`",
            )),
        }
    }

    fn summary(&self, simulation: &mut Simulation, outcome: Outcome) -> Summary {
        Summary {
            outcome,
            reached: simulation.progress(),
            wall_seconds: self.recorder.wall_seconds(),
            warnings: simulation.warnings(),
        }
    }
}
