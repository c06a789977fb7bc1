//! What a run needs of the thing that it steps.

use std::path::Path;

use granule_format::Description;
use granule_io::WriteError;
use granule_results::RunError;
use granule_setup::{Overview, Timing};
use granule_world::{State, StateError};
use serde_json::{Map, Value};

use super::Progress;
use crate::frames::Part;

/// Particles in motion, with all that is gathered about them from step to step.
///
/// A checkpoint is taken after a step's [`sample`](Self::sample) and before its row and frame. So a row that only the
/// end of a run calls for leaves no trace in a run that goes on.
pub(super) trait Engine: Send {
    /// With every default filled in.
    fn scene(&self) -> &Description;

    fn timing(&self) -> Timing;

    fn overview(&self) -> &Overview;

    fn progress(&self) -> Progress;

    /// How far the run has come, in steps of the longest length.
    fn beats(&self) -> f64 {
        self.progress().steps as f64
    }

    /// Whether a row and a frame are due after the last step.
    fn is_output(&self) -> bool {
        self.timing().is_output(self.progress().steps)
    }

    /// Takes a step, or says why it could not and what to change.
    fn step(&mut self) -> Result<(), String>;

    /// Begins the files that are the engine's own, or cuts them back to the state that it was restored to.
    fn open(&mut self, _folder: &Path) -> Result<(), RunError> {
        Ok(())
    }

    /// Called after each step, for work that counts as output.
    fn sample(&mut self) -> Result<(), WriteError> {
        Ok(())
    }

    /// Waits until the engine's own files are on the disk.
    fn sync(&self) -> Result<(), WriteError> {
        Ok(())
    }

    /// The titles of `series.csv`.
    fn columns(&self) -> Vec<String>;

    /// A value for each column. Means begin anew. `step_seconds` is the time on the clock in all steps so far.
    fn row(&mut self, step_seconds: f64) -> Vec<f64>;

    /// Writes the files of a frame, under names from [`frame_file`](granule_results::names::frame_file). It follows a row.
    fn frame(&mut self, folder: &Path, number: usize) -> Result<Vec<Part>, WriteError>;

    /// Writes `final.csv`, and what goes with it.
    fn write_final(&mut self, folder: &Path) -> Result<(), WriteError>;

    /// What went amiss so far, each with what to change.
    fn warnings(&mut self) -> Vec<String>;

    /// The time on the clock in each phase of all steps, in s.
    fn phases(&self) -> Vec<(&'static str, f64)>;

    /// The keys of `summary.json` beyond those that every run has.
    fn summary(&mut self) -> Map<String, Value>;

    /// Adds all that the scene cannot rebuild. Names that begin with `run` are taken.
    fn save(&mut self, state: &mut State);

    /// Replaces all of that, whatever an attempt that failed has left.
    fn restore(&mut self, state: &State) -> Result<(), StateError>;
}
