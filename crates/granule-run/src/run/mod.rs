//! Recording a simulation in a folder of results as it is stepped.

mod checkpoints;
mod recorder;
mod recording;
mod resume;
mod same_scene;
mod summary;

use std::ops::ControlFlow;
use std::path::Path;

use granule_format::SceneError;
use granule_results::{Claim, Existing, RunError};
use granule_setup::Overview;

use crate::error::SimulationError;
use crate::readings::Progress;
use crate::simulation::Simulation;
pub use recording::Recording;
pub use summary::Summary;

/// A simulation with the folder that it is recorded in, which no other run can have meanwhile.
///
/// End it with [`close`](Self::close) or [`finish`](Self::finish). Dropping it leaves the folder as a killed process
/// would: with its last checkpoint, and without `final.csv` or `summary.json`.
#[derive(Debug)]
pub struct Run {
    simulation: Simulation,
    recording: Recording,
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
    /// As for [`record`](Self::record). A step that fails is an [`Outcome`](crate::Outcome), not an error.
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
    fn begin_in(
        mut simulation: Simulation,
        claim: Claim,
        existing: Existing,
    ) -> Result<Self, RunError> {
        let recording = Recording::begin_in(&mut simulation, claim, existing)?;
        Ok(Self {
            simulation,
            recording,
        })
    }

    /// The same run, which writes no checkpoints from now on.
    pub fn without_checkpoints(mut self) -> Self {
        self.recording = self.recording.without_checkpoints();
        self
    }

    /// The run's ownership of its folder. A clone keeps the folder after the run is closed, so that more can be written.
    pub fn claim(&self) -> &Claim {
        self.recording.claim()
    }

    /// Counts, sizes, the step and warnings, as at time zero.
    pub fn overview(&self) -> &Overview {
        self.simulation.overview()
    }

    /// Where the run starts from.
    pub fn start(&self) -> Start {
        self.recording.start
    }

    /// What was wrong with the folder when the run was resumed, such as a damaged checkpoint.
    pub fn warnings(&self) -> &[String] {
        self.recording.warnings()
    }

    /// The simulation, to read its time, bodies and joints.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The simulation, to read its particles, steer it or save it. Steps must be taken through the run, which fails if
    /// it finds that the simulation has been stepped without it.
    pub fn simulation_mut(&mut self) -> &mut Simulation {
        self.recording.mark_checkpoint_outdated();
        &mut self.simulation
    }

    /// Writes the checkpoint, row and frame that are due at the present time, and takes one step.
    ///
    /// # Errors
    ///
    /// If the step fails or a file cannot be written. The run then cannot go on, and should be [closed](Self::close).
    pub fn step(&mut self) -> Result<(), SimulationError> {
        self.recording.step(&mut self.simulation)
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
    /// scene's `duration` its outcome is [`Interrupted`](crate::Outcome::Interrupted).
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or has lost what was written before the checkpoint that the run resumed from.
    pub fn close(mut self) -> Result<Summary, RunError> {
        self.recording.close(&mut self.simulation)
    }

    /// The simulation and its recording, for a caller that keeps them apart.
    pub fn into_parts(self) -> (Simulation, Recording) {
        (self.simulation, self.recording)
    }
}
