//! When a run's next checkpoint is due, and how it replaces the last one.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use std::time::Instant;

use granule_io::sync_folder;
use granule_results::names::{CHECKPOINT, NEXT_CHECKPOINT, PREVIOUS_CHECKPOINT};
use granule_results::{CheckpointSchedule, RunError};
use granule_world::State;

use crate::checkpoint;
use crate::origin::Origin;

pub(super) struct Checkpoints {
    origin: Origin,
    schedule: CheckpointSchedule,
    /// The steps taken in the folder's latest checkpoint, unless the state may have changed since without a step.
    saved_steps: Option<u64>,
}

impl Checkpoints {
    pub fn new(origin: Origin, every: Option<f64>, saved_steps: Option<u64>) -> Self {
        Self {
            origin,
            schedule: CheckpointSchedule::new(every),
            saved_steps,
        }
    }

    /// Notes that the simulation may have been steered since the latest checkpoint.
    pub fn mark_outdated(&mut self) {
        self.saved_steps = None;
    }

    /// Whether to write a checkpoint after so many steps. The same state is not written twice, even if it `is_forced`.
    pub fn is_due(&self, steps: u64, is_forced: bool) -> bool {
        self.saved_steps != Some(steps) && (is_forced || self.schedule.is_due())
    }

    /// Writes a state that began to be gathered at `begun`. The latest checkpoint becomes the previous one only once
    /// the new one is whole and on the disk.
    pub fn write(
        &mut self,
        folder: &Path,
        state: &State,
        steps: u64,
        begun: Instant,
    ) -> Result<(), RunError> {
        let [next, latest, previous] =
            [NEXT_CHECKPOINT, CHECKPOINT, PREVIOUS_CHECKPOINT].map(|name| folder.join(name));
        let failure = |cause: String| RunError::checkpoint(&latest, cause);
        checkpoint::write(&next, self.origin.clone(), state)
            .map_err(|error| failure(error.cause))?;
        match fs::rename(&latest, &previous) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => Err(cause),
            _ => fs::rename(&next, &latest),
        }
        .map_err(|cause| failure(format!("cannot replace it: {cause}")))?;
        sync_folder(folder);
        self.schedule.note_written(begun);
        self.saved_steps = Some(steps);
        Ok(())
    }
}
