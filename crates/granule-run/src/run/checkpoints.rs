//! When a run's next checkpoint is due, and how it replaces the last one.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::Path;
use std::time::Instant;

use granule_results::RunError;
use granule_results::names::{CHECKPOINT, NEXT_CHECKPOINT, PREVIOUS_CHECKPOINT};
use granule_world::State;

use crate::checkpoint;
use crate::origin::Origin;

/// Unless the scene gives an interval, the wall time between checkpoints is this share of the run's wall time so far,
/// kept between these bounds in s.
const GAP_SHARE: f64 = 0.25;
const GAP_RANGE: [f64; 2] = [2.0, 60.0];

/// That wall time is also at least this many times what the last checkpoint took to write.
const COST_FACTOR: f64 = 50.0;

pub(super) struct Checkpoints {
    origin: Origin,
    /// The wall time between checkpoints, in s, if the scene gives it.
    every: Option<f64>,
    start: Instant,
    /// When the last checkpoint was complete, in s after `start`.
    written_at: f64,
    /// The wall time that the last checkpoint took, in s.
    cost: f64,
    /// The steps taken in the folder's latest checkpoint, unless the state may have changed since without a step.
    saved_steps: Option<u64>,
}

impl Checkpoints {
    pub fn new(origin: Origin, every: Option<f64>, saved_steps: Option<u64>) -> Self {
        Self {
            origin,
            every,
            start: Instant::now(),
            written_at: 0.0,
            cost: 0.0,
            saved_steps,
        }
    }

    /// The wall time after which a run with this interval writes its first checkpoint, in s.
    pub fn first_gap(every: Option<f64>) -> f64 {
        every.unwrap_or(GAP_RANGE[0])
    }

    /// Notes that the simulation may have been steered since the latest checkpoint.
    pub fn mark_outdated(&mut self) {
        self.saved_steps = None;
    }

    /// Whether to write a checkpoint after so many steps. The same state is not written twice, even if it `is_forced`.
    pub fn is_due(&self, steps: u64, is_forced: bool) -> bool {
        let plain = (GAP_SHARE * self.written_at).clamp(GAP_RANGE[0], GAP_RANGE[1]);
        let gap = self.every.unwrap_or(plain.max(COST_FACTOR * self.cost));
        self.saved_steps != Some(steps)
            && (is_forced || self.start.elapsed().as_secs_f64() >= self.written_at + gap)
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
        // Syncing the folder makes the new names outlast a power cut. Not every system can open a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        self.written_at = self.start.elapsed().as_secs_f64();
        self.cost = begun.elapsed().as_secs_f64();
        self.saved_steps = Some(steps);
        Ok(())
    }
}
