//! When the next checkpoint of a run or a packing is due.

use std::time::Instant;

/// Unless an interval is given, the wall time between checkpoints is this share of the work's wall time so far, kept
/// between these bounds in s.
const GAP_SHARE: f64 = 0.25;
const GAP_RANGE: [f64; 2] = [2.0, 60.0];

/// That wall time is also at least this many times what the last checkpoint took to write.
const COST_FACTOR: f64 = 50.0;

/// The times on the clock at which checkpoints are due.
#[derive(Clone, Debug)]
pub struct CheckpointSchedule {
    /// The wall time between checkpoints, in s, if the user gives it.
    every: Option<f64>,
    start: Instant,
    /// When the next checkpoint is due, in s after `start`.
    due_at: f64,
}

impl CheckpointSchedule {
    /// A schedule that begins now. `every` is the wall time between checkpoints in s, if it is not to be chosen.
    pub fn new(every: Option<f64>) -> Self {
        Self {
            every,
            start: Instant::now(),
            due_at: Self::first_gap(every),
        }
    }

    /// The wall time after which the first checkpoint is due, in s.
    pub fn first_gap(every: Option<f64>) -> f64 {
        every.unwrap_or(GAP_RANGE[0])
    }

    /// Whether a checkpoint should be written now.
    pub fn is_due(&self) -> bool {
        self.start.elapsed().as_secs_f64() >= self.due_at
    }

    /// Notes that a checkpoint is complete, whose state began to be gathered at `begun`.
    pub fn note_written(&mut self, begun: Instant) {
        let [now, cost] = [self.start, begun].map(|since| since.elapsed().as_secs_f64());
        let plain = (GAP_SHARE * now).clamp(GAP_RANGE[0], GAP_RANGE[1]);
        self.due_at = now + self.every.unwrap_or(plain.max(COST_FACTOR * cost));
    }
}
